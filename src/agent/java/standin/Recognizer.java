package callstar.standin;

import android.Manifest;
import android.content.Intent;
import android.os.Bundle;
import android.os.IBinder;
import android.speech.RecognitionService;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowApplication;

/**
 * Stands in for a speech engine, behind Android's own RecognitionService. It is ready a moment
 * after the start, and has its results a moment after that, unless it is cancelled.
 */
final class Recognizer extends RecognitionService {
    private static Recognizer latest; // Its binder holds it only weakly.

    private Runnable next;

    static IBinder service() {
        Reached.STAND_INS.note("IRecognitionService");
        Shadow.<ShadowApplication>extract(RuntimeEnvironment.getApplication())
            .grantPermissions(Manifest.permission.RECORD_AUDIO);
        latest = new Recognizer();
        latest.attachBaseContext(RuntimeEnvironment.getApplication());
        return latest.onBind(new Intent(SERVICE_INTERFACE));
    }

    /** From API 31 on, the system makes the connection. */
    static IBinder manager() {
        return Ipc.binder("android.speech.IRecognitionServiceManager", (method, arguments) -> {
            if (method.equals("createSession")) {
                Object client =
                    Ipc.find(arguments, "android.speech.IRecognitionServiceManagerCallback");
                Ipc.later(() -> Ipc.call(client, "onSuccess", service()));
            }
            return null;
        });
    }

    @Override
    protected void onStartListening(Intent intent, Callback client) {
        schedule(() -> {
            Ipc.call(client, "readyForSpeech", new Bundle());
            schedule(() -> Ipc.call(client, "results", new Bundle()));
        });
    }

    @Override
    protected void onStopListening(Callback client) {}

    @Override
    protected void onCancel(Callback client) {
        Ipc.cancel(next);
    }

    private void schedule(Runnable step) {
        next = step;
        Ipc.later(step);
    }
}
