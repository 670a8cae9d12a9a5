package callstar.robolectric;

import callstar.standin.Reached;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.util.regex.Pattern;
import org.robolectric.internal.bytecode.Interceptors;
import org.robolectric.internal.bytecode.ShadowInfo;
import org.robolectric.internal.bytecode.ShadowMap;
import org.robolectric.internal.bytecode.ShadowWrangler;
import org.robolectric.sandbox.ShadowMatcher;

/**
 * Robolectric asks this which code is to run for each of Android's methods. Where that is not the
 * method's own, each call is noted. Robolectric finds the class through META-INF/services.
 */
public final class NotingWrangler extends ShadowWrangler {
    /**
     * What lies under every class: loopers, frames, the clock, logging and the process. The natives
     * of the database only lead to a real SQLite.
     */
    private static final Pattern GROUND = Pattern.compile("android\\.("
        + "os\\.(Looper|Message|MessageQueue|SystemClock|Binder|Process|Trace|StrictMode"
        + "|SystemProperties|ServiceManager|Build)"
        + "|util\\.(Log|EventLog|StatsLog)|view\\.(Choreographer|DisplayEventReceiver)"
        + "|database\\.sqlite\\.SQLiteConnection)(\\$.*)?");

    private final ShadowMap shadows;
    private final ShadowMatcher matcher;

    public NotingWrangler(ShadowMap shadows, ShadowMatcher matcher, Interceptors interceptors) {
        super(shadows, matcher, interceptors);
        this.shadows = shadows;
        this.matcher = matcher;
    }

    @Override
    public MethodHandle findShadowMethodHandle(Class<?> type, String name, MethodType signature,
        boolean isStatic, boolean isNative) throws IllegalAccessException {
        MethodHandle code = super.findShadowMethodHandle(type, name, signature, isStatic, isNative);
        String className = type.getName();
        if ((code == null && !isNative) || !className.startsWith("android.")
            || GROUND.matcher(className).matches()) {
            return code;
        }
        Method shadow = pickShadowMethod(
            type, name, signature.dropParameterTypes(0, isStatic ? 0 : 1).parameterArray());
        ShadowInfo info = shadows.getShadowInfo(type, matcher);
        // Our shadow may extend Robolectric's, and may leave a native method doing nothing.
        boolean isOurs = shadow != null ? isOurs(shadow.getDeclaringClass().getName())
                                        : info != null && isOurs(info.shadowClassName);
        return MethodHandles.foldArguments(
            code == null || code == DO_NOTHING ? doNothing(signature) : code,
            noting(isOurs ? Reached.STAND_INS : Reached.SIMULATED, className));
    }

    private static boolean isOurs(String className) { return className.startsWith("callstar."); }

    /** What Robolectric does for a native method that it has no code for. */
    private static MethodHandle doNothing(MethodType signature) {
        Class<?> result = signature.returnType();
        MethodHandle zero = result == void.class ? DO_NOTHING
                                                 : MethodHandles.constant(result,
                                                     Array.get(Array.newInstance(result, 1), 0));
        return MethodHandles.dropArguments(zero, 0, signature.parameterList());
    }

    private static MethodHandle noting(Reached kind, String className)
        throws IllegalAccessException {
        try {
            return MethodHandles.lookup()
                .bind(kind, "note", MethodType.methodType(void.class, String.class))
                .bindTo(className);
        } catch (NoSuchMethodException e) {
            throw new LinkageError("the agent's own classes do not match", e);
        }
    }
}
