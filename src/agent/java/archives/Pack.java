package callstar.archives;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * Takes the APK to write, and its parts: APKs, jars, aars and folders of classes. Of two files with
 * one name, the earlier is kept.
 */
public final class Pack {
    /** Code that is in the dex already, and what would pass for the APK's own signature. */
    private static final Pattern UNWANTED =
        Pattern.compile("(?i).*\\.class|META-INF/(MANIFEST\\.MF|[^/]*\\.(SF|RSA|DSA|EC))");

    private final ZipOutputStream out;
    private final Set<String> names = new HashSet<>();

    private Pack(ZipOutputStream out) { this.out = out; }

    public static void main(String[] arguments) throws IOException {
        try (OutputStream file = new BufferedOutputStream(new FileOutputStream(arguments[0]));
             ZipOutputStream out = new ZipOutputStream(file)) {
            Pack pack = new Pack(out);
            for (int i = 1; i < arguments.length; i++) {
                File part = new File(arguments[i]);
                if (part.isDirectory()) {
                    pack.addFolder(part.toPath());
                } else {
                    pack.addArchive(part);
                }
            }
        }
    }

    private boolean takes(String name) {
        return name != null && !UNWANTED.matcher(name).matches() && names.add(name);
    }

    /** Where a file of an aar goes, or null. Its resources and its jars come by other ways. */
    private static String fromAar(String name) {
        if (name.startsWith("jni/")) {
            return "lib/" + name.substring("jni/".length());
        }
        return name.startsWith("assets/") ? name : null;
    }

    private void addArchive(File file) throws IOException {
        boolean isAar = file.getName().endsWith(".aar");
        try (ZipFile zip = new ZipFile(file)) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                String name = isAar ? fromAar(entry.getName()) : entry.getName();
                if (entry.isDirectory() || !takes(name)) {
                    continue;
                }
                ZipEntry copy = new ZipEntry(name);
                // Android maps these into memory, or hands out descriptors for them.
                if (entry.getMethod() == ZipEntry.STORED || name.startsWith("assets/")) {
                    copy.setMethod(ZipEntry.STORED);
                    copy.setSize(entry.getSize());
                    copy.setCrc(entry.getCrc());
                }
                out.putNextEntry(copy);
                try (InputStream in = zip.getInputStream(entry)) {
                    byte[] block = new byte[1 << 16];
                    for (int length = in.read(block); length >= 0; length = in.read(block)) {
                        out.write(block, 0, length);
                    }
                }
            }
        }
    }

    private void addFolder(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toArray(Path[] ::new)) {
                String name = folder.relativize(file).toString();
                if (takes(name)) {
                    out.putNextEntry(new ZipEntry(name));
                    Files.copy(file, out);
                }
            }
        }
    }
}
