package callstar.scaffold;

import callstar.scaffold.Inventory.Part;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kotlin.reflect.KCallable;
import kotlin.reflect.KFunction;
import kotlin.reflect.KMutableProperty;
import kotlin.reflect.KParameter;
import kotlin.reflect.KVisibility;
import kotlin.reflect.full.KClasses;

/** The functions and properties of a Kotlin class that the trial tries. */
final class KotlinCandidates {
    private static final String FLOW = "kotlinx.coroutines.flow.Flow";
    private static final String TAKEN = "hold|context|tearDown|quiet|err|wait|notify|elapse";
    private static final int MOST_OVERLOADS = 3; // the shortest; longer ones mostly add options
    private static final int MOST_CONSTANTS = 7; // of an enum, each of which makes a callin

    private final Inventory inventory;
    private final KotlinArguments arguments;
    private final KotlinType subject;
    private final String field;
    private final Map<String, Integer> overloads = new HashMap<>();

    KotlinCandidates(
        Inventory inventory, KotlinArguments arguments, KotlinType subject, String field) {
        this.inventory = inventory;
        this.arguments = arguments;
        this.subject = subject;
        this.field = field;
    }

    void write() {
        if (subject.as(FLOW) != null) {
            addFlow("value", field, subject);
        }
        for (KCallable<?> member : KotlinApi.members(subject.owner)) {
            if (!KotlinApi.isCallable(member)) {
                continue;
            }
            Map<String, KotlinType> known = subject.bindings();
            String callee = field + "." + KotlinApi.quote(member.getName())
                + KotlinType.angles(inventory, KotlinType.bind(member.getTypeParameters(), known));
            if (member instanceof KFunction) {
                addFunction(member, callee, known);
            } else {
                addProperty(member, callee, KotlinType.of(member.getReturnType(), known));
            }
        }
    }

    private void addProperty(KCallable<?> property, String access, KotlinType type) {
        KotlinCall call = new KotlinCall();
        String name = property.getName();
        if (type.as(FLOW) != null) {
            addFlow(name, access + (type.isNullable ? "!!" : ""), type);
        } else if (type.hasFewValues()) {
            call.text = access;
            add(name, "state", call, "fun @NAME@() = " + access);
        } else if (property instanceof KMutableProperty
            && ((KMutableProperty<?>) property).getSetter().getVisibility() == KVisibility.PUBLIC) {
            String listener = arguments.listener(call, type, name);
            call.text = access + " = " + listener;
            if (listener != null) {
                add("set" + Text.upper(name) + (name.startsWith("on") ? "Listener" : ""),
                    "arguments listener", call, "fun @NAME@() { " + call.text + " }");
            }
        }
    }

    /** The name of the candidate marks it as one that registers a listener. */
    private void addFlow(String callback, String flow, KotlinType type) {
        KotlinCall call = new KotlinCall();
        call.text = collect(callback, flow);
        call.callbacks.add(callback);
        KotlinType value = type.as(FLOW).arguments.get(0);
        if (value != null && !value.isFunction
            && (value.hasFewValues() || value.owner.isSealed())) {
            inventory.split(callback);
        }
        add("observe" + Text.upper(callback), "listener", call, "fun @NAME@() = " + call.text);
    }

    /** The flows have a scope of their own, since the class may cancel the one that it is given. */
    private String collect(String callback, String flow) {
        inventory.declare("flows", "    val flows = HarnessScope()");
        return "flows.collect(\"" + callback + "\", " + flow + ")";
    }

    private void addFunction(KCallable<?> function, String callee, Map<String, KotlinType> known) {
        String name = function.getName();
        KotlinCall call = arguments.call(callee, function, known, 0);
        if (call == null) {
            inventory.skip(name, "needs an argument that callstar cannot make");
            return;
        }
        KotlinType result = KotlinType.of(function.getReturnType(), known);
        if (call.cost == 0 && !function.isSuspend() && !result.isNullable
            && result.as(FLOW) != null) {
            addFlow(name, call.text, result);
            return;
        }
        List<KParameter> parameters = KotlinApi.parameters(function);
        KotlinType only =
            parameters.size() == 1 ? KotlinType.of(parameters.get(0).getType(), known) : null;
        List<String> constants =
            only == null || call.cost == 0 ? Collections.emptyList() : arguments.constants(only);
        if (!constants.isEmpty() && constants.size() <= MOST_CONSTANTS) {
            for (String constant : constants) {
                call.text = callee + "(" + constant + ")";
                addCall(name + "_" + constant.replaceAll(".*\\.|`", ""), function, result, call);
            }
            return;
        }
        addCall(name, function, result, call);
        if (call.text.endsWith("(true)")) {
            call.text = callee + "(false)";
            addCall(name + "False", function, result, call);
        } else if (call.work != null && !call.hasListener) {
            call.text = call.text.replace(call.work, call.failingWork);
            addCall(name + "Failing", function, result, call);
        }
    }

    private void addCall(String name, KCallable<?> function, KotlinType result, KotlinCall call) {
        boolean suspends = function.isSuspend();
        String body = result.hasFewValues() ? "= " + call.text : "{ " + call.text + " }";
        if (!result.isNullable && result.as("kotlinx.coroutines.Deferred") != null) {
            body = "{ " + call.text + ".await() }";
            suspends = true;
        } else if (!result.isNullable && result.as(FLOW) != null) {
            body = "= " + collect("@NAME@_value", call.text);
        }
        boolean isOwn = KClasses.getDeclaredMembers(subject.owner).contains(function);
        String facts = (call.cost > 0 ? " arguments" : "") + (call.hasListener ? " listener" : "")
            + (isOwn ? "" : " inherited")
            + (result.java().isEnum() && call.cost == 0 && !suspends ? " state" : "");
        add(name, facts.trim(), call, (suspends ? "suspend " : "") + "fun @NAME@() " + body);
    }

    private void add(String wish, String facts, KotlinCall call, String function) {
        boolean isTaken = wish.matches(TAKEN) || !KotlinApi.quote(wish).equals(wish);
        String name = isTaken ? field + Text.upper(wish.replaceAll("\\W", "_")) : wish;
        if (overloads.merge(name, 1, Integer::sum) > MOST_OVERLOADS) {
            return;
        }
        String id = inventory.candidate(name, facts, call.callbacks, call.text);
        if (!call.callbacks.isEmpty()) {
            String statement = function.startsWith("suspend ") ? "with(HarnessScope()) { "
                    + inventory.name("kotlinx.coroutines.launch") + " { " + call.text + " } }"
                                                               : call.text;
            inventory.add(Part.CONSTRUCTOR, "setup=" + id, "    init { " + statement + " }");
        }
        inventory.add(Part.CALLINS, "callin=" + id, "    @Callin " + function);
    }
}
