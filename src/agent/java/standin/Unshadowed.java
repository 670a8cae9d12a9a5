package callstar.standin;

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
    private Unshadowed() {}

    public static List<Class<?>> all(int sdk) {
        List<Class<?>> shadows = new ArrayList<>(Arrays.asList(Unshadowed.class.getClasses()));
        shadows.removeIf(shadow -> {
            int last = shadow.getAnnotation(Implements.class).maxSdk();
            return last > 0 && last < sdk;
        });
        return shadows;
    }

    @Implements(className = "android.os.AsyncTask")
    public static class AsyncTask {}

    @Implements(className = "android.content.AsyncTaskLoader")
    public static class AsyncTaskLoader {}

    @Implements(className = "android.bluetooth.BluetoothAdapter", maxSdk = Bluetooth.MAX_SDK)
    public static class BluetoothAdapter {}

    @Implements(className = "android.bluetooth.BluetoothHeadset", maxSdk = Bluetooth.MAX_SDK)
    public static class BluetoothHeadset {}

    @Implements(className = "android.os.CountDownTimer")
    public static class CountDownTimer {}

    @Implements(className = "android.app.Dialog")
    public static class Dialog {}

    @Implements(className = "android.app.DownloadManager")
    public static class DownloadManager {}

    @Implements(className = "android.app.DownloadManager$Request")
    public static class DownloadRequest {}

    @Implements(className = "android.os.FileObserver")
    public static class FileObserver {}

    @Implements(className = "android.view.GestureDetector")
    public static class GestureDetector {}

    @Implements(className = "android.media.MediaScannerConnection")
    public static class MediaScannerConnection {}

    @Implements(className = "android.widget.PopupMenu")
    public static class PopupMenu {}

    @Implements(className = "android.widget.PopupWindow")
    public static class PopupWindow {}

    @Implements(className = "android.view.ScaleGestureDetector")
    public static class ScaleGestureDetector {}

    @Implements(className = "android.speech.SpeechRecognizer")
    public static class SpeechRecognizer {}

    @Implements(className = "android.view.textservice.SpellCheckerSession")
    public static class SpellCheckerSession {}

    @Implements(className = "android.database.sqlite.SQLiteOpenHelper")
    public static class SQLiteOpenHelper {
        /** The one exception: this setting deadlocks under Robolectric. */
        @Implementation(minSdk = 27)
        protected void setIdleConnectionTimeout(long millis) {}
    }

    /** Robolectric would make an endless animation end. */
    @Implements(className = "android.animation.ValueAnimator")
    public static class ValueAnimator {}

    @Implements(className = "android.view.ViewConfiguration")
    public static class ViewConfiguration {}
}
