package callstar.jvm;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlinx.coroutines.CancellableContinuation;
import kotlinx.coroutines.Delay;
import kotlinx.coroutines.DelayKt;
import kotlinx.coroutines.DisposableHandle;
import kotlinx.coroutines.MainCoroutineDispatcher;
import kotlinx.coroutines.internal.MainDispatcherFactory;

/** Dispatchers.Main on a plain JVM. Like Android's looper, it runs on the thread of the callins. */
public final class MainDispatcher extends MainCoroutineDispatcher implements Delay {
    /** The library finds this through META-INF/services, and prefers any other that it finds. */
    public static final class Factory implements MainDispatcherFactory {
        @Override
        public int getLoadPriority() {
            return Integer.MIN_VALUE;
        }

        @Override
        public MainCoroutineDispatcher createDispatcher(List<? extends MainDispatcherFactory> all) {
            return new MainDispatcher(false);
        }

        @Override
        public String hintOnError() {
            return null;
        }
    }

    private final MainDispatcher immediate;

    private MainDispatcher(boolean isImmediate) {
        immediate = isImmediate ? this : new MainDispatcher(true);
    }

    @Override
    public MainCoroutineDispatcher getImmediate() {
        return immediate;
    }

    @Override
    public boolean isDispatchNeeded(CoroutineContext context) {
        return immediate != this || !JvmHost.isMainThread();
    }

    @Override
    public void dispatch(CoroutineContext context, Runnable work) {
        JvmHost.post(work);
    }

    @Override
    public void scheduleResumeAfterDelay(
        long millis, CancellableContinuation<? super Unit> continuation) {
        DisposableHandle timer = invokeOnTimeout(millis,
            () -> continuation.resumeUndispatched(this, Unit.INSTANCE), continuation.getContext());
        continuation.invokeOnCancellation(cause -> {
            timer.dispose();
            return Unit.INSTANCE;
        });
    }

    @Override
    public DisposableHandle invokeOnTimeout(long millis, Runnable work, CoroutineContext context) {
        Timers timers = Timers.current();
        long due = timers.now() + Math.min(millis, Long.MAX_VALUE / 2);
        AtomicBoolean wanted = new AtomicBoolean(true);
        Runnable post = () -> JvmHost.post(() -> {
            if (wanted.get()) {
                work.run();
            }
        });
        timers.add(due, post);
        return () -> {
            wanted.set(false);
            timers.remove(due, post);
        };
    }

    /** The interface still has this in most releases, though nothing calls it. */
    @SuppressWarnings("deprecation")
    public Object delay(long millis, Continuation<? super Unit> continuation) {
        return DelayKt.delay(millis, continuation);
    }
}
