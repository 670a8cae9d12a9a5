package callstar;

import android.app.Activity;
import android.content.BroadcastReceiver;
import android.content.Context;
import android.content.Intent;
import android.content.IntentFilter;
import android.os.Build;
import android.view.View;
import android.view.ViewGroup;

/** The base of a harness that needs a Context. */
public abstract class AndroidHarness extends Harness {
    /** Takes the broadcasts that {@link #receive} asked for. */
    protected interface Receiver {
        void onReceive(Intent intent);
    }

    private static final int RECEIVER_EXPORTED = 2; // Context has it from API 33 on.

    protected AndroidHarness() {}

    protected final Context context() { return (Context) run.host.context(); }

    /** Puts the view into a window on the screen until the run ends, and gives it back. */
    protected final <V extends View> V attachToWindow(V view) {
        Object activity = run.host.shownActivity();
        if (!(activity instanceof Activity)) {
            throw run.fail(
                new HarnessError("only an app has a window: add the line `app` to purpose.conf"));
        }
        ViewGroup content = ((Activity) activity).findViewById(android.R.id.content);
        content.addView(view);
        run.atEnd(() -> content.removeView(view));
        run.host.drawFrame();
        return view;
    }

    /** Passes on the broadcasts of this action until the run ends. */
    protected final void receive(String action, Receiver receiver) {
        BroadcastReceiver adapter = new BroadcastReceiver() {
            @Override
            public void onReceive(Context context, Intent intent) {
                receiver.onReceive(intent);
            }
        };
        register(adapter, new IntentFilter(action));
        run.atEnd(() -> context().unregisterReceiver(adapter));
    }

    private void register(BroadcastReceiver adapter, IntentFilter filter) {
        if (Build.VERSION.SDK_INT < 33) {
            context().registerReceiver(adapter, filter);
            return;
        }
        try {
            Context.class
                .getMethod(
                    "registerReceiver", BroadcastReceiver.class, IntentFilter.class, int.class)
                .invoke(context(), adapter, filter, RECEIVER_EXPORTED);
        } catch (ReflectiveOperationException e) {
            throw new HarnessError("cannot register a receiver", e);
        }
    }
}
