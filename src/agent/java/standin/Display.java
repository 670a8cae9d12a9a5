package callstar.standin;

import android.os.Handler;
import android.os.Looper;
import android.os.Message;
import android.view.Choreographer;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.shadows.ShadowDisplayEventReceiver;

/**
 * Stands in for the screen: a frame is a delayed message. Robolectric would move the clock itself
 * and give the frame at once, so that an animation of any length ended within any timeout.
 */
@Implements(className = "android.view.DisplayEventReceiver", isInAndroidSdk = false)
public class Display extends ShadowDisplayEventReceiver {
    public static final long FRAME_MILLIS = 16; // 60 frames a second

    private static final class FrameHandler extends Handler {
        FrameHandler() { super(Looper.myLooper()); }
    }

    public static boolean handlesFrames(Handler handler) {
        return handler instanceof FrameHandler
            || handler.getClass().getEnclosingClass() == Choreographer.class;
    }

    /** Choreographer calls this on its looper's thread. */
    @Implementation
    protected void scheduleVsync() {
        Handler handler = new FrameHandler();
        Message frame = Message.obtain(handler, this::onVsync);
        frame.setAsynchronous(true); // A view that waits for a frame holds back all others.
        handler.sendMessageDelayed(frame, FRAME_MILLIS);
    }
}
