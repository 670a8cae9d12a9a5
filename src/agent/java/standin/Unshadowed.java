package callstar.standin;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;

/**
 * Robolectric replaces much of these classes with simulations of its own. An empty shadow takes the
 * place of each, so that Android's code runs.
 */
public final class Unshadowed {
    /** What the system line says about the class: nothing where all of it is real. */
    @Retention(RetentionPolicy.RUNTIME)
    public @interface Note {
        String value() default "";
    }

    private static final String SERVICE = "runs over a stand-in service";

    private Unshadowed() {}

    public static List<Class<?>> all(int sdk) {
        List<Class<?>> shadows = new ArrayList<>(Arrays.asList(Unshadowed.class.getClasses()));
        shadows.remove(Note.class);
        shadows.removeIf(shadow -> {
            int last = shadow.getAnnotation(Implements.class).maxSdk();
            return last > 0 && last < sdk;
        });
        return shadows;
    }

    @Implements(className = "android.os.AsyncTask")
    @Note
    public static class AsyncTask {}

    @Implements(className = "android.bluetooth.BluetoothAdapter", maxSdk = Bluetooth.MAX_SDK)
    @Note(SERVICE)
    public static class BluetoothAdapter {}

    @Implements(className = "android.bluetooth.BluetoothHeadset", maxSdk = Bluetooth.MAX_SDK)
    @Note(SERVICE)
    public static class BluetoothHeadset {}

    @Implements(className = "android.os.CountDownTimer")
    @Note
    public static class CountDownTimer {}

    @Implements(className = "android.app.DownloadManager")
    @Note(SERVICE)
    public static class DownloadManager {}

    @Implements(className = "android.app.DownloadManager$Request")
    @Note
    public static class DownloadRequest {}

    @Implements(className = "android.os.FileObserver")
    @Note("runs over a stand-in for its inotify calls")
    public static class FileObserver {}

    @Implements(className = "android.media.MediaScannerConnection")
    @Note(SERVICE)
    public static class MediaScannerConnection {}

    @Implements(className = "android.speech.SpeechRecognizer")
    @Note(SERVICE)
    public static class SpeechRecognizer {}

    @Implements(className = "android.view.textservice.SpellCheckerSession")
    @Note(SERVICE)
    public static class SpellCheckerSession {}

    @Implements(className = "android.database.sqlite.SQLiteOpenHelper")
    @Note
    public static class SQLiteOpenHelper {
        /** The one exception: this setting deadlocks under Robolectric. */
        @Implementation(minSdk = 27)
        protected void setIdleConnectionTimeout(long millis) {}
    }

    @Implements(className = "android.view.VelocityTracker")
    @Note("has native methods that do nothing")
    public static class VelocityTracker {}
}
