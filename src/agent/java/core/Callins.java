package callstar;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The callins of a harness class. Reflection knows no source order, so they are sorted by name. */
final class Callins {
    private final Map<String, Method> methods = new TreeMap<>();
    private final Map<String, String> variants = new HashMap<>(); // by the step as it is sent
    private Suspending suspending; // if a callin is a suspend function

    Callins(Class<?> harness) {
        for (Class<?> type = harness; type != Harness.class; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                if (method.isAnnotationPresent(Callin.class) && !method.isSynthetic()) {
                    add(method);
                }
            }
        }
        if (methods.isEmpty()) {
            throw new HarnessError(
                harness.getName() + " has no callin: mark a method with @Callin");
        }
    }

    private void add(Method method) {
        Callin callin = method.getAnnotation(Callin.class);
        String name = Words.encode(nameOf(method));
        Method other = methods.get(name);
        if (other != null && other.getDeclaringClass() != method.getDeclaringClass()) {
            return; // A subclass has replaced it.
        }
        String place = method.getDeclaringClass().getName() + "." + method.getName();
        if (other != null || name.equals("wait")) {
            throw new HarnessError(place + ": the name " + name
                + " is taken: give it another with @Callin(name = \"...\")");
        }
        List<Class<?>> types = new ArrayList<>(Arrays.asList(method.getParameterTypes()));
        if (Suspending.isSuspend(method)) {
            types.remove(types.size() - 1);
            suspending = Suspending.load();
        }
        if (!types.equals(Collections.nCopies(callin.value().length == 0 ? 0 : 1, String.class))) {
            throw new HarnessError(place
                + ": a callin takes no argument, or one String where it has "
                + "variants, as in @Callin({\"good\", \"bad\"})");
        }
        method.setAccessible(true);
        methods.put(name, method);
        for (String variant : callin.value()) {
            if (variant.isEmpty()
                || variants.put(name + "/" + Words.encode(variant), variant) != null) {
                throw new HarnessError(place + ": each variant needs a name of its own");
            }
        }
    }

    /** Kotlin adds a hyphen and a hash to the name of a function that returns a value class. */
    private static String nameOf(Method method) {
        String given = method.getAnnotation(Callin.class).name();
        int hyphen = method.getName().indexOf('-');
        if (!given.isEmpty()) {
            return given;
        }
        return hyphen > 0 ? method.getName().substring(0, hyphen) : method.getName();
    }

    /** The callbacks that end the suspend functions. */
    List<String> ends() {
        List<String> ends = new ArrayList<>();
        for (Method method : methods.values()) {
            if (Suspending.isSuspend(method)) {
                Collections.addAll(
                    ends, nameOf(method) + Outcome.DONE, nameOf(method) + Outcome.FAILED);
            }
        }
        return ends;
    }

    /** The callin lines of the greeting. */
    List<String> declarations() {
        List<String> lines = new ArrayList<>();
        for (Map.Entry<String, Method> entry : methods.entrySet()) {
            StringBuilder line = new StringBuilder("callin ").append(entry.getKey());
            for (String variant : entry.getValue().getAnnotation(Callin.class).value()) {
                line.append(' ').append(Words.encode(variant));
            }
            lines.add(line.toString());
        }
        return lines;
    }

    /** The method of a step such as open/missing. */
    Method find(String step) {
        int slash = step.indexOf('/');
        Method method = methods.get(slash < 0 ? step : step.substring(0, slash));
        boolean hasVariants =
            method != null && method.getAnnotation(Callin.class).value().length > 0;
        if (method == null || (hasVariants ? !variants.containsKey(step) : slash >= 0)) {
            throw new HarnessError("the harness has no callin " + step);
        }
        return method;
    }

    boolean has(String name) { return methods.containsKey(name); }

    Outcome call(Harness harness, String step) {
        Method method = find(step);
        String variant = variants.get(step);
        Object[] arguments = variant == null ? new Object[0] : new Object[] {variant};
        if (suspending != null && Suspending.isSuspend(method)) {
            suspending.start(nameOf(method), harness, method, arguments);
            return Outcome.began(Words.encode(nameOf(method)));
        }
        try {
            Object result = method.invoke(harness, arguments);
            return method.getReturnType() == void.class ? Outcome.OK : Outcome.returned(result);
        } catch (InvocationTargetException wrapper) {
            harness.run.inspect(step, wrapper.getCause());
            return Outcome.threw(wrapper.getCause());
        } catch (IllegalAccessException e) {
            throw new HarnessError("cannot call " + step, e);
        }
    }
}
