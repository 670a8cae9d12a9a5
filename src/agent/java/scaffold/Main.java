package callstar.scaffold;

import java.io.File;
import java.io.PrintStream;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * Prints the outline of a harness for a Java class; src/scaffold/outline.h has the format.
 *
 * <p>It reads class files through the compiler's model, which only an annotation processor is
 * given. Unlike reflection, that loads no class, resolves generics and knows parameter names.
 */
public final class Main extends AbstractProcessor {
    private final String className;
    private final String from;
    private final SdkList sdk;
    private final Outline outline;

    private Main(String className, String from, SdkList sdk, Outline outline) {
        this.className = className;
        this.from = from;
        this.sdk = sdk;
        this.outline = outline;
    }

    /**
     * Takes the class, the harness's name, the class path, the expression for an object, R8's jar
     * and an API level. The expression may be empty, and so is the jar unless it is for Android.
     */
    public static void main(String[] arguments) throws Exception {
        SdkList sdk = arguments[4].isEmpty()
            ? null
            : new SdkList(new File(arguments[4]), Integer.parseInt(arguments[5]));
        Outline outline = new Outline(arguments[1]);
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        List<String> options = Arrays.asList("-proc:only", "-classpath", arguments[2]);
        JavaCompiler.CompilationTask task = javac.getTask(new StringWriter(), null, null, options,
            Collections.singleton(Object.class.getName()), null);
        task.setProcessors(
            Collections.singleton(new Main(arguments[0], arguments[3], sdk, outline)));
        task.call();
        if (outline.isComplete()) {
            new CompileCheck(javac, arguments[2], sdk != null).mend(outline, arguments[3]);
        }
        PrintStream out = new PrintStream(System.out, false, "UTF-8");
        outline.print(out);
        out.flush();
    }

    @Override
    public Set<String> getSupportedAnnotationTypes() {
        return Collections.singleton("*");
    }

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latest();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        if (round.processingOver()) {
            return false;
        }
        Api api = new Api(processingEnv, sdk);
        TypeElement type = api.find(className.replace('$', '.'));
        if (type == null) {
            outline.refuse("there is no class " + className + ": give its whole name, and say "
                + "where it is with --jar, --needs or --project");
        } else if (!api.isInSdk(type)) {
            outline.refuse(className + " is not in Android's SDK, so apps cannot use it");
        } else if (sdk == null && api.mentionsAndroid(type)) {
            outline.askForAndroid();
        } else {
            api.enter(type);
            new HarnessWriter(api, outline, type).write(from, sdk != null);
        }
        return false;
    }
}
