package callstar.jvm;

import callstar.Host;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Tells whether the other threads of this process still have work.
 *
 * <p>Thread.getState() cannot: a thread that has been woken keeps its old state until it gets a
 * processor, which takes long on a busy machine. Linux marks it runnable at once, so this asks
 * /proc. Where there is none, nothing is known, and every wait takes its real time.
 */
final class Threads {
    private static final File TASKS = new File("/proc/self/task");
    private static final long PATIENCE_SECONDS = 10;
    /** The threads that no Java code waits for, by the start of their names. */
    private static final String[] BYSTANDERS = {"C1 Compiler", "C2 Compiler", "Sweeper thread",
        "VM Periodic", "Service Thread", "Monitor Deflati", "Signal Dispatch",
        Host.WATCHDOG_THREAD};
    /** Threads whose timers only close idle connections, and the agent's own listener. */
    private static final List<String> PASSIVE =
        Arrays.asList("Keep-Alive-Timer", "OkHttp ConnectionPool", Host.PASSIVE_THREAD);

    private final Set<String> skipped = new HashSet<>();
    private final Set<String> firstTasks = new HashSet<>();
    private final Set<Thread> firstThreads = Thread.getAllStackTraces().keySet();
    private final byte[] buffer = new byte[8192];
    private Map<String, String> atRest = new HashMap<>();
    private String busy;
    private boolean known;

    /** Call this on the main thread, before the harness starts any other. */
    Threads() {
        try {
            File self = new File("/proc/thread-self").getCanonicalFile();
            skipped.add(self.getName());
            String[] tasks = TASKS.list();
            known =
                tasks != null && field(status(self.getName()), "voluntary_ctxt_switches") != null;
            firstTasks.addAll(Arrays.asList(known ? tasks : new String[0]));
        } catch (IOException e) {
            known = false;
        }
    }

    /** Returns when all the others sleep. Two equal scans prove that they did so at one moment. */
    void settle() {
        long start = System.nanoTime();
        for (long pause = 20_000; known;) {
            Map<String, String> now = scan();
            if (now != null && now.equals(atRest)) {
                return;
            }
            if (now != null) {
                atRest = now;
            } else {
                LockSupport.parkNanos(pause);
                pause = Math.min(2 * pause, 2_000_000);
            }
            if (now == null
                && System.nanoTime() - start > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
                System.err.println("callstar: the thread " + busy + " has been busy for "
                    + PATIENCE_SECONDS + " s, so steps no longer wait for other threads");
                known = false;
            }
        }
    }

    /** Whether a thread may wake by itself, through a timer or input from outside. */
    boolean mayWake() {
        if (!known) {
            return true;
        }
        int started = 0;
        for (Map.Entry<Thread, StackTraceElement[]> entry : Thread.getAllStackTraces().entrySet()) {
            if (!firstThreads.contains(entry.getKey())
                && !entry.getKey().getName().equals(Host.WATCHDOG_THREAD)) {
                if (!isPassive(entry.getKey(), entry.getValue())) {
                    return true;
                }
                started++;
            }
        }
        Set<String> tasks = new HashSet<>(atRest.keySet());
        tasks.removeAll(firstTasks);
        // A native library's threads are unknown to Java. A timer may also have fired just now, and
        // left its thread looking passive: then that thread has run since the last scan.
        return tasks.size() > started || hasRun();
    }

    private boolean hasRun() {
        Map<String, String> now = scan();
        if (now == null || !now.keySet().equals(atRest.keySet())) {
            return true;
        }
        for (String task : now.keySet()) {
            if (!firstTasks.contains(task) && !now.get(task).equals(atRest.get(task))) {
                return true;
            }
        }
        return false;
    }

    private static boolean isPassive(Thread thread, StackTraceElement[] stack) {
        if (thread.getState() == Thread.State.WAITING || PASSIVE.contains(thread.getName())) {
            return true;
        }
        // A pool's idle worker has a timer only to end itself.
        for (StackTraceElement frame : stack) {
            String place = frame.getClassName() + "." + frame.getMethodName();
            if (place.contains("DelayedWorkQueue")) {
                return false;
            }
            if (place.equals("java.util.concurrent.ThreadPoolExecutor.getTask")
                || place.equals("java.util.concurrent.ForkJoinPool.awaitWork")) {
                return true;
            }
        }
        return false;
    }

    /** How often each thread has gone to sleep; null if one is awake. */
    private Map<String, String> scan() {
        Map<String, String> sleeps = new HashMap<>();
        String[] tasks = TASKS.list();
        if (tasks == null) {
            return null;
        }
        for (String task : tasks) {
            if (skipped.contains(task)) {
                continue;
            }
            String status = status(task);
            String name = String.valueOf(field(status, "Name"));
            if (name.startsWith("GC Thread") || name.startsWith("G1 ")) {
                firstTasks.add(task); // A collector starts its threads when it needs them.
            }
            if (Arrays.stream(BYSTANDERS).anyMatch(name::startsWith)) {
                skipped.add(task);
            } else if (String.valueOf(field(status, "State")).startsWith("S")) {
                sleeps.put(task, field(status, "voluntary_ctxt_switches"));
            } else {
                busy = name;
                return null;
            }
        }
        return sleeps;
    }

    /** Empty for a thread that has just ended. */
    private String status(String task) {
        try (InputStream in = new FileInputStream(TASKS + "/" + task + "/status")) {
            return "\n"
                + new String(buffer, 0, Math.max(0, in.read(buffer)), StandardCharsets.ISO_8859_1);
        } catch (IOException gone) {
            return "";
        }
    }

    private static String field(String status, String name) {
        int start = status.indexOf("\n" + name + ":\t");
        int end = start < 0 ? -1 : status.indexOf('\n', start + 1);
        return end < 0 ? null : status.substring(start + name.length() + 3, end);
    }
}
