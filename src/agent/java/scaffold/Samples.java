package callstar.scaffold;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The tables words.txt and samples.tsv, which the helpers of all languages share. */
final class Samples {
    private static final String JAVA_FILE =
        "    final <java.io.File> sample = <java.nio.file.Files>"
        + ".write(file(\"data\").toPath(), \"text\\n\".getBytes()).toFile();";
    private static final String KOTLIN_FILE =
        "    val sample = file(\"data\").apply { writeText(\"text\\n\") }";

    private static List<String> words;
    private static List<String> rows;

    private Samples() {}

    static void read(Path wordsFile) throws IOException {
        words = Files.readAllLines(wordsFile);
        rows = Files.readAllLines(wordsFile.resolveSibling("samples.tsv"));
    }

    static List<String> listed(String list) {
        return words.stream()
            .filter(line -> line.startsWith(list + " "))
            .flatMap(line -> Arrays.stream(line.split(" ")).skip(1))
            .collect(Collectors.toList());
    }

    /** The last word comes first, since it says most. */
    private static List<String> wordsOf(String name) {
        List<String> found = new ArrayList<>();
        for (Matcher word = Pattern.compile("[A-Z]+(?![a-z])|[A-Z]?[a-z]+").matcher(name);
             word.find();) {
            found.add(0, word.group().toLowerCase(Locale.ROOT));
        }
        return found;
    }

    /**
     * Null if there is none for the type. The method's name speaks where the parameter's does not.
     */
    static String find(Inventory inventory, String type, String method, String parameter) {
        List<String> names = wordsOf(method + "_" + parameter);
        names.add("*");
        for (String word : names) {
            for (String row : rows) {
                String[] fields = row.split("\t");
                if (fields.length < 3
                    || !Arrays.asList(fields[0].split(" "))
                            .contains(type.replace("java.lang.", ""))) {
                    continue;
                }
                String[] lists = fields[1].split(" ");
                if ((word.equals("*") ? lists[0].equals(word) : listed(lists[0]).contains(word))
                    && (lists.length == 1
                        || !Collections.disjoint(listed(lists[1]), wordsOf(method)))) {
                    return importClasses(inventory, fields[2]);
                }
            }
        }
        return null;
    }

    private static String importClasses(Inventory inventory, String text) {
        if (text.startsWith("sample")) {
            inventory.declare(
                "sample", inventory.isKotlin ? KOTLIN_FILE : importClasses(inventory, JAVA_FILE));
        }
        Matcher classes = Pattern.compile("<([\\w.]+)>").matcher(text);
        StringBuffer value = new StringBuffer();
        while (classes.find()) {
            classes.appendReplacement(value, inventory.name(classes.group(1)));
        }
        return classes.appendTail(value).toString();
    }
}
