package callstar;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** The lines that go to callstar. Any thread may use this. */
final class Replies {
    private final OutputStream out;
    private final StringBuilder unsent = new StringBuilder();
    private boolean holding;
    private boolean broken;

    /** The stream must have no buffer: it is never flushed, since that sleeps on a LocalSocket. */
    Replies(OutputStream out) { this.out = out; }

    /** A reply goes out at once, so that callstar knows at which step a harness hung or died. */
    synchronized void send(String line) {
        unsent.append(line).append('\n');
        if (!holding) {
            flush();
        }
    }

    /** Keeps replies back until the next flush, to save writes; or sends them and stops that. */
    synchronized void hold(boolean wanted) {
        holding = wanted;
        flush();
    }

    synchronized void flush() {
        try {
            if (unsent.length() > 0) {
                out.write(unsent.toString().getBytes(StandardCharsets.UTF_8));
            }
        } catch (IOException gone) {
            broken = true;
        }
        unsent.setLength(0);
    }

    synchronized boolean isBroken() { return broken; }
}
