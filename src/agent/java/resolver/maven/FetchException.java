package callstar.resolver;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Why a library cannot be had, in words for the user. */
final class FetchException extends Exception {
    private static final long serialVersionUID = 1;

    /** Whether every repository answered, and none has the file. */
    final boolean isAbsent;

    FetchException(String message, boolean isAbsent) {
        super(message);
        this.isAbsent = isAbsent;
    }

    /** One line for each failure, which ends in its first cause. */
    static String describe(List<? extends Throwable> failures) {
        Set<String> lines = new LinkedHashSet<>();
        for (Throwable failure : failures) {
            Throwable cause = failure;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            String line = String.valueOf(failure.getMessage());
            lines.add(
                line.contains(String.valueOf(cause.getMessage())) ? line : line + ": " + cause);
        }
        return String.join("\n", lines);
    }
}
