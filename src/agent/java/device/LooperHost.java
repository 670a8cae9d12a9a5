package callstar;

import android.content.Context;
import android.os.Build;
import android.os.Handler;
import android.os.Looper;
import android.os.SystemClock;
import java.io.File;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The host on a device. Commands run on the main thread, and the main looper's messages run inside
 * a wait, in a nested loop. So a callback cannot come between two callins.
 */
abstract class LooperHost extends Host {
    /** How long the main thread is kept for the next command: far less than makes an ANR. */
    private static final long LINGER_MILLIS = 500;

    /** The only way out of Looper.loop() that leaves the looper alive. */
    private static final class Leave extends Error {
        private static final long serialVersionUID = 1;
    }

    private final String place;
    private final Handler main = new Handler(Looper.getMainLooper());
    private final BlockingQueue<Runnable> commands = new LinkedBlockingQueue<>();
    private final AtomicBoolean woken = new AtomicBoolean();
    private final Runnable obey = this::obey;
    private final Runnable leave = this::leave;
    private boolean nested;

    LooperHost(String place) { this.place = place; }

    /** Runs the main looper, and goes on after a message that throws between two runs. */
    static void loopForEver() {
        while (true) {
            try {
                Looper.loop();
            } catch (RuntimeException | Error e) {
                Thread.getDefaultUncaughtExceptionHandler().uncaughtException(
                    Thread.currentThread(), e);
            }
        }
    }

    @Override protected abstract Context context();

    @Override
    protected File folder() {
        return context().getCacheDir();
    }

    @Override
    protected final String system() {
        String android =
            "Android " + Build.VERSION.RELEASE + " (API " + Build.VERSION.SDK_INT + ")";
        // ART still calls itself Dalvik.
        if (!"Dalvik".equals(System.getProperty("java.vm.name"))) {
            return android + " framework code on a JVM that stands in for a device, " + place;
        }
        boolean emulated = Build.HARDWARE.matches("goldfish|ranchu|cutf_cvm");
        return android + " on " + (emulated ? "the emulator " : "") + Build.MANUFACTURER + " "
            + Build.MODEL + ", " + place;
    }

    @Override
    protected final void execute(Runnable command) {
        Semaphore done = new Semaphore(0);
        main.removeCallbacks(obey);
        commands.add(() -> {
            try {
                command.run();
            } finally {
                done.release();
            }
        });
        main.post(obey);
        done.acquireUninterruptibly();
    }

    /** Stays for the next command, since a run is several: messages must not run between them. */
    private void obey() {
        if (nested) {
            return;
        }
        try {
            for (Runnable command = commands.poll(); command != null;
                 command = commands.poll(LINGER_MILLIS, TimeUnit.MILLISECONDS)) {
                command.run();
            }
        } catch (InterruptedException e) {
            main.post(obey);
        }
    }

    @Override
    protected final void settle() {
        OtherThreads.awaitRest();
    }

    @Override
    protected final long idle(long millis, Runnable beforeSleep) {
        if (woken.getAndSet(false)) {
            return 0;
        }
        beforeSleep.run();
        long start = SystemClock.uptimeMillis();
        Throwable thrown = loop(millis);
        if (thrown != null) {
            Thread.getDefaultUncaughtExceptionHandler().uncaughtException(
                Thread.currentThread(), thrown);
        }
        return SystemClock.uptimeMillis() - start;
    }

    @Override
    protected final void wake() {
        woken.set(true);
        main.postAtFrontOfQueue(leave);
    }

    /** Runs the messages that the last run left, so that what they throw is not put on the next. */
    @Override
    protected final void reset() {
        main.removeCallbacks(leave);
        for (int i = 0; i < 100 && loop(0) != null; i++) {
            System.err.println("callstar: a message of the last run threw");
        }
    }

    /** Runs messages until the time is up, wake() is called, or one throws. Gives what it threw. */
    private Throwable loop(long millis) {
        main.postDelayed(leave, millis);
        nested = true;
        try {
            Looper.loop();
            throw new HarnessError("the main looper has quit");
        } catch (Leave expected) {
            return null;
        } catch (RuntimeException | Error e) {
            return e;
        } finally {
            nested = false;
            main.removeCallbacks(leave);
        }
    }

    private void leave() {
        if (nested) {
            throw new Leave();
        }
    }
}
