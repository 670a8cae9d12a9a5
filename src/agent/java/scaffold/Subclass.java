package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Inventory.Part;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;

/**
 * The least subclass of a class that is made to be extended. The methods that the class calls on it
 * are callbacks, and the protected ones that it would call on the class can be callins.
 */
final class Subclass {
    static final String NAME = "Subclass";
    private static final int FEW_OPEN = 3;
    private static final String USED = "used=" + NAME;

    private final Api api;
    private final Inventory inventory;
    private final TypeElement type;
    private final Set<Object> declared = new HashSet<>();

    Subclass(Api api, Inventory inventory, TypeElement type) {
        this.api = api;
        this.inventory = inventory;
        this.type = type;
    }

    /**
     * An abstract class that keeps nothing, or leaves most of its methods open, has no behaviour:
     * only our own stub would be learned.
     */
    boolean isWorthwhile() {
        List<Member> methods = api.methods(type);
        methods.removeIf(each -> each.is(Modifier.STATIC) || !each.is(Modifier.PUBLIC));
        long open = methods.stream().filter(each -> each.is(Modifier.ABSTRACT)).count();
        return !Api.isInterface(type) && !type.getModifiers().contains(Modifier.FINAL)
            && api.hasState(type) && (open <= FEW_OPEN || 2 * open < methods.size())
            && (Api.isAbstract(type) || api.methods(type).stream().anyMatch(this::isHook));
    }

    boolean isHook(Member method) {
        if (method.is(Modifier.ABSTRACT)) {
            return true;
        }
        if (method.is(Modifier.FINAL) || method.is(Modifier.STATIC) || !method.isVoid()
            || !api.isOffered(method) || Api.isFromLargeBase(method, type)) {
            return false;
        }
        boolean announces = method.name.matches("(on|before|after)[A-Z].*|done");
        return method.is(Modifier.PROTECTED)
            ? announces || (Api.isAbstract(type) && method.name.matches("do[A-Z].*"))
            : announces && method.is(Modifier.PUBLIC) && Api.isAbstract(type);
    }

    boolean isNotifier(Member method) {
        return Api.isAbstract(type) && method.is(Modifier.PROTECTED) && method.isVoid()
            && !isHook(method) && api.isOffered(method);
    }

    List<Member> constructors() {
        List<Member> all = api.constructors(type);
        all.removeIf(
            each -> !api.isCallable(each) && !(each.is(Modifier.PROTECTED) && api.isOffered(each)));
        return all;
    }

    void open() {
        inventory.add(Part.SUBCLASS, USED, "",
            "    class " + NAME + " extends " + inventory.name(type) + " {");
    }

    /** Adds the constructor that the way of this name calls. */
    void addConstructor(Member constructor, String way) {
        // The compile check has all lines at once, and must not see two of one signature.
        String conditions = USED + " runs=" + way;
        if (declared.add(constructor.element)) {
            inventory.add(Part.SUBCLASS, conditions,
                "        " + NAME + Text.parameters(inventory, constructor)
                    + Text.throwsClause(inventory, constructor) + " { super"
                    + Text.parameters(null, constructor) + "; }");
        }
    }

    /** Gives what a callin has to call, since it cannot call a protected method itself. */
    String addNotifier(Member method, String callin, String field) {
        String name = "call" + Text.upper(method.name);
        inventory.add(Part.SUBCLASS, USED + " runs=" + callin,
            "        void " + name + Text.parameters(inventory, method)
                + Text.throwsClause(inventory, method) + " { " + method.name
                + Text.parameters(null, method) + "; }");
        return "((" + NAME + ") " + field + ")." + name;
    }

    void close() {
        for (Member method : api.methods(type)) {
            if (!isHook(method)) {
                continue;
            }
            boolean open = method.is(Modifier.ABSTRACT);
            String before = open && !method.name.startsWith("on") ? "hold(); " : "";
            inventory.add(Part.SUBCLASS, open ? USED : USED + " came=" + method.name,
                "        "
                    + (open ? Text.override(inventory, method, before, method.name, null)
                            : Text.extend(inventory, method)));
        }
        inventory.add(Part.SUBCLASS, USED, "    }");
    }
}
