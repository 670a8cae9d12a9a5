package callstar.finish;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Finds in a class file the class literals that go straight into a call of listener(). */
final class ListenerCalls {
    // The tags of constants and the instructions, as the specification of the JVM numbers them.
    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int METHOD = 10;
    private static final int NAME_AND_TYPE = 12;
    private static final int[] SIZES = {
        0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};
    private static final byte LDC = 0x12;
    private static final byte LDC_W = 0x13;
    private static final byte INVOKEVIRTUAL = (byte) 0xb6;
    private static final int MAGIC_AND_VERSION_BYTES = 8;

    // Each constant by its number: a text, or the number of the constant that leads to its name.
    private final Map<Integer, String> texts = new HashMap<>();
    private final Map<Integer, Integer> classes = new HashMap<>();
    private final Map<Integer, Integer> methods = new HashMap<>();
    private final Map<Integer, Integer> names = new HashMap<>();

    private ListenerCalls(DataInputStream in) throws IOException {
        in.skipBytes(MAGIC_AND_VERSION_BYTES);
        for (int count = in.readUnsignedShort(), number = 1; number < count; number++) {
            int tag = in.readUnsignedByte();
            if (tag == UTF8) {
                texts.put(number, in.readUTF());
            } else if (tag == CLASS) {
                classes.put(number, in.readUnsignedShort());
            } else if (tag == METHOD) {
                in.readUnsignedShort();
                methods.put(number, in.readUnsignedShort());
            } else if (tag == NAME_AND_TYPE) {
                names.put(number, in.readUnsignedShort());
                in.readUnsignedShort();
            } else {
                in.skipBytes(SIZES[tag]);
                number += tag == LONG || tag == DOUBLE ? 1 : 0; // These take two numbers.
            }
        }
    }

    /** Looks for the two instructions in all the bytes. A match by chance only costs a subclass. */
    static Set<String> find(byte[] file) throws IOException {
        ListenerCalls pool = new ListenerCalls(new DataInputStream(new ByteArrayInputStream(file)));
        ByteBuffer bytes = ByteBuffer.wrap(file);
        Set<String> found = new HashSet<>();
        for (int at = MAGIC_AND_VERSION_BYTES; at + 2 < file.length; at++) {
            if (file[at] != INVOKEVIRTUAL || !pool.isListener(bytes.getChar(at + 1))) {
                continue;
            }
            if (file[at - 2] == LDC) {
                found.add(pool.className(Byte.toUnsignedInt(file[at - 1])));
            }
            if (file[at - 3] == LDC_W) {
                found.add(pool.className(bytes.getChar(at - 2)));
            }
        }
        found.remove(null);
        return found;
    }

    private boolean isListener(int method) {
        return "listener".equals(texts.get(names.get(methods.get(method))));
    }

    private String className(int constant) {
        String name = texts.get(classes.get(constant));
        return name == null ? null : name.replace('/', '.');
    }
}
