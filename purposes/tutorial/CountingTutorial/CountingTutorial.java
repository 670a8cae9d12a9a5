import callstar.*;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Any number of requests bring as many responses, which no typestate can say. Short tests miss
 * that; callstar's probes find it, and it suggests allowing one unanswered request at a time.
 */
@Callbacks("onDone")
public class CountingTutorial extends Harness {
    final ExecutorService executor = Executors.newSingleThreadExecutor();

    @Callin
    void submit() {
        executor.submit(() -> {
            hold(); // The work lasts until the run waits for it.
            report("onDone");
        });
    }

    @Callin
    void shutdown() {
        executor.shutdown();
    }

    @Override
    protected void tearDown() {
        executor.shutdownNow();
    }
}
