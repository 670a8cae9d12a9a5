package callstar.scaffold;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import kotlin.reflect.KCallable;
import kotlin.reflect.KFunction;
import kotlin.reflect.KMutableProperty;
import kotlin.reflect.KParameter;

/** Lambdas and objects in Kotlin that a class calls back, which report each call. */
final class KotlinListeners {
    private static final String SUFFIX = ".*(Listener|Callbacks?|Observer|Handler|Subscriber)";
    private static final String EVENT = "on[A-Z]\\w*";
    private static final int MOST_STUBS = 6; // a larger interface is no mere source of data

    private final Inventory inventory;
    private final Function<KotlinType, String> results;
    private final Map<String, KotlinCall> made = new HashMap<>();

    /** `results` gives a value of a type, or null. */
    KotlinListeners(Inventory inventory, Function<KotlinType, String> results) {
        this.inventory = inventory;
        this.results = results;
    }

    String delay() { return inventory.name("kotlinx.coroutines.delay") + "(100)"; }

    private static KotlinType result(KotlinType function) {
        return function.arguments.get(function.arguments.size() - 1);
    }

    /** Whether a parameter is there to be told of events. */
    boolean isTold(KotlinType type, String name) {
        if (!type.isFunction) {
            return type.name().matches(SUFFIX) && canImplement(type);
        }
        return result(type) != null && result(type).isUnit() && !configures(type)
            && (name.matches(EVENT) || Text.upper(name).matches(SUFFIX));
    }

    /** Such a block only sets the options of its receiver. */
    private static boolean configures(KotlinType function) {
        return function.hasReceiver && !function.isSuspend && result(function).isUnit();
    }

    String lambda(KotlinCall call, KotlinType type, String name) {
        String value = results.apply(result(type));
        if (value == null || configures(type)) {
            return value == null ? null : "{}";
        }
        int count = type.arguments.size() - (type.hasReceiver ? 2 : 1);
        String head = count > 1 ? String.join(", ", Collections.nCopies(count, "_")) + " -> " : "";
        boolean isTold = isTold(type, name);
        String start = "{ " + head + report(name, type.isSuspend && !isTold);
        String text = start + (result(type).isUnit() ? "" : "; " + value) + " }";
        call.callbacks.add(name);
        call.hasListener |= isTold;
        if (!isTold && (count == 0 || type.isSuspend)) {
            call.work = text;
            call.failingWork = start + "; error(\"on purpose\") }";
        }
        return text;
    }

    /** Suspending work reports its start and then lasts, so that a callin can come inside it. */
    private String report(String callback, boolean isWork) {
        return "report(\"" + callback + "\")" + (isWork ? "; " + delay() : "");
    }

    /** The interfaces of Kotlin, Java and Android promise more than a stub would keep. */
    boolean canImplement(KotlinType type) {
        if (!type.java().isInterface() || type.owner.isSealed() || type.arguments.contains(null)) {
            return false;
        }
        long open = KotlinApi.members(type.owner).stream().filter(KCallable::isAbstract).count();
        return type.name().matches(SUFFIX) || type.is("java.lang.Runnable")
            || (open <= MOST_STUBS && !type.name().matches("(javax?|kotlinx?|android)\\..*"));
    }

    /** The field that holds the implementation, or null if a result cannot be made. */
    String implement(KotlinCall call, KotlinType type) {
        String text = type.plain(inventory);
        if (!made.containsKey(text)) {
            made.put(text, null); // One of its results may be of its own type.
            made.put(text, declare(type));
        }
        KotlinCall found = made.get(text);
        if (found == null) {
            return null;
        }
        call.callbacks.addAll(found.callbacks);
        call.hasListener |= found.hasListener;
        return found.text;
    }

    private KotlinCall declare(KotlinType type) {
        KotlinCall listener = new KotlinCall();
        listener.hasListener = type.name().matches(SUFFIX);
        List<String> lines = new ArrayList<>();
        for (KCallable<?> member : KotlinApi.members(type.owner)) {
            boolean isEvent = member instanceof KFunction && KotlinApi.isCallable(member)
                && (listener.hasListener || member.getName().matches(EVENT))
                && KotlinType.of(member.getReturnType(), type.bindings()).isUnit();
            if (!member.isAbstract() && !isEvent) {
                continue;
            }
            String line = override(member, type.bindings(), isEvent);
            if (line == null) {
                return null;
            }
            lines.add("        override " + line);
            if (member instanceof KFunction) {
                listener.callbacks.add(member.getName());
            }
        }
        listener.text = inventory.newField(Text.lower(type.owner.getSimpleName()));
        lines.add(0,
            "    val " + KotlinApi.quote(listener.text) + " = object : " + type.plain(inventory)
                + " {");
        lines.add("    }");
        inventory.declare(listener.text, lines.toArray(new String[0]));
        return listener;
    }

    private String override(KCallable<?> member, Map<String, KotlinType> known, boolean isEvent) {
        KotlinType result = KotlinType.of(member.getReturnType(), known);
        String value = member.getTypeParameters().isEmpty() ? results.apply(result) : null;
        if (value == null) {
            return null;
        }
        String name = KotlinApi.quote(member.getName());
        String declared = result.isUnit() ? "" : ": " + result.text(inventory);
        if (!(member instanceof KFunction)) {
            return (member instanceof KMutableProperty ? "var " : "val ") + name + declared + " = "
                + value;
        }
        List<String> parameters = new ArrayList<>();
        for (KParameter parameter : KotlinApi.parameters(member)) {
            parameters.add(KotlinApi.quote(String.valueOf(parameter.getName())) + ": "
                + KotlinType.of(parameter.getType(), known).text(inventory));
        }
        return (member.isSuspend() ? "suspend fun " : "fun ") + name + "("
            + String.join(", ", parameters) + ")" + declared + " { "
            + report(member.getName(), member.isSuspend() && !isEvent)
            + (result.isUnit() ? "" : "; return " + value) + " }";
    }
}
