package callstar;

import java.lang.reflect.Method;

/** Calls Kotlin's suspend functions. Only a harness with coroutines has the class that does. */
abstract class Suspending {
    static boolean isSuspend(Method method) {
        Class<?>[] types = method.getParameterTypes();
        return types.length > 0
            && types[types.length - 1].getName().equals("kotlin.coroutines.Continuation");
    }

    static Suspending load() {
        try {
            return Class.forName("callstar.SuspendCalls")
                .asSubclass(Suspending.class)
                .getDeclaredConstructor()
                .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new HarnessError("a suspend callin needs kotlinx.coroutines 1.6 or later");
        }
    }

    /** Runs the function until it first suspends. Its end is a callback. */
    abstract void start(String name, Harness harness, Method method, Object[] arguments);
}
