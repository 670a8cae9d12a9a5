package callstar.scaffold;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.PackageElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;

/** The classes and members that a harness may use. All types are erased. */
final class Api {
    /** A method or a constructor, with the types that it has in the class that it was found in. */
    static final class Member {
        final ExecutableElement element;
        final String name;
        final List<TypeMirror> parameters = new ArrayList<>();
        final TypeMirror result;

        Member(ExecutableElement element, ExecutableType type, Types types) {
            this.element = element;
            name = element.getSimpleName().toString();
            type.getParameterTypes().forEach(each -> parameters.add(types.erasure(each)));
            result = types.erasure(type.getReturnType());
        }

        boolean is(Modifier modifier) { return element.getModifiers().contains(modifier); }

        boolean isVoid() { return result.getKind() == TypeKind.VOID; }

        String parameterName(int index) {
            return element.getParameters().get(index).getSimpleName().toString();
        }
    }

    private static final int LARGE_CLASS = 200; // methods

    private final Elements elements;
    private final Types types;
    private final SdkList sdk;
    private final Map<TypeElement, List<Member>> methods = new HashMap<>();
    private PackageElement home; // of the harness, if the class needs it to be in its package
    private boolean offersDeprecated;

    Api(ProcessingEnvironment environment, SdkList sdk) {
        elements = environment.getElementUtils();
        types = environment.getTypeUtils();
        this.sdk = sdk;
    }

    /** Adapts to the class under study. */
    void enter(TypeElement type) {
        home = isVisible(type) ? null : elements.getPackageOf(type);
        offersDeprecated = elements.isDeprecated(type);
    }

    /** The package that the harness has to declare, or "". */
    String home() { return home == null ? "" : home.getQualifiedName().toString(); }

    TypeElement find(String name) { return elements.getTypeElement(name); }

    /** Null for a primitive, an array, and a class that is missing. */
    TypeElement classOf(TypeMirror type) {
        return type.getKind() == TypeKind.DECLARED ? (TypeElement) types.asElement(type) : null;
    }

    /** The elements' type of a parameter that is a collection, or null. */
    TypeMirror elementType(Member member, int index) {
        TypeMirror type = member.element.getParameters().get(index).asType();
        if (!member.parameters.get(index).toString().matches(
                "java\\.(util\\.(Collection|List|Set)|lang\\.Iterable)")
            || type.getKind() != TypeKind.DECLARED) {
            return null;
        }
        List<? extends TypeMirror> given = ((DeclaredType) type).getTypeArguments();
        return given.isEmpty() ? raw(find("java.lang.Object")) : types.erasure(given.get(0));
    }

    TypeMirror raw(TypeElement type) { return types.erasure(type.asType()); }

    boolean isSubtype(TypeMirror type, TypeElement parent) {
        return parent != null && type.getKind() == TypeKind.DECLARED
            && types.isSubtype(types.erasure(type), raw(parent));
    }

    /** The classes of its package that a harness may use. */
    List<TypeElement> neighbours(TypeElement type) {
        return ElementFilter.typesIn(elements.getPackageOf(type).getEnclosedElements())
            .stream()
            .filter(this::isVisible)
            .sorted((a, b) -> a.toString().compareTo(b.toString()))
            .collect(Collectors.toList());
    }

    /** The class and all that it extends or implements, nearest first, without Object. */
    List<TypeElement> ancestry(TypeElement type) {
        List<TypeElement> all = new ArrayList<>();
        all.add(type);
        for (int i = 0; i < all.size(); i++) {
            for (TypeMirror parent : types.directSupertypes(all.get(i).asType())) {
                TypeElement next = classOf(parent);
                if (next != null && !all.contains(next) && !next.equals(find("java.lang.Object"))) {
                    all.add(next);
                }
            }
        }
        return all;
    }

    /** All methods that are not private, inherited ones too, in the order of the ancestry. */
    List<Member> methods(TypeElement type) {
        if (!methods.containsKey(type)) {
            methods.put(type, findMethods(type));
        }
        return new ArrayList<>(methods.get(type));
    }

    private List<Member> findMethods(TypeElement type) {
        List<Member> found = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        ElementFilter.methodsIn(find("java.lang.Object").getEnclosedElements())
            .forEach(method -> seen.add(key(member(type, method))));
        List<TypeElement> ancestry = ancestry(type);
        // What a superclass implements hides the abstract method of a nearer interface.
        ancestry.sort((a, b) -> Boolean.compare(isInterface(a), isInterface(b)));
        for (TypeElement owner : ancestry) {
            for (ExecutableElement method : ElementFilter.methodsIn(owner.getEnclosedElements())) {
                Member member = member(type, method);
                boolean inherited = owner == type || !member.is(Modifier.STATIC);
                if (inherited && !member.is(Modifier.PRIVATE) && seen.add(key(member))) {
                    found.add(member);
                }
            }
        }
        return found;
    }

    List<Member> constructors(TypeElement type) {
        return ElementFilter.constructorsIn(type.getEnclosedElements())
            .stream()
            .map(constructor -> member(type, constructor))
            .collect(Collectors.toList());
    }

    private Member member(TypeElement type, ExecutableElement method) {
        TypeMirror seen = types.asMemberOf((DeclaredType) raw(type), method);
        return new Member(method, (ExecutableType) seen, types);
    }

    private static String key(Member member) { return member.name + member.parameters; }

    static boolean isInterface(TypeElement type) { return type.getKind().isInterface(); }

    /** None unless the type is an enum. */
    static List<String> constants(TypeElement type) {
        return ElementFilter.fieldsIn(type.getEnclosedElements())
            .stream()
            .filter(field -> field.getKind() == ElementKind.ENUM_CONSTANT)
            .map(field -> field.getSimpleName().toString())
            .collect(Collectors.toList());
    }

    static boolean isAbstract(TypeElement type) {
        return type.getModifiers().contains(Modifier.ABSTRACT);
    }

    /**
     * Whether it comes from a large base class, such as that of all widgets. Few of those matter.
     */
    static boolean isFromLargeBase(Member member, TypeElement type) {
        Element owner = member.element.getEnclosingElement();
        return !owner.equals(type)
            && ElementFilter.methodsIn(owner.getEnclosedElements()).size() > LARGE_CLASS;
    }

    /** Whether it keeps anything, as opposed to only naming what a subclass has to do. */
    boolean hasState(TypeElement type) {
        return ancestry(type)
            .stream()
            .flatMap(owner -> ElementFilter.fieldsIn(owner.getEnclosedElements()).stream())
            .anyMatch(field -> !field.getModifiers().contains(Modifier.STATIC));
    }

    boolean isAccessible(Element element) {
        Set<Modifier> modifiers = element.getModifiers();
        return modifiers.contains(Modifier.PUBLIC)
            || (!modifiers.contains(Modifier.PRIVATE)
                && elements.getPackageOf(element).equals(home));
    }

    boolean isVisible(TypeElement type) {
        Element outer = type.getEnclosingElement();
        return isAccessible(type) && isInSdk(type)
            && (outer.getKind() == ElementKind.PACKAGE || isVisible((TypeElement) outer));
    }

    boolean isCallable(Member member) { return isAccessible(member.element) && isOffered(member); }

    /** Whether its authors mean it to be used, be it by a subclass only. */
    boolean isOffered(Member member) {
        return isInSdk(member) && !member.name.matches(".*[$-].*")
            && (offersDeprecated || !elements.isDeprecated(member.element));
    }

    boolean isInSdk(TypeElement type) {
        return !isFramework(type) || sdk.has(descriptor(type.asType()));
    }

    /** The SDK leaves out a method that only overrides another. */
    private boolean isInSdk(Member member) {
        TypeElement owner = (TypeElement) member.element.getEnclosingElement();
        if (!isFramework(owner)) {
            return true;
        }
        StringBuilder signature = new StringBuilder(member.name);
        member.element.getParameters().forEach(each -> signature.append(descriptor(each.asType())));
        signature.append(descriptor(member.element.getReturnType()));
        return ancestry(owner).stream().anyMatch(
            each -> sdk.has(descriptor(each.asType()) + signature));
    }

    boolean isFramework(TypeElement type) {
        return sdk != null && type.toString().matches("(android|com\\.android\\.internal)\\..*")
            && !type.toString().matches("android\\.(support|arch|databinding)\\..*");
    }

    private String internalName(TypeElement type) {
        return elements.getBinaryName(type).toString().replace('.', '/');
    }

    private String descriptor(TypeMirror generic) {
        TypeMirror type = types.erasure(generic);
        switch (type.getKind()) {
            case ARRAY:
                return "[" + descriptor(((ArrayType) type).getComponentType());
            case DECLARED:
                return "L" + internalName(classOf(type)) + ";";
            case BOOLEAN:
                return "Z";
            case LONG:
                return "J";
            default:
                return type.getKind().name().substring(0, 1);
        }
    }

    /** Null unless Kotlin's compiler has made the class. */
    String kotlinBinaryName(TypeElement type) {
        boolean isKotlin = type.getAnnotationMirrors().stream().anyMatch(
            each -> each.getAnnotationType().toString().equals("kotlin.Metadata"));
        return isKotlin ? elements.getBinaryName(type).toString() : null;
    }

    /** Whether the class cannot be used without Android's framework. */
    boolean mentionsAndroid(TypeElement type) {
        StringBuilder mentioned = new StringBuilder(" " + type.getSuperclass());
        for (Element member : type.getEnclosedElements()) {
            if (isAccessible(member)) {
                mentioned.append(' ').append(member.asType());
            }
        }
        return mentioned.toString().matches(".*[^.\\w]android\\..*");
    }
}
