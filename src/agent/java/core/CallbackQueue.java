package callstar;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** The callbacks that no wait has reported yet, and when each came. The run's lock guards it. */
final class CallbackQueue {
    /** A line has at most 65,536 bytes, and the rest is for the callin's result or exception. */
    private static final int MOST_LISTED_BYTES = 60_000;

    /** Its line lacks the word "callback". */
    static final class Callback {
        String line;

        Callback(String line) { this.line = line; }
    }

    private final Queue<Callback> unreported = new ArrayDeque<>();
    /** Those of them that no callin's reply has listed. */
    private final Queue<Callback> unlisted = new ArrayDeque<>();
    private final List<Callback> before = new ArrayList<>();
    private final List<Callback> inline = new ArrayList<>();

    int size() { return unreported.size(); }

    void add(Callback callback, boolean isInline) {
        unreported.add(callback);
        unlisted.add(callback);
        if (isInline) {
            inline.add(callback);
        }
    }

    /** The oldest, or null. */
    Callback peek() { return unreported.peek(); }

    Callback remove() {
        Callback oldest = unreported.remove();
        if (unlisted.peek() == oldest) {
            unlisted.remove();
        }
        return oldest;
    }

    void beginCallin() {
        inline.clear();
        before.clear();
        before.addAll(unlisted);
    }

    /** The keys that list the callbacks from before the callin and inside it, as many as fit. */
    String endCallin() {
        StringBuilder keys = new StringBuilder();
        int room = list(before, " @before=", keys, MOST_LISTED_BYTES);
        list(inline, " @inline=", keys, room);
        return keys.toString();
    }

    /** Gives the bytes that are left, which are less than none once a callback did not fit. */
    private int list(List<Callback> callbacks, String key, StringBuilder keys, int room) {
        for (Callback callback : callbacks) {
            String word = key + Words.escape(callback.line);
            room -= Words.bytes(word);
            if (room < 0) {
                break;
            }
            keys.append(word);
            callback.line += key + "1";
            unlisted.remove(callback);
        }
        return room;
    }
}
