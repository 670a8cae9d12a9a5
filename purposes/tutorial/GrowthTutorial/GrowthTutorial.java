import android.animation.Animator;
import android.animation.AnimatorListenerAdapter;
import android.animation.ValueAnimator;
import callstar.*;

/**
 * An animator has three states, but calls most listeners before the callin returns. Taken as a
 * queue that each wait shortens, those callbacks make states without end; callstar suggests inline.
 */
@Callbacks({"onAnimationStart", "onAnimationPause", "onAnimationResume", "onAnimationCancel",
    "onAnimationEnd"})
public class GrowthTutorial extends Harness {
    final ValueAnimator fade = ValueAnimator.ofFloat(1, 0).setDuration(50);

    GrowthTutorial() {
        Reporter reporter = new Reporter();
        fade.addListener(reporter);
        fade.addPauseListener(reporter);
    }

    class Reporter extends AnimatorListenerAdapter {
        @Override
        public void onAnimationStart(Animator animator) {
            report("onAnimationStart");
        }

        @Override
        public void onAnimationPause(Animator animator) {
            report("onAnimationPause");
        }

        @Override
        public void onAnimationResume(Animator animator) {
            report("onAnimationResume");
        }

        @Override
        public void onAnimationCancel(Animator animator) {
            report("onAnimationCancel");
        }

        @Override
        public void onAnimationEnd(Animator animator) {
            report("onAnimationEnd");
        }
    }

    @Callin
    void start() {
        fade.start();
    }

    @Callin
    void pause() {
        fade.pause();
    }

    @Callin
    void resume() {
        fade.resume();
    }

    @Callin
    void cancel() {
        fade.cancel();
    }

    @Callin
    void end() {
        fade.end();
    }

    @Override
    protected void tearDown() {
        fade.cancel();
    }
}
