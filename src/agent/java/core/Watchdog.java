package callstar;

import java.util.concurrent.TimeUnit;

/**
 * Tells where a callin stands once it has run for a second, and lets no reply be held back for
 * longer than that. A callin never has to wake it.
 */
final class Watchdog extends Thread {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MOST_FRAMES = 12; // enough to reach the class from a lock
    private static final int MOST_BYTES = 900; // the protocol's limit
    private static final String HIDDEN =
        "(callstar|java\\.lang\\.(reflect|invoke)|(sun|jdk\\.internal)\\.reflect)\\..*";

    private final Replies replies;
    private final Object lock = new Object();
    private Thread caller; // while a callin runs that has not been told of
    private long began;

    Watchdog(Replies replies) {
        super(Host.WATCHDOG_THREAD);
        this.replies = replies;
        setDaemon(true);
    }

    void beginCallin() {
        synchronized (lock) {
            caller = Thread.currentThread();
            began = System.nanoTime();
        }
    }

    /** After this, no line about the callin is sent. */
    void endCallin() {
        synchronized (lock) { caller = null; }
    }

    @Override
    public void run() {
        try {
            while (true) {
                long pause = check();
                replies.flush();
                TimeUnit.NANOSECONDS.sleep(pause);
            }
        } catch (InterruptedException expected) {
            // The link has ended.
        }
    }

    /** Gives the time in which no callin can become overdue. */
    private long check() {
        synchronized (lock) {
            if (caller == null) {
                return PATIENCE_NANOS;
            }
            long left = began + PATIENCE_NANOS - System.nanoTime();
            if (left <= 0) {
                replies.send("log @stack=" + describe(caller.getStackTrace()));
                caller = null;
            }
            return left;
        }
    }

    /** The frames further out than the agent's call are the host's, and are left out. */
    private static String describe(StackTraceElement[] stack) {
        int end = stack.length;
        while (end > 0 && !stack[end - 1].getClassName().equals(Callins.class.getName())) {
            end--;
        }
        String text = "";
        for (int i = 0, frames = 0; i < end && frames < MOST_FRAMES; i++) {
            StackTraceElement frame = stack[i];
            if (frame.getClassName().matches(HIDDEN)) {
                continue;
            }
            // The frame's own text has the versions of modules, which differ between machines.
            StackTraceElement plain = new StackTraceElement(frame.getClassName(),
                frame.getMethodName(), frame.getFileName(), frame.getLineNumber());
            String longer = text + Words.escape((frames++ > 0 ? "\n" : "") + plain);
            if (Words.bytes(longer) > MOST_BYTES) {
                break;
            }
            text = longer;
        }
        return text;
    }
}
