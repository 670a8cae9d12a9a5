package callstar;

import android.app.Activity;
import callstar.standin.Reached;
import java.util.Arrays;
import org.robolectric.Robolectric;
import org.robolectric.android.controller.ActivityController;

/**
 * The base of a harness whose callins include the steps of an Activity's life. A step that Android
 * would not take next is not allowed. This needs link android, where the agent plays the system.
 */
public abstract class ActivityHarness<A extends Activity> extends AndroidHarness {
    private enum Stage { NEW, CREATED, STARTED, RESUMED, STOPPED, DESTROYED }

    private final ActivityController<A> controller;
    private Stage stage = Stage.NEW;

    protected ActivityHarness(Class<A> type) {
        Reached.STAND_INS.note("ActivityManager");
        controller = Robolectric.buildActivity(type);
        run.atEnd(this::close);
    }

    protected final A activity() { return controller.get(); }

    @Callin
    protected void create() {
        move(Stage.CREATED, Stage.NEW);
        controller.create();
    }

    /** Android never shows an activity again that has called finish(). */
    @Callin
    protected void start() {
        Stage before = stage;
        refuseIfFinishing();
        move(Stage.STARTED, Stage.CREATED, Stage.STOPPED);
        if (before == Stage.STOPPED) {
            controller.restart();
        } else {
            controller.start().postCreate(null);
        }
    }

    @Callin
    protected void resume() {
        refuseIfFinishing();
        move(Stage.RESUMED, Stage.STARTED);
        controller.resume();
    }

    @Callin
    protected void pause() {
        move(Stage.STARTED, Stage.RESUMED);
        controller.pause();
    }

    @Callin
    protected void stop() {
        move(Stage.STOPPED, Stage.STARTED);
        controller.stop();
    }

    @Callin
    protected void destroy() {
        move(Stage.DESTROYED, Stage.CREATED, Stage.STOPPED);
        controller.destroy();
    }

    private void refuseIfFinishing() {
        if (activity().isFinishing()) {
            throw new IllegalStateException("the activity is finishing");
        }
    }

    private void move(Stage to, Stage... from) {
        if (!Arrays.asList(from).contains(stage)) {
            throw new IllegalStateException("Android does not do this in the stage " + stage);
        }
        stage = to;
    }

    private void close() {
        try {
            controller.close();
        } catch (RuntimeException expected) {
            // As in tearDown(), the object may be in any state.
        }
    }
}
