package callstar.resolver;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Collections;
import java.util.Scanner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Takes a folder and some aars. The jars of the first aar go into FOLDER/0, those of the next into
 * FOLDER/1, and so on. Their R classes go into FOLDER/R.
 */
public final class Unpack {
    private static final Pattern PACKAGE =
        Pattern.compile("<manifest\\b[^>]*\\spackage\\s*=\\s*[\"']([\\w.]+)[\"']");

    private Unpack() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Paths.get(arguments[0]);
        ResourceIds ids = new ResourceIds();
        for (int i = 1; i < arguments.length; i++) {
            try (ZipFile aar = new ZipFile(new File(arguments[i]))) {
                copyJars(aar, Files.createDirectory(folder.resolve(String.valueOf(i - 1))));
                Matcher name = PACKAGE.matcher(read(aar, "AndroidManifest.xml"));
                if (name.find()) {
                    ids.add(name.group(1), read(aar, "R.txt"));
                }
            } catch (IOException e) {
                System.err.print(arguments[i] + " cannot be read as an aar: " + e.getMessage());
                System.exit(1);
            }
        }
        System.exit(ids.compile(folder) ? 0 : 1);
    }

    /** An inner jar gets a number, so that no name in the archive decides where a file goes. */
    private static void copyJars(ZipFile aar, Path into) throws IOException {
        int count = 0;
        for (ZipEntry entry : Collections.list(aar.entries())) {
            boolean isMain = entry.getName().equals("classes.jar");
            if (isMain || entry.getName().matches("libs/.*\\.jar")) {
                try (InputStream in = aar.getInputStream(entry)) {
                    Files.copy(in, into.resolve(isMain ? "classes.jar" : "lib" + count++ + ".jar"));
                }
            }
        }
    }

    private static String read(ZipFile aar, String name) throws IOException {
        ZipEntry entry = aar.getEntry(name);
        if (entry == null) {
            return "";
        }
        try (Scanner in = new Scanner(aar.getInputStream(entry), StandardCharsets.UTF_8.name())) {
            return in.useDelimiter("\\A").hasNext() ? in.next() : "";
        }
    }
}
