package callstar.scaffold;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kotlin.reflect.KCallable;
import kotlin.reflect.KParameter;

/** Finds the arguments for calls in Kotlin. One with a default is left out, with few exceptions. */
final class KotlinArguments {
    private static final int DEEPEST = 2; // objects inside the arguments of objects
    /** With these, the class's coroutines run on the main thread, and so the same each time. */
    private static final String SCHEDULERS = "kotlinx\\.coroutines\\.Coroutine(Scope|Dispatcher)"
        + "|kotlin\\.coroutines\\.CoroutineContext";

    final KotlinWays ways;
    private final Inventory inventory;
    private final KotlinListeners listeners;
    private final KotlinType subject;

    KotlinArguments(Inventory inventory, ClassFiles files, KotlinType subject) {
        this.inventory = inventory;
        this.subject = subject;
        ways = new KotlinWays(inventory, files, this);
        listeners = new KotlinListeners(
            inventory, type -> value(new KotlinCall(), type, "", "", DEEPEST - 1));
    }

    /** `callee` is all that stands before the parentheses. Null if an argument cannot be made. */
    KotlinCall call(String callee, KCallable<?> member, Map<String, KotlinType> known, int depth) {
        KotlinCall call = new KotlinCall();
        List<String> values = new ArrayList<>();
        boolean needsNames = false;
        for (KParameter parameter : KotlinApi.parameters(member)) {
            KotlinType type = KotlinType.of(parameter.getType(), known);
            if (parameter.isVararg()) {
                type = type.arguments.isEmpty() ? null : type.arguments.get(0);
            }
            String name = String.valueOf(parameter.getName());
            boolean isWanted = !parameter.isOptional() || overridesDefault(type, name, depth);
            String value = isWanted ? value(call, type, callee, name, depth) : null;
            if (value == null && !parameter.isOptional() && !parameter.isVararg()) {
                return null;
            }
            if (value != null && !(needsNames && parameter.isVararg())) {
                values.add(needsNames ? KotlinApi.quote(name) + " = " + value : value);
            }
            needsNames |= value == null || parameter.isVararg();
        }
        call.cost += values.size();
        call.text = callee + "(" + String.join(", ", values) + ")";
        return call;
    }

    /** A default would hide the callbacks, or run them on a thread of its own. */
    private boolean overridesDefault(KotlinType type, String name, int depth) {
        return type != null
            && (type.name().matches(SCHEDULERS) || (depth == 0 && listeners.isTold(type, name)));
    }

    /** The value for a property that holds a listener, or null if it holds none. */
    String listener(KotlinCall call, KotlinType type, String name) {
        return listeners.isTold(type, name) ? object(call, type, name, 0) : null;
    }

    /** Null if none can be made. */
    private String value(KotlinCall call, KotlinType type, String callee, String name, int depth) {
        if (type == null) {
            return null;
        }
        String value = sample(type, callee.replaceAll("<.*|.*\\.", ""), name);
        if (value == null && depth <= DEEPEST) {
            value = object(call, type, name, depth);
        }
        return value == null && type.isNullable ? "null" : value;
    }

    /** The rows for Java's types serve too, since Kotlin only leaves out `new`. */
    private String sample(KotlinType type, String method, String name) {
        String value = Samples.find(inventory, type.name(), method, name);
        if (value == null && !type.java().isArray()) {
            value = Samples.find(inventory, type.java().getName(), method, name);
        }
        return value == null ? null : value.replaceAll("\\bnew (?=\\w)", "");
    }

    private String object(KotlinCall call, KotlinType type, String name, int depth) {
        if (type.name().matches("kotlin\\.(Array|collections\\.(Collection|Iterable|List|Set))")) {
            String element = value(call, type.arguments.get(0), "", name, depth);
            String maker = type.name().matches(".*(Array|Set)")
                ? Text.lower(type.owner.getSimpleName())
                : "list";
            return maker + "Of(" + (element == null ? "" : element) + ")";
        }
        if (type.is("kotlinx.coroutines.flow.Flow")) {
            String element = value(call, type.arguments.get(0), "", name, depth);
            return element == null ? null
                                   : inventory.name("kotlinx.coroutines.flow.flow") + " { "
                    + listeners.delay() + "; emit(" + element + ") }";
        }
        if (type.isFunction) {
            return listeners.lambda(call, type, name);
        }
        if (!KotlinApi.isPublic(type.owner) || type.java() == subject.java()) {
            return null;
        }
        if (type.java().isEnum()) {
            return constants(type).stream().findFirst().orElse(null);
        }
        if (listeners.canImplement(type)) {
            return listeners.implement(call, type);
        }
        List<KotlinCall> found = depth < DEEPEST ? ways.find(type, depth + 1) : new ArrayList<>();
        if (found.isEmpty()) {
            return null;
        }
        call.include(found.get(0));
        return found.get(0).text;
    }

    /** An enum's constants. They are read from its fields, so that none of its code runs. */
    List<String> constants(KotlinType type) {
        List<String> found = new ArrayList<>();
        for (Field field : type.java().getDeclaredFields()) {
            if (field.isEnumConstant()) {
                found.add(type.className(inventory) + "." + KotlinApi.quote(field.getName()));
            }
        }
        return found;
    }
}
