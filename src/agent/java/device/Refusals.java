package callstar;

/**
 * Remembers that Android refused the harness something. That says nothing about the class, and
 * would give a wrong typestate if it passed for its answer. It is never forgotten, since a class
 * may remember it too.
 */
abstract class Refusals {
    private volatile String first;

    /** What the user can do about this exception, or null if it is no refusal. */
    abstract String cure(Throwable thrown);

    /** Whether Android's own code threw it, for itself or for a service in another process. */
    static boolean isSystemsSecurityException(Throwable thrown) {
        StackTraceElement[] stack = thrown.getStackTrace();
        return thrown instanceof SecurityException && stack.length > 0
            && stack[0].getClassName().matches("(android|com\\.android|java\\.net|libcore)\\..*");
    }

    static boolean says(Throwable thrown, String start) {
        return String.valueOf(thrown.getMessage()).startsWith(start);
    }

    /** Looks at the exception, and at those that it wraps. */
    final void inspect(Throwable thrown) {
        for (int i = 0; thrown != null && i < Faults.MOST_CAUSES; i++, thrown = thrown.getCause()) {
            String cure = cure(thrown);
            if (cure != null) {
                note(thrown.toString(), cure);
                return;
            }
        }
    }

    final synchronized void note(String what, String cure) {
        if (first == null) {
            first = "Android refused the harness (" + what + "). " + cure;
        }
    }

    final void check() {
        if (first != null) {
            throw new HarnessError(first);
        }
    }
}
