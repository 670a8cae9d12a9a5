import android.os.CountDownTimer;
import callstar.*;

@Callbacks({"onTick", "onFinish"})
public class CountDownTimerHarness extends Harness {
    final CountDownTimer timer = new CountDownTimer(300, 100) {
        @Override
        public void onTick(long left) {
            report("onTick", "left", left);
        }

        @Override
        public void onFinish() {
            report("onFinish");
        }
    };

    @Callin
    void start() {
        timer.start();
    }

    @Callin
    void cancel() {
        timer.cancel();
    }

    @Override
    protected void tearDown() {
        timer.cancel();
    }
}
