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
 * Prints the inventory of a harness for a Java class; src/scaffold/inventory.h has the format.
 *
 * <p>It reads class files through the compiler's model, which only an annotation processor is
 * given. Unlike reflection, that loads no class, resolves generics and knows parameter names.
 */
public final class Main extends AbstractProcessor {
    private final String className;
    private final String from;
    private final SdkList sdk;
    private final Inventory inventory;
    private String kotlinClass; // its binary name, if the class is Kotlin's

    private Main(String className, String from, SdkList sdk, Inventory inventory) {
        this.className = className;
        this.from = from;
        this.sdk = sdk;
        this.inventory = inventory;
    }

    /**
     * Takes the class, the harness's name, the class path, the expression for an object, R8's jar,
     * an API level, the table of words, and "java" or "any" for the harness's language. The
     * expression may be empty, and so is the jar unless it is for Android.
     */
    public static void main(String[] arguments) throws Exception {
        Samples.read(new File(arguments[6]).toPath());
        SdkList sdk = arguments[4].isEmpty()
            ? null
            : new SdkList(new File(arguments[4]), Integer.parseInt(arguments[5]));
        Inventory inventory = new Inventory(arguments[1], false);
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        List<String> options = Arrays.asList("-proc:only", "-classpath", arguments[2]);
        JavaCompiler.CompilationTask task = javac.getTask(new StringWriter(), null, null, options,
            Collections.singleton(Object.class.getName()), null);
        Main reader = new Main(arguments[0], arguments[3], sdk, inventory);
        task.setProcessors(Collections.singleton(reader));
        task.call();
        boolean mayBeKotlin = reader.kotlinClass != null && arguments[7].equals("any");
        // The language of an expression decides that of the harness.
        boolean mayBeJava = !mayBeKotlin || !arguments[3].isEmpty();
        if (mayBeJava && inventory.isComplete()) {
            new CompileCheck(javac, arguments[2], sdk != null).mend(inventory, arguments[3]);
        }
        if (mayBeKotlin && !(mayBeJava && inventory.isComplete())) {
            inventory.askForKotlin(
                new ClassFiles(arguments[2]).usesMainDispatcher(reader.kotlinClass));
        }
        PrintStream out = new PrintStream(System.out, false, "UTF-8");
        inventory.print(out);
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
            inventory.refuse("there is no class " + className + ": give its whole name, and say "
                + "where it is with --jar, --needs or --project");
        } else if (!api.isInSdk(type)) {
            inventory.refuse(className + " is not in Android's SDK, so apps cannot use it");
        } else if (sdk == null && api.mentionsAndroid(type)) {
            inventory.askForAndroid();
        } else {
            kotlinClass = api.kotlinBinaryName(type);
            api.enter(type);
            new HarnessWriter(api, inventory, type).write(from, sdk != null);
        }
        return false;
    }
}
