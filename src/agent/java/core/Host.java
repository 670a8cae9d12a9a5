package callstar;

import java.io.File;

/**
 * What the agent needs from the place where it runs. The main thread is the one that runs the
 * callins and the event loop. A wait calls {@link #settle}, {@link #dispatch} and {@link #idle} on
 * it, over and over, until there is a callback or the timeout is used up.
 *
 * <p>This class joins the agent to its own hosts. It is not for harnesses, and may change.
 */
public abstract class Host {
    /** The name of an agent's thread that acts only on what another thread of the process does. */
    public static final String PASSIVE_THREAD = "callstar passive";

    /** The name of the agent's thread that wakes by itself, but never touches the class. */
    public static final String WATCHDOG_THREAD = "callstar watch";

    /** What {@link #untilTimer} gives if there is none. */
    public static final long NO_TIMER = Long.MAX_VALUE;

    protected Host() {}

    /** Says what the harness runs on. */
    protected abstract String system();

    /** Keys for a step's reply that name what it has reached and is not the real thing. */
    protected String takeKeys() { return ""; }

    /** Runs a command on the main thread, and returns when it has ended. */
    protected void execute(Runnable command) { command.run(); }

    /** Returns when no other thread has anything to do, if the host can tell. */
    protected void settle() {}

    /** Runs one event that is due, and says whether there was one. */
    protected boolean dispatch() { return false; }

    /**
     * Lets up to this much time pass, and returns how much did. It ends early on {@link #wake},
     * also on one that came since the last call. A host with no {@link #dispatch} runs its events
     * here, and none after the one that woke it. It calls beforeSleep unless it skips the time.
     */
    protected abstract long idle(long millis, Runnable beforeSleep) throws InterruptedException;

    /** The value of the purpose's `clock virtual` line: "next" or milliseconds; null without it. */
    protected String clock() { return null; }

    /** The milliseconds, at least 1, until the next timer on the host's own clock. */
    protected long untilTimer() { return NO_TIMER; }

    /** Moves the host's own clock, if it has one. */
    protected void advance(long millis) {}

    /** Gets rid of the timers of a run that has ended, so that the next does not meet them. */
    protected void dropTimers() {}

    /** Ends {@link #idle}. Any thread may call this. */
    protected abstract void wake();

    /** Returns once the server behind url() has taken every connection that was made. */
    protected final void flushServer() { HttpFixture.flush(); }

    /** Forgets what the last run left behind, just before the next harness is made. */
    protected void reset() {}

    /** Sees each exception that is about to count as the class's answer. Any thread may call it. */
    protected void inspect(Throwable thrown) {}

    /** If the exception comes from something that this host lacks, a sentence that says what. */
    protected String explainLack(Throwable thrown) { return null; }

    /** Throws if the system has refused the harness something, so that no answer can be trusted. */
    protected void checkRefusals() {}

    /** The android.content.Context, where there is one. */
    protected Object context() { return null; }

    /** An android.app.Activity that is on the screen. It may be the same one in every run. */
    protected Object shownActivity() { return context(); }

    /** Lets the next frame be drawn now, if the host owns the clock. */
    protected void drawFrame() {}

    /** Where each run's folder is made. */
    protected File folder() { return new File(System.getProperty("java.io.tmpdir")); }
}
