package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Listeners.Listener;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
        String work, failingWork; // a value that the class runs, and its twin that throws
        int objects; // how many arguments had to be constructed
        TypeMirror missing; // a type that no value was found for

        Call(Member member) { this.member = member; }

        Call copy() {
            Call other = new Call(member);
            other.values.addAll(values);
            other.callbacks.addAll(callbacks);
            other.prefix = prefix;
            other.suffix = suffix;
            other.hasListener = hasListener;
            other.hasExecutor = hasExecutor;
            other.objects = objects;
            other.missing = missing;
            return other;
        }

        String text() { return prefix + "(" + String.join(", ", values) + ")" + suffix; }

        boolean hasAddress() { return text().contains("url(200)"); }
    }

    /** The fields that keep what one method of the subject has returned, for another. */
    final Map<TypeElement, String> results = new HashMap<>();

    private final Api api;
    private final Inventory inventory;
    private final Listeners listeners;
    private final TypeElement subject;
    private final Implementations implementations;

    Arguments(Api api, Inventory inventory, Listeners listeners, TypeElement subject) {
        this.api = api;
        this.inventory = inventory;
        this.listeners = listeners;
        this.subject = subject;
        implementations = new Implementations(api, inventory, subject);
        listeners.products = this::product;
    }

    /** What a factory returns. Each is a new object, since a class may tell them apart. */
    private String product(TypeMirror type) {
        TypeElement found = api.classOf(type);
        if (found == null || listeners.isListener(found)) {
            return null;
        }
        String value = found.toString().equals("java.lang.Object")
            ? "\"item\""
            : object(new Call(null), found, "", 1);
        return value == null ? null : value.replace("\"item\"", "new Object()");
    }

    Call call(String prefix, Member member) { return call(prefix, member, null, 0); }

    /** `refinement`, if it is not null, stands in for the listener's type that it extends. */
    Call call(String prefix, Member member, TypeElement refinement, int depth) {
        Call call = new Call(member);
        call.prefix = prefix;
        for (int i = 0; i < member.parameters.size() && call.missing == null; i++) {
            String value = value(call, i, member.parameters.get(i), refinement, depth);
            call.missing = value == null ? member.parameters.get(i) : null;
            // An old and a new value have to differ.
            call.values.add(value != null && call.values.contains(value)
                    ? value.replaceAll("^\"(item|text)\"$", "\"other\"")
                    : value);
        }
        return call;
    }

    /** An array or a collection has one element, so that the class has something to work on. */
    private String value(Call call, int index, TypeMirror type, TypeElement refinement, int depth) {
        Member member = call.member;
        String value = sample(member, index, type);
        if (value != null) {
            return value;
        }
        if (type.getKind() == TypeKind.ARRAY) {
            TypeMirror component = ((ArrayType) type).getComponentType();
            value = value(call, index, component, refinement, depth);
            boolean isLast = index == member.parameters.size() - 1 && member.element.isVarArgs();
            return value == null || isLast
                ? value
                : "new " + inventory.name(component) + "[] {" + value + "}";
        }
        TypeMirror element =
            type == member.parameters.get(index) ? api.elementType(member, index) : null;
        if (element != null) {
            value = value(call, index, element, refinement, depth);
            String kind = type.toString().endsWith("Set") ? "HashSet" : "ArrayList";
            return "new " + inventory.name("java.util." + kind) + "("
                + (value == null ? ""
                                 : inventory.name("java.util.Arrays") + ".asList(" + value + ")")
                + ")";
        }
        TypeElement found = api.classOf(type);
        boolean refined = refinement != null && api.isSubtype(refinement.asType(), found);
        return found == null
            ? null
            : object(call, refined ? refinement : found, member.parameterName(index), depth);
    }

    private String sample(Member member, int index, TypeMirror type) {
        Element owner = member.element.getEnclosingElement();
        String method = member.name.equals("<init>") || member.is(Modifier.STATIC)
            ? owner.getSimpleName() + member.name.replace("<init>", "")
            : member.name;
        String parameter = member.parameterName(index);
        // Without their names, a string and a number may well be a host and a port.
        String types = member.parameters.toString();
        if (parameter.matches("arg\\d+")
            && types.matches("\\[java\\.(lang\\.String|net\\.InetAddress), int.*")) {
            parameter = index == 0 ? "host" : index == 1 ? "port" : parameter;
        }
        return Samples.find(inventory, type.toString(), method, parameter);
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
            return Api.constants(type)
                .stream()
                .map(constant -> inventory.name(type) + "." + constant)
                .findFirst()
                .orElse(null);
        }
        if (listeners.isListener(type)) {
            boolean namesEvent =
                call.member.name.matches("on[A-Z].*") && call.member.parameters.size() == 1;
            Listener listener = listeners.of(type, namesEvent ? call.member.name : parameter);
            call.callbacks.addAll(listener.callbacks);
            call.hasListener |= !listener.isFunction;
            if (listener.failing != null) {
                call.work = listener.expression;
                call.failingWork = listener.failing;
            }
            return listener.expression;
        }
        if (type.equals(subject)) {
            return null;
        }
        if (depth == 0 && results.containsKey(type)) {
            return results.get(type);
        }
        String constant = implementations.constant(type);
        if (depth == DEEPEST || (constant != null && Api.isAbstract(type))) {
            return constant;
        }
        List<Call> ways = ways(type, depth + 1);
        if (ways.isEmpty() && constant == null) {
            implementations.classes(type).forEach(each -> ways.addAll(ways(each, depth + 1)));
        }
        if (ways.isEmpty()) {
            return constant;
        }
        Call best = Collections.min(
            ways, Comparator.comparingInt(way -> way.values.size() + 2 * way.objects));
        call.objects += 1 + best.objects;
        call.callbacks.addAll(best.callbacks);
        return best.text();
    }

    /** A listener's executor calls it directly. Any other holds each task until a wait. */
    private String executor(TypeElement type, boolean forListener) {
        String executor = inventory.name(CONCURRENT + "Executor");
        String service = inventory.name(CONCURRENT + "ScheduledExecutorService");
        String make =
            inventory.name(CONCURRENT + "Executors") + ".newSingleThreadScheduledExecutor()";
        inventory.declare("direct", "    final " + executor + " direct = Runnable::run;");
        inventory.declare("worker", "    final " + service + " worker = " + make + ";");
        inventory.declare("held",
            "    final " + executor
                + " held = task -> worker.execute(() -> { hold(); task.run(); });");
        return !type.getSimpleName().contentEquals("Executor") ? "worker"
            : forListener                                      ? "direct"
                                                               : "held";
    }

    /** The calls that give an object of the type, and have all their arguments. */
    List<Call> ways(TypeElement type, int depth) {
        List<Call> ways = new ArrayList<>();
        String name = inventory.name(type);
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
                Call begin = call(name + "." + method.name, method, null, depth);
                addBuilt(ways, begin, api.classOf(method.result), type, depth);
            }
        }
        for (TypeElement builder : ElementFilter.typesIn(type.getEnclosedElements())) {
            if (finish(builder, type) != null) {
                ways(builder, depth).forEach(begin -> addBuilt(ways, begin, builder, type, depth));
            }
        }
        ways.removeIf(way -> way.missing != null);
        return ways;
    }

    /**
     * Adds the builder's plain product, and one with the listeners and the file or URL that it
     * takes.
     */
    private void addBuilt(
        List<Call> ways, Call plain, TypeElement builder, TypeElement product, int depth) {
        Call full = plain.copy();
        Set<String> given = new TreeSet<>();
        for (Member setter : api.methods(builder)) {
            if (!api.isCallable(setter) || setter.is(Modifier.STATIC)
                || setter.parameters.size() != 1
                || !api.isSubtype(builder.asType(), api.classOf(setter.result)) || depth > 0) {
                continue;
            }
            Call call = call("." + setter.name, setter, null, DEEPEST);
            String kind = call.missing != null                          ? ""
                : call.hasListener                                      ? call.callbacks.toString()
                : call.hasAddress() || call.text().endsWith("(sample)") ? "source"
                                                                        : "";
            if (!kind.isEmpty() && given.add(kind)) {
                full.suffix += call.text();
                full.hasListener |= call.hasListener;
            }
        }
        for (Call way : given.isEmpty() ? Arrays.asList(plain) : Arrays.asList(plain, full)) {
            way.suffix += finish(builder, product);
            ways.add(way);
        }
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
