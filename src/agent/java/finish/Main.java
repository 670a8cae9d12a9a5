package callstar.finish;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Adds to a compiled harness a subclass of each class that it gives to listener(), and renews the
 * jar for editors. Takes the folder of its classes, its class path, that jar, and javac's options.
 */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) throws IOException {
        EditorJar.renew(Paths.get(arguments[2]), arguments[1].split(File.pathSeparator));
        Path folder = Paths.get(arguments[0]);
        String classpath = folder + File.pathSeparator + arguments[1];
        List<URL> urls = new ArrayList<>();
        for (String entry : classpath.split(File.pathSeparator)) {
            urls.add(new File(entry).toURI().toURL());
        }
        Map<String, Class<?>> wanted = new HashMap<>();
        try (URLClassLoader loader = new URLClassLoader(urls.toArray(new URL[0]))) {
            search(folder.toFile(), "", loader, wanted);
            if (!wanted.isEmpty()) {
                List<String> options = new ArrayList<>(Arrays.asList(arguments));
                options.subList(0, 3).clear();
                options.addAll(
                    Arrays.asList("-d", arguments[0], "-classpath", classpath, "-nowarn"));
                System.exit(Subclasses.compile(wanted, options) ? 0 : 1);
            }
        }
    }

    /** Adds the classes that are asked for, by the full name that the subclass is to have. */
    private static void search(File folder, String prefix, ClassLoader loader,
        Map<String, Class<?>> wanted) throws IOException {
        for (File file : folder.listFiles()) {
            if (file.isDirectory()) {
                search(file, prefix + file.getName() + ".", loader, wanted);
            } else if (file.getName().endsWith(".class")) {
                for (String name : ListenerCalls.find(Files.readAllBytes(file.toPath()))) {
                    Class<?> type = load(name, loader);
                    if (type != null && !type.isInterface()
                        && !Modifier.isFinal(type.getModifiers())) {
                        wanted.put(prefix + "Reporting_" + name.replaceAll("[.$]", "_"), type);
                    }
                }
            }
        }
    }

    /** Null for a class that cannot be loaded. The agent says more about that if it is used. */
    private static Class<?> load(String name, ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException | LinkageError e) {
            return null;
        }
    }
}
