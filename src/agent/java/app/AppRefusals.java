package callstar;

import android.Manifest;
import android.content.Context;
import android.content.pm.PackageManager;
import android.os.Process;
import android.text.TextUtils;
import java.net.SocketException;
import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** What Android refuses callstar's app for want of a permission. */
final class AppRefusals extends Refusals {
    private static final String ANDROID = "android.permission.";

    private final Context context;
    private final Set<String> requested = new TreeSet<>();

    /** Android's own list would also hold those that it adds for an app of an older target. */
    AppRefusals(Context context, String namesWithCommas) {
        this.context = context;
        Collections.addAll(requested, TextUtils.split(namesWithCommas, ","));
    }

    /** A permission that this release does not know is no fault: it may be for a later one. */
    void checkGranted() {
        for (String permission : requested) {
            if (lacks(permission) && isKnown(permission)) {
                throw new HarnessError("Android does not grant " + permission
                    + " to an app that adb installs. Take it out of the `app` line.");
            }
        }
    }

    String describePermissions() {
        return requested.isEmpty()
            ? ""
            : " and asks for " + TextUtils.join(", ", requested).replace(ANDROID, "");
    }

    @Override
    String cure(Throwable thrown) {
        String message = String.valueOf(thrown.getMessage()).toLowerCase(Locale.ROOT);
        if (isSystemsSecurityException(thrown) && message.contains("permission")) {
            return advise("the permission that it asks for");
        }
        if (says(thrown, "setAudioSource failed") && lacks(Manifest.permission.RECORD_AUDIO)) {
            return advise("RECORD_AUDIO");
        }
        return thrown instanceof SocketException && lacks(Manifest.permission.INTERNET)
            ? advise("INTERNET")
            : null;
    }

    private static String advise(String permission) {
        return "Add " + permission + " to the `app` line of purpose.conf. See callstar-device(7).";
    }

    private boolean lacks(String permission) {
        return context.checkPermission(permission, Process.myPid(), Process.myUid())
            != PackageManager.PERMISSION_GRANTED;
    }

    private boolean isKnown(String permission) {
        try {
            return context.getPackageManager().getPermissionInfo(permission, 0) != null;
        } catch (PackageManager.NameNotFoundException e) {
            return false;
        }
    }
}
