package callstar.jvm;

import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.locks.LockSupport;

/** One look at a thread: how it sleeps, and counters that move when it does any work. */
final class Sleeper {
    enum Kind {
        AWAKE,
        /** On a monitor or in sleep(). Whoever wakes it changes its state or its interrupt flag. */
        PLAIN,
        /** Parked by java.util.concurrent, which parks it again if it is woken for nothing. */
        PARKED,
        /** In native code, or parked by other code. Nothing shows whether it has been woken. */
        OPAQUE
    }

    final Thread thread;
    final ThreadInfo info;
    final Kind kind;

    /** The interrupt flag has to be read before the rest, since the thread clears it on waking. */
    Sleeper(Thread thread, boolean interrupted, ThreadInfo info) {
        this.thread = thread;
        this.info = info;
        kind = info == null ? Kind.AWAKE : classify(interrupted);
    }

    private Kind classify(boolean interrupted) {
        switch (info.getThreadState()) {
            case BLOCKED:
                long owner = info.getLockOwnerId();
                return owner == -1 || owner == info.getThreadId() ? Kind.AWAKE : Kind.PLAIN;
            case WAITING:
            case TIMED_WAITING:
                return interrupted ? Kind.AWAKE : classifyWait();
            default:
                return info.isInNative() ? Kind.OPAQUE : Kind.AWAKE;
        }
    }

    private Kind classifyWait() {
        for (StackTraceElement frame : info.getStackTrace()) {
            String type = frame.getClassName();
            if (type.equals("java.lang.Object") || type.equals("java.lang.Thread")) {
                return Kind.PLAIN;
            }
            if (!type.endsWith(".Unsafe") && !type.equals(LockSupport.class.getName())) {
                return type.startsWith("java.util.concurrent.") ? Kind.PARKED : Kind.OPAQUE;
            }
        }
        return Kind.OPAQUE;
    }

    /** Whether it can do nothing that matters unless another thread wakes it, and none has. */
    boolean isPassive() {
        Thread.State state = kind == Kind.OPAQUE ? Thread.State.RUNNABLE : info.getThreadState();
        return Threads.isPassive(info.getThreadName(), state, info.getStackTrace());
    }

    /** A thread that ends leaves the list of threads before it wakes those that join it. */
    boolean joinsNoneOf(List<Thread> threads) {
        return kind == Kind.PLAIN && info.getLockInfo() != null
            && place().stream().anyMatch(frame
                -> frame.getClassName().equals("java.lang.Thread")
                    && frame.getMethodName().equals("join"))
            && threads.stream().noneMatch(other
                -> System.identityHashCode(other) == info.getLockInfo().getIdentityHashCode());
    }

    /** Whether it has gone to sleep again since, or has ended. */
    boolean hasMovedOn(ThreadInfo now) {
        return now == null || now.isInNative() || now.getWaitedCount() != info.getWaitedCount()
            || now.getBlockedCount() != info.getBlockedCount();
    }

    /** A ForkJoinPool's worker can run a task and park again without allocating anything. */
    long tasksOfItsPool() {
        Object blocker = LockSupport.getBlocker(thread);
        return blocker instanceof ForkJoinPool ? ((ForkJoinPool) blocker).getStealCount() : 0;
    }

    List<StackTraceElement> place() { return Arrays.asList(info.getStackTrace()); }
}
