package callstar.scaffold;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import kotlin.reflect.KCallable;
import kotlin.reflect.KClass;
import kotlin.reflect.KFunction;
import kotlin.reflect.KParameter;
import kotlin.reflect.KVisibility;
import kotlin.reflect.jvm.ReflectJvmMapping;

/** The members that a harness in Kotlin may use. */
final class KotlinApi {
    private static final String OF_ANY_OBJECT = "equals|hashCode|toString|copy|component\\d+";
    private static final String KEYWORDS = "as|break|class|continue|do|else|for|fun|if|in|interface"
        + "|is|object|package|return|super|this|throw|try|typealias|typeof|val|var|when|while";

    private KotlinApi() {}

    static String quote(String name) {
        return name.matches(KEYWORDS) || !name.matches("\\w+") ? "`" + name + "`" : name;
    }

    static boolean isPublic(KClass<?> type) {
        return type != null && type.getVisibility() == KVisibility.PUBLIC;
    }

    static boolean isCallable(KCallable<?> member) {
        return member.getVisibility() == KVisibility.PUBLIC
            && !member.getName().matches(OF_ANY_OBJECT)
            && member.getAnnotations().stream().noneMatch(each -> each instanceof kotlin.Deprecated)
            && member.getParameters().stream().noneMatch(
                each -> each.getKind() == KParameter.Kind.EXTENSION_RECEIVER);
    }

    static List<KParameter> parameters(KCallable<?> member) {
        return member.getParameters()
            .stream()
            .filter(each -> each.getKind() == KParameter.Kind.VALUE)
            .collect(Collectors.toList());
    }

    /** The functions and properties of an object, in an order that is the same each time. */
    static List<KCallable<?>> members(KClass<?> type) {
        return type.getMembers()
            .stream()
            .filter(each -> each.getParameters().size() > parameters(each).size())
            .sorted(Comparator.<KCallable<?>, String>comparing(KCallable::getName)
                        .thenComparing(each -> parameters(each).size())
                        .thenComparing(Object::toString))
            .collect(Collectors.toList());
    }

    /** The static and the top-level functions in the class file that give the product. */
    static List<KFunction<?>> staticFactories(Class<?> holder, Class<?> product) {
        List<KFunction<?>> found = new ArrayList<>();
        for (Method method : holder.getDeclaredMethods()) {
            if (Modifier.isStatic(method.getModifiers()) && !method.isSynthetic()
                && Modifier.isPublic(method.getModifiers())
                && product.isAssignableFrom(method.getReturnType())) {
                found.add(ReflectJvmMapping.getKotlinFunction(method));
            }
        }
        found.removeIf(each -> each == null || !isCallable(each));
        found.sort(Comparator.comparing(Object::toString));
        return found;
    }
}
