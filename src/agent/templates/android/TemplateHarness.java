import android.os.Handler;
import callstar.*;

// An example: put your own class in the handler's place. callstar-java(3) has the rest.
@Callbacks("run")
public class TemplateHarness extends AndroidHarness {
    // The reset: each run has a new harness, and so a new object.
    final Handler handler = new Handler(context().getMainLooper());

    // A callback. listener(Some.class) reports all of an interface's.
    final Runnable task = () -> report("run");

    // A callin. If it throws, it was not allowed.
    @Callin
    void post() {
        handler.postDelayed(task, 100);
    }

    @Callin
    void remove() {
        handler.removeCallbacks(task);
    }

    @Override
    protected void tearDown() {
        handler.removeCallbacks(task);
    }
}
