package callstar;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;

/** Starts each suspend callin as a coroutine of its own. */
final class SuspendCalls extends Suspending {
    @Override
    void start(String name, Harness harness, Method method, Object[] arguments) {
        new HarnessScope(harness.run).start(name, continuation -> {
            Object[] all = Arrays.copyOf(arguments, arguments.length + 1);
            all[arguments.length] = continuation;
            try {
                return method.invoke(harness, all);
            } catch (InvocationTargetException wrapper) {
                return SuspendCalls.<RuntimeException>rethrow(wrapper.getCause());
            } catch (IllegalAccessException e) {
                throw new HarnessError("cannot call " + name, e);
            }
        });
    }

    /** Kotlin has no checked exceptions, so its caller takes any. */
    @SuppressWarnings("unchecked")
    private static <T extends Throwable> Object rethrow(Throwable thrown) throws T {
        throw(T) thrown;
    }
}
