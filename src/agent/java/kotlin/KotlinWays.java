package callstar.scaffold;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kotlin.jvm.JvmClassMappingKt;
import kotlin.reflect.KCallable;
import kotlin.reflect.KClass;
import kotlin.reflect.KFunction;
import kotlin.reflect.KTypeParameter;
import kotlin.reflect.KTypeProjection;
import kotlin.reflect.full.KClasses;

/** The ways to an object in Kotlin: a singleton, constructors, factories and builders. */
final class KotlinWays {
    private final Inventory inventory;
    private final ClassFiles files;
    private final KotlinArguments arguments;

    KotlinWays(Inventory inventory, ClassFiles files, KotlinArguments arguments) {
        this.inventory = inventory;
        this.files = files;
        this.arguments = arguments;
    }

    /** Those with a listener come first, and then the plainest. */
    List<KotlinCall> find(KotlinType type, int depth) {
        List<KotlinCall> ways = new ArrayList<>();
        if (!KotlinApi.isPublic(type.owner) || type.arguments.contains(null)) {
            return ways;
        }
        if (Arrays.stream(type.java().getFields())
                .anyMatch(each -> each.getName().equals("INSTANCE"))) {
            ways.add(new KotlinCall());
            ways.get(0).text = type.className(inventory);
            return ways;
        }
        boolean isConcrete =
            !type.owner.isAbstract() && !type.owner.isSealed() && !type.owner.isInner();
        for (KFunction<?> constructor : type.owner.getConstructors()) {
            if (isConcrete && KotlinApi.isCallable(constructor)) {
                ways.add(
                    arguments.call(type.plain(inventory), constructor, type.bindings(), depth));
            }
        }
        addFactories(ways, type, depth);
        for (KClass<?> nested : type.owner.getNestedClasses()) {
            if ("Builder".equals(nested.getSimpleName())) {
                addBuilt(ways, KotlinType.of(JvmClassMappingKt.getJavaClass(nested)), type, depth);
            }
        }
        for (KClass<?> subclass : type.owner.getSealedSubclasses()) {
            ways.addAll(find(KotlinType.of(JvmClassMappingKt.getJavaClass(subclass)), depth));
        }
        ways.removeIf(way -> way == null);
        ways.sort(Comparator.<KotlinCall, Boolean>comparing(way -> !way.hasListener)
                      .thenComparingInt(way -> way.cost));
        return ways;
    }

    private void addFactories(List<KotlinCall> ways, KotlinType type, int depth) {
        String prefix = type.className(inventory) + ".";
        KClass<?> companion = KClasses.getCompanionObject(type.owner);
        if (KotlinApi.isPublic(companion)) {
            for (KCallable<?> member : KotlinApi.members(companion)) {
                if (member instanceof KFunction && KotlinApi.isCallable(member)
                    && type.owner.equals(member.getReturnType().getClassifier())) {
                    ways.add(produce(prefix + member.getName(), member, type, depth));
                }
            }
        } else {
            for (KFunction<?> factory : KotlinApi.staticFactories(type.java(), type.java())) {
                ways.add(produce(prefix + factory.getName(), factory, type, depth));
            }
        }
        String home = type.java().getName().replaceFirst("[^.]*$", "");
        for (Class<?> file : files.topLevelBeside(type.java())) {
            for (KFunction<?> factory : KotlinApi.staticFactories(file, type.java())) {
                ways.add(produce(inventory.name(home + factory.getName()), factory, type, depth));
            }
        }
    }

    /** A factory's type parameters are those of its product, where its result names them. */
    private KotlinCall produce(String callee, KCallable<?> factory, KotlinType type, int depth) {
        Map<String, KotlinType> known = new HashMap<>();
        List<KTypeProjection> given = factory.getReturnType().getArguments();
        for (int i = 0; i < Math.min(given.size(), type.arguments.size()); i++) {
            Object named =
                given.get(i).getType() == null ? null : given.get(i).getType().getClassifier();
            if (named instanceof KTypeParameter) {
                known.put(((KTypeParameter) named).getName(), type.arguments.get(i));
            } else if (named != null && !named.equals(type.arguments.get(i).owner)) {
                return null;
            }
        }
        String angles =
            KotlinType.angles(inventory, KotlinType.bind(factory.getTypeParameters(), known));
        return factory.isSuspend() ? null : arguments.call(callee + angles, factory, known, depth);
    }

    private void addBuilt(List<KotlinCall> ways, KotlinType builder, KotlinType type, int depth) {
        for (KCallable<?> finish : KotlinApi.members(builder.owner)) {
            if (finish instanceof KFunction && KotlinApi.isCallable(finish)
                && KotlinApi.parameters(finish).isEmpty()
                && type.owner.equals(finish.getReturnType().getClassifier())) {
                for (KotlinCall way : find(builder, depth)) {
                    way.text += "." + finish.getName() + "()";
                    ways.add(way);
                }
            }
        }
    }
}
