package callstar;

import android.app.Activity;
import android.os.Bundle;
import android.view.Gravity;
import android.view.WindowManager.LayoutParams;
import android.widget.TextView;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Keeps callstar's app in the foreground, and the screen on. It is the harness's Context. */
public final class AppActivity extends Activity {
    /** Gets each instance that comes to the front. */
    static final BlockingQueue<AppActivity> RESUMED = new LinkedBlockingQueue<>(1);

    @Override
    @SuppressWarnings("deprecation") // What replaces two of the flags needs API 27.
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        getWindow().addFlags(LayoutParams.FLAG_KEEP_SCREEN_ON | LayoutParams.FLAG_TURN_SCREEN_ON
            | LayoutParams.FLAG_SHOW_WHEN_LOCKED);
        TextView text = new TextView(this);
        text.setGravity(Gravity.CENTER);
        text.setText("callstar is testing a class.\nLeave this screen in front.");
        setContentView(text);
    }

    @Override
    protected void onResume() {
        super.onResume();
        RESUMED.offer(this);
    }
}
