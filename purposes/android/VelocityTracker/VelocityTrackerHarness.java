import android.view.MotionEvent;
import android.view.VelocityTracker;
import callstar.*;

public class VelocityTrackerHarness extends Harness {
    static final MotionEvent MOVE = MotionEvent.obtain(0, 10, MotionEvent.ACTION_MOVE, 1, 1, 0);
    final VelocityTracker tracker = VelocityTracker.obtain();

    @Callin
    void addMovement() {
        tracker.addMovement(MOVE);
    }

    @Callin
    void clear() {
        tracker.clear();
    }

    @Callin
    void computeCurrentVelocity() {
        tracker.computeCurrentVelocity(1000);
    }

    @Callin
    void getXVelocity() {
        tracker.getXVelocity();
    }

    @Callin
    void recycle() {
        tracker.recycle();
    }
}
