package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Arguments.Call;
import callstar.scaffold.Inventory.Part;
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

/** The methods that the trial tries. */
final class Candidates {
    private static final int MOST_OVERLOADS = 3; // the shortest; longer ones mostly add options
    private static final int MOST_OPERATORS = 60; // only a reactive library's base class has more
    private static final int MOST_CONSTANTS = 7; // of an enum, each of which makes a callin
    private static final int SMALL_CLASS = 10; // methods

    private static final class Candidate {
        Call call;
        String method; // the callin's name in the finished harness
        String field;
        String facts;
    }

    private final Api api;
    private final Inventory inventory;
    private final Arguments arguments;
    private final Subclass subclass;
    private boolean reactive; // it has many operators, some of which give a promise
    private final List<Candidate> all = new ArrayList<>();

    /** The subclass may be null. */
    Candidates(Api api, Inventory inventory, Arguments arguments, Subclass subclass) {
        this.api = api;
        this.inventory = inventory;
        this.arguments = arguments;
        this.subclass = subclass;
    }

    /** Adds the methods of the object in this field. */
    void collect(TypeElement type, String field) {
        boolean isHandle = !all.isEmpty();
        findResults(type);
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
                inventory.skip(method.name, "is declared to block");
                continue;
            }
            if (operators > MOST_OPERATORS && isOperator(method, type)) {
                inventory.skip(method.name, "is one of many that only derive another object");
                continue;
            }
            Call call = arguments.call(field + "." + method.name, method);
            if (call.missing != null) {
                inventory.skip(method.name, "needs an argument that callstar cannot make");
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

    /**
     * What a method returns is kept if it is of a library's type, and another method takes that.
     */
    private void findResults(TypeElement type) {
        for (Member giver : api.methods(type)) {
            TypeElement result = api.classOf(giver.result);
            if (result != null && api.isCallable(giver) && api.isVisible(result)
                && !giver.is(Modifier.STATIC) && !giver.name.matches("(get|to|as)[A-Z].*")
                && !showsState(giver) && !result.toString().startsWith("java.")
                && !result.equals(type) && !arguments.results.containsKey(result)
                && api.methods(type).stream().anyMatch(taker
                    -> taker.parameters.toString().equals("[" + result + "]")
                        && !taker.result.equals(giver.result))) {
                String field = inventory.newField("last" + result.getSimpleName());
                inventory.declare(field, "    " + inventory.name(result) + " " + field + ";");
                arguments.results.put(result, field);
            }
        }
    }

    private static boolean mayBlock(Member method) {
        return method.name.matches("(await|blocking)([A-Z].*)?")
            || method.element.getThrownTypes().toString().matches(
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
                add(with(call, 0, inventory.name(first) + "." + constant), name + "_" + constant,
                    field, type);
            }
            return;
        }
        add(call, name, field, type);
        int flag = call.values.indexOf("true");
        if (flag >= 0) {
            add(with(call, flag, "false"), alone ? name + "False" : name, field, type);
        }
        if (!call.hasListener && call.values.contains(call.work)) {
            add(with(call, call.values.indexOf(call.work), call.failingWork), name + "Failing",
                field, type);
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
        candidate.facts = (call.values.isEmpty() ? "" : " arguments")
            + (call.hasListener ? " listener" : "")
            + (member.element.getEnclosingElement().equals(type) ? "" : " inherited")
            + (Api.isFromLargeBase(member, type) ? " distant" : "");
        boolean isEnum = showsState(member) && member.result.getKind() != TypeKind.BOOLEAN;
        candidate.facts += isEnum && call.values.isEmpty() ? " state" : "";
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

    /** The plainest call tends to be the main one, and one that returns an object a query. */
    private static int cost(Call call) {
        boolean isCommand =
            call.member.isVoid() || call.member.result.getKind() == TypeKind.BOOLEAN;
        return call.values.size() + 2 * call.objects + (isCommand ? 0 : 2);
    }

    void write() {
        all.sort(Comparator.<Candidate>comparingInt(candidate -> cost(candidate.call))
                     .thenComparingInt(candidate -> candidate.method.length()));
        Map<String, Integer> overloads = new HashMap<>();
        for (Candidate candidate : all) {
            if (overloads.merge(candidate.method, 1, Integer::sum) <= MOST_OVERLOADS) {
                write(candidate);
            }
        }
        if (inventory.lines().stream().anyMatch(line -> line.text.contains("file(\"data\")"))) {
            writeFileChange();
        }
    }

    /** A class that watches a file needs somebody to change that. */
    private void writeFileChange() {
        String stream = inventory.name("java.io.FileOutputStream");
        String id = inventory.candidate("changeFile", "", Collections.emptySet(),
            "writes to the file that the class was given");
        inventory.add(Part.CALLINS, "callin=" + id, "    @Callin void @NAME@() throws Throwable {",
            "        try (" + stream + " out = new " + stream
                + "(file(\"data\"), true)) { out.write('\\n'); }",
            "    }");
    }

    private void write(Candidate candidate) {
        Call call = candidate.call;
        Member method = call.member;
        String shown = method.name + "(" + String.join(", ", call.values) + ")";
        String id =
            inventory.candidate(candidate.method, candidate.facts.trim(), call.callbacks, shown);
        if (!api.isCallable(method)) {
            call.prefix = subclass.addNotifier(method, id, candidate.field);
        }
        if (!call.callbacks.isEmpty()) {
            inventory.add(Part.CONSTRUCTOR, "setup=" + id, "        " + call.text() + ";");
        }
        boolean throwing = !method.element.getThrownTypes().isEmpty() || call.objects > 0
            || shown.contains("toURL()") || call.prefix.contains("().");
        String kept = arguments.results.get(api.classOf(method.result));
        if (isPromise(method)) {
            call.suffix =
                ".whenComplete((result, error) -> report(error == null ? \"@NAME@_done\" : \"@NAME@_failed\"))";
        } else if (kept != null) {
            call.prefix = kept + " = " + call.prefix;
        }
        inventory.add(Part.CALLINS, "callin=" + id,
            "    @Callin " + (showsState(method) ? inventory.name(method.result) : "void")
                + " @NAME@()" + (throwing ? " throws Throwable" : "") + " { "
                + (showsState(method) ? "return " : "") + call.text() + "; }");
    }
}
