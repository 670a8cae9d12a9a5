import android.media.MediaPlayer;
import callstar.*;
import java.io.IOException;

public class MediaPlayerHarness extends Harness {
    final MediaPlayer player = new MediaPlayer();

    MediaPlayerHarness() {
        player.setOnPreparedListener(listener(MediaPlayer.OnPreparedListener.class));
        player.setOnCompletionListener(listener(MediaPlayer.OnCompletionListener.class));
        player.setOnErrorListener(listener(MediaPlayer.OnErrorListener.class));
    }

    @Callin
    void setDataSource() throws IOException {
        player.setDataSource(wav(100).getPath());
    }

    @Callin
    void prepare() throws IOException {
        player.prepare();
    }

    @Callin
    void prepareAsync() {
        player.prepareAsync();
    }

    @Callin
    void start() {
        player.start();
    }

    @Callin
    void pause() {
        player.pause();
    }

    @Callin
    void stop() {
        player.stop();
    }

    @Callin
    void reset() {
        player.reset();
    }

    @Callin
    void release() {
        player.release();
    }

    @Override
    protected void tearDown() {
        player.release();
    }
}
