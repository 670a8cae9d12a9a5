package callstar.finish;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * Writes subclasses whose methods go to a callstar.ListenerSink. It is an annotation processor so
 * as to see types as javac does, with their type arguments filled in.
 */
@SupportedAnnotationTypes("*")
final class Subclasses extends AbstractProcessor {
    private final Map<String, Class<?>> wanted;
    private Elements elements;
    private Types types;

    private Subclasses(Map<String, Class<?>> wanted) { this.wanted = wanted; }

    /** Takes the classes by the names of their subclasses. The compiler prints what goes wrong. */
    static boolean compile(Map<String, Class<?>> wanted, List<String> options) {
        List<String> anyClass = Collections.singletonList(Object.class.getName());
        JavaCompiler.CompilationTask task =
            ToolProvider.getSystemJavaCompiler().getTask(null, null, null, options, anyClass, null);
        task.setProcessors(Collections.singleton(new Subclasses(wanted)));
        return task.call();
    }

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        elements = processingEnv.getElementUtils();
        types = processingEnv.getTypeUtils();
        wanted.forEach((name, type) -> {
            try (Writer out = processingEnv.getFiler().createSourceFile(name).openWriter()) {
                out.write(source(name, type.getCanonicalName()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        wanted.clear(); // javac calls this again for the sources that it has been given.
        return false;
    }

    private String source(String fullName, String superName) {
        TypeElement type = elements.getTypeElement(superName);
        int dot = fullName.lastIndexOf('.');
        String name = fullName.substring(dot + 1);
        StringBuilder methods = new StringBuilder();
        Set<String> callbacks = new TreeSet<>();
        List<ExecutableElement> members = ElementFilter.methodsIn(elements.getAllMembers(type));
        for (ExecutableElement method : members) {
            if (isCallback(method)
                && members.stream().noneMatch(other -> elements.overrides(other, method, type))) {
                callbacks.add("\"" + method.getSimpleName() + "\"");
                methods.append(override(method, type));
            }
        }
        return (dot < 0 ? "" : "package " + fullName.substring(0, dot) + ";\n")
            + "@callstar.Callbacks({" + String.join(", ", callbacks) + "})\n"
            + "public final class " + name + " extends " + superName + " {\n"
            + "private final callstar.ListenerSink sink;\n"
            + "public " + name + "(callstar.ListenerSink sink) throws Throwable {\n"
            + "super(" + superArguments(type) + "); this.sink = sink; }\n" + methods + "}\n";
    }

    private static boolean isCallback(ExecutableElement method) {
        Set<Modifier> modifiers = method.getModifiers();
        boolean canOverride = !modifiers.contains(Modifier.FINAL)
            && !modifiers.contains(Modifier.STATIC) && !modifiers.contains(Modifier.PRIVATE);
        return modifiers.contains(Modifier.ABSTRACT)
            || (canOverride && method.getReturnType().getKind() == TypeKind.VOID
                && method.getSimpleName().toString().matches("on[A-Z].*"));
    }

    /** The signature as a subclass of the raw type has to write it. */
    private ExecutableType signature(ExecutableElement member, TypeElement type) {
        DeclaredType raw = (DeclaredType) types.erasure(type.asType());
        return (ExecutableType) types.erasure(types.asMemberOf(raw, member));
    }

    /** The sink is still null while the constructor of the class runs. */
    private String override(ExecutableElement method, TypeElement type) {
        ExecutableType signature = signature(method, type);
        StringJoiner parameters = new StringJoiner(", ");
        StringJoiner arguments = new StringJoiner(", ");
        for (int i = 0; i < signature.getParameterTypes().size(); i++) {
            parameters.add(signature.getParameterTypes().get(i) + " a" + i);
            arguments.add("a" + i);
        }
        TypeMirror result = signature.getReturnType();
        return "public " + result + " " + method.getSimpleName() + "(" + parameters + ") {\n"
            + "if (sink != null) sink.call(\"" + method.getSimpleName() + "\", new Object[] {"
            + arguments + "});\n"
            + (result.getKind() == TypeKind.VOID ? "" : "return " + zero(result) + ";") + "}\n";
    }

    /** Zeros for the constructor with the fewest parameters, as in ContentObserver(null). */
    private String superArguments(TypeElement type) {
        StringJoiner zeros = new StringJoiner(", ");
        ElementFilter.constructorsIn(type.getEnclosedElements())
            .stream()
            .filter(constructor -> !constructor.getModifiers().contains(Modifier.PRIVATE))
            .min(Comparator.comparing(constructor -> constructor.getParameters().size()))
            .ifPresent(constructor
                -> signature(constructor, type)
                       .getParameterTypes()
                       .forEach(parameter -> zeros.add(zero(parameter))));
        return zeros.toString();
    }

    private static String zero(TypeMirror type) {
        if (type.getKind() == TypeKind.BOOLEAN) {
            return "false";
        }
        return "(" + type + ") " + (type.getKind().isPrimitive() ? "0" : "null");
    }
}
