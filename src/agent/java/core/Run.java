package callstar;

import callstar.CallbackQueue.Callback;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;

/** One run: an instance of the harness, its unreported callbacks, its held threads and fixtures. */
final class Run {
    /** More than any run can wait for, so the class is calling back without end. */
    private static final int MOST_CALLBACKS = 100_000;
    /** An event may bring another without end, and then the events that are due never run out. */
    private static final int MOST_EVENTS_AT_ONCE = 10_000;
    private static final ThreadLocal<Run> STARTING = new ThreadLocal<>();

    final Host host;
    Harness harness;

    private final Thread main = Thread.currentThread();
    private final CallbackQueue callbacks = new CallbackQueue();
    private final Queue<Thread> held = new ArrayDeque<>();
    private final Set<String> announced = new TreeSet<>();
    private final List<Runnable> cleanups = new CopyOnWriteArrayList<>();
    private boolean calling; // while a callin runs on the main thread
    private boolean elapsing; // while that callin is elapse
    private String armedCallback;
    private Outcome.Call armedCall;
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
        } catch (Exception | AssertionError expected) {
            // Closing twice, for one, may well throw.
        }
        for (Runnable cleanup : cleanups) {
            cleanup.run();
        }
        runDueEvents();
        host.dropTimers();
        synchronized (this) {
            if (folder != null) {
                RunFolder.delete(folder);
            }
        }
    }

    void atEnd(Runnable cleanup) { cleanups.add(cleanup); }

    synchronized void beginCallin() {
        callbacks.beginCallin();
        calling = true;
    }

    /** Gives the keys that list the callbacks from before the callin and inside it. */
    synchronized String endCallin() {
        calling = false;
        elapsing = false;
        return callbacks.endCallin();
    }

    /** The callin elapse. It moves the clock by so much, or for 0 to the next timer. */
    Outcome elapse(long millis) {
        synchronized (this) { elapsing = calling; }
        runDueEvents();
        long left = millis;
        if (millis == 0 && host.untilTimer() != Host.NO_TIMER) {
            left = host.untilTimer();
        }
        while (left > 0) {
            long step = Math.min(left, host.untilTimer());
            host.advance(step);
            left -= step;
            runDueEvents();
        }
        return Outcome.OK;
    }

    private void runDueEvents() {
        int events = 0;
        do {
            host.settle();
        } while (dispatch() && ++events < MOST_EVENTS_AT_ONCE);
    }

    /** Has the call made inside the next report of the callback, whose name is encoded. */
    synchronized void arm(String callback, Outcome.Call call) {
        armedCallback = callback;
        armedCall = call;
    }

    private void reenter(Callback callback, Outcome.Call call) {
        String key = "";
        try {
            key = " @reentry=" + Words.escape(call.make().plainReply());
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

    /**
     * Gives the reply to a wait. The event loop stops at the event that brought the callback. If
     * the clock stands still, the timeout only bounds the real time that other threads may take.
     */
    String await(long timeout, boolean movesClock, Runnable beforeSleep)
        throws InterruptedException {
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
            long timer = movesClock ? host.untilTimer() : Host.NO_TIMER;
            if (spent < timeout) {
                long passed = host.idle(Math.min(timeout - spent, timer), beforeSleep);
                spent += passed;
                if (movesClock) {
                    host.advance(passed);
                }
            } else if (!awaitReentry()) {
                return "quiet @ms=" + timeout + (timer == Host.NO_TIMER ? "" : " @timer=" + timer);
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
        report("uncaughtException", "type", thrown);
    }

    /** Sees each exception that is about to count as the class's answer, and fails on a fault. */
    void inspect(String place, Throwable thrown) {
        host.inspect(thrown);
        HarnessError fault = Faults.find(place, thrown, host);
        if (fault != null) {
            fail(fault);
        }
    }

    /** Throws if the run is no observation. */
    synchronized void check() {
        host.checkRefusals();
        if (broken != null) {
            throw broken;
        }
    }

    private synchronized String nextCallback() {
        check();
        Callback oldest = callbacks.peek();
        return oldest == null || oldest == unfinished ? null
                                                      : "callback " + callbacks.remove().line;
    }

    /** Remembers the error, since the class may swallow it, and gives it back to be thrown. */
    HarnessError fail(HarnessError error) {
        synchronized (this) {
            if (broken == null) {
                broken = error;
            }
        }
        host.wake();
        return error;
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
                inspect("a callback", (Throwable) value);
            }
        }
        String encoded = Words.encode(name);
        boolean onMain = Thread.currentThread() == main;
        Callback callback =
            new Callback(encoded + Words.pairs(keysAndValues) + (onMain ? "" : " @thread=1"));
        Outcome.Call call = null;
        synchronized (this) {
            if (ended) {
                return;
            }
            if (callbacks.size() < MOST_CALLBACKS) {
                callbacks.add(callback, elapsing || (calling && onMain));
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
                folder = RunFolder.make(host.folder());
            } catch (IOException e) {
                throw fail(new HarnessError("cannot make a folder in " + host.folder(), e));
            }
        }
        return folder;
    }
}
