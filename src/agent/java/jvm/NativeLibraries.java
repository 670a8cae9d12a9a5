package callstar.jvm;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.Collection;

/** Tells whether native code has been loaded that may have threads of which Java knows nothing. */
final class NativeLibraries {
    /** The JDK's list of loaded libraries is in the first of these from Java 15 on. */
    private static final String[] KEEPERS = {
        "jdk.internal.loader.NativeLibraries", "java.lang.ClassLoader"};
    /** Robolectric's SQLite, of either kind, works only on the thread that calls it. */
    private static final String SQLITE = ".*(sqlite4java|robolectric-nativeruntime).*";

    private Collection<?> paths; // null if this JDK does not show them
    private String jdk;

    NativeLibraries() {
        for (int i = 0; i < KEEPERS.length && paths == null; i++) {
            try {
                jdk = new File(System.getProperty("java.home")).getCanonicalPath() + File.separator;
                Field field = Class.forName(KEEPERS[i]).getDeclaredField("loadedLibraryNames");
                field.setAccessible(true);
                paths = (Collection<?>) field.get(null);
            } catch (IOException | ReflectiveOperationException | RuntimeException e) {
                paths = null;
            }
        }
    }

    boolean mayHaveThreads() {
        if (paths == null) {
            return true;
        }
        synchronized (paths) {
            return paths.stream()
                .map(String::valueOf)
                .anyMatch(
                    path -> !path.startsWith(jdk) && !new File(path).getName().matches(SQLITE));
        }
    }
}
