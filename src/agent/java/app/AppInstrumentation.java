package callstar;

import android.app.Activity;
import android.app.Instrumentation;
import android.content.Intent;
import android.net.LocalServerSocket;
import android.os.Bundle;
import android.os.Handler;
import android.os.Looper;
import android.os.StrictMode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;

/** What {@code am instrument} starts for the {@code app} line. It is not for harnesses. */
public final class AppInstrumentation extends Instrumentation {
    private static final long FOREGROUND_SECONDS = 60;

    private String harness;
    private String socket;
    private String permissions;

    @Override
    public void onCreate(Bundle arguments) {
        harness = arguments.getString("harness");
        socket = arguments.getString("socket");
        permissions = arguments.getString("permissions", "");
        // Both would otherwise go to logcat, where callstar does not look.
        PrintStream output = new PrintStream(new Output(), true);
        System.setOut(output);
        System.setErr(output);
        new Handler(Looper.getMainLooper()).post(() -> {
            // Every callin runs on the main thread, also one that a client would make on another.
            StrictMode.setThreadPolicy(StrictMode.ThreadPolicy.LAX);
            LooperHost.loopForEver();
        });
        start();
    }

    /** Serves one connection, on a thread of its own. Android then stops the process. */
    @Override
    public void onStart() {
        try {
            AppRefusals refusals = new AppRefusals(getTargetContext(), permissions);
            refusals.checkGranted();
            Host host = new AppHost(showActivity(), refusals);
            AdbSocket.serveNext(new LocalServerSocket(socket), host, harness);
        } catch (HarnessError e) {
            System.err.println(e.getMessage());
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            e.printStackTrace();
        }
        // An empty result keeps `am` from printing one.
        finish(Activity.RESULT_OK, stream(""));
    }

    /** startActivitySync() would wait for ever on a device that does not show the activity. */
    private Activity showActivity() throws InterruptedException {
        getTargetContext().startActivity(new Intent(getTargetContext(), AppActivity.class)
                                             .addFlags(Intent.FLAG_ACTIVITY_NEW_TASK));
        Activity activity = AppActivity.RESUMED.poll(FOREGROUND_SECONDS, TimeUnit.SECONDS);
        if (activity == null) {
            throw new HarnessError("The app's activity did not come to the front. Unlock the "
                + "device, and let apps open windows from the background if it has such a switch.");
        }
        return activity;
    }

    private static Bundle stream(String text) {
        Bundle bundle = new Bundle();
        bundle.putString(REPORT_KEY_STREAMRESULT, text);
        return bundle;
    }

    /** Hands what is printed to `am`, which prints it as it is. */
    private final class Output extends ByteArrayOutputStream {
        /** A binder call carries less than a megabyte. */
        private static final int MOST_BYTES = 32 * 1024;

        @Override
        public synchronized void flush() {
            for (int at = 0; at < count; at += MOST_BYTES) {
                int length = Math.min(MOST_BYTES, count - at);
                sendStatus(0, stream(new String(buf, at, length, StandardCharsets.UTF_8)));
            }
            reset();
        }
    }
}
