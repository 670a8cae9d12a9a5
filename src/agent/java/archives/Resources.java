package callstar.archives;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Collections;
import java.util.Scanner;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Takes a folder and some aars. The resources of the first go into FOLDER/0/res, those of the next
 * into FOLDER/1/res, and so on. FOLDER/packages gets the packages that have an R class.
 */
public final class Resources {
    private static final Pattern PACKAGE =
        Pattern.compile("<manifest\\b[^>]*\\spackage\\s*=\\s*[\"']([\\w.]+)[\"']");

    /** No such name leads out of the folder. */
    private static final Pattern RESOURCE = Pattern.compile("res/\\w[^/]*/[^./][^/]*");

    private Resources() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Paths.get(arguments[0]);
        Set<String> packages = new TreeSet<>();
        for (int i = 1; i < arguments.length; i++) {
            try (ZipFile aar = new ZipFile(new File(arguments[i]))) {
                extract(aar, folder.resolve(String.valueOf(i - 1)));
                Matcher name = PACKAGE.matcher(read(aar, "AndroidManifest.xml"));
                if (name.find() && !read(aar, "R.txt").trim().isEmpty()) {
                    packages.add(name.group(1));
                }
            }
        }
        Files.write(folder.resolve("packages"),
            String.join(":", packages).getBytes(StandardCharsets.UTF_8));
    }

    private static void extract(ZipFile aar, Path into) throws IOException {
        for (ZipEntry entry : Collections.list(aar.entries())) {
            if (RESOURCE.matcher(entry.getName()).matches()) {
                Path file = into.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                try (InputStream in = aar.getInputStream(entry)) {
                    Files.copy(in, file);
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
