package callstar;

import android.content.Context;
import android.net.LocalServerSocket;
import android.os.Looper;
import java.io.File;
import java.io.IOException;

/** What app_process starts for {@code link adb FILE.java}. It is not for harnesses. */
public final class Shell extends LooperHost {
    private final File folder;
    private final ShellRefusals refusals = new ShellRefusals();
    private Context context;
    private Throwable noContext;

    private Shell(File folder) {
        super("as adb's shell user");
        this.folder = folder;
        try {
            context = ShellApplication.install(folder, refusals);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            noContext = e; // Many a harness needs none.
        }
        try {
            refusals.watchActivityManager();
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            System.err.println(
                "callstar: a refusal that the class swallows will not be seen: " + e);
        }
    }

    /** Takes the name of the harness class, that of the socket, and a folder to write in. */
    @SuppressWarnings("deprecation")
    public static void main(String[] arguments) {
        // Android's own handler would write to logcat, where callstar does not look.
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> thrown.printStackTrace());
        if (Looper.getMainLooper() == null) {
            Looper.prepareMainLooper();
        }
        Shell host = new Shell(new File(arguments[2]));
        new Thread(() -> host.serve(arguments[0], arguments[1]), "callstar link").start();
        loopForEver();
    }

    private void serve(String harness, String socket) {
        int status = 1;
        try {
            AdbSocket.serveNext(new LocalServerSocket(socket), this, harness);
            status = 0;
        } catch (IOException | RuntimeException | Error e) {
            e.printStackTrace();
        }
        System.exit(status);
    }

    @Override
    protected Context context() {
        if (context == null) {
            throw new HarnessError(
                "this device gives no Context outside an app: add the line `app` to purpose.conf",
                noContext.getCause() != null ? noContext.getCause() : noContext);
        }
        return context;
    }

    @Override
    protected void inspect(Throwable thrown) {
        refusals.inspect(thrown);
    }

    @Override
    protected void checkRefusals() {
        refusals.check();
    }

    @Override
    protected File folder() {
        return folder;
    }
}
