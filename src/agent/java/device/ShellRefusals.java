package callstar;

import android.os.Build;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** What Android refuses adb's shell user, whose process the activity manager does not know. */
final class ShellRefusals extends Refusals {
    private static final String CURE =
        "It runs as adb's shell user, which is no app: add the line `app` to purpose.conf, with the "
        + "permissions that the class needs, as in `app RECORD_AUDIO`. See callstar-device(7).";

    /**
     * All that the media server's clients say when it may not use the shell's file or microphone.
     * For a call in the wrong state they throw an IllegalStateException without these words.
     */
    private static final String[] MEDIA_FAILURES = {"setDataSourceFD failed",
        "setOutputFile failed", "setAudioSource failed", "setVideoSource failed"};

    @Override
    String cure(Throwable thrown) {
        for (String failure : MEDIA_FAILURES) {
            if (says(thrown, failure)) {
                return CURE;
            }
        }
        return isSystemsSecurityException(thrown) ? CURE : null;
    }

    /** Notes that the harness has asked for what only an app gets, and gives an error to throw. */
    HarnessError needsApp(String what) {
        note("only an app can " + what, CURE);
        return new HarnessError("only an app can " + what);
    }

    /**
     * Stands between the framework and the activity manager, through which every provider, service
     * and broadcast is reached. So a refusal is seen also where the class swallows it.
     */
    void watchActivityManager() throws ReflectiveOperationException {
        Field holder = Build.VERSION.SDK_INT < 26
            ? Class.forName("android.app.ActivityManagerNative").getDeclaredField("gDefault")
            : Class.forName("android.app.ActivityManager")
                  .getDeclaredField("IActivityManagerSingleton");
        holder.setAccessible(true);
        Object singleton = holder.get(null);
        Class<?> singletonClass = Class.forName("android.util.Singleton");
        Object manager = singletonClass.getMethod("get").invoke(singleton);
        Field instance = singletonClass.getDeclaredField("mInstance");
        instance.setAccessible(true);
        instance.set(singleton,
            Proxy.newProxyInstance(getClass().getClassLoader(),
                new Class<?>[] {Class.forName("android.app.IActivityManager")},
                (proxy, method, arguments) -> forward(manager, method, arguments)));
    }

    private Object forward(Object manager, Method method, Object[] arguments) throws Throwable {
        if (registersReceiver(method, arguments)) {
            throw needsApp("receive broadcasts");
        }
        try {
            return method.invoke(manager, arguments);
        } catch (InvocationTargetException wrapper) {
            if (wrapper.getCause() instanceof SecurityException) {
                note(wrapper.getCause().toString(), CURE);
            }
            throw wrapper.getCause();
        }
    }

    /** Newer releases refuse this in silence. Without a receiver, it reads a sticky broadcast. */
    private static boolean registersReceiver(Method method, Object[] arguments) {
        Class<?>[] types = method.getParameterTypes();
        for (int i = 0; method.getName().startsWith("registerReceiver") && i < types.length; i++) {
            if (types[i].getName().equals("android.content.IIntentReceiver")) {
                return arguments[i] != null;
            }
        }
        return false;
    }
}
