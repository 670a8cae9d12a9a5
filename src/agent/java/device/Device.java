package callstar;

import android.content.Context;
import android.net.LocalServerSocket;
import android.os.Looper;
import java.io.IOException;

/** Offers a harness from inside an app, for {@code link adb --app PACKAGE}. */
public final class Device {
    private Device() {}

    /** Serves in the background for as long as the process lives. For Application.onCreate(). */
    public static void start(Context context, Class<? extends Harness> harness) {
        Thread thread = new Thread(() -> {
            try {
                serve(context, harness);
            } catch (IOException e) {
                e.printStackTrace();
            }
        }, "callstar link");
        thread.setDaemon(true);
        thread.start();
    }

    /** Serves one session after another, until the process is stopped. For a test's own thread. */
    public static void serve(Context context, Class<? extends Harness> harness) throws IOException {
        if (Looper.myLooper() == Looper.getMainLooper()) {
            throw new IllegalStateException("on the main thread, call Device.start()");
        }
        String app = context.getPackageName();
        Host host = new LooperHost("in the app " + app) {
            @Override
            protected Context context() {
                return context;
            }
        };
        LocalServerSocket server = new LocalServerSocket("callstar." + app);
        try {
            while (true) {
                AdbSocket.serveNext(server, host, harness.getName());
            }
        } finally {
            server.close();
        }
    }
}
