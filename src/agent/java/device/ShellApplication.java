package callstar;

import android.app.Application;
import android.content.BroadcastReceiver;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.ServiceConnection;
import android.content.pm.PackageManager;
import android.os.Build;
import android.os.Handler;
import java.io.File;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;

/**
 * The Context of a process that is no app. Android has no public way to make one. Which private
 * fields must be set for it is known from scrcpy (github.com/Genymobile/scrcpy).
 */
final class ShellApplication extends Application {
    /** The package of the shell user. Services check that a caller's package and uid agree. */
    private static final String PACKAGE = "com.android.shell";

    private final File folder;
    private final ShellRefusals refusals;

    private ShellApplication(File folder, ShellRefusals refusals) {
        this.folder = folder;
        this.refusals = refusals;
    }

    /** Call it once, on the main looper's thread. */
    static Context install(File folder, ShellRefusals refusals)
        throws ReflectiveOperationException {
        initializeModules();
        Object thread = make("ActivityThread");
        field(thread, "sCurrentActivityThread").set(null, thread);
        field(thread, "mSystemThread").set(thread, true);
        if (Build.VERSION.SDK_INT >= 31) {
            field(thread, "mConfigurationController")
                .set(thread, make("ConfigurationController", thread));
        }
        Context system = (Context) thread.getClass().getMethod("getSystemContext").invoke(thread);
        ShellApplication application = new ShellApplication(folder, refusals);
        application.attachBaseContext(asShell(thread, system));

        Object binding = make("ActivityThread$AppBindData");
        field(binding, "appInfo").set(binding, application.getApplicationInfo());
        field(thread, "mBoundApplication").set(thread, binding);
        field(thread, "mInitialApplication").set(thread, application);
        return application;
    }

    /** An app's start does this. Without it there is no BluetoothAdapter from Android 14 on. */
    private static void initializeModules() {
        if (Build.VERSION.SDK_INT < 30) {
            return;
        }
        try {
            Class.forName("android.app.ActivityThread")
                .getMethod("initializeMainlineModules")
                .invoke(null);
        } catch (ReflectiveOperationException e) {
            System.err.println("callstar: some system services may be missing: "
                + (e.getCause() != null ? e.getCause() : e));
        }
    }

    /** A package's context still speaks in the name of its maker; an app's speaks in its own. */
    private static Context asShell(Object thread, Context system) {
        try {
            Context shell = system.createPackageContext(PACKAGE, 0);
            Field apk = field(shell, "mPackageInfo");
            return (Context) open(shell.getClass().getDeclaredMethod(
                                      "createAppContext", thread.getClass(), apk.getType()))
                .invoke(null, thread, apk.get(shell));
        } catch (PackageManager.NameNotFoundException | ReflectiveOperationException e) {
            System.err.println("callstar: using the system's Context, not the shell's: " + e);
            return system;
        }
    }

    /** Each of these classes has one constructor. */
    private static Object make(String name, Object... arguments)
        throws ReflectiveOperationException {
        return open(Class.forName("android.app." + name).getDeclaredConstructors()[0])
            .newInstance(arguments);
    }

    private static Field field(Object owner, String name) throws NoSuchFieldException {
        return open(owner.getClass().getDeclaredField(name));
    }

    private static <T extends AccessibleObject> T open(T member) {
        member.setAccessible(true);
        return member;
    }

    @Override
    public Context getApplicationContext() {
        return this;
    }

    @Override
    public File getCacheDir() {
        return folder;
    }

    @Override
    public File getFilesDir() {
        return folder;
    }

    // The activity manager serves only processes that it started.

    @Override
    public boolean bindService(Intent service, ServiceConnection connection, int flags) {
        throw refusals.needsApp("bind a service");
    }

    @Override
    public ComponentName startService(Intent service) {
        throw refusals.needsApp("start a service");
    }

    @Override
    public Intent registerReceiver(BroadcastReceiver receiver, IntentFilter filter) {
        throw refusals.needsApp("receive broadcasts");
    }

    @Override
    public Intent registerReceiver(BroadcastReceiver receiver, IntentFilter filter, int flags) {
        throw refusals.needsApp("receive broadcasts");
    }

    @Override
    public Intent registerReceiver(
        BroadcastReceiver receiver, IntentFilter filter, String permission, Handler handler) {
        throw refusals.needsApp("receive broadcasts");
    }
}
