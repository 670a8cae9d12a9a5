package callstar;

import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;

/** Implements any interface by reporting each call as a callback. */
final class Listener implements InvocationHandler {
    private final Run run;

    private Listener(Run run) { this.run = run; }

    static <T> T create(Class<T> type, Run run) {
        if (!type.isInterface()) {
            throw run.fail(new HarnessError("listener() needs an interface, and " + type.getName()
                + " is a class: extend it, and call report() in its methods"));
        }
        for (Method method : type.getMethods()) {
            if (!Modifier.isStatic(method.getModifiers()) && !isObjectMethod(method)) {
                run.announce(method.getName());
            }
        }
        Class<?>[] types = {type};
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), types, new Listener(run)));
    }

    private static boolean isObjectMethod(Method method) {
        try {
            Object.class.getMethod(method.getName(), method.getParameterTypes());
            return true;
        } catch (NoSuchMethodException absent) {
            return false;
        }
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) throws Exception {
        if (method.getDeclaringClass() == Object.class) {
            return method.getName().equals("equals") ? proxy == arguments[0] : method.invoke(this);
        }
        Object[] pairs = new Object[arguments == null ? 0 : 2 * arguments.length];
        for (int i = 0; i < pairs.length / 2; i++) {
            pairs[2 * i] = "arg" + i;
            pairs[2 * i + 1] = arguments[i];
        }
        run.report(method.getName(), pairs);
        Class<?> result = method.getReturnType();
        // The element of a new array is the type's zero.
        return result == void.class ? null : Array.get(Array.newInstance(result, 1), 0);
    }
}
