package callstar;

/** What came of a callin: it returned, or it threw. */
final class Outcome {
    static final Outcome OK = new Outcome("", null);
    /** What the callbacks that end a suspend function or a Flow have after its name. */
    static final String DONE = "_done";
    static final String FAILED = "_failed";

    /** Java 8's Supplier, which Android has only from API 24 on. */
    interface Call {
        Outcome make();
    }

    private final String result;
    private final Throwable thrown;

    private Outcome(String result, Throwable thrown) {
        this.result = result;
        this.thrown = thrown;
    }

    static Outcome returned(Object value) {
        return new Outcome(Words.pairs("result", value), null);
    }

    /** The callin has begun a request that one of two callbacks will end. Its name is encoded. */
    static Outcome began(String name) {
        return new Outcome(" @ends=" + name + DONE + " @ends=" + name + FAILED, null);
    }

    static Outcome threw(Throwable thrown) { return new Outcome("", thrown); }

    boolean isError() { return thrown != null; }

    /** The reply to a step. Each of the keys has a space before it. */
    String reply(String keys) {
        if (thrown == null) {
            return "ok" + result + keys;
        }
        return "err" + keys + " @exception=" + Words.encode(Words.className(thrown)) + " " + text();
    }

    /** The reply with no list of callbacks, for a callin that was made inside a callback. */
    String plainReply() { return thrown == null ? "ok" + result : "err " + text(); }

    private String text() {
        String message = thrown.getMessage();
        return Words.encode(Words.className(thrown) + (message == null ? "" : ": " + message));
    }
}
