package callstar.jvm;

import android.content.pm.ApplicationInfo;
import android.content.pm.PackageInfo;
import android.os.Looper;
import android.os.SystemClock;
import callstar.Device;
import callstar.Harness;
import callstar.robolectric.Environment;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.junit.Test;
import org.junit.runner.JUnitCore;
import org.junit.runner.notification.Failure;
import org.junit.runners.model.InitializationError;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.ConscryptMode;
import org.robolectric.annotation.GraphicsMode;
import org.robolectric.annotation.SQLiteMode;
import org.robolectric.internal.AndroidSandbox.TestEnvironmentSpec;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowApplicationPackageManager;
import org.robolectric.shadows.ShadowLooper;
import org.robolectric.shadows.ShadowPausedLooper;

/** Stands in for app_process: runs a main method on the main looper's thread, under Robolectric. */
@Config(manifest = Config.NONE, sdk = Config.ALL_SDKS,
    shadows = {Sockets.Server.class, Sockets.Connection.class, Services.OldManager.class,
        Services.Manager.class, Services.Resolver.class, Services.GlobalSettings.class,
        Services.SecureSettings.class, Services.Player.class, Services.Recorder.class})
@ConscryptMode(ConscryptMode.Mode.OFF)
@GraphicsMode(GraphicsMode.Mode.LEGACY)
@SQLiteMode(SQLiteMode.Mode.LEGACY)
@SuppressWarnings("deprecation")
public final class AppProcess {
    /** Takes a class and its arguments. */
    public static void main(String[] arguments) throws InitializationError {
        System.setProperty("standin.command", String.join("\n", arguments));
        System.setProperty("robolectric.offline", "true");
        for (Failure failure : new JUnitCore().run(new Runner()).getFailures()) {
            failure.getException().printStackTrace();
        }
        System.exit(1);
    }

    @Test
    public void run() throws Exception {
        installShellPackage();
        // Android's looper outlives an exception; by default Robolectric's does not.
        ShadowPausedLooper.setIgnoreUncaughtExceptions(true);
        new Thread(AppProcess::keepTime).start();
        String[] command = System.getProperty("standin.command").split("\n");
        Services.activityManager();
        Services.isShell = command[0].equals("callstar.Shell");
        Class.forName(command[0])
            .getMethod("main", String[].class)
            .invoke(null, (Object) Arrays.copyOfRange(command, 1, command.length));
    }

    private static void installShellPackage() {
        PackageInfo shell = new PackageInfo();
        shell.applicationInfo = new ApplicationInfo();
        shell.packageName = shell.applicationInfo.packageName = "com.android.shell";
        Shadow
            .<ShadowApplicationPackageManager>extract(
                RuntimeEnvironment.getApplication().getPackageManager())
            .installPackage(shell);
    }

    /**
     * The clock jumps to the next message once every thread sleeps, so no test depends on speed.
     */
    private static void keepTime() {
        Threads threads = Threads.open(() -> {});
        ShadowLooper main = Shadow.extract(Looper.getMainLooper());
        while (true) {
            LockSupport.parkNanos(2_000_000);
            long due = main.getNextScheduledTaskTime().toMillis();
            if (due > SystemClock.uptimeMillis()) {
                threads.settle();
                if (due == main.getNextScheduledTaskTime().toMillis()) {
                    SystemClock.setCurrentTimeMillis(due);
                }
            }
        }
    }

    /** A user's app, which offers the harness that it is given. */
    public static final class App {
        public static void main(String[] arguments) throws ClassNotFoundException {
            Device.start(RuntimeEnvironment.getApplication(),
                Class.forName(arguments[0]).asSubclass(Harness.class));
            Looper.loop();
        }
    }

    private static final class Runner extends RobolectricTestRunner {
        Runner() throws InitializationError {
            super(AppProcess.class,
                defaultInjector()
                    .bind(TestEnvironmentSpec.class, new TestEnvironmentSpec(Environment.class))
                    .build());
        }
    }
}
