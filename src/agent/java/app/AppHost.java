package callstar;

import android.app.Activity;
import android.content.Context;

/** The host in callstar's own app. */
final class AppHost extends LooperHost {
    private final Activity activity;
    private final AppRefusals refusals;

    AppHost(Activity activity, AppRefusals refusals) {
        // Stored runs are reused only under the same words, so they name the permissions.
        super("in callstar's app, which targets API "
            + activity.getApplicationInfo().targetSdkVersion + refusals.describePermissions());
        this.activity = activity;
        this.refusals = refusals;
    }

    @Override
    protected Context context() {
        return activity;
    }

    @Override
    protected void inspect(Throwable thrown) {
        refusals.inspect(thrown);
    }

    @Override
    protected void checkRefusals() {
        refusals.check();
        if (activity.isFinishing() || activity.isDestroyed()) {
            throw new HarnessError("the app's activity was closed: leave it in front");
        }
    }
}
