package callstar.standin;

import android.content.Intent;
import android.net.Uri;
import android.os.Bundle;
import android.os.IBinder;

/**
 * Stands in for the media scanner, which is a bound service in older API levels and a content
 * provider in newer ones. It reads no file, and answers each request once.
 */
final class MediaScanner extends EmptyProvider {
    private static final Uri SCANNED = Uri.parse("content://media/external/audio/media/1");

    static IBinder service() {
        return Ipc.binder("android.media.IMediaScannerService", (method, arguments) -> {
            if (method.equals("requestScanFile")) {
                Ipc.later(() -> Ipc.call(arguments[2], "scanCompleted", arguments[0], SCANNED));
            }
            return null;
        });
    }

    @Override
    public Bundle call(String method, String argument, Bundle extras) {
        Reached.STAND_INS.note("MediaProvider");
        Bundle result = new Bundle();
        result.putParcelable(Intent.EXTRA_STREAM, SCANNED);
        return result;
    }
}
