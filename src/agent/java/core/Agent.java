package callstar;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Set;
import java.util.StringTokenizer;

/** The harness's side of the link protocol, version 1. Hosts start it; harnesses never see it. */
public final class Agent {
    private static final String ELAPSE = "elapse";

    private final Host host;
    private final String className;
    private final Replies replies;
    private final Watchdog watchdog;
    private final String clock; // null unless it is virtual
    private final String clockKey; // for the replies that depend on the clock
    private Class<? extends Harness> type;
    private Callins callins;
    private volatile Run run;
    private boolean holdsReplies; // in a run that began with the command run

    private Agent(Host host, String className, OutputStream out) {
        this.host = host;
        this.className = className;
        replies = new Replies(out);
        watchdog = new Watchdog(replies);
        clock = host.clock();
        clockKey = clock == null ? "" : " @clock=" + Words.encode(clock);
    }

    /** Serves one link with the named harness class, until bye or the end of the input. */
    public static void serve(Host host, String className, InputStream in, OutputStream out)
        throws IOException {
        Agent agent = new Agent(host, className, out);
        Thread.UncaughtExceptionHandler before = Thread.getDefaultUncaughtExceptionHandler();
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> agent.uncaught(thrown));
        agent.watchdog.start();
        try {
            agent.read(new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8)));
        } finally {
            agent.watchdog.interrupt();
            host.execute(agent::endRun);
            Thread.setDefaultUncaughtExceptionHandler(before);
        }
    }

    private void read(BufferedReader in) throws IOException {
        for (String line; !replies.isBroken() && (line = in.readLine()) != null;) {
            StringTokenizer words = new StringTokenizer(line);
            String command = words.hasMoreTokens() ? words.nextToken() : null;
            if ("bye".equals(command)) {
                return;
            }
            if (command != null) {
                host.execute(() -> obey(command, words));
            }
        }
    }

    private void obey(String command, StringTokenizer words) {
        try {
            if (command.equals("hello")) {
                greet();
            } else if (command.equals("reset") && callins != null) {
                holdsReplies = false;
                startRun();
                send("ok");
            } else if (command.equals("do") && run != null && run.harness != null) {
                replies.hold(holdsReplies);
                perform(words);
            } else if (command.equals("run") && callins != null) {
                holdsReplies = true;
                replies.hold(true);
                startRun();
                send("ok");
                perform(words);
            } else {
                throw new HarnessError("unexpected command " + command);
            }
        } catch (HarnessError e) {
            if (e.getCause() != null) {
                e.getCause().printStackTrace();
            }
            send("fail " + Words.encode(e.getMessage() + MissingClass.advice(e)));
        } catch (InterruptedException | RuntimeException | Error e) {
            e.printStackTrace();
            send("fail " + Words.encode(e + MissingClass.advice(e)));
        } finally {
            replies.hold(false);
        }
    }

    private void greet() {
        send("hello 1");
        try {
            type = Class.forName(className, false, Agent.class.getClassLoader())
                       .asSubclass(Harness.class);
        } catch (ClassNotFoundException e) {
            throw new HarnessError(
                "there is no class " + className + ": name the harness as its file is named");
        } catch (ClassCastException e) {
            throw new HarnessError(className + " must extend callstar.Harness");
        }
        callins = new Callins(type);
        if (clock != null && callins.has(ELAPSE)) {
            throw new HarnessError("`clock virtual` takes the name " + ELAPSE
                + ": give the harness's callin another with @Callin(name = \"...\")");
        }
        // Only an instance tells which interfaces the harness listens to.
        startRun();
        Set<String> callbacks = run.announced();
        endRun();
        callbacks.addAll(callins.ends());
        if (type.isAnnotationPresent(Callbacks.class)) {
            Collections.addAll(callbacks, type.getAnnotation(Callbacks.class).value());
        }
        send("system " + Words.encode(host.system()));
        for (String line : callins.declarations()) {
            send(line);
        }
        if (clock != null) {
            send("callin " + ELAPSE);
        }
        for (String callback : callbacks) {
            send("callback " + Words.encode(callback));
        }
        send("ready @inline=1 @reenter=1 @order=1 @run=1" + clockKey);
    }

    private void startRun() {
        endRun();
        run = new Run(host);
        try {
            run.start(type);
        } catch (HarnessError e) {
            host.inspect(e);
            throw e;
        } finally {
            run.check();
        }
    }

    private void endRun() {
        Run last = run;
        run = null;
        if (last != null) {
            last.end();
        }
    }

    private void perform(StringTokenizer words) throws InterruptedException {
        long timeout = readTimeout(words);
        boolean goesOn = true;
        while (goesOn && words.hasMoreTokens()) {
            String step = words.nextToken();
            if (step.equals("wait")) {
                send(
                    run.await(timeout, clock == null, replies::flush) + clockKey + host.takeKeys());
            } else if (step.startsWith("@reenter/")) {
                arm(step);
            } else {
                goesOn = !call(step).isError();
            }
        }
    }

    private static long readTimeout(StringTokenizer words) {
        try {
            return Long.parseLong(words.hasMoreTokens() ? words.nextToken() : "");
        } catch (NumberFormatException e) {
            throw new HarnessError("the steps need a timeout in milliseconds before them");
        }
    }

    private boolean isElapse(String step) { return clock != null && step.equals(ELAPSE); }

    private void arm(String step) {
        String[] parts = step.split("/", 3);
        if (parts.length < 3) {
            throw new HarnessError("@reenter needs a callback and a callin");
        }
        Harness harness = run.harness;
        if (isElapse(parts[2])) {
            // No timer can run while a callback has the thread, so time does not pass in one.
            run.arm(parts[1], () -> Outcome.OK);
        } else {
            callins.find(parts[2]);
            run.arm(parts[1], () -> callins.call(harness, parts[2]));
        }
        send("ok");
    }

    private Outcome call(String step) {
        Outcome outcome;
        String keys;
        watchdog.beginCallin();
        run.beginCallin();
        try {
            outcome = isElapse(step) ? run.elapse(clock.equals("next") ? 0 : Long.parseLong(clock))
                                     : callins.call(run.harness, step);
        } finally {
            keys = run.endCallin();
            watchdog.endCallin();
        }
        // A callin's interrupt of its own thread must not end a later wait.
        Thread.interrupted();
        host.settle();
        run.check();
        send(outcome.reply(keys + (isElapse(step) ? clockKey : "") + host.takeKeys()));
        return outcome;
    }

    private void uncaught(Throwable thrown) {
        Run current = run;
        if (current != null) {
            current.uncaught(thrown);
        } else {
            thrown.printStackTrace();
        }
    }

    private void send(String line) { replies.send(line); }
}
