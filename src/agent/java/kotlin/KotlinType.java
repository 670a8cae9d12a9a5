package callstar.scaffold;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import kotlin.jvm.JvmClassMappingKt;
import kotlin.reflect.KClass;
import kotlin.reflect.KType;
import kotlin.reflect.KTypeParameter;
import kotlin.reflect.KTypeProjection;
import kotlin.reflect.full.KClasses;

/** A type as a harness writes it, in which a class stands for each type parameter. */
final class KotlinType {
    private static final KClass<?> STRING = JvmClassMappingKt.getKotlinClass(String.class);

    final KClass<?> owner; // null for the type of a suspend function
    final List<KotlinType> arguments = new ArrayList<>(); // null stands for a star
    boolean isNullable;
    /** Of a function's type, whose arguments are its receiver, its parameters and its result. */
    boolean isFunction, isSuspend, hasReceiver;

    private KotlinType(KClass<?> owner) { this.owner = owner; }

    static KotlinType of(Class<?> type) {
        KotlinType made = new KotlinType(JvmClassMappingKt.getKotlinClass(type));
        made.owner.getTypeParameters().forEach(each -> made.arguments.add(choose(each)));
        return made;
    }

    /** `known` has the classes that are chosen already, by the names of the type parameters. */
    static KotlinType of(KType type, Map<String, KotlinType> known) {
        if (type.getClassifier() instanceof KTypeParameter) {
            KTypeParameter parameter = (KTypeParameter) type.getClassifier();
            KotlinType chosen = known.containsKey(parameter.getName())
                ? known.get(parameter.getName())
                : choose(parameter);
            return chosen == null ? null : chosen.orNull(type.isMarkedNullable());
        }
        KotlinType made = new KotlinType((KClass<?>) type.getClassifier());
        made.isNullable = type.isMarkedNullable();
        for (KTypeProjection argument : type.getArguments()) {
            made.arguments.add(argument.getType() == null ? null : of(argument.getType(), known));
        }
        made.isFunction = made.owner == null || made.name().matches("kotlin\\.Function\\d+");
        if (made.isFunction) {
            made.readFunction(type);
        }
        return made;
    }

    /** Up to 2.2, reflection has no class for a suspend function. Later its text says `suspend`. */
    private void readFunction(KType type) {
        isSuspend = owner == null || type.toString().matches("\\(?suspend .*");
        hasReceiver = type.getAnnotations().stream().anyMatch(
            each -> each instanceof kotlin.ExtensionFunctionType);
        int last = arguments.size() - 1;
        KotlinType continuation = isSuspend && last > 0 ? arguments.get(last - 1) : null;
        if (continuation != null && continuation.is("kotlin.coroutines.Continuation")) {
            arguments.remove(last);
            arguments.set(last - 1, continuation.arguments.get(0));
        }
    }

    /** String if it will do, and otherwise the bound. */
    private static KotlinType choose(KTypeParameter parameter) {
        KotlinType bound = of(
            parameter.getUpperBounds().get(0), Collections.singletonMap(parameter.getName(), null));
        return bound == null || bound.java().isAssignableFrom(String.class) ? new KotlinType(STRING)
                                                                            : bound;
    }

    private KotlinType orNull(boolean wanted) {
        if (!wanted || isFunction) {
            return this;
        }
        KotlinType copy = new KotlinType(owner);
        copy.arguments.addAll(arguments);
        copy.isNullable = true;
        return copy;
    }

    /** What its class's type parameters stand for, by their names. */
    Map<String, KotlinType> bindings() {
        Map<String, KotlinType> known = new HashMap<>();
        List<KTypeParameter> parameters = owner.getTypeParameters();
        for (int i = 0; i < Math.min(parameters.size(), arguments.size()); i++) {
            if (arguments.get(i) != null) {
                known.put(parameters.get(i).getName(), arguments.get(i));
            }
        }
        return known;
    }

    Class<?> java() {
        return owner == null ? kotlin.Function.class : JvmClassMappingKt.getJavaClass(owner);
    }

    String name() { return owner == null ? "" : String.valueOf(owner.getQualifiedName()); }

    boolean is(String name) { return name().equals(name); }

    boolean isUnit() { return is("kotlin.Unit"); }

    /** Whether a value can stand for a state in a typestate. */
    boolean hasFewValues() { return is("kotlin.Boolean") || java().isEnum(); }

    /** This type as the one of that name which it extends, or null. */
    KotlinType as(String ancestor) {
        if (isFunction || is(ancestor)) {
            return isFunction ? null : this;
        }
        return KClasses.getAllSupertypes(owner)
            .stream()
            .filter(each -> each.getClassifier() instanceof KClass)
            .filter(each -> ancestor.equals(((KClass<?>) each.getClassifier()).getQualifiedName()))
            .map(each -> of(each, bindings()))
            .findFirst()
            .orElse(null);
    }

    /** The class's name, which is imported if it needs to be. */
    String className(Inventory inventory) {
        if (name().matches("kotlin\\.(collections\\.)?[A-Z][\\w.]*")) {
            return name().replaceFirst("^[a-z.]+", "");
        }
        Class<?> outer = java().getEnclosingClass();
        return outer == null ? inventory.name(name())
                             : of(outer).className(inventory) + "." + owner.getSimpleName();
    }

    /** The type's text without a question mark. */
    String plain(Inventory inventory) {
        if (!isFunction) {
            return className(inventory) + angles(inventory, arguments);
        }
        int first = hasReceiver ? 1 : 0, last = arguments.size() - 1;
        return (isSuspend ? "suspend " : "")
            + (hasReceiver ? join(inventory, arguments.subList(0, 1)) + "." : "") + "("
            + join(inventory, arguments.subList(first, last)) + ") -> "
            + join(inventory, arguments.subList(last, last + 1));
    }

    String text(Inventory inventory) {
        if (!isNullable) {
            return plain(inventory);
        }
        return isFunction ? "(" + plain(inventory) + ")?" : plain(inventory) + "?";
    }

    static String angles(Inventory inventory, List<KotlinType> types) {
        return types.isEmpty() ? "" : "<" + join(inventory, types) + ">";
    }

    private static String join(Inventory inventory, List<KotlinType> types) {
        return types.stream()
            .map(each -> each == null ? "*" : each.text(inventory))
            .collect(Collectors.joining(", "));
    }

    /** The classes for a function's own type parameters, which are added to the known ones. */
    static List<KotlinType> bind(List<KTypeParameter> parameters, Map<String, KotlinType> known) {
        return parameters.stream()
            .map(each -> known.computeIfAbsent(each.getName(), name -> choose(each)))
            .collect(Collectors.toList());
    }
}
