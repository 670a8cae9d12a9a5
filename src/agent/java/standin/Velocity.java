package callstar.standin;

import android.view.MotionEvent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;

/**
 * Stands in for the native methods under VelocityTracker, so that its Java code can run. Android
 * fits a curve to a pointer's last positions; this draws a line from the first to the last.
 */
@Implements(className = "android.view.VelocityTracker")
public class Velocity {
    private static final long HORIZON_MILLIS = 100; // as far back as Android looks
    private static final int ACTIVE_POINTER = -1;
    private static final Map<Long, Tracker> TRACKERS = new ConcurrentHashMap<>();
    private static final AtomicLong HANDLES = new AtomicLong();

    private static final class Position {
        long time;
        float[] onAxis;
    }

    private static final class Tracker {
        final Map<Integer, Deque<Position>> paths = new HashMap<>(); // by pointer
        final Map<Integer, float[]> velocities = new HashMap<>();
        int active;
    }

    @Implementation(maxSdk = 30)
    protected static long nativeInitialize(String strategy) {
        return nativeInitialize(0);
    }

    @Implementation(minSdk = 31)
    protected static long nativeInitialize(int strategy) {
        long handle = HANDLES.incrementAndGet();
        nativeClear(handle);
        return handle;
    }

    @Implementation
    protected static void nativeDispose(long handle) {
        TRACKERS.remove(handle);
    }

    @Implementation
    protected static void nativeClear(long handle) {
        TRACKERS.put(handle, new Tracker());
    }

    /** As on a device, lifting a finger adds no position. */
    @Implementation
    protected static void nativeAddMovement(long handle, MotionEvent event) {
        if (event.getActionMasked() == MotionEvent.ACTION_DOWN) {
            nativeClear(handle);
        } else if (event.getActionMasked() != MotionEvent.ACTION_MOVE) {
            return;
        }
        Tracker tracker = TRACKERS.get(handle);
        tracker.active = event.getPointerId(0);
        for (int i = 0; i < event.getPointerCount(); i++) {
            Position position = new Position();
            position.time = event.getEventTime();
            position.onAxis = new float[] {event.getX(i), event.getY(i)};
            Deque<Position> path =
                tracker.paths.computeIfAbsent(event.getPointerId(i), id -> new ArrayDeque<>());
            path.add(position);
            path.removeIf(earlier -> earlier.time < position.time - HORIZON_MILLIS);
        }
    }

    @Implementation
    protected static void nativeComputeCurrentVelocity(long handle, int perMillis, float most) {
        Tracker tracker = TRACKERS.get(handle);
        tracker.paths.forEach((pointer, path) -> {
            float[] velocity = new float[2];
            long millis = path.getLast().time - path.getFirst().time;
            for (int axis = 0; millis > 0 && axis < velocity.length; axis++) {
                float distance = path.getLast().onAxis[axis] - path.getFirst().onAxis[axis];
                velocity[axis] = Math.max(-most, Math.min(most, distance * perMillis / millis));
            }
            tracker.velocities.put(pointer, velocity);
        });
    }

    @Implementation(minSdk = 34)
    protected static float nativeGetVelocity(long handle, int axis, int pointer) {
        Tracker tracker = TRACKERS.get(handle);
        float[] velocity =
            tracker.velocities.get(pointer == ACTIVE_POINTER ? tracker.active : pointer);
        return velocity == null || axis >= velocity.length ? 0 : velocity[axis];
    }

    @Implementation(maxSdk = 33)
    protected static float nativeGetXVelocity(long handle, int pointer) {
        return nativeGetVelocity(handle, MotionEvent.AXIS_X, pointer);
    }

    @Implementation(maxSdk = 33)
    protected static float nativeGetYVelocity(long handle, int pointer) {
        return nativeGetVelocity(handle, MotionEvent.AXIS_Y, pointer);
    }
}
