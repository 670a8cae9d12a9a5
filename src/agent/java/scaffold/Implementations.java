package callstar.scaffold;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.util.ElementFilter;

/** What a library has of its own for a parameter whose type is an interface or is abstract. */
final class Implementations {
    private static final int MOST_CLASSES = 6;
    /** These do their work on the caller's thread, and so the same each time. */
    private static final String PLAIN = "(?i).*(immediate|direct|synchronous|default|simple).*";

    private final Api api;
    private final Inventory inventory;
    private final TypeElement subject;

    Implementations(Api api, Inventory inventory, TypeElement subject) {
        this.api = api;
        this.inventory = inventory;
        this.subject = subject;
    }

    private List<TypeElement> subtypes(TypeElement type) {
        List<TypeElement> found = api.neighbours(type);
        api.neighbours(subject).stream().filter(each -> !found.contains(each)).forEach(found::add);
        found.removeIf(each -> each.equals(subject) || !api.isSubtype(each.asType(), type));
        found.sort(
            Comparator.<TypeElement, Boolean>comparing(each -> !each.toString().matches(PLAIN))
                .thenComparingInt(each -> api.ancestry(each).size()));
        return found;
    }

    /** A constant or a singleton of the type, or null. */
    String constant(TypeElement type) {
        List<TypeElement> owners = new ArrayList<>();
        owners.add(type);
        owners.addAll(Api.isAbstract(type) ? subtypes(type) : new ArrayList<>());
        for (TypeElement owner : owners) {
            for (VariableElement field : ElementFilter.fieldsIn(owner.getEnclosedElements())) {
                if (field.getModifiers().contains(Modifier.STATIC) && api.isAccessible(field)
                    && api.isSubtype(field.asType(), type) && !api.isFramework(owner)) {
                    return inventory.name(owner) + "." + field.getSimpleName();
                }
            }
        }
        return null;
    }

    /** The classes beside the type or the subject that extend it, the plainest first. */
    List<TypeElement> classes(TypeElement type) {
        return subtypes(type)
            .stream()
            .filter(each -> Api.isAbstract(type) && !Api.isAbstract(each))
            .limit(MOST_CLASSES)
            .collect(Collectors.toList());
    }
}
