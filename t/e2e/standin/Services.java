package callstar.jvm;

import android.Manifest;
import android.app.ActivityManager;
import android.app.ActivityManagerNative;
import android.app.ActivityThread;
import android.app.IActivityManager;
import android.content.ContentProviderClient;
import android.content.ContentResolver;
import android.content.ContentValues;
import android.content.pm.PackageManager;
import android.media.MediaPlayer;
import android.media.MediaRecorder;
import android.net.Uri;
import android.os.Build;
import android.os.Parcel;
import android.provider.Settings;
import android.util.Singleton;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.shadows.ShadowActivityManager;
import org.robolectric.shadows.ShadowContentResolver;
import org.robolectric.shadows.ShadowMediaPlayer;
import org.robolectric.shadows.ShadowMediaRecorder;
import org.robolectric.shadows.ShadowSettings;
import org.robolectric.util.ReflectionHelpers;

/**
 * Stands in for the activity manager and the media server, as far as they refuse things. The shell
 * user gets no content provider, the media server cannot read its files, and on Android 6 it may
 * not record. An app records only with the permission.
 */
public final class Services {
    private static final int EX_SECURITY = -1; // as in Parcel

    static volatile boolean isShell;

    private Services() {}

    /** What the framework's own singleton holds, which the agent may have wrapped. */
    static synchronized IActivityManager activityManager() {
        Singleton<IActivityManager> singleton = Build.VERSION.SDK_INT < 26
            ? ReflectionHelpers.getStaticField(ActivityManagerNative.class, "gDefault")
            : ReflectionHelpers.getStaticField(ActivityManager.class, "IActivityManagerSingleton");
        if (ReflectionHelpers.getField(singleton, "mInstance") == null) {
            ReflectionHelpers.setField(singleton, "mInstance",
                Proxy.newProxyInstance(Services.class.getClassLoader(),
                    new Class<?>[] {IActivityManager.class},
                    (proxy, method, arguments) -> manage(method)));
        }
        return singleton.get();
    }

    private static Object manage(Method method) {
        if (method.getName().equals("finishInstrumentation")) {
            Runtime.getRuntime().halt(0);
        }
        if (isShell && method.getName().equals("getContentProvider")) {
            Parcel.obtain().readException(
                EX_SECURITY, "Unable to find app for caller when getting content provider");
        }
        return ReflectionHelpers.defaultValueForType(method.getReturnType().getName());
    }

    /** Robolectric has its providers at hand. Android first asks the activity manager for each. */
    private static void acquire(String authority) {
        if (isShell) {
            ((ActivityThread) RuntimeEnvironment.getActivityThread())
                .acquireProvider(RuntimeEnvironment.getApplication(), authority, 0, true);
        }
    }

    @Implements(value = ActivityManagerNative.class, isInAndroidSdk = false)
    public static class OldManager {
        @Implementation
        protected static IActivityManager getDefault() {
            return activityManager();
        }
    }

    @Implements(ActivityManager.class)
    public static class Manager extends ShadowActivityManager {
        @Implementation(minSdk = 26)
        protected static IActivityManager getService() {
            return activityManager();
        }
    }

    @Implements(ContentResolver.class)
    public static class Resolver extends ShadowContentResolver {
        @Implementation
        @Override
        protected Uri insert(Uri uri, ContentValues values) {
            acquire(uri.getAuthority());
            return super.insert(uri, values);
        }

        @Implementation
        @Override
        protected ContentProviderClient acquireContentProviderClient(String authority) {
            acquire(authority);
            return super.acquireContentProviderClient(authority);
        }
    }

    @Implements(Settings.Global.class)
    public static class GlobalSettings extends ShadowSettings.ShadowGlobal {
        @Implementation
        protected static String getString(ContentResolver resolver, String name) {
            acquire(Settings.AUTHORITY);
            return ShadowSettings.ShadowGlobal.getString(resolver, name);
        }
    }

    @Implements(Settings.Secure.class)
    public static class SecureSettings extends ShadowSettings.ShadowSecure {
        @Implementation
        protected static String getString(ContentResolver resolver, String name) {
            acquire(Settings.AUTHORITY);
            return ShadowSettings.ShadowSecure.getString(resolver, name);
        }
    }

    @Implements(MediaPlayer.class)
    public static class Player extends ShadowMediaPlayer {
        @Implementation
        @Override
        protected void setDataSource(String path) throws IOException {
            if (isShell) {
                throw new IOException("setDataSourceFD failed.: status=0x80000000");
            }
            super.setDataSource(path);
        }
    }

    @Implements(MediaRecorder.class)
    public static class Recorder extends ShadowMediaRecorder {
        @Implementation
        @Override
        protected void setAudioSource(int source) {
            int permission = RuntimeEnvironment.getApplication().checkSelfPermission(
                Manifest.permission.RECORD_AUDIO);
            if (isShell ? Build.VERSION.SDK_INT == 23
                        : permission != PackageManager.PERMISSION_GRANTED) {
                throw new RuntimeException("setAudioSource failed.");
            }
            super.setAudioSource(source);
        }
    }
}
