package callstar.jvm;

import callstar.Host;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Asks Linux's /proc, where a thread that has been woken is runnable at once. */
final class ProcThreads extends Threads {
    private static final File TASKS = new File("/proc/self/task");
    private static final String SLEEPS = "voluntary_ctxt_switches";
    /** The threads that no Java code waits for, by the start of their names. */
    private static final String[] BYSTANDERS = {"C1 Compiler", "C2 Compiler", "Sweeper thread",
        "VM Periodic", "Service Thread", "Monitor Deflati", "Signal Dispatch", "Notification Th",
        "JVMCI", Host.WATCHDOG_THREAD};
    /** The threads that work only for others, which may then sleep until that work is done. */
    private static final String[] SERVANTS = {
        "java", "VM Thread", "GC Thread", "G1 ", "Reference Handl", "Finalizer", "Common-Cleaner"};

    private final Set<String> skipped = new HashSet<>();
    private final Set<String> firstTasks = new HashSet<>();
    private final Set<Thread> firstThreads = new HashSet<>(Arrays.asList(all()));
    /** These stay open, since opening a file in /proc costs more than reading it. */
    private final Map<String, RandomAccessFile> files = new HashMap<>();
    private final RandomAccessFile process = new RandomAccessFile("/proc/self/status", "r");
    private final byte[] buffer = new byte[8192];
    private Map<String, String> atRest = new HashMap<>();
    /** The tasks of the last scan that may run the class's code. Often there is none. */
    private final Set<String> workers = new HashSet<>();
    private String censusAtRest; // null unless the last scans found all asleep

    ProcThreads() throws IOException {
        String self = new File("/proc/thread-self").getCanonicalFile().getName();
        String[] tasks = TASKS.list();
        if (tasks == null || field(status(self), SLEEPS) == null) {
            throw new IOException(TASKS + " does not describe the threads");
        }
        skipped.add(self);
        firstTasks.addAll(Arrays.asList(tasks));
    }

    /** Two equal scans prove that all slept at one moment. */
    @Override
    boolean allSleep() {
        if (!hasRun()) {
            return true;
        }
        censusAtRest = null;
        String census = census();
        for (Map<String, String> now = scan(); now != null; now = scan()) {
            if (now.equals(atRest)) {
                censusAtRest = census;
                return true;
            }
            atRest = now;
        }
        return false;
    }

    /** Whether a worker has woken since all slept, or a thread has come or gone. */
    private boolean hasRun() {
        if (censusAtRest == null || !censusAtRest.equals(census())) {
            return true;
        }
        for (String task : workers) {
            if (!atRest.get(task).equals(sleeps(status(task)))) {
                return true;
            }
        }
        return false;
    }

    /** How many threads the kernel and Java each count. The JVM's own come and go in the first. */
    private String census() { return field(read(process), "Threads") + "/" + Thread.activeCount(); }

    @Override
    boolean anyMayWake() {
        if (workers.isEmpty()) {
            return false;
        }
        int started = 0;
        for (Thread thread : all()) {
            if (!firstThreads.contains(thread) && !thread.getName().equals(Host.WATCHDOG_THREAD)) {
                // Taking a stack stops the whole JVM, so it is taken only where it decides.
                Thread.State state = thread.getState();
                if (state != Thread.State.WAITING
                    && !isPassive(thread.getName(), state, thread.getStackTrace())) {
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

    /** How often each thread has gone to sleep; null if one is awake. */
    private Map<String, String> scan() {
        Map<String, String> sleeps = new HashMap<>();
        String[] tasks = TASKS.list();
        if (tasks == null) {
            return null;
        }
        workers.clear();
        for (String task : tasks) {
            if (skipped.contains(task)) {
                continue;
            }
            String status = status(task);
            String name = String.valueOf(field(status, "Name"));
            if (name.startsWith("GC Thread") || name.startsWith("G1 ")) {
                firstTasks.add(task); // A collector starts its threads when it needs them.
            }
            if (startsWithAny(name, BYSTANDERS)) {
                skipped.add(task);
                continue;
            }
            String count = sleeps(status);
            if (count == null) {
                busy = name;
                return null;
            }
            sleeps.put(task, count);
            if (!firstTasks.contains(task) || !startsWithAny(name, SERVANTS)) {
                workers.add(task);
            }
        }
        closeAllBut(sleeps.keySet());
        return sleeps;
    }

    /** How often a thread has gone to sleep; null if it is awake or gone. */
    private static String sleeps(String status) {
        return String.valueOf(field(status, "State")).startsWith("S") ? field(status, SLEEPS)
                                                                      : null;
    }

    private static boolean startsWithAny(String name, String[] starts) {
        for (String start : starts) {
            if (name.startsWith(start)) {
                return true;
            }
        }
        return false;
    }

    private void closeAllBut(Set<String> tasks) {
        for (String task : files.keySet().toArray(new String[0])) {
            if (!tasks.contains(task)) {
                close(task);
            }
        }
    }

    private void close(String task) {
        RandomAccessFile file = files.remove(task);
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException harmless) {
            // Nothing was written to it.
        }
    }

    /** Empty for a thread that has just ended. */
    private String status(String task) {
        try {
            if (!files.containsKey(task)) {
                files.put(task, new RandomAccessFile(TASKS + "/" + task + "/status", "r"));
            }
        } catch (IOException gone) {
            return "";
        }
        String status = read(files.get(task));
        if (status.isEmpty()) {
            close(task); // Another thread may get its number.
        }
        return status;
    }

    private String read(RandomAccessFile file) {
        try {
            file.seek(0);
            buffer[0] = '\n'; // So every field follows one.
            int length = file.read(buffer, 1, buffer.length - 1);
            return new String(buffer, 0, length + 1, StandardCharsets.ISO_8859_1);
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
