package callstar.scaffold;

import callstar.scaffold.Inventory.Part;
import java.io.File;
import java.io.PrintStream;
import java.util.List;
import kotlin.reflect.KFunction;

/**
 * Prints the inventory of a harness in Kotlin. It reads the class with kotlin-reflect, since only
 * Kotlin's metadata tells defaults, properties and what is internal. None of the class's code runs.
 */
public final class KotlinMain {
    private static final int MOST_WAYS = 8;

    private final Inventory inventory;
    private final KotlinType type;
    private final KotlinArguments arguments;
    private final String field;

    private KotlinMain(Inventory inventory, ClassFiles files, KotlinType type) {
        this.inventory = inventory;
        this.type = type;
        arguments = new KotlinArguments(inventory, files, type);
        for (String taken : "run scope flows sample made object package".split(" ")) {
            inventory.newField(taken);
        }
        field = inventory.newField(Text.lastWord(type.owner.getSimpleName()));
    }

    /** Takes the same arguments as Main. */
    public static void main(String[] given) throws Exception {
        Samples.read(new File(given[6]).toPath());
        Inventory inventory = new Inventory(given[1], true);
        ClassFiles files = new ClassFiles(given[2]);
        try {
            new KotlinMain(inventory, files, KotlinType.of(files.load(given[0])))
                .write(given[3], !given[4].isEmpty());
        } catch (NoClassDefFoundError | TypeNotPresentException missing) {
            inventory.refuse(given[0] + " needs a library that is missing, which --jar or --needs "
                + "gives: " + missing.getMessage());
        }
        PrintStream out = new PrintStream(System.out, false, "UTF-8");
        inventory.print(out);
        out.flush();
    }

    private void write(String from, boolean forAndroid) {
        // Only the trial makes the object in a callin. It tries experimental functions too.
        inventory.add(Part.PACKAGE, "used=made", "@file:Suppress(\"OPT_IN_USAGE_ERROR\")");
        inventory.add(Part.IMPORTS, "", "import callstar.*");
        inventory.add(Part.HEAD, "", "", "@Callbacks(@CALLBACKS@)",
            "class " + inventory.harness + " : " + (forAndroid ? "Android" : "") + "Harness() {");
        inventory.declare("scope", "    val scope = HarnessScope()");
        inventory.declare("made", "    lateinit var made: " + type.plain(inventory),
            "    val " + field + " get() = made");
        inventory.add(Part.CALLINS, "", "");
        if (!from.isEmpty()) {
            KotlinCall way = new KotlinCall();
            way.text = from;
            addWay(way);
        } else {
            List<KotlinCall> ways = arguments.ways.find(type, 0);
            ways.stream().limit(MOST_WAYS).forEach(this::addWay);
        }
        // Java can use what is internal, and extend what is abstract.
        if (!inventory.hasWay() || !KotlinApi.isPublic(type.owner)) {
            inventory.askForJava();
            return;
        }
        new KotlinCandidates(inventory, arguments, type, field).write();
        writeEnd();
        inventory.complete();
    }

    private void addWay(KotlinCall way) {
        String name = type.plain(inventory);
        String declared = way.text.startsWith(name + "(") ? "" : ": " + name;
        String id = inventory.candidate("make", "way", way.callbacks, way.text);
        inventory.add(
            Part.CONSTRUCTOR, "setup=" + id, "    val " + field + declared + " = " + way.text);
        inventory.add(
            Part.CALLINS, "callin=" + id, "    @Callin fun @NAME@() { made = " + way.text + " }");
    }

    private void writeEnd() {
        Samples.listed("ending")
            .stream()
            .filter(this::canEnd)
            .findFirst()
            .ifPresent(name
                -> inventory.add(Part.TEAR_DOWN, "", "",
                    "    override fun tearDown() { " + field + "." + name + "() }"));
        inventory.add(Part.END, "", "}");
    }

    private boolean canEnd(String name) {
        return KotlinApi.members(type.owner)
            .stream()
            .anyMatch(each
                -> each instanceof KFunction && each.getName().equals(name) && !each.isSuspend()
                    && KotlinApi.isCallable(each)
                    && KotlinApi.parameters(each).stream().allMatch(p -> p.isOptional()));
    }
}
