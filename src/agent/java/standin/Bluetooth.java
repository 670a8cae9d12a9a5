package callstar.standin;

import android.bluetooth.BluetoothAdapter;
import android.content.ComponentName;
import android.content.Intent;
import android.os.IBinder;
import java.util.ArrayList;
import java.util.List;
import org.robolectric.RuntimeEnvironment;

/**
 * Stands in for the Bluetooth manager of API 23. It carries out requests in their order, each after
 * a moment. Profiles that were asked for are connected while the radio is on.
 */
final class Bluetooth {
    static final int MAX_SDK = 23;

    private static final String PACKAGE = "android.bluetooth.";
    private static final List<Object> WAITING_PROFILES = new ArrayList<>();
    private static boolean on;

    private Bluetooth() {}

    static void reset() {
        on = false;
        WAITING_PROFILES.clear();
    }

    static IBinder manager() {
        return Ipc.binder(PACKAGE + "IBluetoothManager", (method, arguments) -> {
            switch (method) {
                case "registerAdapter":
                    return Ipc.remote(PACKAGE + "IBluetooth", Bluetooth::adapter);
                case "enable":
                case "disable":
                    Ipc.later(() -> turn(method.equals("enable")));
                    return true;
                case "bindBluetoothProfileService":
                    WAITING_PROFILES.add(
                        Ipc.find(arguments, PACKAGE + "IBluetoothProfileServiceConnection"));
                    Ipc.later(Bluetooth::connectProfiles);
                    return true;
                default:
                    return adapter(method, arguments);
            }
        });
    }

    private static Object adapter(String method, Object[] arguments) {
        if (method.equals("getState")) {
            return state();
        }
        return method.equals("isEnabled") ? on : null;
    }

    private static int state() {
        return on ? BluetoothAdapter.STATE_ON : BluetoothAdapter.STATE_OFF;
    }

    private static void turn(boolean wanted) {
        if (on != wanted) {
            on = wanted;
            RuntimeEnvironment.getApplication().sendBroadcast(
                new Intent(BluetoothAdapter.ACTION_STATE_CHANGED)
                    .putExtra(BluetoothAdapter.EXTRA_STATE, state()));
            Ipc.later(Bluetooth::connectProfiles);
        }
    }

    private static void connectProfiles() {
        while (on && !WAITING_PROFILES.isEmpty()) {
            Ipc.call(WAITING_PROFILES.remove(0), "onServiceConnected",
                new ComponentName("callstar", "Bluetooth"),
                Ipc.binder(PACKAGE + "IBluetoothHeadset", (method, arguments) -> null));
        }
    }
}
