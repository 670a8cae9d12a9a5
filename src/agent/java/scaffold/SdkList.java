package callstar.scaffold;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * The classes and methods of Android's SDK at one API level. The framework's own class files cannot
 * tell, since a member is hidden by a tag in its comment. The R8 compiler has a table of them.
 *
 * <p>That table is internal to R8, so language.c names one release. It has a count of strings, and
 * three arrays of spans in the data that follow them: the strings, a hash table of those, and a
 * hash table of the members.
 */
final class SdkList {
    private static final int SPAN_BYTES = 6;
    private static final int STRING_BUCKETS = 1 << 17;
    private static final int MEMBER_BUCKETS = 1 << 18;
    private static final byte FIELD = 1;

    private final Set<String> members = new HashSet<>();

    SdkList(File r8, int level) throws IOException {
        ByteBuffer table = read(r8);
        String[] strings = new String[table.getInt(0)];
        int buckets = Integer.BYTES + SPAN_BYTES * (strings.length + STRING_BUCKETS);
        int data = buckets + SPAN_BYTES * MEMBER_BUCKETS;
        for (int i = 0, span = Integer.BYTES; i < strings.length; i++, span += SPAN_BYTES) {
            strings[i] = new String(table.array(), data + table.getInt(span),
                table.getChar(span + Integer.BYTES) - 1, StandardCharsets.UTF_8);
        }
        for (int span = buckets; span < data; span += SPAN_BYTES) {
            int at = data + table.getInt(span);
            // A member has a length, then a kind and the numbers of its strings, and then its
            // level.
            for (int end = at + table.getChar(span + Integer.BYTES); at < end;) {
                int last = at + Character.BYTES + table.getChar(at);
                StringBuilder member = new StringBuilder();
                for (int i = at + Character.BYTES + 1; i < last; i += Character.BYTES) {
                    member.append(strings[table.getChar(i)]);
                }
                if (table.get(at + Character.BYTES) != FIELD && table.get(last) <= level) {
                    members.add(member.toString());
                }
                at = last + 1;
            }
        }
    }

    private static ByteBuffer read(File r8) throws IOException {
        try (ZipFile jar = new ZipFile(r8)) {
            ZipEntry entry = jar.getEntry("resources/new_api_database.ser");
            byte[] bytes = new byte[(int) entry.getSize()];
            new DataInputStream(jar.getInputStream(entry)).readFully(bytes);
            return ByteBuffer.wrap(bytes);
        }
    }

    /**
     * Takes a class's descriptor. For a method, its name and the descriptors of its parameters and
     * its result follow, with nothing between.
     */
    boolean has(String member) { return members.contains(member); }
}
