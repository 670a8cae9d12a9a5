package callstar;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Gives the threads that a callin has woken a moment to do their part, so that the next callin does
 * not race them. It is no proof of rest: on a device, much of the work is in other processes.
 */
final class OtherThreads {
    private static final File TASKS = new File("/proc/self/task");
    /** Short, since a phone often has a thread running that has nothing to do with the class. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long PAUSE_NANOS = 200_000; // about what a look at the threads takes

    private OtherThreads() {}

    static void awaitRest() {
        long start = System.nanoTime();
        // The thread that counts is itself running.
        while (countRunning() > 1 && System.nanoTime() - start < PATIENCE_NANOS) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }

    private static int countRunning() {
        String[] tasks = TASKS.list();
        int running = 0;
        for (int i = 0; tasks != null && i < tasks.length; i++) {
            String stat = startOf(new File(TASKS, tasks[i] + "/stat"));
            if (stat.contains(") R ") && !stat.contains("(Jit ")
                && !stat.contains("(RenderThread")) {
                running++;
            }
        }
        return running;
    }

    /** "PID (NAME) STATE ...", or nothing for a thread that has just ended. */
    private static String startOf(File stat) {
        byte[] bytes = new byte[64];
        try (InputStream in = new FileInputStream(stat)) {
            return new String(bytes, 0, Math.max(0, in.read(bytes)), StandardCharsets.ISO_8859_1);
        } catch (IOException gone) {
            return "";
        }
    }
}
