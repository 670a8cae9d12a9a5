package callstar.jvm;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs d8 and apksigner many times in one JVM, since most of their time goes into starting. Its
 * working directory has two named pipes: `in` gives a main class and its arguments, one a line, and
 * `out` gets what is printed. The file `ok` is made if the tool succeeds.
 */
public final class WarmTools {
    private WarmTools() {}

    public static void main(String[] none) throws IOException {
        while (true) {
            List<String> words = Files.readAllLines(Path.of("in"));
            try (PrintStream out = new PrintStream(new FileOutputStream("out"), true)) {
                System.setOut(out);
                System.setErr(out);
                run(words.get(0), words.subList(1, words.size()).toArray(new String[0]));
            }
        }
    }

    private static void run(String tool, String[] arguments) throws IOException {
        try {
            Class.forName(tool).getMethod("main", String[].class).invoke(null, (Object) arguments);
            Files.createFile(Path.of("ok"));
        } catch (ReflectiveOperationException e) {
            e.printStackTrace();
        }
    }
}
