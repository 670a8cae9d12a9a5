package callstar;

import java.io.File;
import java.util.concurrent.Callable;

/**
 * The base of every harness. Each run gets a new instance, so the field initialisers and the
 * constructor are the reset, and whatever an earlier instance still reports goes nowhere. The
 * methods marked {@link Callin} are the callins.
 */
public abstract class Harness {
    final Run run = Run.starting();

    protected Harness() {}

    /** Frees what the run took. The object may be in any state, so an exception here is ignored. */
    protected void tearDown() throws Exception {}

    /** Reports a callback, from any thread. Keys and values alternate after the name. */
    protected final void report(String callback, Object... keysAndValues) {
        run.report(callback, keysAndValues);
    }

    /**
     * An implementation of an interface that reports each call, with keys arg0, arg1 and so on. Of
     * a class, it reports the abstract methods, and those without a result whose names begin with
     * on.
     */
    protected final <T> T listener(Class<T> type) { return Listener.create(type, getClass(), run); }

    /**
     * Blocks a background thread until the run waits for a callback, ends, or interrupts the
     * thread. Work that starts with this cannot finish between two callins.
     */
    protected final void hold() { run.hold(); }

    /** A path in a folder that is empty when the run starts, and is removed after it. */
    protected final File file(String name) { return new File(run.folder(), name); }

    /** A new WAV file with this much silence. */
    protected final File wav(int millis) {
        return Samples.wav(file("silence-" + millis + ".wav"), millis);
    }

    /** A URL on loopback that answers with this status and a small image, once the run waits. */
    protected final String url(int status) {
        return url(() -> {
            hold();
            return status;
        });
    }

    /** A URL on loopback that asks for the status at each request. For 0 it hangs up instead. */
    protected final String url(Callable<Integer> status) { return run.serve(status); }
}
