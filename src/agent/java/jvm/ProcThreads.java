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
import java.util.Map;
import java.util.Set;

/** Asks Linux's /proc, where a thread that has been woken is runnable at once. */
final class ProcThreads extends Threads {
    private static final File TASKS = new File("/proc/self/task");
    /** The threads that no Java code waits for, by the start of their names. */
    private static final String[] BYSTANDERS = {"C1 Compiler", "C2 Compiler", "Sweeper thread",
        "VM Periodic", "Service Thread", "Monitor Deflati", "Signal Dispatch",
        Host.WATCHDOG_THREAD};

    private final Set<String> skipped = new HashSet<>();
    private final Set<String> firstTasks = new HashSet<>();
    private final Set<Thread> firstThreads = Thread.getAllStackTraces().keySet();
    private final byte[] buffer = new byte[8192];
    private Map<String, String> atRest = new HashMap<>();

    ProcThreads() throws IOException {
        String self = new File("/proc/thread-self").getCanonicalFile().getName();
        String[] tasks = TASKS.list();
        if (tasks == null || field(status(self), "voluntary_ctxt_switches") == null) {
            throw new IOException(TASKS + " does not describe the threads");
        }
        skipped.add(self);
        firstTasks.addAll(Arrays.asList(tasks));
    }

    /** Two equal scans prove that all slept at one moment. */
    @Override
    boolean allSleep() {
        for (Map<String, String> now = scan(); now != null; now = scan()) {
            if (now.equals(atRest)) {
                return true;
            }
            atRest = now;
        }
        return false;
    }

    @Override
    boolean anyMayWake() {
        int started = 0;
        for (Map.Entry<Thread, StackTraceElement[]> entry : Thread.getAllStackTraces().entrySet()) {
            if (!firstThreads.contains(entry.getKey())
                && !entry.getKey().getName().equals(Host.WATCHDOG_THREAD)) {
                if (!isPassive(
                        entry.getKey().getName(), entry.getKey().getState(), entry.getValue())) {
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
