package callstar;

import java.io.File;
import java.io.IOException;

/** The folder behind a harness's file(). It is made when it is first asked for. */
final class RunFolder {
    private RunFolder() {}

    static File make(File parent) throws IOException {
        File folder = File.createTempFile("callstar", "", parent);
        if (!folder.delete() || !folder.mkdir()) {
            throw new IOException(folder.toString());
        }
        return folder;
    }

    /** Deleting comes first: it succeeds on a symbolic link, so that none is followed. */
    static void delete(File file) {
        if (file.delete() || !file.getAbsoluteFile().getParentFile().canWrite()) {
            return;
        }
        File[] children = file.listFiles();
        for (int i = 0; children != null && i < children.length; i++) {
            delete(children[i]);
        }
        file.delete();
    }
}
