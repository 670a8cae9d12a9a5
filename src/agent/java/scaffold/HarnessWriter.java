package callstar.scaffold;

import callstar.scaffold.Api.Member;
import callstar.scaffold.Arguments.Call;
import callstar.scaffold.Inventory.Part;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;

/** Fills an inventory with the harness for one class. */
final class HarnessWriter {
    private final Api api;
    private final Inventory inventory;
    private final TypeElement type;
    private final String field;
    private final Listeners listeners;
    private final Arguments arguments;

    HarnessWriter(Api api, Inventory inventory, TypeElement type) {
        this.api = api;
        this.inventory = inventory;
        this.type = type;
        for (String taken : new String[] {"run", "direct", "worker", "held", "task", "sample"}) {
            inventory.newField(taken);
        }
        field = inventory.newField(Text.lastWord(type.getSimpleName()));
        listeners = new Listeners(api, inventory, type);
        arguments = new Arguments(api, inventory, listeners, type);
    }

    void write(String from, boolean forAndroid) {
        if (api.methods(type).stream().allMatch(each -> each.is(Modifier.STATIC))) {
            inventory.refuse(type + " has no public method that is called on an object");
            return;
        }
        writeHead(forAndroid);
        Subclass subclass = new Subclass(api, inventory, type);
        subclass = from.isEmpty() && subclass.isWorthwhile() ? subclass : null;
        if (subclass != null) {
            subclass.open();
        }
        if (!from.isEmpty()) {
            addWay("(" + inventory.name(type) + ") " + from, Collections.emptySet());
        } else if (!addWays(subclass)) {
            return;
        }
        Candidates candidates = new Candidates(api, inventory, arguments, subclass);
        candidates.collect(type, field);
        candidates.collectPublishers(type, field);
        new ArrayList<>(listeners.handles.entrySet())
            .forEach(handle -> candidates.collect(handle.getKey(), handle.getValue()));
        candidates.write();
        if (subclass != null) {
            subclass.close();
        }
        writeEnd();
        inventory.complete();
    }

    private void writeHead(boolean forAndroid) {
        if (!api.home().isEmpty()) {
            inventory.add(Part.PACKAGE, "", "package " + api.home() + ";", "");
        }
        inventory.add(Part.IMPORTS, "", "import callstar.*;");
        inventory.add(Part.HEAD, "", "", "@Callbacks({@CALLBACKS@})",
            "public class " + inventory.harness + " extends " + (forAndroid ? "Android" : "")
                + "Harness {",
            "    " + inventory.name(type) + " " + field + ";");
        inventory.add(
            Part.CONSTRUCTOR, "", "", "    " + inventory.harness + "() throws Throwable {");
        inventory.add(Part.CALLINS, "", "    }", "");
    }

    private boolean addWays(Subclass subclass) {
        Ways ways = new Ways(api, arguments, listeners, type);
        List<Call> found = ways.find(subclass);
        if (found.isEmpty() && api.isFramework(type) && type.toString().endsWith("Manager")) {
            String service = "context().getSystemService(" + inventory.name(type) + ".class)";
            addWay(inventory.name("java.util.Objects") + ".requireNonNull(" + service + ")",
                Collections.emptySet());
            return true;
        }
        if (found.isEmpty()) {
            inventory.refuse(ways.explain());
        }
        for (Call way : found) {
            String id = addWay(way.text(), way.callbacks);
            if (way.prefix.equals("new " + Subclass.NAME)) {
                subclass.addConstructor(way.member, id);
            }
        }
        return !found.isEmpty();
    }

    private String addWay(String expression, Set<String> callbacks) {
        String statement = field + " = " + expression + ";";
        String id = inventory.candidate("make", "way", callbacks, expression);
        inventory.add(Part.CONSTRUCTOR, "setup=" + id, "        " + statement);
        inventory.add(Part.CALLINS, "callin=" + id,
            "    @Callin void @NAME@() throws Throwable { " + statement + " }");
        return id;
    }

    private void writeEnd() {
        List<Member> methods = api.methods(type);
        methods.removeIf(each
            -> !api.isCallable(each) || each.is(Modifier.STATIC) || !each.parameters.isEmpty());
        String ending =
            Samples.listed("ending")
                .stream()
                .filter(name -> methods.stream().anyMatch(each -> each.name.equals(name)))
                .findFirst()
                .orElse(null);
        String needed = ending == null ? "used=worker" : "";
        inventory.add(
            Part.TEAR_DOWN, needed, "", "    protected void tearDown() throws Exception {");
        inventory.add(Part.TEAR_DOWN, "used=worker", "        worker.shutdownNow();");
        if (ending != null) {
            inventory.add(Part.TEAR_DOWN, "", "        " + field + "." + ending + "();");
        }
        inventory.add(Part.TEAR_DOWN, needed, "    }");
        inventory.add(Part.END, "", "}");
    }
}
