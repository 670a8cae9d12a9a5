package callstar.standin;

import java.util.Set;
import java.util.TreeSet;

/**
 * The simulations and stand-ins that have been called, so that no result passes them for Android.
 * There is one copy of this class for Robolectric's sandbox and the code outside it.
 */
public final class Reached {
    public static final Reached SIMULATED = new Reached(" @simulated=");
    public static final Reached STAND_INS = new Reached(" @standin=");

    private static volatile boolean started;

    private final String key;
    private final Set<String> seen = new TreeSet<>();
    private final Set<String> untold = new TreeSet<>();

    private Reached(String key) { this.key = key; }

    /** What Robolectric has called before this, to set up the app, does not count. */
    public static void start() { started = true; }

    /** The protocol's keys for the names that are new since the last call. */
    public static String takeKeys() { return SIMULATED.takeKey() + STAND_INS.takeKey(); }

    /** Takes the full name of a class, and notes the short name of the outermost one. */
    public synchronized void note(String className) {
        if (started && seen.add(className)) {
            untold.add(className.substring(className.lastIndexOf('.') + 1).split("\\$")[0]);
        }
    }

    private synchronized String takeKey() {
        String word = untold.isEmpty() ? "" : key + String.join(",", untold);
        untold.clear();
        return word;
    }
}
