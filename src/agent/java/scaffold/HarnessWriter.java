package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Arguments.Call;
import callstar.scaffold.Outline.Part;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;

/** Fills an outline with the harness for one class. */
final class HarnessWriter {
    /** What frees an object, by convention. The first that the class has ends each run. */
    private static final String[] ENDINGS = {"shutdownNow", "close", "release", "dispose",
        "shutdown", "quit", "dismiss", "disconnect", "stop", "destroy", "cancel"};

    private final Api api;
    private final Outline outline;
    private final TypeElement type;
    private final String field;
    private final Listeners listeners;
    private final Arguments arguments;

    HarnessWriter(Api api, Outline outline, TypeElement type) {
        this.api = api;
        this.outline = outline;
        this.type = type;
        for (String taken : new String[] {"run", "direct", "worker", "held", "task", "sample"}) {
            outline.newField(taken);
        }
        field = outline.newField(
            Text.lower(type.getSimpleName().toString().replaceAll("^.*(?=[A-Z][a-z])", "")));
        listeners = new Listeners(api, outline, type);
        arguments = new Arguments(api, outline, listeners, type);
    }

    void write(String from, boolean forAndroid) {
        if (api.methods(type).stream().allMatch(each -> each.is(Modifier.STATIC))) {
            outline.refuse(type + " has no public method that is called on an object");
            return;
        }
        writeHead(forAndroid);
        Subclass subclass = new Subclass(api, outline, type);
        subclass = from.isEmpty() && subclass.isWorthwhile() ? subclass : null;
        if (subclass != null) {
            subclass.open();
        }
        if (!from.isEmpty()) {
            addWay("make_1", from, "(" + outline.name(type) + ") " + from);
        } else if (!addWays(subclass)) {
            return;
        }
        Candidates candidates = new Candidates(api, outline, arguments, subclass);
        candidates.collect(type, field);
        candidates.collectPublishers(type, field);
        new ArrayList<>(listeners.handles.entrySet())
            .forEach(handle -> candidates.collect(handle.getKey(), handle.getValue()));
        candidates.write();
        if (subclass != null) {
            subclass.close();
        }
        writeEnd();
        outline.complete();
    }

    private void writeHead(boolean forAndroid) {
        if (!api.home().isEmpty()) {
            outline.add(Part.PACKAGE, "", "package " + api.home() + ";", "");
        }
        outline.add(Part.IMPORTS, "", "import callstar.*;");
        outline.add(Part.HEAD, "", "", "@Callbacks({@CALLBACKS@})",
            "public class " + outline.harness + " extends " + (forAndroid ? "Android" : "")
                + "Harness {",
            "    " + outline.name(type) + " " + field + ";");
        outline.add(Part.CONSTRUCTOR, "", "", "    " + outline.harness + "() throws Throwable {");
        outline.add(Part.CALLINS, "", "    }", "");
    }

    private boolean addWays(Subclass subclass) {
        Ways ways = new Ways(api, arguments, listeners, type);
        List<Call> found = ways.find(subclass);
        if (found.isEmpty() && api.isFramework(type) && type.toString().endsWith("Manager")) {
            String service = "context().getSystemService(" + outline.name(type) + ".class)";
            addWay("make_1", service,
                outline.name("java.util.Objects") + ".requireNonNull(" + service + ")");
            return true;
        }
        if (found.isEmpty()) {
            outline.refuse(ways.explain());
        }
        for (int i = 0; i < found.size(); i++) {
            String name = "make_" + (i + 1);
            addWay(name, found.get(i).text(), found.get(i).text());
            if (found.get(i).prefix.equals("new " + Subclass.NAME)) {
                subclass.addConstructor(found.get(i).member, name);
            }
        }
        return !found.isEmpty();
    }

    private void addWay(String name, String shown, String expression) {
        String statement = field + " = " + expression + ";";
        outline.candidate(name, name, "way", Collections.emptySet(), shown);
        outline.add(Part.CONSTRUCTOR, "setup=" + name, "        " + statement);
        outline.add(Part.CALLINS, "callin=" + name,
            "    @Callin void " + name + "() throws Throwable { " + statement + " }");
    }

    private void writeEnd() {
        List<Member> methods = api.methods(type);
        methods.removeIf(each
            -> !api.isCallable(each) || each.is(Modifier.STATIC) || !each.parameters.isEmpty());
        String ending =
            Arrays.stream(ENDINGS)
                .filter(name -> methods.stream().anyMatch(each -> each.name.equals(name)))
                .findFirst()
                .orElse(null);
        String needed = ending == null ? "used=worker" : "";
        outline.add(Part.TEAR_DOWN, needed, "", "    protected void tearDown() throws Exception {");
        outline.add(Part.TEAR_DOWN, "used=worker", "        worker.shutdownNow();");
        if (ending != null) {
            outline.add(Part.TEAR_DOWN, "", "        " + field + "." + ending + "();");
        }
        outline.add(Part.TEAR_DOWN, needed, "    }");
        outline.add(Part.END, "", "}");
    }
}
