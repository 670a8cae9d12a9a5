import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousServerSocketChannel;
import java.nio.channels.AsynchronousSocketChannel;
import java.nio.channels.CompletionHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchService;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Small programs that know nothing of callstar. Each says a fixed sequence, and "end" last. */
public final class Programs {
    private static final TimeUnit MS = TimeUnit.MILLISECONDS;

    private final Consumer<Object> say;
    private final ScheduledExecutorService scheduler;

    Programs(Consumer<Object> say, ScheduledExecutorService scheduler) {
        this.say = say;
        this.scheduler = scheduler;
    }

    /** The plain run: a line for each of the programs that it is given. */
    public static void main(String[] names) throws Exception {
        for (String name : names) {
            BlockingQueue<Object> said = new LinkedBlockingQueue<>();
            new Programs(said::add, Executors.newSingleThreadScheduledExecutor()).start(name);
            for (Object event = said.take(); !event.equals("end"); event = said.take()) {
                System.out.print(event + " ");
            }
            System.out.println("end");
        }
        System.exit(0);
    }

    void start(String name) throws Exception { Programs.class.getMethod(name).invoke(this); }

    private interface Job {
        void run() throws Exception;
    }

    /** Runs the job on a new thread, says what it throws, and ends the program. */
    private Thread last(Job job) {
        Thread thread = new Thread(() -> {
            try {
                job.run();
            } catch (Exception e) {
                say.accept(e.getClass().getSimpleName());
            }
            say.accept("end");
        });
        thread.start();
        return thread;
    }

    public void futures() {
        CompletableFuture.supplyAsync(() -> 6, CompletableFuture.delayedExecutor(20, MS))
            .thenApplyAsync(n -> n * 7)
            .thenAccept(say)
            .thenCompose(done -> new CompletableFuture<>().orTimeout(20, MS))
            .whenComplete((value, thrown) -> last(() -> { throw(Exception) thrown.getCause(); }));
    }

    public void parallelStream() {
        last(() -> say.accept(IntStream.range(0, 9999).parallel().sum()));
    }

    public void publisher() {
        try (SubmissionPublisher<Object> publisher = new SubmissionPublisher<>()) {
            publisher.consume(say).thenRun(() -> say.accept("end"));
            IntStream.range(0, 3).forEach(publisher::submit);
        }
    }

    public void timer() {
        Timer timer = new Timer();
        timer.schedule(new TimerTask() {
            @Override
            public void run() {
                say.accept("rang");
                last(timer::cancel);
            }
        }, 20);
    }

    public void interrupt() { last(() -> Thread.sleep(Long.MAX_VALUE)).interrupt(); }

    public void ownHandler() {
        Thread thread = new Thread(() -> { throw new ArithmeticException(); });
        thread.setUncaughtExceptionHandler((from, thrown) -> last(() -> say.accept("handled")));
        thread.start();
    }

    public void childProcess() throws IOException {
        new ProcessBuilder("sh", "-c", "sleep 0.02; exit 3")
            .start()
            .onExit()
            .thenAccept(child -> last(() -> say.accept(child.exitValue())));
    }

    public void fileWatch() throws IOException {
        Path folder = Files.createTempDirectory("watched");
        WatchService service = folder.getFileSystem().newWatchService();
        folder.register(service, StandardWatchEventKinds.ENTRY_CREATE);
        Files.delete(Files.createFile(folder.resolve("made")));
        last(() -> {
            say.accept(service.take().pollEvents().get(0).context().toString());
            service.close();
            Files.delete(folder);
        });
    }

    public void asynchronousSocket() throws IOException {
        AsynchronousServerSocketChannel server = AsynchronousServerSocketChannel.open().bind(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        AsynchronousSocketChannel client = AsynchronousSocketChannel.open();
        client.connect(server.getLocalAddress(), null, new CompletionHandler<Void, Void>() {
            @Override
            public void completed(Void result, Void attachment) {
                last(() -> {
                    try (server; client) {
                        server.accept().get().close();
                        say.accept(client.read(ByteBuffer.allocate(1)).get());
                    }
                });
            }

            @Override
            public void failed(Throwable thrown, Void attachment) {
                last(() -> say.accept("failed"));
            }
        });
    }

    /** This needs Java 21. */
    public void virtualThread() throws Exception {
        ExecutorService threads =
            (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor")
                .invoke(null);
        threads.submit(() -> {
            say.accept("started");
            Thread.sleep(20);
            say.accept("end");
            return null;
        });
    }

    public void delaysKeepTheirOrder() {
        scheduler.execute(() -> {
            scheduler.schedule(() -> say.accept("first"), 10, MS);
            scheduler.schedule(() -> say.accept("second"), 10, MS);
            scheduler.schedule(() -> say.accept("end"), 30, MS);
            say.accept(scheduler.schedule(() -> say.accept("never"), 0, MS).cancel(false));
        });
    }

    public void anExceptionEndsAPeriodicTask() {
        AtomicInteger left = new AtomicInteger(3);
        Future<?> task = scheduler.scheduleWithFixedDelay(
            () -> say.accept(6 / left.getAndDecrement()), 0, 5, MS);
        last(task::get);
    }

    public void shutdownKeepsOnlyDelayedTasks() {
        scheduler.execute(() -> {
            Future<?> periodic = scheduler.scheduleAtFixedRate(() -> say.accept("tick"), 5, 5, MS);
            scheduler.schedule(() -> say.accept("delayed"), 20, MS);
            scheduler.shutdown();
            say.accept(periodic.isCancelled());
            last(() -> {
                say.accept(scheduler.awaitTermination(1, TimeUnit.HOURS));
                scheduler.execute(() -> say.accept("never"));
            });
        });
    }

    public void shutdownNowInterruptsAndDrops() {
        scheduler.schedule(() -> say.accept("never"), 1, TimeUnit.HOURS);
        scheduler.execute(() -> {
            say.accept(scheduler.shutdownNow().size());
            say.accept(Thread.interrupted());
            say.accept("end");
        });
    }
}
