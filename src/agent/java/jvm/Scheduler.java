package callstar.jvm;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Callable;
import java.util.concurrent.Delayed;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/** Does what the JDK's scheduler with one thread does, but by the run's clock. */
public final class Scheduler extends AbstractExecutorService implements ScheduledExecutorService {
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final Timers timers;
    private final ExecutorService worker = Executors.newSingleThreadExecutor();
    private final Set<Task<?>> waiting = new LinkedHashSet<>(); // the tasks that have not begun
    private boolean shutDown;

    public Scheduler(Timers timers) {
        this.timers = timers;
        timers.atEnd(this::shutdownNow);
    }

    private final class Task<V> extends FutureTask<V> implements ScheduledFuture<V> {
        final Runnable handOver = () -> handOver(this);
        final long period; // 0 for a task that runs once
        final boolean keepsRate;
        volatile long due;

        Task(Callable<V> work, long period, boolean keepsRate) {
            super(work);
            this.period = period;
            this.keepsRate = keepsRate;
        }

        @Override
        public void run() {
            forget(this);
            if (period == 0) {
                super.run();
            } else if (runAndReset() && !enqueue(this, (keepsRate ? due : timers.now()) + period)) {
                cancel(false);
            }
        }

        @Override
        protected void done() {
            forget(this);
        }

        @Override
        public long getDelay(TimeUnit unit) {
            return unit.convert(due - timers.now(), TimeUnit.MILLISECONDS);
        }

        @Override
        public int compareTo(Delayed other) {
            return Long.compare(
                getDelay(TimeUnit.NANOSECONDS), other.getDelay(TimeUnit.NANOSECONDS));
        }
    }

    private synchronized boolean enqueue(Task<?> task, long due) {
        if (!shutDown && !task.isDone()) {
            waiting.add(task);
            task.due = due;
            timers.add(due, task.handOver);
        }
        return !shutDown;
    }

    private synchronized void handOver(Task<?> task) {
        if (waiting.contains(task)) {
            worker.execute(task);
        }
    }

    private synchronized void forget(Task<?> task) {
        waiting.remove(task);
        timers.remove(task.due, task.handOver);
        if (shutDown && waiting.isEmpty()) {
            worker.shutdown();
        }
    }

    /** The clock counts milliseconds, and no task may run early. */
    private static long millis(long time, TimeUnit unit) {
        long nanos = unit.toNanos(time);
        return nanos <= 0 ? 0 : (nanos - 1) / NANOS_PER_MILLI + 1;
    }

    private <V> Task<V> start(Task<V> task, long delay, TimeUnit unit) {
        if (!enqueue(task, timers.now() + millis(delay, unit))) {
            throw new RejectedExecutionException("the scheduler has been shut down");
        }
        return task;
    }

    private Task<?> repeat(Runnable work, long delay, long period, TimeUnit unit, boolean atRate) {
        if (period <= 0) {
            throw new IllegalArgumentException("the period must be positive");
        }
        return start(
            new Task<>(Executors.callable(work), millis(period, unit), atRate), delay, unit);
    }

    @Override
    public <V> ScheduledFuture<V> schedule(Callable<V> work, long delay, TimeUnit unit) {
        return start(new Task<>(work, 0, false), delay, unit);
    }

    @Override
    public ScheduledFuture<?> schedule(Runnable work, long delay, TimeUnit unit) {
        return schedule(Executors.callable(work), delay, unit);
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(
        Runnable work, long delay, long period, TimeUnit unit) {
        return repeat(work, delay, period, unit, true);
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(
        Runnable work, long delay, long period, TimeUnit unit) {
        return repeat(work, delay, period, unit, false);
    }

    @Override
    public void execute(Runnable work) {
        schedule(work, 0, TimeUnit.MILLISECONDS);
    }

    /** Delayed tasks still run, and periodic ones do not. */
    @Override
    public synchronized void shutdown() {
        shutDown = true;
        for (Task<?> task : new ArrayList<>(waiting)) {
            if (task.period != 0) {
                task.cancel(false);
            }
        }
        if (waiting.isEmpty()) {
            worker.shutdown();
        }
    }

    @Override
    public synchronized List<Runnable> shutdownNow() {
        shutDown = true;
        worker.shutdownNow();
        List<Task<?>> dropped = new ArrayList<>(waiting);
        dropped.forEach(this::forget);
        return new ArrayList<>(dropped);
    }

    @Override
    public synchronized boolean isShutdown() {
        return shutDown;
    }

    @Override
    public boolean isTerminated() {
        return worker.isTerminated();
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        return worker.awaitTermination(timeout, unit);
    }
}
