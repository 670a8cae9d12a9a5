package callstar.standin;

import android.content.ComponentName;
import android.content.ContentProvider;
import android.content.Context;
import android.content.ContextWrapper;
import android.content.Intent;
import android.content.ServiceConnection;
import android.content.pm.ProviderInfo;
import android.os.IBinder;
import android.provider.Settings;
import java.util.HashMap;
import java.util.Map;
import org.robolectric.shadows.ShadowContentResolver;
import org.robolectric.shadows.ShadowMediaPlayer;

/** The Context that a harness gets: Robolectric's app, with the stand-in services within reach. */
public final class StandInContext extends ContextWrapper {
    private static final int MEDIA_MILLIS = 100;

    private final Map<ServiceConnection, Runnable> bound = new HashMap<>();

    public StandInContext(Context app) {
        super(app);
        provide("downloads", new Downloads());
        provide("media", new MediaScanner());
        Settings.Secure.putString(
            getContentResolver(), "voice_recognition_service", "callstar/.Recognizer");
        // Left alone, Robolectric's MediaPlayer knows no file, and accepts every call in every
        // state.
        System.setProperty("robolectric.shadowMediaPlayer.invalidStateBehavior", "EMULATE");
        ShadowMediaPlayer.setMediaInfoProvider(
            source -> new ShadowMediaPlayer.MediaInfo(MEDIA_MILLIS, 0));
    }

    private void provide(String authority, ContentProvider provider) {
        ProviderInfo info = new ProviderInfo();
        info.authority = authority;
        provider.attachInfo(this, info);
        ShadowContentResolver.registerProviderInternal(authority, provider);
    }

    /** Makes the services forget the last run. */
    public void reset() {
        Ipc.cancelAll();
        bound.clear();
        Bluetooth.reset();
    }

    @Override
    public boolean bindService(Intent intent, ServiceConnection connection, int flags) {
        IBinder service;
        if ("android.media.IMediaScannerService".equals(intent.getAction())) {
            service = MediaScanner.service();
        } else if (Recognizer.SERVICE_INTERFACE.equals(intent.getAction())) {
            service = Recognizer.service();
        } else {
            return super.bindService(intent, connection, flags);
        }
        ComponentName name = intent.getComponent();
        Runnable connect = () -> connection.onServiceConnected(name, service);
        if (bound.putIfAbsent(connection, connect) == null) {
            Ipc.later(connect);
        }
        return true;
    }

    /** As on a device, a connection that is still on its way never arrives. */
    @Override
    public void unbindService(ServiceConnection connection) {
        Runnable connect = bound.remove(connection);
        if (connect != null) {
            Ipc.cancel(connect);
        } else {
            super.unbindService(connection);
        }
    }
}
