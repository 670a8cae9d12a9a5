package callstar;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.zip.ZipFile;

/** Says which `needs` line would bring a class that could not be loaded. */
final class MissingClass {
    private static final int MOST_DEPTH = 12; // of causes and of folders; both can be circles

    private final String name;
    /** The words of its package that tell one library from another. */
    private final List<String> words;

    private MissingClass(String name) {
        this.name = name;
        words = new ArrayList<>(Arrays.asList(name.split("\\.")));
        words.remove(words.size() - 1);
        words.removeAll(Arrays.asList("com", "org", "net", "io"));
    }

    /** A sentence to follow the failure's message, or "" if no class is missing. */
    static String advice(Throwable failure) {
        for (int depth = 0; failure != null && depth < MOST_DEPTH; depth++) {
            String name = String.valueOf(failure.getMessage());
            if ((failure instanceof NoClassDefFoundError
                    || failure instanceof ClassNotFoundException)
                && name.matches("[\\w$]+([./][\\w$]+)*")) {
                return ". " + new MissingClass(name.replace('/', '.')).cure();
            }
            failure = failure.getCause();
        }
        return "";
    }

    private String cure() {
        if (name.startsWith("android.") && !name.matches("android\\.(support|arch)\\..*")) {
            return name + " is part of Android: use `link android`, with an `sdk` that has it";
        }
        String optional = optionalLibrary();
        String local = search(new File(System.getProperty("user.home"), ".m2/repository"), "", 0);
        if (local != null && (optional == null || !library(optional).equals(library(local)))) {
            return name + " is in a library that Maven has here: add `needs " + local + "`";
        }
        if (optional != null) {
            return name + " may be in an optional dependency: add `needs " + optional + "`";
        }
        return "Add `needs GROUP:ARTIFACT:VERSION`, or `needs PATH`, for the library with " + name;
    }

    private static String library(String artifact) {
        return artifact.substring(0, artifact.lastIndexOf(':'));
    }

    private int countSharedWords(String text) {
        List<String> others = Arrays.asList(text.toLowerCase(Locale.ROOT).split("[^a-z0-9]"));
        int count = 0;
        for (String word : words) {
            count += others.contains(word) ? 1 : 0;
        }
        return count;
    }

    /** Of the dependencies that callstar left out, the one whose name is most like the package. */
    private String optionalLibrary() {
        String best = null;
        int most = 0;
        for (String omitted : System.getProperty("callstar.omitted", "").split(":")) {
            int count = countSharedWords(omitted);
            if (count > most) {
                most = count;
                best = omitted.replace('/', ':');
            }
        }
        return best;
    }

    /** Looks through GROUP/ARTIFACT/VERSION folders, and opens only jars with a likely name. */
    private String search(File folder, String path, int depth) {
        String[] names = depth < MOST_DEPTH ? folder.list() : null;
        if (names == null) {
            return null;
        }
        String version = folder.getName();
        String artifact = folder.getParentFile().getName();
        if (depth > 2 && countSharedWords(path) > 0
            && isIn(new File(folder, artifact + "-" + version + ".jar"))) {
            String group = path.substring(1, path.length() - (artifact + version).length() - 2);
            return group + ":" + artifact + ":" + version;
        }
        Arrays.sort(names, Collections.<String>reverseOrder());
        for (String child : names) {
            String found = search(new File(folder, child), path + "." + child, depth + 1);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    private boolean isIn(File jar) {
        try (ZipFile zip = new ZipFile(jar)) {
            return zip.getEntry(name.replace('.', '/') + ".class") != null;
        } catch (IOException e) {
            return false;
        }
    }
}
