package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Arguments.Call;
import callstar.scaffold.Outline.Part;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;

/**
 * The methods that the trial tries. Their shape and Java's naming conventions only say in which
 * order, and in which role.
 */
final class Candidates {
    private static final int MOST_OVERLOADS = 3;
    private static final int MOST_OPERATORS = 60;

    private static final class Candidate {
        Call call;
        String method; // the callin's name in the finished harness
        String field;
        int cost; // the higher, the less likely it is to matter
    }

    private final Api api;
    private final Outline outline;
    private final Arguments arguments;
    private final Subclass subclass;
    private final List<Candidate> all = new ArrayList<>();

    /** The subclass may be null. */
    Candidates(Api api, Outline outline, Arguments arguments, Subclass subclass) {
        this.api = api;
        this.outline = outline;
        this.arguments = arguments;
        this.subclass = subclass;
    }

    /** Adds the methods of the object in this field. */
    void collect(TypeElement type, String field) {
        boolean isHandle = !all.isEmpty();
        long operators = api.methods(type).stream().filter(m -> isOperator(m, type)).count();
        for (Member method : api.methods(type)) {
            boolean extended = subclass != null && !isHandle;
            if (method.is(Modifier.STATIC) || (extended && subclass.isHook(method))
                || !(api.isCallable(method) || (extended && subclass.isNotifier(method)))) {
                continue;
            }
            if (method.element.getThrownTypes().toString().matches(
                    ".*\\.(Interrupted|Timeout)Exception.*")) {
                outline.skip(method.name, "is declared to block");
                continue;
            }
            if (operators > MOST_OPERATORS && isOperator(method, type)) {
                outline.skip(method.name, "is one of many that only derive another object");
                continue;
            }
            Call call = arguments.call(field + "." + method.name, method);
            if (call.missing != null) {
                outline.skip(method.name, "needs an argument that callstar cannot make");
                continue;
            }
            boolean taken = method.name.matches("hold|context|tearDown|quiet|err")
                || all.stream().anyMatch(
                    other -> other.method.equals(method.name) && !other.field.equals(field));
            String name = taken ? field + Text.upper(method.name) : method.name;
            add(call, name, field, type);
            if (method.parameters.toString().equals("[boolean]")) {
                Call opposite = arguments.call(call.prefix, method);
                opposite.values.set(0, "false");
                add(opposite, name + "False", field, type);
            }
        }
    }

    /** Whether the method is inherited and returns its own class, as a stream's map does. */
    private boolean isOperator(Member method, TypeElement type) {
        TypeElement result = api.classOf(method.result);
        return !method.is(Modifier.STATIC) && !type.equals(result)
            && method.element.getEnclosingElement().equals(result);
    }

    private void add(Call call, String method, String field, TypeElement type) {
        Candidate candidate = new Candidate();
        candidate.call = call;
        candidate.method = method;
        candidate.field = field;
        Member member = call.member;
        boolean isCommand = member.isVoid() || member.result.getKind() == TypeKind.BOOLEAN;
        candidate.cost = call.values.size() + 2 * call.objects + (isCommand ? 0 : 2)
            + (member.element.getEnclosingElement().equals(type) ? 0 : 1)
            + (call.callbacks.isEmpty() || call.hasListener ? 0 : 1)
            + (member.name.matches("(get|set|is|has|to|as|on|remove|unregister)[A-Z].*") ? 3 : 0);
        all.add(candidate);
    }

    private boolean showsState(Member method) {
        TypeElement result = api.classOf(method.result);
        return method.result.getKind() == TypeKind.BOOLEAN
            || (result != null && result.getKind() == ElementKind.ENUM);
    }

    private String role(Call call) {
        Member method = call.member;
        if (!call.callbacks.isEmpty()) {
            return call.hasListener ? "listener" : "function";
        }
        if (method.parameters.isEmpty() && showsState(method)
            && (method.result.getKind() != TypeKind.BOOLEAN
                || method.name.matches("(is|has|get|can|was)[A-Z].*"))) {
            return "getter";
        }
        return method.name.matches("(get|set)[A-Z].*|remove.*Listeners") ? "accessor" : "action";
    }

    void write() {
        // The main one of several methods tends to have the shortest name.
        all.sort(Comparator.<Candidate>comparingInt(candidate -> candidate.cost)
                     .thenComparingInt(candidate -> candidate.method.length()));
        Map<String, Integer> overloads = new HashMap<>();
        for (Candidate candidate : all) {
            int number = overloads.merge(candidate.method, 1, Integer::sum);
            if (number <= MOST_OVERLOADS) {
                write(candidate, candidate.method + (number == 1 ? "" : "_" + number));
            }
        }
    }

    private void write(Candidate candidate, String name) {
        Call call = candidate.call;
        Member method = call.member;
        String shown = method.name + "(" + String.join(", ", call.values) + ")";
        if (!api.isCallable(method)) {
            call.prefix = subclass.addNotifier(method, name, candidate.field);
        }
        String role = role(call);
        outline.candidate(name, candidate.method, role, call.callbacks, shown);
        if (!call.callbacks.isEmpty()) {
            outline.add(Part.CONSTRUCTOR, "setup=" + name, "        " + call.text() + ";");
        }
        boolean throwing = !method.element.getThrownTypes().isEmpty() || call.objects > 0
            || shown.contains("toURL()");
        outline.add(Part.CALLINS, "callin=" + name,
            "    @Callin " + (showsState(method) ? outline.name(method.result) : "void") + " "
                + name + "()" + (throwing ? " throws Throwable" : "") + " { "
                + (showsState(method) ? "return " : "") + call.text() + "; }");
    }
}
