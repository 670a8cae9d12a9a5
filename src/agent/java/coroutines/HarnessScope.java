package callstar;

import java.util.concurrent.CancellationException;
import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.EmptyCoroutineContext;
import kotlinx.coroutines.BuildersKt;
import kotlinx.coroutines.CoroutineScope;
import kotlinx.coroutines.CoroutineStart;
import kotlinx.coroutines.Deferred;
import kotlinx.coroutines.Dispatchers;
import kotlinx.coroutines.Job;
import kotlinx.coroutines.SupervisorKt;
import kotlinx.coroutines.flow.Flow;
import kotlinx.coroutines.flow.SharedFlow;

/**
 * A scope on Dispatchers.Main.immediate, like that of an Activity, which is cancelled when the run
 * ends. Make one in the reset.
 */
public final class HarnessScope implements CoroutineScope {
    /** A suspend function, as Java sees it. */
    interface Work {
        Object start(Continuation<Object> continuation);
    }

    private final Run run;
    private final CoroutineContext context;

    public HarnessScope() { this(Run.starting()); }

    HarnessScope(Run run) {
        this.run = run;
        Job job = SupervisorKt.SupervisorJob((Job) null);
        context = job.plus(Dispatchers.getMain().getImmediate());
        run.atEnd(() -> job.cancel((CancellationException) null));
    }

    @Override
    public CoroutineContext getCoroutineContext() {
        return context;
    }

    /**
     * Reports each value of the flow as the callback of this name, with the key value. Its end is
     * NAME_done or NAME_failed.
     */
    public <T> void collect(String name, Flow<T> flow) {
        run.announce(name);
        if (!(flow instanceof SharedFlow)) { // That kind never ends.
            run.announce(name + Outcome.DONE);
            run.announce(name + Outcome.FAILED);
        }
        start(name, continuation -> flow.collect((value, ignored) -> {
            run.report(name, "value", value);
            return Unit.INSTANCE;
        }, continuation));
    }

    /** Runs the work until it first suspends, and reports its end. */
    void start(String name, Work work) {
        Deferred<Object> request = BuildersKt.<Object>async(this, EmptyCoroutineContext.INSTANCE,
            CoroutineStart.UNDISPATCHED, (scope, continuation) -> work.start(continuation));
        request.invokeOnCompletion(thrown -> {
            if (thrown != null) {
                run.report(name + Outcome.FAILED, "type", thrown);
            } else if (request.getCompleted() == Unit.INSTANCE) {
                run.report(name + Outcome.DONE);
            } else {
                run.report(name + Outcome.DONE, "result", request.getCompleted());
            }
            return Unit.INSTANCE;
        });
    }
}
