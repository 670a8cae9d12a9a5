package callstar.jvm;

import callstar.Agent;
import callstar.Host;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** The host of link java: a plain JVM. Its event loop is for Kotlin's Dispatchers.Main. */
public class JvmHost extends Host {
    /** The value of the purpose's `clock virtual` line, or null. */
    public static final String CLOCK = System.getenv("CALLSTAR_CLOCK");

    /** How soon a wait sees that the last thread with a timer has gone. */
    private static final long SLICE_MILLIS = 10;

    private static final Queue<Runnable> EVENTS = new ConcurrentLinkedQueue<>();
    private static volatile Thread mainThread;

    private final Threads threads = Threads.open(this::flushServer);
    private final Semaphore wakes = new Semaphore(0);

    /** Takes the name of the harness class. */
    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        new JvmHost().serve(arguments[0]);
        System.exit(0); // The class may have left threads behind.
    }

    /**
     * Serves the link. callstar moves it to the descriptors 3 and 4 and says so in a property:
     * there not even native code or a child process prints into it. Otherwise it is on 0 and 1.
     */
    public final void serve(String harness) throws IOException, ReflectiveOperationException {
        boolean moved = Boolean.getBoolean("callstar.moved");
        System.setOut(System.err);
        // The thread behind a coroutine's delay() would linger, and pass for a running timer.
        System.getProperties().putIfAbsent("kotlinx.coroutines.DefaultExecutor.keepAlive", "0");
        if (CLOCK != null) { // A delay() on any dispatcher is then a timer of the main one.
            System.setProperty("kotlinx.coroutines.main.delay", "true");
        }
        mainThread = Thread.currentThread();
        Agent.serve(this, harness, new FileInputStream(moved ? descriptor(3) : FileDescriptor.in),
            new FileOutputStream(moved ? descriptor(4) : FileDescriptor.out));
    }

    static boolean isMainThread() { return Thread.currentThread() == mainThread; }

    /** Has the work run on the main thread, in a wait. Any thread may call this. */
    static void post(Runnable work) { EVENTS.add(work); }

    private static FileDescriptor descriptor(int number) throws ReflectiveOperationException {
        FileDescriptor descriptor = new FileDescriptor();
        Field field = FileDescriptor.class.getDeclaredField("fd");
        field.setAccessible(true);
        field.setInt(descriptor, number);
        return descriptor;
    }

    @Override
    protected String system() {
        return "Java " + System.getProperty("java.specification.version");
    }

    @Override
    protected final void settle() {
        threads.settle();
    }

    @Override
    protected boolean dispatch() {
        Runnable event = EVENTS.poll();
        if (event != null) {
            event.run();
        }
        return event != null;
    }

    /** Skips the time if no thread can wake by itself. Otherwise sleeps, and soon looks again. */
    @Override
    protected final long idle(long millis, Runnable beforeSleep) throws InterruptedException {
        boolean mayWake = threads.mayWake();
        if (wakes.drainPermits() > 0) {
            return 0;
        }
        if (!mayWake) {
            return millis;
        }
        beforeSleep.run();
        long start = System.nanoTime();
        long most = Math.min(millis, SLICE_MILLIS);
        wakes.tryAcquire(most, TimeUnit.MILLISECONDS);
        return Math.min(most, TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
    }

    @Override
    protected final String clock() {
        return CLOCK;
    }

    @Override
    protected long untilTimer() {
        return Timers.current().untilNext();
    }

    @Override
    protected void advance(long millis) {
        Timers.current().advance(millis);
    }

    @Override
    protected void dropTimers() {
        Timers.renew();
    }

    @Override
    protected final void wake() {
        if (wakes.availablePermits() == 0) {
            wakes.release();
        }
    }
}
