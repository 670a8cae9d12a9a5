import static android.bluetooth.BluetoothAdapter.*;

import android.bluetooth.BluetoothAdapter;
import android.bluetooth.BluetoothProfile;
import android.os.SystemClock;
import callstar.*;

@Callbacks({"on", "off", "onServiceConnected", "onServiceDisconnected"})
public class BluetoothAdapterHarness
    extends AndroidHarness implements BluetoothProfile.ServiceListener {
    final BluetoothAdapter adapter = getDefaultAdapter();
    BluetoothProfile headset;

    BluetoothAdapterHarness() {
        if (adapter == null) {
            throw new IllegalStateException("this device has no Bluetooth");
        }
        // There is one radio. The pause also lets the last run's broadcasts go by.
        for (int tries = 0; adapter.getState() != STATE_OFF; tries++) {
            if (tries == 6) {
                throw new IllegalStateException("Bluetooth stays on: switch it off by hand");
            }
            adapter.disable();
            SystemClock.sleep(3000);
        }
        receive(ACTION_STATE_CHANGED, intent -> {
            int state = intent.getIntExtra(EXTRA_STATE, ERROR);
            if (state == STATE_ON || state == STATE_OFF) {
                report(state == STATE_ON ? "on" : "off");
            }
        });
    }

    @Callin
    void enable() {
        adapter.enable();
    }

    @Callin
    void disable() {
        adapter.disable();
    }

    @Callin
    void connect() {
        adapter.getProfileProxy(context(), this, BluetoothProfile.HEADSET);
    }

    @Override
    public void onServiceConnected(int profile, BluetoothProfile proxy) {
        headset = proxy;
        report("onServiceConnected");
    }

    @Override
    public void onServiceDisconnected(int profile) {
        report("onServiceDisconnected");
    }

    @Override
    protected void tearDown() {
        adapter.closeProfileProxy(BluetoothProfile.HEADSET, headset);
    }
}
