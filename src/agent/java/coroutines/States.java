package callstar;

import kotlin.Metadata;

/** Tells the values that name a state: those of an enum, or of a sealed class or interface. */
final class States {
    /** In Kotlin's metadata, the first field of a class is its flags, with these bits if sealed. */
    private static final int FLAGS_TAG = 8;
    private static final int SEALED = 0x30;
    /** A number there has seven bits in each byte, and this one is set in all but its last. */
    private static final int MORE = 0x80;
    private static final int BITS = 7;

    private States() {}

    static boolean isOne(Object value) {
        if (value == null || value instanceof Enum) {
            return value != null;
        }
        boolean found = isSealed(value.getClass().getSuperclass());
        for (Class<?> type : value.getClass().getInterfaces()) {
            found |= isSealed(type);
        }
        return found;
    }

    /**
     * Reflection shows this only for bytecode of Java 17, and kotlin-reflect is large. The metadata
     * is a marker, the length of a table, that table, and the class as a protocol buffer.
     */
    private static boolean isSealed(Class<?> type) {
        Metadata metadata = type == null ? null : type.getAnnotation(Metadata.class);
        if (metadata == null || metadata.d1().length == 0) {
            return false;
        }
        String bytes = metadata.d1()[0];
        int at = 1;
        int length = 0;
        for (int shift = 0, last = MORE; last >= MORE && at < bytes.length(); shift += BITS) {
            last = bytes.charAt(at++);
            length |= last % MORE << shift;
        }
        at += length;
        return at + 1 < bytes.length() && bytes.charAt(at) == FLAGS_TAG
            && (bytes.charAt(at + 1) & SEALED) == SEALED;
    }
}
