import callstar.*;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

// An example: put your own class in the executor's place. callstar-java(3) has the rest.
@Callbacks("done")
public class TemplateHarness extends Harness {
    // The reset: each run has a new harness, and so a new object.
    final ExecutorService executor = Executors.newSingleThreadExecutor();

    // A callin. If it throws, it was not allowed.
    @Callin
    void submit() {
        executor.execute(() -> {
            hold(); // The work lasts until the run waits for it.
            report("done"); // A callback. listener(Some.class) reports all of an interface's.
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
