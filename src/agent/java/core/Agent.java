package callstar;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Set;

/** The harness's side of the link protocol, version 1. Hosts start it; harnesses never see it. */
public final class Agent {
    private final Host host;
    private final String className;
    private final PrintWriter out;
    private final Watchdog watchdog = new Watchdog(this::send);
    private Class<? extends Harness> type;
    private Callins callins;
    private volatile Run run;

    private Agent(Host host, String className, OutputStream out) {
        this.host = host;
        this.className = className;
        this.out = new PrintWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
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
        for (String line = in.readLine(); line != null && !out.checkError(); line = in.readLine()) {
            String[] words = line.trim().split(" +");
            if (words[0].equals("bye")) {
                return;
            }
            if (!words[0].isEmpty()) {
                host.execute(() -> obey(words));
            }
        }
    }

    private void obey(String[] words) {
        try {
            if (words[0].equals("hello")) {
                greet();
            } else if (words[0].equals("reset") && callins != null) {
                startRun();
                send("ok");
            } else if (words[0].equals("do") && run != null && run.harness != null) {
                perform(words);
            } else {
                throw new HarnessError("unexpected command " + words[0]);
            }
        } catch (HarnessError e) {
            if (e.getCause() != null) {
                e.getCause().printStackTrace();
            }
            send("fail " + Words.encode(e.getMessage() + MissingClass.advice(e)));
        } catch (InterruptedException | RuntimeException | Error e) {
            e.printStackTrace();
            send("fail " + Words.encode(e + MissingClass.advice(e)));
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
        // Only an instance tells which interfaces the harness listens to.
        startRun();
        Set<String> callbacks = run.announced();
        endRun();
        if (type.isAnnotationPresent(Callbacks.class)) {
            Collections.addAll(callbacks, type.getAnnotation(Callbacks.class).value());
        }
        send("system " + Words.encode(host.system(type)));
        for (String line : callins.declarations()) {
            send(line);
        }
        for (String callback : callbacks) {
            send("callback " + Words.encode(callback));
        }
        send("ready @inline=1 @reenter=1");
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
            host.checkRefusals();
        }
    }

    private void endRun() {
        Run last = run;
        run = null;
        if (last != null) {
            last.end();
        }
    }

    private void perform(String[] words) throws InterruptedException {
        if (words.length < 2 || !words[1].matches("[0-9]{1,12}")) {
            throw new HarnessError("do needs a timeout in milliseconds");
        }
        long timeout = Long.parseLong(words[1]);
        for (int i = 2; i < words.length; i++) {
            if (words[i].equals("wait")) {
                send(await(timeout));
                continue;
            }
            String reply = words[i].startsWith("@reenter/") ? arm(words[i]) : call(words[i]);
            send(reply);
            if (reply.startsWith("err")) {
                return;
            }
        }
    }

    private String await(long timeout) throws InterruptedException {
        try {
            return run.await(timeout);
        } finally {
            host.checkRefusals();
        }
    }

    private String arm(String step) {
        String[] parts = step.split("/", 3);
        if (parts.length < 3) {
            throw new HarnessError("@reenter needs a callback and a callin");
        }
        callins.find(parts[2]);
        Harness harness = run.harness;
        run.arm(parts[1], () -> callins.call(harness, parts[2]));
        return "ok";
    }

    private String call(String step) {
        String reply;
        watchdog.beginCallin();
        try {
            reply = run.withInline(() -> callins.call(run.harness, step));
        } finally {
            watchdog.endCallin();
            host.checkRefusals();
        }
        // A callin's interrupt of its own thread must not end a later wait.
        Thread.interrupted();
        host.settle();
        return reply;
    }

    private void uncaught(Throwable thrown) {
        Run current = run;
        if (current != null) {
            current.uncaught(thrown);
        } else {
            thrown.printStackTrace();
        }
    }

    /** Each reply goes out at once, so that callstar knows at which step a harness hung or died. */
    private void send(String line) {
        out.print(line + "\n");
        out.flush();
    }
}
