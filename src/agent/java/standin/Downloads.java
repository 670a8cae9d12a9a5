package callstar.standin;

import android.app.DownloadManager;
import android.content.ContentUris;
import android.content.ContentValues;
import android.content.Intent;
import android.net.Uri;
import java.util.HashMap;
import java.util.Map;

/**
 * Stands in for the download provider. It fetches nothing: a download is announced as complete a
 * moment after it was enqueued, whatever its URL, unless it was removed first.
 */
final class Downloads extends EmptyProvider {
    private final Map<Long, Runnable> downloads = new HashMap<>();
    private long lastId;

    @Override
    public Uri insert(Uri uri, ContentValues row) {
        Reached.STAND_INS.note("DownloadProvider");
        long id = ++lastId;
        Intent complete = new Intent(DownloadManager.ACTION_DOWNLOAD_COMPLETE)
                              .putExtra(DownloadManager.EXTRA_DOWNLOAD_ID, id);
        downloads.put(id, () -> getContext().sendBroadcast(complete));
        Ipc.later(downloads.get(id));
        return ContentUris.withAppendedId(uri, id);
    }

    /** Before API 24, remove() marks the row as deleted. */
    @Override
    public int update(Uri uri, ContentValues row, String where, String[] ids) {
        return row.containsKey("deleted") ? delete(uri, where, ids) : 0;
    }

    @Override
    public int delete(Uri uri, String where, String[] ids) {
        int count = 0;
        for (String id : ids != null ? ids : new String[] {uri.getLastPathSegment()}) {
            Runnable download = downloads.remove(Long.valueOf(id));
            if (download != null) {
                Ipc.cancel(download);
                count++;
            }
        }
        return count;
    }
}
