package callstar.standin;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import android.os.FileObserver;
import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;

/**
 * Stands in for the native methods under FileObserver, with the JVM's WatchService. That uses
 * inotify too, but watches only folders, and knows only creation, change and deletion.
 */
@Implements(className = "android.os.FileObserver$ObserverThread")
public class Inotify {
    private final Map<Integer, WatchService> watches = new ConcurrentHashMap<>();
    @RealObject private Object observerThread;
    private int lastWatch;

    @Implementation(maxSdk = 28)
    protected synchronized int startWatching(int descriptor, String name, int mask) {
        Path path = Paths.get(name).toAbsolutePath();
        if (!Files.exists(path)) {
            return -1;
        }
        int watch = ++lastWatch;
        Path folder = Files.isDirectory(path) ? path : path.getParent();
        try {
            WatchService service = folder.getFileSystem().newWatchService();
            if (service.getClass().getSimpleName().equals("PollingWatchService")) {
                throw new LinkageError("FileObserver needs Linux or a device: on this system, Java "
                    + "sees a change to a file only seconds later");
            }
            watches.put(watch, service);
            folder.register(service, ENTRY_CREATE, ENTRY_MODIFY, ENTRY_DELETE);
            new Thread(
                () -> observe(service, watch, mask, folder == path ? null : path.getFileName()))
                .start();
        } catch (IOException e) {
            throw new LinkageError("the stand-in for inotify cannot watch " + folder, e);
        }
        return watch;
    }

    @Implementation(minSdk = 29)
    protected void startWatching(int descriptor, String[] names, int mask, int[] results) {
        for (int i = 0; i < names.length; i++) {
            results[i] = startWatching(descriptor, names[i], mask);
        }
    }

    @Implementation(maxSdk = 28)
    protected void stopWatching(int descriptor, int watch) {
        WatchService service = watches.remove(watch);
        try {
            if (service != null) {
                service.close();
            }
        } catch (IOException e) {
            throw new LinkageError("the stand-in for inotify cannot end a watch", e);
        }
    }

    @Implementation(minSdk = 29)
    protected void stopWatching(int descriptor, int[] all) {
        for (int watch : all) {
            stopWatching(descriptor, watch);
        }
    }

    /** The file is null where a whole folder is watched. */
    private void observe(WatchService service, int watch, int mask, Path file) {
        try {
            while (true) {
                WatchKey key = service.take();
                for (WatchEvent<?> event : key.pollEvents()) {
                    if (file == null || file.equals(event.context())) {
                        deliver(watch, mask, event, file != null);
                    }
                }
                key.reset();
            }
        } catch (ClosedWatchServiceException | InterruptedException ended) {
            watches.remove(watch);
        }
    }

    private void deliver(int watch, int mask, WatchEvent<?> event, boolean itself) {
        int kind = event.kind() == ENTRY_MODIFY ? FileObserver.MODIFY : FileObserver.CREATE;
        if (event.kind() == ENTRY_DELETE) {
            kind = itself ? FileObserver.DELETE_SELF : FileObserver.DELETE;
        }
        if ((kind & mask) != 0) {
            Ipc.call(observerThread, "onEvent", watch, kind,
                itself ? null : String.valueOf(event.context()));
        }
        if (kind == FileObserver.DELETE_SELF) {
            stopWatching(0, watch); // The kernel's watch ends with its file.
        }
    }
}
