import android.media.MediaRecorder;
import android.os.SystemClock;
import callstar.*;
import java.io.IOException;

public class MediaRecorderHarness extends Harness {
    final MediaRecorder recorder = new MediaRecorder();
    final MediaRecorder.OnErrorListener errors = listener(MediaRecorder.OnErrorListener.class);

    @Callin
    void setAudioSource() {
        recorder.setOnErrorListener(errors);
        recorder.setAudioSource(MediaRecorder.AudioSource.MIC);
    }

    @Callin
    void setOutputFormat() {
        recorder.setOutputFormat(MediaRecorder.OutputFormat.THREE_GPP);
        recorder.setOutputFile(file("recording.3gp").getPath());
    }

    @Callin
    void setAudioEncoder() {
        recorder.setAudioEncoder(MediaRecorder.AudioEncoder.AMR_NB);
    }

    @Callin
    void prepare() throws IOException {
        recorder.prepare();
    }

    @Callin
    void start() {
        recorder.start();
        SystemClock.sleep(500); // stop() throws while nothing has been recorded.
    }

    @Callin
    void stop() {
        recorder.stop();
    }

    @Callin
    void reset() {
        recorder.reset();
    }

    @Callin
    void release() {
        recorder.release();
    }

    @Override
    protected void tearDown() {
        recorder.release();
    }
}
