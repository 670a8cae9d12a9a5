package callstar.scaffold;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** The harness's lines with their conditions, and its candidates. */
final class Inventory {
    /** The parts of the source, in their order. */
    enum Part { PACKAGE, IMPORTS, HEAD, FIELDS, CONSTRUCTOR, CALLINS, TEAR_DOWN, SUBCLASS, END }

    static final class Line {
        final Part part;
        final String conditions;
        final String text;

        Line(Part part, String conditions, String text) {
            this.part = part;
            this.conditions = conditions;
            this.text = text;
        }

        /** What its last condition is about. */
        String subject() { return conditions.substring(conditions.lastIndexOf('=') + 1); }
    }

    final String harness;
    final boolean isKotlin;
    private final Set<String> splits = new TreeSet<>();
    private final List<Line> lines = new ArrayList<>();
    private final Map<String, String[]> candidates = new LinkedHashMap<>();
    private final Map<String, String> skipped = new LinkedHashMap<>();
    private final Map<String, String> imports = new HashMap<>();
    private final Set<String> fields = new HashSet<>();
    private String refusal = "problem\tthe class cannot be read; a library that it needs may be "
        + "missing, which --jar or --needs gives";

    Inventory(String harness, boolean isKotlin) {
        this.harness = harness;
        this.isKotlin = isKotlin;
        for (String taken : new String[] {harness, "Harness", "AndroidHarness", "Callin",
                 "Callbacks", "Receiver", "HarnessScope", Subclass.NAME}) {
            imports.put(taken, "");
        }
    }

    void complete() { refusal = null; }

    boolean isComplete() { return refusal == null; }

    void refuse(String why) { refusal = "problem\t" + why.replace("\n", "\nproblem\t"); }

    void askForAndroid() { refusal = "android"; }

    void askForKotlin(boolean usesMainDispatcher) {
        refusal = usesMainDispatcher ? "kotlin\tmain" : "kotlin";
    }

    void askForJava() { refusal = "java"; }

    /** The callback's values are few, and stand for states. */
    void split(String callback) { splits.add(callback); }

    void add(Part part, String conditions, String... texts) {
        for (String text : texts) {
            lines.add(new Line(part, conditions, text));
        }
    }

    /** A name for a field that no other has. */
    String newField(String wish) {
        String name = wish;
        while (!fields.add(name) || javax.lang.model.SourceVersion.isKeyword(name)) {
            name += "_";
        }
        return name;
    }

    /** Adds lines among the fields, which are in the harness only if it mentions the word. */
    void declare(String word, String... texts) {
        if (lines.stream().noneMatch(
                line -> line.part == Part.FIELDS && line.conditions.equals("used=" + word))) {
            add(Part.FIELDS, "used=" + word, texts);
        }
    }

    /** Gives the candidate's id. */
    String candidate(String method, String facts, Set<String> callbacks, String call) {
        String id = "call" + candidates.size();
        candidates.put(id, new String[] {id, method, facts, String.join(" ", callbacks), call});
        return id;
    }

    boolean hasWay() {
        return candidates.values().stream().anyMatch(each -> each[2].equals("way"));
    }

    void skip(String method, String reason) { skipped.putIfAbsent(method, reason); }

    /** How the harness writes a class of this name, which is imported if it can be. */
    String name(String qualified) {
        String simple = qualified.substring(qualified.lastIndexOf('.') + 1);
        if (!imports.containsKey(simple)) {
            imports.put(simple, qualified);
            if (!qualified.equals(simple) && !qualified.equals("java.lang." + simple)) {
                add(Part.IMPORTS, "used=" + simple, "import " + qualified + (isKotlin ? "" : ";"));
            }
        }
        return imports.get(simple).equals(qualified) ? simple : qualified;
    }

    String name(TypeElement type) {
        Element outer = type.getEnclosingElement();
        return outer instanceof TypeElement ? name((TypeElement) outer) + "." + type.getSimpleName()
                                            : name(type.getQualifiedName().toString());
    }

    String name(TypeMirror type) {
        if (type.getKind() == TypeKind.ARRAY) {
            return name(((ArrayType) type).getComponentType()) + "[]";
        }
        return type.getKind() == TypeKind.DECLARED
            ? name((TypeElement) ((DeclaredType) type).asElement())
            : type.toString();
    }

    List<Line> lines() {
        lines.sort(Comparator.<Line, Part>comparing(line -> line.part)
                       .thenComparing(line -> line.part == Part.IMPORTS ? line.text : ""));
        return new ArrayList<>(lines);
    }

    /** Takes out what the line's last condition stands for, and says whether there was one. */
    boolean remove(Line line) {
        String condition = line.conditions.substring(line.conditions.lastIndexOf(' ') + 1);
        String name = line.subject();
        List<String> gone = condition.matches("(used|came)=.*")
            ? Arrays.asList(condition)
            : Arrays.asList("callin=" + name, "setup=" + name, "runs=" + name);
        if (gone.size() > 1 && candidates.containsKey(name)) {
            skip(candidates.remove(name)[1], "does not compile with sample arguments");
        }
        return !name.isEmpty()
            && lines.removeIf(
                each -> Arrays.stream(each.conditions.split(" ")).anyMatch(gone::contains));
    }

    void print(PrintStream out) {
        if (refusal != null) {
            out.println(refusal);
            return;
        }
        for (String[] candidate : candidates.values()) {
            out.println("candidate\t" + String.join("\t", candidate));
        }
        skipped.forEach((method, reason) -> out.println("skip\t" + method + "\t" + reason));
        splits.forEach(callback -> out.println("split\t" + callback));
        lines().forEach(line -> out.println("line\t" + line.conditions + "\t" + line.text));
    }
}
