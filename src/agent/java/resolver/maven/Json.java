package callstar.resolver;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * As much of JSON as module metadata needs, since Maven comes with no reader for it. Escapes are
 * left as they are written: names and versions have none.
 */
final class Json {
    /** What an absent member reads as. */
    static final Json NOTHING = new Json();

    private static final Pattern TOKEN =
        Pattern.compile("\\G[\\s,:]*+(\"(?:[^\"\\\\]++|\\\\.)*+\"|[\\[\\]{}]|[\\w.+-]++)");

    private final Map<String, Json> members = new HashMap<>();
    private final List<Json> items = new ArrayList<>();
    private String text = "";

    static Json parse(String text) {
        Matcher tokens = TOKEN.matcher(text);
        return read(next(tokens), tokens);
    }

    private static String next(Matcher tokens) {
        if (!tokens.find()) {
            throw new IllegalArgumentException("it is no whole JSON");
        }
        return tokens.group(1);
    }

    private static Json read(String first, Matcher tokens) {
        Json value = new Json();
        if (first.equals("{")) {
            for (String token; !(token = next(tokens)).equals("}");) {
                value.members.put(read(token, tokens).text, read(next(tokens), tokens));
            }
        } else if (first.equals("[")) {
            for (String token; !(token = next(tokens)).equals("]");) {
                value.items.add(read(token, tokens));
            }
        } else {
            value.text = first.startsWith("\"") ? first.substring(1, first.length() - 1) : first;
        }
        return value;
    }

    Json get(String name) { return members.getOrDefault(name, NOTHING); }

    List<Json> items() { return items; }

    String text() { return text; }
}
