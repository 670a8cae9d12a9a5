import android.os.FileObserver;
import callstar.*;
import java.io.*;

@Callbacks({"modified", "deleted"})
public class FileObserverHarness extends Harness {
    final File watched = file("watched");
    final FileObserver observer = new FileObserver(watched.getPath()) {
        @Override
        public void onEvent(int event, String path) {
            if (event == MODIFY || event == DELETE_SELF) {
                report(event == MODIFY ? "modified" : "deleted");
            }
        }
    };

    FileObserverHarness() throws IOException {
        watched.createNewFile();
        observer.startWatching();
    }

    @Callin
    void startWatching() {
        observer.startWatching();
    }

    @Callin
    void stopWatching() {
        observer.stopWatching();
    }

    @Callin
    void modify() throws IOException {
        if (!watched.exists()) {
            throw new FileNotFoundException();
        }
        try (OutputStream out = new FileOutputStream(watched, true)) {
            out.write('x');
        }
    }

    @Callin
    void delete() {
        watched.delete();
    }

    @Override
    protected void tearDown() {
        observer.stopWatching();
    }
}
