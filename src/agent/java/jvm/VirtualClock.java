package callstar;

import callstar.jvm.Scheduler;
import callstar.jvm.Timers;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * The run's time, to hand to the class under study. It passes during a wait or, under the purpose
 * line {@code clock virtual}, only in the callin elapse. Make one in each run.
 */
public final class VirtualClock extends Clock {
    /** Every run starts at the same time, so that a class that looks at it behaves the same. */
    private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");

    private final Timers timers;
    private final ZoneId zone;

    public VirtualClock() { this(Timers.current(), ZoneOffset.UTC); }

    private VirtualClock(Timers timers, ZoneId zone) {
        this.timers = timers;
        this.zone = zone;
    }

    /** A new scheduler with one thread, which goes by this clock and ends with the run. */
    public ScheduledExecutorService scheduler() { return new Scheduler(timers); }

    /** For a class that takes a ticker in place of System.nanoTime(). */
    public long nanoTime() { return TimeUnit.MILLISECONDS.toNanos(millis()); }

    @Override
    public Instant instant() {
        return START.plusMillis(timers.now());
    }

    @Override
    public ZoneId getZone() {
        return zone;
    }

    @Override
    public Clock withZone(ZoneId other) {
        return new VirtualClock(timers, other);
    }
}
