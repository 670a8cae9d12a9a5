import android.media.MediaScannerConnection;
import android.media.MediaScannerConnection.MediaScannerConnectionClient;
import callstar.*;

public class MediaScannerConnectionHarness extends AndroidHarness {
    final MediaScannerConnection connection =
        new MediaScannerConnection(context(), listener(MediaScannerConnectionClient.class));

    @Callin
    void connect() {
        connection.connect();
    }

    @Callin
    void scanFile() {
        connection.scanFile(wav(100).getPath(), "audio/x-wav");
    }

    @Callin
    void disconnect() {
        connection.disconnect();
    }

    @Override
    protected void tearDown() {
        connection.disconnect();
    }
}
