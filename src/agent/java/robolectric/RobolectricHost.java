package callstar.robolectric;

import android.content.Context;
import android.os.Looper;
import android.os.SystemClock;
import callstar.jvm.JvmHost;
import callstar.standin.StandInContext;
import java.time.Duration;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowChoreographer;
import org.robolectric.shadows.ShadowLooper;

/**
 * The host of link android. The main looper runs only inside a wait, one message at a time, and
 * Android's clock is virtual: it jumps to the next message when no thread can wake by itself.
 */
final class RobolectricHost extends JvmHost {
    private final ShadowLooper main = Shadow.extract(Looper.getMainLooper());
    private final StandInContext context = new StandInContext(RuntimeEnvironment.getApplication());

    @Override
    protected String system(Class<?> harness) {
        return Provenance.describe(harness);
    }

    @Override
    protected Context context() {
        return context;
    }

    @Override
    protected void reset() {
        context.reset();
        // With Robolectric's 1 ms, an animation has 16 times the frames that it has on a phone.
        ShadowChoreographer.setFrameDelay(Duration.ofMillis(16));
    }

    @Override
    protected boolean dispatch() {
        if (main.isIdle()) {
            return false;
        }
        main.runOneTask();
        return true;
    }

    @Override
    protected long idle(long millis) throws InterruptedException {
        long passed = super.idle(Math.min(millis, untilNextMessage()));
        SystemClock.sleep(passed);
        return passed;
    }

    private static long untilNextMessage() {
        long soonest = Long.MAX_VALUE;
        for (Looper looper : ShadowLooper.getAllLoopers()) {
            long due = Shadow.<ShadowLooper>extract(looper).getNextScheduledTaskTime().toMillis();
            // Zero stands for an empty queue. An overdue message has a looper that is stuck or
            // gone.
            if (due > SystemClock.uptimeMillis()) {
                soonest = Math.min(soonest, due - SystemClock.uptimeMillis());
            }
        }
        return soonest;
    }
}
