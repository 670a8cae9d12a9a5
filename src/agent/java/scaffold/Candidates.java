package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Arguments.Call;
import callstar.scaffold.Outline.Part;
import java.util.ArrayList;
import java.util.Collections;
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
    private static final int MOST_CANDIDATES = 110;
    private static final int MOST_CONSTANTS = 7;
    private static final int SMALL_CLASS = 10; // methods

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
    private boolean reactive; // it has many operators, some of which give a promise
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
            // To find that a call blocks costs a restart, which only a small class is worth.
            if (mayBlock(method)
                && (!method.parameters.isEmpty() || api.methods(type).size() > SMALL_CLASS)) {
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
            addVariants(call, name, field, type);
        }
        reactive |= operators > MOST_OPERATORS;
    }

    private static boolean mayBlock(Member method) {
        return method.element.getThrownTypes().toString().matches(
            ".*\\.(Interrupted|Timeout)Exception.*");
    }

    /** Where the only argument has few values, each makes a callin. Others only make overloads. */
    private void addVariants(Call call, String name, String field, TypeElement type) {
        Member method = call.member;
        TypeElement first =
            method.parameters.isEmpty() ? null : api.classOf(method.parameters.get(0));
        List<String> constants = first == null ? new ArrayList<>() : Api.constants(first);
        boolean alone = method.parameters.size() == 1;
        if (alone && !constants.isEmpty() && constants.size() <= MOST_CONSTANTS
            && !first.toString().startsWith("java.")) {
            for (String constant : constants) {
                add(with(call, 0, outline.name(first) + "." + constant), name + "_" + constant,
                    field, type);
            }
            return;
        }
        add(call, name, field, type);
        int flag = call.values.indexOf("true");
        if (flag >= 0) {
            add(with(call, flag, "false"), alone ? name + "False" : name, field, type);
        }
        if (alone && call.values.get(0).contains("ACTION_DOWN")) {
            add(with(call, 0, call.values.get(0).replace("_DOWN", "_UP")), name + "Up", field,
                type);
        }
    }

    private static Call with(Call call, int index, String value) {
        Call other = call.copy();
        other.values.set(index, value);
        return other;
    }

    /**
     * Some classes take their listeners through an object that a getter gives. This adds the
     * methods of those, unless the class takes listeners itself.
     */
    void collectPublishers(TypeElement type, String field) {
        if (all.stream().anyMatch(each
                -> each.call.hasListener
                    && each.method.matches("(add|set|register|subscribe).*"))) {
            return;
        }
        for (Member getter : api.methods(type)) {
            TypeElement publisher = api.classOf(getter.result);
            if (publisher == null || !getter.parameters.isEmpty() || !api.isCallable(getter)
                || getter.is(Modifier.STATIC)
                || !getter.name.matches("(get|as)[A-Z].*|future|events")
                || api.isSubtype(type.asType(), publisher)) {
                continue;
            }
            boolean isStream =
                api.methods(publisher).stream().anyMatch(each -> each.name.equals("subscribe"));
            String adds = isStream ? "subscribe" : "on[A-Z].*|add\\w*(Listener|Observer|Callback)";
            for (Member method : api.methods(publisher)) {
                if (api.isCallable(method) && method.parameters.size() == 1
                    && method.name.matches(adds)) {
                    Call call =
                        arguments.call(field + "." + getter.name + "()." + method.name, method);
                    if (call.missing == null && !call.callbacks.isEmpty()) {
                        call.hasListener = true;
                        add(call, method.name, field, publisher);
                    }
                }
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
        boolean isOwn = member.element.getEnclosingElement().equals(type);
        int distance = isOwn ? 0 : Api.isFromLargeBase(member, type) ? 7 : 1;
        boolean isCommand = member.isVoid() || member.result.getKind() == TypeKind.BOOLEAN;
        candidate.cost = call.values.size() + 2 * call.objects + (isCommand ? 0 : 2) + distance
            + (call.callbacks.isEmpty() || call.hasListener ? 0 : 1)
            + (member.name.matches("(get|set|is|has|to|as|on|remove|unregister)[A-Z].*") ? 3 : 0);
        all.add(candidate);
    }

    private boolean showsState(Member method) {
        TypeElement result = api.classOf(method.result);
        return method.result.getKind() == TypeKind.BOOLEAN
            || (result != null && result.getKind() == ElementKind.ENUM);
    }

    /**
     * Whether the method begins work whose end its result tells, as opposed to deriving a stage.
     */
    private boolean isPromise(Member method) {
        TypeElement stage = api.find("java.util.concurrent.CompletionStage");
        return !reactive && api.isSubtype(method.result, stage)
            && !api.isSubtype(method.element.getEnclosingElement().asType(), stage);
    }

    private String role(Call call) {
        Member method = call.member;
        if (!call.callbacks.isEmpty()) {
            return call.hasListener || method.name.matches("on[A-Z].*") ? "listener" : "function";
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
        int written = 0;
        for (Candidate candidate : all) {
            int number = overloads.merge(candidate.method, 1, Integer::sum);
            if (written == MOST_CANDIDATES) {
                outline.skip(candidate.method, "is one of too many");
            } else if (number <= MOST_OVERLOADS) {
                write(candidate, candidate.method + (number == 1 ? "" : "_" + number));
                written++;
            }
        }
        if (outline.lines().stream().anyMatch(line -> line.text.contains("file(\"data\")"))) {
            writeFileChange();
        }
    }

    /** A class that watches a file needs somebody to change that. */
    private void writeFileChange() {
        String stream = outline.name("java.io.FileOutputStream");
        outline.candidate("changeFile", "changeFile", "action", Collections.emptySet(),
            "writes to the file that the class was given");
        outline.add(Part.CALLINS, "callin=changeFile",
            "    @Callin void changeFile() throws Throwable {",
            "        try (" + stream + " out = new " + stream
                + "(file(\"data\"), true)) { out.write('\\n'); }",
            "    }");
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
            || shown.contains("toURL()") || call.prefix.contains("().");
        if (isPromise(method)) {
            call.suffix = ".whenComplete((result, error) -> report(error == null ? \"" + name
                + "_done\" : \"" + name + "_failed\"))";
        }
        outline.add(Part.CALLINS, "callin=" + name,
            "    @Callin " + (showsState(method) ? outline.name(method.result) : "void") + " "
                + name + "()" + (throwing ? " throws Throwable" : "") + " { "
                + (showsState(method) ? "return " : "") + call.text() + "; }");
    }
}
