import android.app.DownloadManager;
import android.content.Context;
import android.net.ConnectivityManager;
import android.net.Uri;
import callstar.*;

@Callbacks("complete")
public class DownloadManagerHarness extends AndroidHarness {
    final DownloadManager manager =
        (DownloadManager) context().getSystemService(Context.DOWNLOAD_SERVICE);
    long id;

    DownloadManagerHarness() {
        // With no network, Android starts no download, not even one from loopback.
        ConnectivityManager network =
            (ConnectivityManager) context().getSystemService(Context.CONNECTIVITY_SERVICE);
        if (network.getActiveNetworkInfo() == null) {
            throw new IllegalStateException("DownloadManager needs a network: connect the device");
        }
        receive(DownloadManager.ACTION_DOWNLOAD_COMPLETE, intent -> {
            if (intent.getLongExtra(DownloadManager.EXTRA_DOWNLOAD_ID, -1) == id) {
                report("complete");
            }
        });
    }

    @Callin({"good", "missing"})
    void enqueue(String file) {
        Uri uri = Uri.parse(url(file.equals("good") ? 200 : 404));
        id = manager.enqueue(new DownloadManager.Request(uri));
    }

    @Callin
    void remove() {
        manager.remove(id);
    }

    @Override
    protected void tearDown() {
        remove();
    }
}
