package callstar.robolectric;

import android.app.Activity;
import android.content.Context;
import android.content.res.Resources;
import android.os.Build;
import android.os.Handler;
import android.os.Looper;
import android.os.Message;
import android.os.SystemClock;
import android.widget.FrameLayout;
import callstar.jvm.JvmHost;
import callstar.standin.Display;
import callstar.standin.Reached;
import callstar.standin.StandInContext;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.robolectric.Robolectric;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowLooper;
import org.robolectric.util.ReflectionHelpers;

/**
 * The host of link android. The main looper runs only inside a wait, one message at a time, and
 * Android's clock moves only when the agent moves it.
 */
final class RobolectricHost extends JvmHost {
    /** What a run leaves on the loopers gets ten minutes to end, in ten jumps of the clock. */
    private static final int LEFTOVER_JUMPS = 10;
    private static final long LEFTOVER_JUMP_MILLIS = 60_000;
    private static final int MOST_LEFTOVERS_AT_ONCE = 1000; // A message may post itself again.

    private final ShadowLooper main = Shadow.extract(Looper.getMainLooper());
    private final StandInContext context = new StandInContext(RuntimeEnvironment.getApplication());
    private Activity activity;

    RobolectricHost() { Reached.start(); }

    @Override
    protected String system() {
        return "Android " + Build.VERSION.RELEASE + " (API " + Build.VERSION.SDK_INT
            + ") framework code under Robolectric " + System.getProperty("callstar.robolectric")
            + " on a JVM";
    }

    @Override
    protected String takeKeys() {
        return Reached.takeKeys();
    }

    /** With no R class on the class path, a resource that is missing here is missing anywhere. */
    @Override
    protected String explainLack(Throwable thrown) {
        return thrown instanceof Resources.NotFoundException
                && System.getProperty("java.class.path").matches(".*/R(\\.jar)?(:.*)?")
            ? "A library's resources load only on a device, with the `app` line"
            : null;
    }

    @Override
    protected Context context() {
        return context;
    }

    @Override
    protected Activity shownActivity() {
        if (activity == null) {
            activity = Robolectric.buildActivity(Activity.class).setup().get();
            activity.setContentView(new FrameLayout(activity));
            drawFrame();
        }
        return activity;
    }

    @Override
    protected void drawFrame() {
        main.idleFor(Duration.ofMillis(Display.FRAME_MILLIS));
    }

    @Override
    protected void reset() {
        context.reset();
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
    protected void advance(long millis) {
        SystemClock.sleep(millis);
        super.advance(millis);
    }

    /**
     * Running a message is better than removing it, since a static field may say that it is on its
     * way. So only those are removed that are periodic or far off.
     */
    @Override
    protected void dropTimers() {
        super.dropTimers();
        for (int jump = 0; jump < LEFTOVER_JUMPS && untilTimer() != NO_TIMER; jump++) {
            advance(LEFTOVER_JUMP_MILLIS);
            runLeftovers();
        }
        if (untilTimer() != NO_TIMER) {
            ShadowLooper.getAllLoopers().forEach(RobolectricHost::removeMessages);
        }
    }

    private void runLeftovers() {
        settle();
        for (int i = 0; i < MOST_LEFTOVERS_AT_ONCE && !main.isIdle(); i++) {
            try {
                main.runOneTask();
            } catch (RuntimeException | AssertionError expected) {
                // Its object has been torn down.
            }
            settle();
        }
    }

    /** Frames stay: without the one that it has asked for, Android would never animate again. */
    private static void removeMessages(Looper looper) {
        Object queue = ReflectionHelpers.getField(looper, "mQueue");
        Set<Handler> handlers = new HashSet<>();
        synchronized (queue) {
            Message message = ReflectionHelpers.getField(queue, "mMessages");
            for (; message != null; message = ReflectionHelpers.getField(message, "next")) {
                handlers.add(message.getTarget());
            }
        }
        handlers.removeIf(handler -> handler == null || Display.handlesFrames(handler));
        handlers.forEach(handler -> handler.removeCallbacksAndMessages(null));
    }

    @Override
    protected long untilTimer() {
        long soonest = super.untilTimer();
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
