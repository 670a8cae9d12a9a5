package callstar;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;

/** One run: an instance of the harness, its unreported callbacks, its held threads and fixtures. */
final class Run {
    private static final int MOST_CALLBACKS = 100_000;
    private static final int MOST_LEFTOVER_EVENTS = 10_000;
    private static final int MOST_REPLY_BYTES = 60_000;
    private static final ThreadLocal<Run> STARTING = new ThreadLocal<>();

    /** A callback that no wait has reported yet. Its line lacks the word "callback". */
    private static final class Callback {
        String line;

        Callback(String line) { this.line = line; }
    }

    /** Java 8's Supplier, which Android has only from API 24 on. */
    interface Call {
        String reply();
    }

    final Host host;
    Harness harness;

    private final Thread main = Thread.currentThread();
    private final Queue<Callback> callbacks = new ArrayDeque<>();
    private final Queue<Thread> held = new ArrayDeque<>();
    private final Set<String> announced = new TreeSet<>();
    private final List<Runnable> cleanups = new ArrayList<>();
    private List<Callback> inline; // while a callin runs on the main thread
    private String armedCallback;
    private Call armedCall;
    private Callback unfinished; // the one inside which the armed call is running
    private Thread reentering;
    private File folder;
    private HarnessError broken;
    private boolean ended;

    Run(Host host) { this.host = host; }

    /** The run whose harness is being constructed. */
    static Run starting() {
        Run run = STARTING.get();
        if (run == null) {
            throw new HarnessError("only the agent makes instances of a harness");
        }
        return run;
    }

    /** Whether this says that the harness or its JVM is at fault, and nothing about the class. */
    static boolean breaksHarness(Throwable thrown) {
        return thrown instanceof HarnessError || thrown instanceof LinkageError
            || thrown instanceof OutOfMemoryError;
    }

    void start(Class<? extends Harness> type) {
        host.reset();
        STARTING.set(this);
        try {
            Constructor<? extends Harness> constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            harness = constructor.newInstance();
        } catch (InvocationTargetException wrapper) {
            throw new HarnessError(
                "the constructor of " + type.getName() + " threw", wrapper.getCause());
        } catch (ExceptionInInitializerError wrapper) {
            throw new HarnessError(
                "a static initialiser of " + type.getName() + " threw", wrapper.getCause());
        } catch (ReflectiveOperationException e) {
            throw new HarnessError(type.getName() + " needs a constructor without arguments", e);
        } finally {
            STARTING.remove();
        }
        host.settle();
    }

    void end() {
        synchronized (this) {
            ended = true;
            held.clear();
            notifyAll();
        }
        host.settle();
        try {
            if (harness != null) {
                harness.tearDown();
            }
        } catch (Exception expected) {
            // Closing twice, for one, may well throw.
        }
        int events = 0;
        do {
            host.settle();
        } while (dispatch() && ++events < MOST_LEFTOVER_EVENTS);
        synchronized (this) {
            for (Runnable cleanup : cleanups) {
                cleanup.run();
            }
            delete(folder);
        }
    }

    synchronized void atEnd(Runnable cleanup) { cleanups.add(cleanup); }

    /** Makes a callin, and adds to its ok the callbacks that came inside it, as many as fit. */
    String withInline(Call call) {
        List<Callback> inside = new ArrayList<>();
        StringBuilder reply = new StringBuilder();
        inline = inside;
        try {
            reply.append(call.reply());
        } finally {
            inline = null;
        }
        int bytes = Words.bytes(reply.toString());
        for (Callback callback : inside) {
            String word = " @inline=" + Words.escape(callback.line);
            bytes += Words.bytes(word);
            if (reply.indexOf("ok") != 0 || bytes > MOST_REPLY_BYTES) {
                break;
            }
            reply.append(word);
            callback.line += " @inline=1";
        }
        return reply.toString();
    }

    /** Has the call made inside the next report of the callback, whose name is encoded. */
    synchronized void arm(String callback, Call call) {
        armedCallback = callback;
        armedCall = call;
    }

    private void reenter(Callback callback, Call call) {
        String key = "";
        try {
            key = " @reentry=" + Words.escape(call.reply());
        } catch (HarnessError e) {
            fail(e);
        }
        synchronized (this) {
            callback.line += key;
            unfinished = null;
            reentering = null;
            notifyAll();
        }
    }

    /** Waits for the armed call, however long it takes, and says whether it was running. */
    private synchronized boolean awaitReentry() throws InterruptedException {
        boolean running = unfinished != null;
        while (unfinished != null) {
            wait();
        }
        return running;
    }

    /** Gives the reply to a wait. The event loop stops at the event that brought the callback. */
    String await(long timeout) throws InterruptedException {
        long spent = 0;
        while (true) {
            host.settle();
            String callback = nextCallback();
            if (callback != null) {
                return callback + " @ms=" + Math.min(spent, timeout);
            }
            if (dispatch() || releaseOne()) {
                continue;
            }
            if (spent < timeout) {
                spent += host.idle(timeout - spent);
            } else if (!awaitReentry()) {
                return "quiet";
            }
        }
    }

    private boolean dispatch() {
        try {
            return host.dispatch();
        } catch (RuntimeException | Error e) {
            uncaught(e);
            return true;
        }
    }

    /** An exception that nobody caught would end an app, so it is an observation. */
    void uncaught(Throwable thrown) {
        thrown.printStackTrace();
        host.inspect(thrown);
        if (breaksHarness(thrown)) {
            fail(new HarnessError("in a callback", thrown));
        } else {
            report("uncaughtException", "type", thrown);
        }
    }

    private synchronized String nextCallback() {
        if (broken != null) {
            throw broken;
        }
        return callbacks.isEmpty() || callbacks.peek() == unfinished
            ? null
            : "callback " + callbacks.poll().line;
    }

    private void fail(HarnessError error) {
        synchronized (this) {
            if (broken == null) {
                broken = error;
            }
        }
        host.wake();
    }

    void report(String name, Object... keysAndValues) {
        if (name == null || name.isEmpty() || keysAndValues == null
            || keysAndValues.length % 2 != 0) {
            fail(new HarnessError(
                "report(" + name + ", ...) takes a name, then a value after each key"));
            return;
        }
        for (Object value : keysAndValues) {
            if (value instanceof Throwable) {
                host.inspect((Throwable) value);
            }
        }
        String encoded = Words.encode(name);
        Callback callback = new Callback(encoded + Words.pairs(keysAndValues));
        Call call = null;
        synchronized (this) {
            if (ended) {
                return;
            }
            if (callbacks.size() < MOST_CALLBACKS) {
                callbacks.add(callback);
                if (Thread.currentThread() == main && inline != null) {
                    inline.add(callback);
                }
            } else if (broken == null) {
                broken = new HarnessError(
                    "more than " + MOST_CALLBACKS + " callbacks are waiting, such as " + name);
            }
            if (encoded.equals(armedCallback) && unfinished == null) {
                call = armedCall;
                armedCallback = null;
                unfinished = callback;
                reentering = Thread.currentThread();
            }
        }
        if (call != null) {
            reenter(callback, call);
        }
        host.wake();
    }

    synchronized void announce(String callback) { announced.add(callback); }

    synchronized Set<String> announced() { return new TreeSet<>(announced); }

    void hold() {
        Thread self = Thread.currentThread();
        synchronized (this) {
            if (ended || self == main || self == reentering) {
                return;
            }
            held.add(self);
        }
        host.wake();
        synchronized (this) {
            try {
                while (held.contains(self)) {
                    wait();
                }
            } catch (InterruptedException e) {
                held.remove(self);
                self.interrupt();
            }
        }
    }

    /** Lets the oldest held thread go. One at a time keeps their callbacks in order. */
    private synchronized boolean releaseOne() {
        if (held.poll() == null) {
            return false;
        }
        notifyAll();
        return true;
    }

    String serve(Callable<Integer> status) {
        String url = HttpFixture.add(() -> {
            try {
                return status.call();
            } catch (Exception e) {
                fail(new HarnessError("the function given to url() threw", e));
                return 0;
            }
        });
        atEnd(() -> HttpFixture.remove(url));
        return url;
    }

    synchronized File folder() {
        if (folder == null) {
            try {
                File path = File.createTempFile("callstar", "", host.folder());
                if (!path.delete() || !path.mkdir()) {
                    throw new IOException(path.toString());
                }
                folder = path;
            } catch (IOException e) {
                throw new HarnessError("cannot make a folder in " + host.folder(), e);
            }
        }
        return folder;
    }

    /** Deleting comes first: it succeeds on a symbolic link, so that none is followed. */
    private static void delete(File file) {
        if (file == null || file.delete() || !file.getAbsoluteFile().getParentFile().canWrite()) {
            return;
        }
        File[] children = file.listFiles();
        for (int i = 0; children != null && i < children.length; i++) {
            delete(children[i]);
        }
        file.delete();
    }
}
