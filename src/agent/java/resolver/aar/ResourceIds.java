package callstar.resolver;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;

/**
 * The R classes that an app's build would make for its libraries. As there, a resource has one
 * number in all of them. No values stand behind the numbers.
 */
final class ResourceIds {
    private static final Pattern SYMBOL = Pattern.compile(
        "(?m)^(int|int\\[\\]) (\\w+) (\\w+) (\\p{XDigit}+|0x\\p{XDigit}+|\\{[\\p{XDigit}x, ]*\\})\\s*$");
    private static final int APP_PACKAGE = 0x7f000000;

    /** The declarations, by package, type of resource and name. */
    private final Map<String, Map<String, Map<String, String>>> fields = new TreeMap<>();
    private final Map<String, Integer> types = new HashMap<>();
    private final Map<String, Map<String, Integer>> numbers = new HashMap<>();

    /** Takes the lines of a library's R.txt. */
    void add(String javaPackage, String symbols) {
        for (Matcher line = SYMBOL.matcher(symbols); line.find();) {
            String type = line.group(2);
            String name = line.group(3);
            // A styleable is an array of attributes or an index into one, and no resource.
            String value = type.equals("styleable") ? line.group(4) : "" + number(type, name);
            fields.computeIfAbsent(javaPackage, key -> new TreeMap<>())
                .computeIfAbsent(type, key -> new TreeMap<>())
                .put(name, "public static final " + line.group(1) + " " + name + " = " + value);
        }
    }

    Set<String> packages() { return fields.keySet(); }

    private int number(String type, String name) {
        types.putIfAbsent(type, types.size() + 1);
        Map<String, Integer> names = numbers.computeIfAbsent(type, key -> new HashMap<>());
        names.putIfAbsent(name, names.size());
        return APP_PACKAGE | types.get(type) << 16 | names.get(name);
    }

    /** Writes the classes into FOLDER/R, if there are any. The compiler prints what goes wrong. */
    boolean compile(Path folder) throws IOException {
        if (fields.isEmpty()) {
            return true;
        }
        Path classes = Files.createDirectory(folder.resolve("R"));
        List<String> arguments = new ArrayList<>(
            Arrays.asList("--release", "8", "-nowarn", "-proc:none", "-d", classes.toString()));
        for (String javaPackage : fields.keySet()) {
            Path file = Files.createTempDirectory(folder, "source").resolve("R.java");
            Files.write(file, source(javaPackage).getBytes(StandardCharsets.UTF_8));
            arguments.add(file.toString());
        }
        String[] words = arguments.toArray(new String[0]);
        return ToolProvider.getSystemJavaCompiler().run(null, null, null, words) == 0;
    }

    private String source(String javaPackage) {
        StringBuilder text = new StringBuilder("package " + javaPackage + ";\n");
        text.append("public final class R {\n");
        fields.get(javaPackage).forEach((type, declarations) -> {
            text.append("public static final class ").append(type).append(" {\n");
            declarations.values().forEach(line -> text.append(line).append(";\n"));
            text.append("}\n");
        });
        return text.append("}\n").toString();
    }
}
