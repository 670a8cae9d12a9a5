package callstar.jvm;

import callstar.Host;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Tells whether the other threads of this process still have work.
 *
 * <p>Thread.getState() cannot: a thread that has been woken keeps its old state until it gets a
 * processor, which takes long on a busy machine. Each subclass has a way around that.
 */
abstract class Threads {
    /** A thread that is busy for longer than this probably spins for good. */
    private static final long PATIENCE_SECONDS = 10;
    /** Most work is over in microseconds; the pause between two looks doubles for the rest. */
    private static final long FIRST_PAUSE_NANOS = 20_000;
    private static final long LONGEST_PAUSE_NANOS = 2_000_000;
    /** Threads whose timers only close what is idle, and the agent's own listener. */
    private static final List<String> PASSIVE = Arrays.asList(
        "Keep-Alive-Timer", "OkHttp ConnectionPool", "AWT-Shutdown", Host.PASSIVE_THREAD);
    /** Where a pool's worker waits for a task. It has a timer there only to end itself. */
    private static final List<String> IDLE_WORKERS =
        Arrays.asList("java.util.concurrent.ThreadPoolExecutor.getTask",
            "java.util.concurrent.ForkJoinPool.awaitWork",
            "kotlinx.coroutines.scheduling.CoroutineScheduler$Worker.park");

    /** The name of the thread that was last found awake. */
    String busy;
    private boolean known = true;

    /**
     * Call this on the main thread, before the harness starts any other. The argument returns once
     * the agent's server has taken every connection that was made.
     */
    static Threads open(Runnable flushServer) {
        try {
            return "false".equals(System.getProperty("callstar.proc"))
                ? new PortableThreads(flushServer)
                : new ProcThreads();
        } catch (IOException noProc) {
            return new PortableThreads(flushServer);
        }
    }

    /** Whether all the others sleep, with nothing left to do. */
    abstract boolean allSleep();

    /** Whether one of them may wake by itself, just after allSleep() was true. */
    abstract boolean anyMayWake();

    /** Returns when all the others sleep. */
    final void settle() {
        long start = System.nanoTime();
        for (long pause = FIRST_PAUSE_NANOS; known && !allSleep();) {
            LockSupport.parkNanos(pause);
            pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
            if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
                System.err.println("callstar: the thread " + busy + " has been busy for "
                    + PATIENCE_SECONDS + " s, so steps no longer wait for other threads");
                known = false;
            }
        }
    }

    /** Whether a thread may wake by itself, through a timer or input from outside. */
    final boolean mayWake() { return !known || anyMayWake(); }

    /** Every platform thread that Java knows. */
    static Thread[] all() {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] all = new Thread[16];
        int count;
        while ((count = root.enumerate(all)) == all.length) {
            all = new Thread[2 * all.length];
        }
        return Arrays.copyOf(all, count);
    }

    /** Whether a sleeping thread does nothing that matters unless another wakes it. */
    static boolean isPassive(String name, Thread.State state, StackTraceElement[] stack) {
        if (state == Thread.State.WAITING || PASSIVE.contains(name)) {
            return true;
        }
        for (StackTraceElement frame : stack) {
            String place = frame.getClassName() + "." + frame.getMethodName();
            if (place.contains("DelayedWorkQueue")) {
                return false;
            }
            if (IDLE_WORKERS.contains(place)) {
                return true;
            }
        }
        return false;
    }
}
