package callstar.standin;

import org.robolectric.annotation.Implements;
import org.robolectric.shadows.ShadowMediaPlayer;

/**
 * Robolectric's simulation of MediaPlayer, with one change. Paused after the end, it would stay
 * there, and answer any number of starts with as many completions.
 */
@Implements(className = "android.media.MediaPlayer")
public class RewindingPlayer extends ShadowMediaPlayer {
    @Override
    public void invokeCompletionListener() {
        setCurrentPosition(0);
        super.invokeCompletionListener();
    }
}
