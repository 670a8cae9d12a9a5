package callstar.standin;

import android.os.Build;
import android.os.IBinder;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.shadows.ShadowServiceManager;

/** Adds the stand-ins to the system services that Robolectric has. */
@Implements(className = "android.os.ServiceManager")
public class ServiceDirectory extends ShadowServiceManager {
    @Implementation
    protected static IBinder getService(String name) {
        switch (name) {
            case "bluetooth_manager":
                return Build.VERSION.SDK_INT <= Bluetooth.MAX_SDK
                    ? Bluetooth.manager()
                    : ShadowServiceManager.getService(name);
            case "permission_checker": // Zero means granted.
                return Ipc.binder(
                    "android.permission.IPermissionChecker", (method, arguments) -> null);
            case "speech_recognition":
                return Recognizer.manager();
            case "textservices":
                return SpellChecker.manager();
            default:
                return ShadowServiceManager.getService(name);
        }
    }
}
