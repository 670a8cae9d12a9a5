package callstar.resolver;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.Scanner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Takes some aars and a folder. The jars of the first aar go into FOLDER/0 and its resources into
 * FOLDER/0/res, those of the next into FOLDER/1, and so on. Their R classes go into FOLDER/R, and
 * FOLDER/packages gets the packages that have one, with colons between them.
 */
public final class Unpack {
    private static final Pattern PACKAGE =
        Pattern.compile("<manifest\\b[^>]*\\spackage\\s*=\\s*[\"']([\\w.]+)[\"']");

    /** No such name leads out of the folder. */
    private static final Pattern RESOURCE = Pattern.compile("res/\\w[^/]*/[^./][^/]*");

    private Unpack() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Paths.get(arguments[arguments.length - 1]);
        ResourceIds ids = new ResourceIds();
        for (int i = 0; i < arguments.length - 1; i++) {
            try (ZipFile aar = new ZipFile(new File(arguments[i]))) {
                extract(aar, Files.createDirectory(folder.resolve(String.valueOf(i))));
                Matcher name = PACKAGE.matcher(read(aar, "AndroidManifest.xml"));
                if (name.find()) {
                    ids.add(name.group(1), read(aar, "R.txt"));
                }
            } catch (IOException e) {
                System.err.print(arguments[i] + " cannot be read as an aar: " + e.getMessage());
                System.exit(1);
            }
        }
        Files.write(folder.resolve("packages"),
            String.join(":", ids.packages()).getBytes(StandardCharsets.UTF_8));
        System.exit(ids.compile(folder) ? 0 : 1);
    }

    /** An inner jar gets a number, so that no name in the archive decides where a file goes. */
    private static void extract(ZipFile aar, Path into) throws IOException {
        int count = 0;
        for (ZipEntry entry : Collections.list(aar.entries())) {
            String name = entry.getName();
            if (name.matches("libs/.*\\.jar")) {
                name = "lib" + count++ + ".jar";
            } else if (!name.equals("classes.jar") && !RESOURCE.matcher(name).matches()) {
                continue;
            }
            Files.createDirectories(into.resolve(name).getParent());
            try (InputStream in = aar.getInputStream(entry)) {
                Files.copy(in, into.resolve(name), StandardCopyOption.REPLACE_EXISTING);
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
