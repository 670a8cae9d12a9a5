package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Arguments.Call;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeMirror;

/** The ways to an object of the class under study, the likeliest first. The trial picks one. */
final class Ways {
    private static final int MOST_WAYS = 8;
    private static final int MOST_HINTS = 8;

    private final Api api;
    private final Arguments arguments;
    private final Listeners listeners;
    private final TypeElement type;

    Ways(Api api, Arguments arguments, Listeners listeners, TypeElement type) {
        this.api = api;
        this.arguments = arguments;
        this.listeners = listeners;
        this.type = type;
    }

    /** The subclass may be null. */
    List<Call> find(Subclass subclass) {
        List<Call> ways = arguments.ways(type, 0);
        for (Member constructor :
            subclass == null ? new ArrayList<Member>() : subclass.constructors()) {
            ways.add(arguments.call("new " + Subclass.NAME, constructor));
        }
        ways.removeIf(way -> way.missing != null);
        // Where an address can be given, an object without one would use a default of its own.
        if (ways.stream().anyMatch(Call::hasAddress)) {
            ways.removeIf(way -> !way.hasAddress());
        }
        // A factory that takes a function gives an object that is already at some work of ours.
        if (!ways.stream().allMatch(Ways::startsWork)) {
            ways.removeIf(Ways::startsWork);
        }
        ways.sort(Comparator.comparingInt(Ways::cost));
        if (!ways.isEmpty() && !ways.get(0).prefix.equals("new " + Subclass.NAME)) {
            ways.addAll(1, refine(ways.get(0)));
        }
        return ways.subList(0, Math.min(ways.size(), MOST_WAYS));
    }

    private static boolean startsWork(Call way) {
        return !way.prefix.startsWith("new ") && !way.hasListener && !way.callbacks.isEmpty();
    }

    /** A listener makes callbacks visible, and our own executor makes them repeatable. */
    private static int cost(Call way) {
        boolean isFactory = !way.prefix.startsWith("new ");
        return 2 * way.values.size() + 4 * way.objects + (isFactory ? 3 : 0)
            - (way.hasListener ? 10 : 0) - (way.hasExecutor && !isFactory ? 6 : 0);
    }

    private List<Call> refine(Call way) {
        List<Call> more = new ArrayList<>();
        for (TypeMirror parameter : way.member.parameters) {
            TypeElement listener = api.classOf(parameter instanceof ArrayType
                    ? ((ArrayType) parameter).getComponentType()
                    : parameter);
            if (!way.hasListener || listener == null || !listeners.isListener(listener)) {
                continue;
            }
            for (TypeElement refinement : listeners.refinements(listener)) {
                more.add(arguments.call(way.prefix, way.member, refinement, 0));
                more.get(more.size() - 1).suffix = way.suffix;
            }
        }
        return more;
    }

    /** Says why there is no way, and what in the class's package may give an object. */
    String explain() {
        List<String> hints = new ArrayList<>();
        for (TypeElement other : api.neighbours(type)) {
            boolean fits = !Api.isAbstract(other) && api.isSubtype(other.asType(), type);
            for (Member constructor : api.constructors(other)) {
                if (fits && api.isCallable(constructor)) {
                    hints.add("new " + other + describe(constructor));
                }
            }
            for (Member method : api.methods(other)) {
                boolean isStatic = method.is(Modifier.STATIC);
                if (api.isCallable(method) && api.isSubtype(method.result, type)
                    && (isStatic || !api.isSubtype(other.asType(), type))) {
                    hints.add(other + (isStatic ? "." : "#") + method.name + describe(method));
                }
            }
        }
        hints.sort(Comparator.comparingInt(String::length));
        String why = Api.isInterface(type) ? " is an interface"
            : Api.isAbstract(type) && !api.hasState(type)
            ? " is abstract, and has no behaviour of its own"
            : " has no constructor, factory or builder that callstar can find arguments for";
        return type + why + ": say how to get an object, with --from EXPRESSION"
            + (hints.isEmpty() ? "" : "\nThese give one:\n  ")
            + hints.stream().limit(MOST_HINTS).collect(Collectors.joining("\n  "));
    }

    private static String describe(Member member) {
        return member.parameters.stream()
            .map(each -> each.toString().replaceAll("\\w+\\.", ""))
            .collect(Collectors.joining(", ", "(", ")"));
    }
}
