package callstar;

import java.io.File;
import java.nio.charset.StandardCharsets;

/** Turns names and values into words of the link protocol. */
final class Words {
    private static final int LONGEST = 500; // so that a line holds dozens of values
    private static final String HEX = "0123456789ABCDEF";

    private Words() {}

    /** A name or a value, cut short if it is long. */
    static String encode(String text) {
        return text.length() > LONGEST ? escape(text.substring(0, LONGEST)) + "..." : escape(text);
    }

    static int bytes(String text) { return text.getBytes(StandardCharsets.UTF_8).length; }

    static String escape(String text) {
        StringBuilder word = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c <= ' ' || c == 0x7f || c == '%' || c == '/' || c == '=') {
                word.append('%').append(HEX.charAt(c / 16)).append(HEX.charAt(c % 16));
            } else {
                word.append(c);
            }
        }
        return word.toString();
    }

    /** Gives " KEY=VALUE" for each pair. */
    static String pairs(Object... keysAndValues) {
        StringBuilder words = new StringBuilder();
        for (int i = 0; i + 1 < keysAndValues.length; i += 2) {
            words.append(' ').append(encode(String.valueOf(keysAndValues[i])));
            words.append('=').append(encode(describe(keysAndValues[i + 1])));
        }
        return words.toString();
    }

    /**
     * Plain values stand for themselves. An object's own text often holds an address: use its
     * class.
     */
    private static String describe(Object value) {
        if (value instanceof Enum) {
            return ((Enum<?>) value).name();
        }
        if (value == null || value instanceof CharSequence || value instanceof Number
            || value instanceof Boolean || value instanceof Character || value instanceof File) {
            return String.valueOf(value);
        }
        return className(value);
    }

    static String className(Object value) {
        Class<?> type = value.getClass();
        while (type.isAnonymousClass() || type.isSynthetic()) {
            type = type.getSuperclass();
        }
        return type.getSimpleName();
    }
}
