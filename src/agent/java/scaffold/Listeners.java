package callstar.scaffold;

import callstar.scaffold.Api.Member;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** Implementations of the types that a class calls back, which report each call. */
final class Listeners {
    private static final String SUFFIX =
        ".*(Listener|Callbacks?|Observer|Handler|Subscriber|Receiver)";
    private static final int MOST_HANDLE_METHODS = 3;

    static final class Listener {
        String expression;
        final Set<String> callbacks = new TreeSet<>();
        /** Its type is for any use, as Runnable is, and says nothing about this class. */
        boolean isFunction;
        /** If it is work that the class runs, the expression for a twin that throws. */
        String failing;
    }

    /**
     * The fields that keep what a listener is given to control its subscription with. Their methods
     * are candidates too.
     */
    final Map<TypeElement, String> handles = new LinkedHashMap<>();

    /** Gives a new object of a type, or null. */
    Function<TypeMirror, String> products = type -> null;

    private final Api api;
    private final Inventory inventory;
    private final TypeElement subject;
    private final Map<String, Listener> made = new HashMap<>();

    Listeners(Api api, Inventory inventory, TypeElement subject) {
        this.api = api;
        this.inventory = inventory;
        this.subject = subject;
    }

    private List<Member> reported(TypeElement type) {
        boolean all = Api.isInterface(type) || type.toString().matches(SUFFIX);
        return api.methods(type)
            .stream()
            .filter(method -> !method.is(Modifier.STATIC) && !method.is(Modifier.FINAL))
            .filter(method
                -> method.is(Modifier.ABSTRACT)
                    || (all && method.isVoid() && api.isCallable(method) && !isFunction(type)))
            .collect(Collectors.toList());
    }

    private boolean isFunction(TypeElement type) {
        List<Member> open = api.methods(type);
        open.removeIf(method -> !method.is(Modifier.ABSTRACT));
        return open.size() == 1 && !open.get(0).name.matches("on[A-Z].*")
            && (!type.toString().matches(SUFFIX) || type.toString().startsWith("java.lang."));
    }

    boolean isListener(TypeElement type) {
        boolean open = Api.isAbstract(type)
            || (type.toString().matches(SUFFIX) && !api.hasState(type)
                && !type.getModifiers().contains(Modifier.FINAL));
        if (!open || type.equals(subject) || !api.isVisible(type)
            || api.isSubtype(type.asType(), api.find("java.lang.Iterable"))) {
            return false;
        }
        List<Member> methods = reported(type);
        long queries = methods.stream().filter(Listeners::isQuery).count();
        return superArguments(type) != null && !methods.isEmpty()
            && (isFunction(type) || isFactory(type) || (queries == 0 && !api.hasState(type))
                || (type.toString().matches(SUFFIX) && 2 * queries <= methods.size()));
    }

    /** The class calls on a factory of the user's as it would on a listener. */
    private static boolean isFactory(TypeElement type) {
        return Api.isInterface(type)
            && type.toString().matches("(?!javax?\\.|android\\.).*Factory");
    }

    /** Samples for the shortest constructor that has them, or null. */
    private String superArguments(TypeElement type) {
        String best = Api.isInterface(type) ? "" : null;
        for (Member constructor : api.constructors(type)) {
            List<String> values = new ArrayList<>();
            for (TypeMirror parameter : constructor.parameters) {
                values.add(Samples.find(
                    inventory, parameter.toString(), "", constructor.parameterName(values.size())));
            }
            String text = String.join(", ", values);
            if (!values.contains(null) && !constructor.is(Modifier.PRIVATE)
                && (best == null || text.length() < best.length())) {
                best = text;
            }
        }
        return best;
    }

    private static boolean isQuery(Member method) {
        return !method.isVoid() && !method.name.matches("on[A-Z].*")
            && (method.result.getKind() != TypeKind.BOOLEAN || method.parameters.isEmpty());
    }

    /** The interfaces beside a listener's that extend it, which a class may test for. */
    List<TypeElement> refinements(TypeElement type) {
        List<TypeElement> found = api.neighbours(type);
        found.removeIf(each
            -> each.equals(type) || !Api.isInterface(each) || !api.isSubtype(each.asType(), type)
                || !isListener(each));
        return found;
    }

    /** A function is shared by all that take its type, unless its parameter names an event. */
    Listener of(TypeElement type, String parameter) {
        boolean hasOneMethod =
            reported(type).size() == 1 && !reported(type).get(0).name.matches("on[A-Z].*");
        String event = hasOneMethod && parameter.matches("on[A-Z]\\w*") ? parameter : "";
        String key = type + " " + event;
        if (!made.containsKey(key)) {
            made.put(key, make(type, event));
        }
        return made.get(key);
    }

    private Listener make(TypeElement type, String event) {
        Listener listener = new Listener();
        listener.isFunction = isFunction(type);
        String name = inventory.name(type);
        String field =
            inventory.newField(event.isEmpty() ? Text.lower(type.getSimpleName()) : event);
        List<String> body = new ArrayList<>();
        boolean plain = Api.isInterface(type) && !listener.isFunction && event.isEmpty();
        for (Member method : reported(type)) {
            String callback = event.isEmpty() ? method.name : event;
            String before = keepHandles(method) + (isWork(type, method) ? "hold(); " : "");
            plain &= before.isEmpty() && !isFactory(type)
                && (method.isVoid() || method.result.getKind().isPrimitive());
            listener.callbacks.add(callback);
            String result = isFactory(type) ? products.apply(method.result) : null;
            body.add("        " + Text.override(inventory, method, before, callback, result));
        }
        listener.expression = field;
        if (plain) {
            inventory.declare(
                field, "    final " + name + " " + field + " = listener(" + name + ".class);");
            return listener;
        }
        // One that keeps a state of its own, as a timer's task does, may be good for one use only.
        boolean fresh = api.hasState(type) && listener.isFunction;
        listener.expression += fresh ? "()" : "";
        String head = "new " + name + "(" + superArguments(type) + ") {";
        body.add(0,
            fresh ? "    " + name + " " + field + "() { return " + head
                  : "    final " + name + " " + field + " = " + head);
        body.add(fresh ? "    }; }" : "    };");
        inventory.declare(field, body.toArray(new String[0]));
        if (listener.isFunction && isWork(type, reported(type).get(0))) {
            String twin = "failing" + Text.upper(field);
            listener.failing = listener.expression.replace(field, twin);
            body.set(0, body.get(0).replace(" " + field, " " + twin));
            body.set(1,
                body.get(1).replaceFirst(
                    "( return .*;)? }$", " throw new RuntimeException(\"on purpose\"); }"));
            inventory.declare(twin, body.toArray(new String[0]));
        }
        return listener;
    }

    /** Work on another thread has to last until a wait, or no callin could come before its end. */
    private boolean isWork(TypeElement type, Member method) {
        return isFunction(type) && method.parameters.isEmpty();
    }

    private String keepHandles(Member method) {
        StringBuilder statements = new StringBuilder();
        for (int i = 0; i < method.parameters.size(); i++) {
            TypeMirror parameter = method.parameters.get(i);
            TypeElement type = api.classOf(parameter);
            if (type == null || !isHandle(type)) {
                continue;
            }
            String field = handles.computeIfAbsent(
                type, key -> inventory.newField(Text.lower(key.getSimpleName())));
            inventory.declare(field, "    volatile " + inventory.name(type) + " " + field + ";");
            statements.append(field + " = " + Text.parameter(i) + "; ");
        }
        return statements.toString();
    }

    private boolean isHandle(TypeElement type) {
        List<Member> methods = api.methods(type);
        methods.removeIf(method -> method.is(Modifier.STATIC));
        return Api.isInterface(type) && api.isVisible(type) && !isFunction(type)
            && !api.isSubtype(subject.asType(), type) && methods.size() <= MOST_HANDLE_METHODS
            && methods.stream().noneMatch(method -> method.name.matches("on[A-Z].*"))
            && methods.stream().anyMatch(method -> method.isVoid() && method.parameters.isEmpty());
    }
}
