package callstar.jvm;

import callstar.Host;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Asks the JVM, where there is no /proc.
 *
 * <p>A parked thread looks the same before and after it has been given work, until it runs. So each
 * is unparked once more, and awaited until it parks again. One that had work has allocated memory
 * by then, if only for its new place in the queue. If none has, then none had work.
 *
 * <p>Nothing of the kind can be done for a thread in native code. It counts as asleep once it has
 * used no processor for a while, but as long as it is there, waits take their real time.
 */
final class PortableThreads extends Threads {
    private static final int MOST_FRAMES = 16; // enough to get from a park to its pool
    /** How long an opaque thread has to be still at a new place, and where it slept before. */
    private static final long LONG_STILL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SHORT_STILL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    /** After this long without an answer from an unparked thread, all are looked at anew. */
    private static final long MOST_ANSWER_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    /** The threads that no Java code waits for. */
    private static final List<String> BYSTANDERS = Arrays.asList("Reference Handler",
        "Signal Dispatcher", "Notification Thread", "Attach Listener", Host.WATCHDOG_THREAD);

    private final ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final NativeLibraries libraries = new NativeLibraries();
    private final List<Thread> firstThreads = others();
    private final Runnable flushServer;
    private final Map<Thread, List<StackTraceElement>> places = new HashMap<>(); // when last asleep
    private List<Sleeper> atRest; // null unless the last look found all asleep
    private List<Long> opaqueWork; // that had been done when stillSince was set
    private long stillSince;

    PortableThreads(Runnable flushServer) { this.flushServer = flushServer; }

    @Override
    boolean allSleep() {
        atRest = null;
        List<Thread> threads = others();
        long[] ids = ids(threads);
        long[] allocated = bean.getThreadAllocatedBytes(ids);
        List<Sleeper> sleepers = look(threads, ids);
        if (sleepers == null || !opaqueAreStill(sleepers)) {
            return false;
        }
        if (sleepers.stream().anyMatch(sleeper -> sleeper.kind == Sleeper.Kind.PARKED)) {
            List<Long> work = work(sleepers);
            List<Sleeper> after = unparkAndAwait(sleepers) ? look(threads, ids) : null;
            if (after == null || !work.equals(work(after))
                || !Arrays.equals(allocated, bean.getThreadAllocatedBytes(ids))) {
                return false;
            }
        }
        if (!threads.equals(others())) {
            return false;
        }
        atRest = sleepers;
        opaqueWork = null;
        places.clear();
        sleepers.forEach(sleeper -> places.put(sleeper.thread, sleeper.place()));
        return true;
    }

    @Override
    boolean anyMayWake() {
        if (!allArePassive()) {
            return true;
        }
        // The agent's listener is passive only if no connection is waiting for it.
        if (atRest.stream().anyMatch(PortableThreads::isListener)) {
            flushServer.run();
            settle();
        }
        return !allArePassive() || libraries.mayHaveThreads();
    }

    private boolean allArePassive() {
        return atRest != null
            && atRest.stream().allMatch(
                sleeper -> sleeper.isPassive() || firstThreads.contains(sleeper.thread));
    }

    private static boolean isListener(Sleeper sleeper) {
        return sleeper.info.getThreadName().equals(Host.PASSIVE_THREAD);
    }

    /** The threads at one moment, at which the JVM holds them all; null if one is awake. */
    private List<Sleeper> look(List<Thread> threads, long[] ids) {
        boolean[] interrupted = new boolean[ids.length];
        for (int i = 0; i < ids.length; i++) {
            interrupted[i] = threads.get(i).isInterrupted();
        }
        ThreadInfo[] infos = bean.getThreadInfo(ids, MOST_FRAMES);
        List<Sleeper> sleepers = new ArrayList<>();
        for (int i = 0; i < ids.length; i++) {
            sleepers.add(new Sleeper(threads.get(i), interrupted[i], infos[i]));
            if (sleepers.get(i).kind == Sleeper.Kind.AWAKE
                || sleepers.get(i).joinsNoneOf(threads)) {
                busy = threads.get(i).getName();
                return null;
            }
        }
        return sleepers;
    }

    private boolean opaqueAreStill(List<Sleeper> sleepers) {
        List<Long> work = new ArrayList<>();
        long needed = 0;
        for (Sleeper sleeper : sleepers) {
            if (sleeper.kind != Sleeper.Kind.OPAQUE) {
                continue;
            }
            work.add(bean.getThreadCpuTime(sleeper.info.getThreadId()));
            if (!isListener(sleeper) || !isAccepting(sleeper)) {
                boolean same = sleeper.place().equals(places.get(sleeper.thread));
                needed = Math.max(needed, same ? SHORT_STILL_NANOS : LONG_STILL_NANOS);
                busy = sleeper.info.getThreadName();
            }
        }
        if (!work.equals(opaqueWork)) {
            opaqueWork = work;
            stillSince = System.nanoTime();
        }
        return System.nanoTime() - stillSince >= needed;
    }

    private static boolean isAccepting(Sleeper sleeper) {
        return sleeper.place().stream().anyMatch(
            frame -> frame.getMethodName().equals("implAccept"));
    }

    /** Counters that do not move when a parked thread is woken for nothing. */
    private List<Long> work(List<Sleeper> sleepers) {
        List<Long> work = new ArrayList<>();
        for (Sleeper sleeper : sleepers) {
            work.add((long) sleeper.kind.ordinal());
            if (sleeper.kind == Sleeper.Kind.PARKED) {
                work.add(sleeper.tasksOfItsPool());
            } else {
                work.add(sleeper.info.getWaitedCount() + sleeper.info.getBlockedCount());
            }
        }
        return work;
    }

    /** Says whether each parked thread has run in the time that it is given. */
    private boolean unparkAndAwait(List<Sleeper> sleepers) {
        List<Sleeper> parked = new ArrayList<>(sleepers);
        parked.removeIf(sleeper -> sleeper.kind != Sleeper.Kind.PARKED);
        parked.forEach(sleeper -> LockSupport.unpark(sleeper.thread));
        long start = System.nanoTime();
        for (Sleeper sleeper : parked) {
            busy = sleeper.info.getThreadName();
            while (!sleeper.hasMovedOn(bean.getThreadInfo(sleeper.info.getThreadId()))) {
                long waited = System.nanoTime() - start;
                if (waited > MOST_ANSWER_NANOS) {
                    return false;
                }
                LockSupport.parkNanos(waited / 2);
            }
        }
        return true;
    }

    private static List<Thread> others() {
        List<Thread> others = new ArrayList<>(Arrays.asList(all()));
        others.removeIf(
            thread -> thread == Thread.currentThread() || BYSTANDERS.contains(thread.getName()));
        return others;
    }

    @SuppressWarnings("deprecation") // Its successor needs Java 19.
    private static long[] ids(List<Thread> threads) {
        return threads.stream().mapToLong(Thread::getId).toArray();
    }
}
