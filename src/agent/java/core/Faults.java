package callstar;

import java.util.ServiceConfigurationError;
import java.util.regex.Pattern;

/**
 * Tells the exceptions that are no answer of the class, because the harness, the agent, Robolectric
 * or the JDK has failed.
 */
final class Faults {
    /** Causes can form a circle. */
    static final int MOST_CAUSES = 20;

    /** What the JDK throws for how the JVM was started. Android has no such classes. */
    private static final Pattern SETTINGS = Pattern.compile(
        "java\\.lang\\.reflect\\.InaccessibleObjectException|java\\.awt\\.HeadlessException");
    /** Code that throws on behalf of its caller. */
    private static final Pattern UTILITIES =
        Pattern.compile("(java|javax|jdk|sun|libcore|com\\.google\\.common)\\..*");
    /** Code that loads and rewrites Android's classes. */
    private static final Pattern MACHINERY =
        Pattern.compile("org\\.robolectric\\.(internal|util|sandbox|android\\.internal)\\..*");
    /** Code that plays a part of the system, and so also throws what the system would. */
    private static final Pattern SIMULATIONS = Pattern.compile("(org\\.robolectric|callstar)\\..*");

    private Faults() {}

    /** The error to fail with if the exception or one of its causes shows a fault, or null. */
    static HarnessError find(String place, Throwable thrown, Host host) {
        for (int i = 0; thrown != null && i < MOST_CAUSES; i++, thrown = thrown.getCause()) {
            String lack = host.explainLack(thrown);
            if (lack != null) {
                return new HarnessError(lack + ". In " + place, thrown);
            }
            // Whoever wraps an exception is not its origin.
            if (isFaultByType(thrown) || (thrown.getCause() == null && isFaultByOrigin(thrown))) {
                return new HarnessError("in " + place, thrown);
            }
        }
        return null;
    }

    /** A stack overflow is left out: endless recursion is something that a class does. */
    private static boolean isFaultByType(Throwable thrown) {
        return thrown instanceof HarnessError || thrown instanceof LinkageError
            || thrown instanceof OutOfMemoryError || thrown instanceof InternalError
            || thrown instanceof ServiceConfigurationError
            || SETTINGS.matcher(thrown.getClass().getName()).matches();
    }

    private static boolean isFaultByOrigin(Throwable thrown) {
        if (thrown instanceof StackOverflowError) {
            return false;
        }
        for (StackTraceElement frame : thrown.getStackTrace()) {
            String origin = frame.getClassName();
            if (!UTILITIES.matcher(origin).matches()) {
                return MACHINERY.matcher(origin).matches()
                    || (isAccident(thrown) && SIMULATIONS.matcher(origin).matches());
            }
        }
        return false;
    }

    /** What a simulation throws where it is wrong or incomplete, and not to refuse a call. */
    private static boolean isAccident(Throwable thrown) {
        return thrown instanceof NullPointerException || thrown instanceof ClassCastException
            || thrown instanceof UnsupportedOperationException || thrown instanceof AssertionError
            || thrown instanceof ReflectiveOperationException;
    }
}
