package callstar;

/** Where a class that was made for listener() sends its calls. It is not for harnesses. */
public interface ListenerSink {
    void call(String method, Object[] arguments);
}
