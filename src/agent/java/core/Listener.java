package callstar;

import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;

/** Implements an interface, or extends a class, by reporting each call as a callback. */
final class Listener implements InvocationHandler, ListenerSink {
    private final Run run;

    private Listener(Run run) { this.run = run; }

    static <T> T create(Class<T> type, Class<?> harness, Run run) {
        if (!type.isInterface()) {
            return type.cast(extend(type, harness, run));
        }
        for (Method method : type.getMethods()) {
            if (!Modifier.isStatic(method.getModifiers()) && !isObjectMethod(method)) {
                run.announce(method.getName());
            }
        }
        Class<?>[] types = {type};
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), types, new Listener(run)));
    }

    /** The subclass was made with the harness, in the package of the code that asks for it. */
    private static Object extend(Class<?> type, Class<?> harness, Run run) {
        String name = "Reporting_" + type.getName().replaceAll("[.$]", "_");
        for (Class<?> asker = harness; asker != Harness.class; asker = asker.getSuperclass()) {
            String prefix = asker.getName().substring(0, asker.getName().lastIndexOf('.') + 1);
            try {
                Class<?> subclass = Class.forName(prefix + name, true, asker.getClassLoader());
                for (String callback : subclass.getAnnotation(Callbacks.class).value()) {
                    run.announce(callback);
                }
                return subclass.getConstructor(ListenerSink.class).newInstance(new Listener(run));
            } catch (ClassNotFoundException elsewhere) {
                continue;
            } catch (ReflectiveOperationException e) {
                throw run.fail(new HarnessError("listener() cannot make a " + type.getName(),
                    e.getCause() != null ? e.getCause() : e));
            }
        }
        throw run.fail(new HarnessError("listener() cannot extend " + type.getName()
            + ": name the class in the call itself, or extend it and call report() in its methods"));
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
        call(method.getName(), arguments == null ? new Object[0] : arguments);
        Class<?> result = method.getReturnType();
        // The element of a new array is the type's zero.
        return result == void.class ? null : Array.get(Array.newInstance(result, 1), 0);
    }

    @Override
    public void call(String method, Object[] arguments) {
        Object[] pairs = new Object[2 * arguments.length];
        for (int i = 0; i < arguments.length; i++) {
            pairs[2 * i] = "arg" + i;
            pairs[2 * i + 1] = arguments[i];
        }
        run.report(method, pairs);
    }
}
