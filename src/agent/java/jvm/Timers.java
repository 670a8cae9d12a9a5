package callstar.jvm;

import callstar.Host;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The time of one run, and what is to happen when. Harnesses use it through VirtualClock. */
public final class Timers {
    private static volatile Timers current = new Timers();

    private final TreeMap<Long, List<Runnable>> actions = new TreeMap<>();
    private final List<Runnable> atEnd = new ArrayList<>();
    private long now;

    private Timers() {}

    public static Timers current() { return current; }

    /** Drops the current run's timers, and starts the time again. */
    static void renew() {
        Timers old = current;
        current = new Timers();
        List<Runnable> ends;
        synchronized (old) { ends = new ArrayList<>(old.atEnd); }
        ends.forEach(Runnable::run);
    }

    /** The milliseconds since the run began. */
    public synchronized long now() { return now; }

    synchronized void atEnd(Runnable action) { atEnd.add(action); }

    /** Runs the action when the clock reaches that time, or at once if it has. */
    void add(long due, Runnable action) {
        synchronized (this) {
            if (due > now) {
                actions.computeIfAbsent(due, key -> new ArrayList<>()).add(action);
                return;
            }
        }
        action.run();
    }

    synchronized void remove(long due, Runnable action) {
        List<Runnable> list = actions.get(due);
        if (list != null && list.remove(action) && list.isEmpty()) {
            actions.remove(due);
        }
    }

    synchronized long untilNext() {
        return actions.isEmpty() ? Host.NO_TIMER : actions.firstKey() - now;
    }

    void advance(long millis) {
        List<Runnable> due = new ArrayList<>();
        synchronized (this) {
            now += millis;
            Map<Long, List<Runnable>> reached = actions.headMap(now, true);
            reached.values().forEach(due::addAll);
            reached.clear();
        }
        due.forEach(Runnable::run);
    }
}
