package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Listeners.Listener;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/**
 * Finds arguments for calls, and for that ways to objects: constructors, factories and builders.
 */
final class Arguments {
    private static final String CONCURRENT = "java.util.concurrent.";
    private static final int DEEPEST = 2;

    /** A call with all its arguments. */
    static final class Call {
        final Member member;
        final List<String> values = new ArrayList<>();
        final Set<String> callbacks = new TreeSet<>();
        String prefix = ""; // all that stands before the arguments
        String suffix = "";
        boolean hasListener; // one that is no mere function
        boolean hasExecutor;
        int objects; // how many arguments had to be constructed
        TypeMirror missing; // a type that no value was found for

        Call(Member member) { this.member = member; }

        String text() { return prefix + "(" + String.join(", ", values) + ")" + suffix; }

        boolean hasAddress() { return text().contains("url(200)"); }
    }

    private final Api api;
    private final Outline outline;
    private final Listeners listeners;
    private final TypeElement subject;

    Arguments(Api api, Outline outline, Listeners listeners, TypeElement subject) {
        this.api = api;
        this.outline = outline;
        this.listeners = listeners;
        this.subject = subject;
    }

    Call call(String prefix, Member member) { return call(prefix, member, null, 0); }

    /** `refinement`, if it is not null, stands in for the listener's type that it extends. */
    Call call(String prefix, Member member, TypeElement refinement, int depth) {
        Call call = new Call(member);
        call.prefix = prefix;
        int count = member.parameters.size();
        for (int i = 0; i < count && call.missing == null; i++) {
            TypeMirror type = member.parameters.get(i);
            String value = sample(member, i, type);
            if (value == null && i == count - 1 && member.element.isVarArgs()) {
                type = ((ArrayType) type).getComponentType();
                value = sample(member, i, type);
            }
            if (value == null && type.getKind() == TypeKind.ARRAY) {
                value = array(member, i, ((ArrayType) type).getComponentType());
            }
            TypeElement found = api.classOf(type);
            if (value == null && found != null) {
                boolean refined = refinement != null && api.isSubtype(refinement.asType(), found);
                value = object(call, refined ? refinement : found, member.parameterName(i), depth);
            }
            call.missing = value == null ? type : null;
            call.values.add(value);
        }
        return call;
    }

    /** An array of one sample, or null. */
    private String array(Member member, int index, TypeMirror component) {
        String value = sample(member, index, component);
        TypeElement type = api.classOf(component);
        return value == null
            ? null
            : "new " + (type == null ? component : outline.name(type)) + "[] {" + value + "}";
    }

    private String sample(Member member, int index, TypeMirror type) {
        Element owner = member.element.getEnclosingElement();
        String method =
            member.name.equals("<init>") ? owner.getSimpleName().toString() : member.name;
        String parameter = member.parameterName(index);
        // Without their names, a string and a number may well be a host and a port.
        String types = member.parameters.toString();
        if (parameter.matches("arg\\d+")
            && types.matches("\\[java\\.(lang\\.String|net\\.InetAddress), int.*")) {
            parameter = index == 0 ? "host" : index == 1 ? "port" : parameter;
        }
        return Samples.find(outline, type.toString(), method, parameter);
    }

    private String object(Call call, TypeElement type, String parameter, int depth) {
        if (!api.isVisible(type)) {
            return null;
        }
        if (type.toString().matches(CONCURRENT + "(Executor|(Scheduled)?ExecutorService)")) {
            call.hasExecutor = true;
            return executor(type, !call.callbacks.isEmpty() && !call.member.name.equals("<init>"));
        }
        if (type.getKind() == ElementKind.ENUM) {
            return ElementFilter.fieldsIn(type.getEnclosedElements())
                .stream()
                .filter(field -> field.getKind() == ElementKind.ENUM_CONSTANT)
                .map(field -> outline.name(type) + "." + field.getSimpleName())
                .findFirst()
                .orElse(null);
        }
        if (listeners.isListener(type)) {
            Listener listener = listeners.of(type, parameter);
            call.callbacks.addAll(listener.callbacks);
            call.hasListener |= !listener.isFunction;
            return listener.expression;
        }
        if (depth == DEEPEST || api.isSubtype(subject.asType(), type)) {
            return null;
        }
        List<Call> ways = ways(type, depth + 1);
        ways.sort(Comparator.comparingInt(way -> way.values.size() + 2 * way.objects));
        call.objects += ways.isEmpty() ? 0 : 1 + ways.get(0).objects;
        return ways.isEmpty() ? null : ways.get(0).text();
    }

    /** A listener's executor calls it directly. Any other holds each task until a wait. */
    private String executor(TypeElement type, boolean forListener) {
        String executor = outline.name(CONCURRENT + "Executor");
        String service = outline.name(CONCURRENT + "ScheduledExecutorService");
        String make =
            outline.name(CONCURRENT + "Executors") + ".newSingleThreadScheduledExecutor()";
        outline.declare("direct", "    final " + executor + " direct = Runnable::run;");
        outline.declare("worker", "    final " + service + " worker = " + make + ";");
        outline.declare("held",
            "    final " + executor
                + " held = task -> worker.execute(() -> { hold(); task.run(); });");
        return !type.getSimpleName().contentEquals("Executor") ? "worker"
            : forListener                                      ? "direct"
                                                               : "held";
    }

    /** The calls that give an object of the type, and have all their arguments. */
    List<Call> ways(TypeElement type, int depth) {
        List<Call> ways = new ArrayList<>();
        String name = outline.name(type);
        boolean inner = type.getEnclosingElement() instanceof TypeElement
            && !type.getModifiers().contains(Modifier.STATIC);
        for (Member constructor : api.constructors(type)) {
            if (!Api.isAbstract(type) && !inner && api.isCallable(constructor)) {
                ways.add(call("new " + name, constructor, null, depth));
            }
        }
        for (Member method : api.methods(type)) {
            if (!method.is(Modifier.STATIC) || !api.isCallable(method)) {
                continue;
            }
            if (api.isSubtype(method.result, type)) {
                ways.add(call(name + "." + method.name, method, null, depth));
            } else if (finish(api.classOf(method.result), type) != null) {
                ways.add(call(name + "." + method.name, method, null, depth));
                ways.get(ways.size() - 1).suffix = finish(api.classOf(method.result), type);
            }
        }
        for (TypeElement builder : ElementFilter.typesIn(type.getEnclosedElements())) {
            String finish = finish(builder, type);
            for (Call way : finish == null ? new ArrayList<Call>() : ways(builder, depth)) {
                way.suffix += finish;
                ways.add(way);
            }
        }
        ways.removeIf(way -> way.missing != null);
        return ways;
    }

    /** The call with which a builder gives its product, or null if it is no builder of that. */
    private String finish(TypeElement builder, TypeElement product) {
        if (builder == null || !api.isVisible(builder) || !builder.toString().endsWith("Builder")) {
            return null;
        }
        return api.methods(builder)
            .stream()
            .filter(method -> api.isCallable(method) && !method.is(Modifier.STATIC))
            .filter(method -> method.parameters.isEmpty() && api.isSubtype(method.result, product))
            .map(method -> "." + method.name + "()")
            .findFirst()
            .orElse(null);
    }
}
