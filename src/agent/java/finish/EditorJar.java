package callstar.finish;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * Keeps the agent's API in one jar, for an editor's class path. The parts for Android and for
 * coroutines are only ever compiled with a harness that has those, so each adds to the jar.
 */
final class EditorJar {
    private EditorJar() {}

    static void renew(Path jar, String[] classpath) throws IOException {
        Path next = Files.createTempFile(jar.getParent(), "callstar", ".part");
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(next))) {
            Set<String> names = new HashSet<>();
            for (String entry : classpath) {
                File[] files = new File(entry, "callstar").listFiles(File::isFile);
                for (int i = 0; files != null && i < files.length; i++) {
                    String name = "callstar/" + files[i].getName();
                    if (names.add(name)) {
                        out.putNextEntry(new ZipEntry(name));
                        Files.copy(files[i].toPath(), out);
                    }
                }
            }
            try (ZipInputStream old = new ZipInputStream(Files.newInputStream(jar))) {
                for (ZipEntry entry; (entry = old.getNextEntry()) != null;) {
                    if (names.add(entry.getName())) {
                        out.putNextEntry(new ZipEntry(entry.getName()));
                        copy(old, out);
                    }
                }
            } catch (IOException missing) {
                // The next harness with those parts brings them back.
            }
        }
        Files.move(next, jar, StandardCopyOption.ATOMIC_MOVE);
    }

    private static void copy(InputStream in, ZipOutputStream out) throws IOException {
        byte[] block = new byte[8192];
        for (int length; (length = in.read(block)) >= 0;) {
            out.write(block, 0, length);
        }
    }
}
