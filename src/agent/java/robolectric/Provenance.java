package callstar.robolectric;

import android.os.Build;
import callstar.standin.Unshadowed;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.robolectric.Shadows;
import org.robolectric.annotation.Implements;

/** Writes the system line, which a saved typestate carries. It must not pass a stand-in as real. */
final class Provenance {
    private Provenance() {}

    /** The types of a harness's fields show which classes it studies. */
    static String describe(Class<?> harness) {
        Set<String> notes = new TreeSet<>();
        for (Field field : harness.getDeclaredFields()) {
            String note = note(field.getType());
            if (!note.isEmpty()) {
                notes.add("; " + field.getType().getSimpleName() + " " + note);
            }
        }
        return "Android " + Build.VERSION.RELEASE + " (API " + Build.VERSION.SDK_INT
            + ") framework code under Robolectric " + System.getProperty("callstar.robolectric")
            + " on a JVM" + String.join("", notes);
    }

    private static String note(Class<?> type) {
        for (Class<?> shadow : Unshadowed.all(Build.VERSION.SDK_INT)) {
            if (shadow.getAnnotation(Implements.class).className().equals(type.getName())) {
                return shadow.getAnnotation(Unshadowed.Note.class).value();
            }
        }
        for (Map.Entry<String, String> shadow : new Shadows().getShadows()) {
            if (shadow.getKey().equals(type.getCanonicalName())) {
                return "is simulated by Robolectric, wholly or in part";
            }
        }
        return "";
    }
}
