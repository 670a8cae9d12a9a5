package callstar.scaffold;

import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;

/**
 * Takes out of an inventory what does not compile, so that one odd method cannot spoil the rest.
 */
final class CompileCheck {
    private final JavaCompiler javac;
    private final List<String> options;

    CompileCheck(JavaCompiler javac, String classpath, boolean forAndroid) {
        this.javac = javac;
        options = new ArrayList<>(Arrays.asList(
            "-proc:none", "-nowarn", "-Xmaxerrs", "1000", "-d", ".", "-classpath", classpath));
        if (forAndroid) {
            options.addAll(Arrays.asList("--release", "8"));
        }
    }

    void mend(Inventory inventory, String from) {
        while (true) {
            List<Inventory.Line> lines = inventory.lines();
            List<Diagnostic<? extends JavaFileObject>> errors = compile(inventory.harness, lines);
            if (errors.isEmpty()) {
                return;
            }
            boolean mended = false;
            Diagnostic<? extends JavaFileObject> worst = errors.get(0);
            for (Diagnostic<? extends JavaFileObject> error : errors) {
                int index = (int) Math.min(error.getLineNumber(), lines.size()) - 1;
                if (index >= 0 && inventory.hasWay()) {
                    mended |= inventory.remove(lines.get(index));
                    worst = inventory.hasWay() ? worst : error;
                }
            }
            if (!mended || !inventory.hasWay()) {
                inventory.refuse(
                    (from.isEmpty() ? "no way to an object compiles; give one with --from"
                                    : "--from " + from + " does not compile; write the "
                                + "classes in it with their packages")
                    + "\n" + worst.getMessage(null));
                return;
            }
        }
    }

    private List<Diagnostic<? extends JavaFileObject>> compile(
        String name, List<Inventory.Line> lines) {
        String source = lines.stream()
                            .map(line -> line.text.replace("@NAME@", line.subject()))
                            .collect(Collectors.joining("\n"));
        URI uri = URI.create("string:///" + name + ".java");
        JavaFileObject file = new SimpleJavaFileObject(uri, JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreErrors) {
                return source.replace("@CALLBACKS@", "");
            }
        };
        DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
        javac.getTask(null, null, found, options, null, Collections.singleton(file)).call();
        return found.getDiagnostics()
            .stream()
            .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
            .collect(Collectors.toList());
    }
}
