package callstar.standin;

import android.os.Binder;
import android.os.Handler;
import android.os.IBinder;
import android.os.IInterface;
import android.os.Looper;
import callstar.jvm.JvmHost;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.robolectric.util.ReflectionHelpers;

/**
 * How the stand-in services talk to Android's classes. Binder interfaces are hidden and change with
 * the API level, so they are implemented and called by name.
 */
final class Ipc {
    /** A service's methods. Null stands for the zero of any result. */
    interface Service {
        Object call(String method, Object[] arguments) throws Exception;
    }

    /** How long a service takes to answer. It is no timer, so it must not need an elapse. */
    static final long LATENCY_MILLIS = JvmHost.CLOCK == null ? 10 : 0;

    private static final Handler MAIN = new Handler(Looper.getMainLooper());

    private Ipc() {}

    /** Answers later, and so never before the run waits. */
    static void later(Runnable answer) { MAIN.postDelayed(answer, LATENCY_MILLIS); }

    static void cancel(Runnable answer) { MAIN.removeCallbacks(answer); }

    static void cancelAll() { MAIN.removeCallbacksAndMessages(null); }

    /** A binder that Stub.asInterface() turns into the service. */
    static IBinder binder(String interfaceName, Service service) {
        Binder binder = new Binder();
        binder.attachInterface(implement(interfaceName, binder, service), interfaceName);
        return binder;
    }

    /** The service itself. It has no Binder, and so passes for one in another process. */
    static IInterface remote(String interfaceName, Service service) {
        return implement(interfaceName, ReflectionHelpers.createNullProxy(IBinder.class), service);
    }

    private static IInterface implement(String interfaceName, IBinder binder, Service service) {
        ClassLoader loader = Ipc.class.getClassLoader();
        Class<?>[] types = {ReflectionHelpers.loadClass(loader, interfaceName)};
        InvocationHandler handler = (proxy, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return method.invoke(binder, arguments);
            }
            Reached.STAND_INS.note(interfaceName);
            Object result = method.getName().equals("asBinder")
                ? binder
                : service.call(method.getName(), arguments);
            return result != null ? result : zero(method.getReturnType());
        };
        return (IInterface) Proxy.newProxyInstance(loader, types, handler);
    }

    /** Calls a client's method. Parameters that only later API levels have get zeros. */
    static Object call(Object client, String name, Object... arguments) {
        for (Method method : client.getClass().getMethods()) {
            if (method.getName().equals(name)) {
                Object[] all = new Object[method.getParameterCount()];
                for (int i = 0; i < all.length; i++) {
                    all[i] =
                        i < arguments.length ? arguments[i] : zero(method.getParameterTypes()[i]);
                }
                try {
                    method.setAccessible(true);
                    return method.invoke(client, all);
                } catch (ReflectiveOperationException e) {
                    throw new LinkageError("a stand-in service could not call " + method, e);
                }
            }
        }
        throw new LinkageError("a stand-in service misses " + name + " in " + client.getClass());
    }

    /** The argument that has this type, wherever the API level puts it. */
    static Object find(Object[] arguments, String typeName) {
        Class<?> type = ReflectionHelpers.loadClass(Ipc.class.getClassLoader(), typeName);
        for (Object argument : arguments) {
            if (type.isInstance(argument)) {
                return argument;
            }
        }
        throw new LinkageError("a stand-in service expected a " + typeName);
    }

    private static Object zero(Class<?> type) {
        return type == void.class ? null : Array.get(Array.newInstance(type, 1), 0);
    }
}
