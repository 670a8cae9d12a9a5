import callstar.*;
import com.google.common.util.concurrent.AbstractService;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.Service;

/** A run plays both the client, which starts and stops, and the subclass, which notifies. */
@Callbacks({"starting", "running", "stopping", "terminated", "failed"})
public class GuavaServiceHarness extends Harness {
    final ManualService service = new ManualService();

    GuavaServiceHarness() { service.addListener(new Reporter(), MoreExecutors.directExecutor()); }

    /** Does no work, and opens up the methods with which a subclass tells its progress. */
    static class ManualService extends AbstractService {
        @Override
        protected void doStart() {}

        @Override
        protected void doStop() {}

        void finishStarting() { notifyStarted(); }

        void finishStopping() { notifyStopped(); }

        void giveUp() { notifyFailed(new Exception("the service gave up")); }
    }

    class Reporter extends Service.Listener {
        @Override
        public void starting() {
            report("starting");
        }

        @Override
        public void running() {
            report("running");
        }

        @Override
        public void stopping(Service.State from) {
            report("stopping", "from", from);
        }

        @Override
        public void terminated(Service.State from) {
            report("terminated", "from", from);
        }

        @Override
        public void failed(Service.State from, Throwable cause) {
            report("failed", "from", from);
        }
    }

    @Callin
    void startAsync() {
        service.startAsync();
    }

    @Callin
    void stopAsync() {
        service.stopAsync();
    }

    @Callin
    void notifyStarted() {
        service.finishStarting();
    }

    @Callin
    void notifyStopped() {
        service.finishStopping();
    }

    @Callin
    void notifyFailed() {
        service.giveUp();
    }
}
