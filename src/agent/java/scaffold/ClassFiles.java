package callstar.scaffold;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The files on a class path, for what no declaration tells. */
final class ClassFiles {
    private final List<File> entries = new ArrayList<>();
    private final Map<File, Path> roots = new HashMap<>();
    private final ClassLoader loader;

    ClassFiles(String classpath) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (String entry : classpath.split(File.pathSeparator)) {
            entries.add(new File(entry));
            urls.add(new File(entry).toURI().toURL());
        }
        entries.removeIf(entry -> !entry.exists());
        loader = new URLClassLoader(urls.toArray(new URL[0]));
    }

    /** Loads a class without running its code. The name of a nested one may have dots. */
    Class<?> load(String name) throws ClassNotFoundException {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException absent) {
            if (!name.contains(".")) {
                throw absent;
            }
            return load(name.replaceFirst("\\.([^.]*)$", "\\$$1"));
        }
    }

    /** The class's file in its folder or its jar, or null. */
    private Path find(String name) throws IOException {
        for (File entry : entries) {
            if (!roots.containsKey(entry)) {
                roots.put(entry,
                    entry.isDirectory()
                        ? entry.toPath()
                        : FileSystems.newFileSystem(entry.toPath(), loader).getPath("/"));
            }
            Path file = roots.get(entry).resolve(name.replace('.', '/') + ".class");
            if (Files.exists(file)) {
                return file;
            }
        }
        return null;
    }

    /** The classes that hold the top-level functions of a Kotlin class's package. */
    List<Class<?>> topLevelBeside(Class<?> type) {
        List<Class<?>> found = new ArrayList<>();
        String home = type.getName().replaceFirst("[^.]*$", "");
        try {
            Path own = find(type.getName());
            for (Path file : own == null ? new ArrayList<Path>() : classesIn(own.getParent(), 1)) {
                String name = file.getFileName().toString().replace(".class", "");
                if (name.endsWith("Kt") && !name.contains("__")) {
                    found.add(load(home + name));
                }
            }
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException("cannot read the package of " + type.getName(), e);
        }
        return found;
    }

    /**
     * Whether Dispatchers.Main is used by a class of the project that this class belongs to. Of a
     * library, only the class and those inside it count.
     */
    boolean usesMainDispatcher(String name) {
        try {
            Path own = find(name);
            if (own == null) {
                return false;
            }
            boolean isProject = own.getFileSystem() == FileSystems.getDefault();
            Path root = roots.values().stream().filter(own::startsWith).findFirst().get();
            String start = own.toString().replaceFirst("\\.class$", "\\$");
            for (Path file : classesIn(isProject ? root : own.getParent(), Integer.MAX_VALUE)) {
                if ((isProject || file.equals(own) || file.toString().startsWith(start))
                    && namesMainDispatcher(file)) {
                    return true;
                }
            }
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each name stands in the constant pool after its length. */
    private static boolean namesMainDispatcher(Path file) throws IOException {
        String bytes = new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1);
        return bytes.contains("()Lkotlinx/coroutines/MainCoroutineDispatcher;")
            || (bytes.contains("kotlinx/coroutines/CoroutineScopeKt")
                && bytes.contains("\0\11MainScope"));
    }

    private static List<Path> classesIn(Path folder, int depth) throws IOException {
        try (Stream<Path> files = Files.walk(folder, depth)) {
            return files.filter(file -> file.toString().endsWith(".class"))
                .sorted()
                .collect(Collectors.toList());
        }
    }
}
