package callstar;

/** The harness broke, not the class under study: the run is no observation. */
final class HarnessError extends Error {
    private static final long serialVersionUID = 1;

    HarnessError(String message) { super(message); }

    HarnessError(String message, Throwable cause) { super(message + ": " + cause, cause); }
}
