package callstar.jvm;

import android.app.Activity;
import android.app.Application;
import android.app.Instrumentation;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.PermissionInfo;
import android.os.Bundle;
import android.os.Handler;
import android.os.Looper;
import java.io.FileReader;
import java.io.PrintStream;
import java.io.Reader;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import org.robolectric.Robolectric;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowApplication;
import org.robolectric.shadows.ShadowPackageManager;
import org.robolectric.util.ReflectionHelpers;

/** Starts an installed package's Instrumentation, as the activity manager and ActivityThread do. */
public final class InstalledApp {
    /** All the permissions that the stand-in knows. */
    private static final Map<String, Integer> PROTECTION =
        Map.of("android.permission.INTERNET", PermissionInfo.PROTECTION_NORMAL,
            "android.permission.CAMERA", PermissionInfo.PROTECTION_DANGEROUS,
            "android.permission.RECORD_AUDIO", PermissionInfo.PROTECTION_DANGEROUS,
            "android.permission.REBOOT", PermissionInfo.PROTECTION_SIGNATURE);

    private InstalledApp() {}

    /** Takes the package's folder, the Instrumentation's class, and each -e KEY VALUE of am. */
    public static void main(String[] arguments) throws Exception {
        Application application = RuntimeEnvironment.getApplication();
        Properties installed = new Properties();
        try (Reader reader = new FileReader(arguments[0] + "/properties")) {
            installed.load(reader);
        }
        application.getApplicationInfo().targetSdkVersion =
            Integer.parseInt(installed.getProperty("target"));
        grant(application, installed);
        Bundle extras = new Bundle();
        for (int i = 2; arguments[i].equals("-e"); i += 3) {
            extras.putString(arguments[i + 1], arguments[i + 2]);
        }
        new Thread(() -> showActivity(application)).start();
        attach(Class.forName(arguments[1]), application).onCreate(extras);
        Looper.loop();
    }

    private static void grant(Application application, Properties installed) {
        PROTECTION.forEach((name, level) -> {
            PermissionInfo info = new PermissionInfo();
            info.name = name;
            Shadow.<ShadowPackageManager>extract(application.getPackageManager())
                .addPermissionInfo(info);
        });
        int most = installed.getProperty("grant").equals("true")
            ? PermissionInfo.PROTECTION_DANGEROUS
            : PermissionInfo.PROTECTION_NORMAL;
        for (String name : installed.getProperty("permissions").split(" ")) {
            if (PROTECTION.getOrDefault(name, Integer.MAX_VALUE) <= most) {
                Shadow.<ShadowApplication>extract(application).grantPermissions(name);
            }
        }
    }

    private static Instrumentation attach(Class<?> type, Application application) throws Exception {
        Object instrumentation = type.getConstructor().newInstance();
        Object thread = RuntimeEnvironment.getActivityThread();
        ReflectionHelpers.setField(thread, "mProfiler",
            ReflectionHelpers.callConstructor(
                Class.forName("android.app.ActivityThread$Profiler")));
        PrintStream am = System.out;
        Object watcher = Proxy.newProxyInstance(type.getClassLoader(),
            new Class<?>[] {Class.forName("android.app.IInstrumentationWatcher")},
            (proxy, method, arguments) -> {
                am.print(
                    ((Bundle) arguments[2]).getString(Instrumentation.REPORT_KEY_STREAMRESULT));
                am.flush();
                return null;
            });
        for (Method init : Instrumentation.class.getDeclaredMethods()) {
            if (init.getName().equals("init")) {
                init.setAccessible(true);
                init.invoke(instrumentation, thread, application, application,
                    new ComponentName(application, type), watcher, null);
            }
        }
        return (Instrumentation) instrumentation;
    }

    private static void showActivity(Application application) {
        ShadowApplication shadow = Shadow.extract(application);
        while (shadow.peekNextStartedActivity() == null) {
            LockSupport.parkNanos(2_000_000);
        }
        Intent intent = shadow.getNextStartedActivity();
        Class<? extends Activity> type = ReflectionHelpers
                                             .loadClass(InstalledApp.class.getClassLoader(),
                                                 intent.getComponent().getClassName())
                                             .asSubclass(Activity.class);
        new Handler(Looper.getMainLooper())
            .post(() -> Robolectric.buildActivity(type, intent).create().start().resume());
    }
}
