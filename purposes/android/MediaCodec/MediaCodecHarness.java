import android.media.MediaCodec;
import android.media.MediaFormat;
import callstar.*;
import java.io.IOException;

@Callbacks({"onInputBufferAvailable", "onOutputBufferAvailable", "onError"})
public class MediaCodecHarness extends Harness {
    final MediaCodec codec = MediaCodec.createDecoderByType("audio/raw");
    int input = -1;

    final MediaCodec.Callback callback = new MediaCodec.Callback() {
        @Override
        public void onInputBufferAvailable(MediaCodec from, int index) {
            if (input < 0) { // Codecs differ in how many buffers they offer: use the first.
                input = index;
                report("onInputBufferAvailable");
            }
        }

        @Override
        public void onOutputBufferAvailable(
            MediaCodec from, int index, MediaCodec.BufferInfo info) {
            report("onOutputBufferAvailable", "flags", info.flags);
        }

        @Override
        public void onError(MediaCodec from, MediaCodec.CodecException e) {
            report("onError");
        }

        @Override
        public void onOutputFormatChanged(MediaCodec from, MediaFormat format) {}
    };

    MediaCodecHarness() throws IOException {}

    @Callin
    void configure() {
        codec.setCallback(callback);
        codec.configure(MediaFormat.createAudioFormat("audio/raw", 8000, 1), null, null, 0);
    }

    @Callin
    void start() {
        codec.start();
        input = -1;
    }

    @Callin
    void queueEndOfStream() {
        codec.queueInputBuffer(input, 0, 0, 0, MediaCodec.BUFFER_FLAG_END_OF_STREAM);
    }

    @Callin
    void flush() {
        codec.flush();
    }

    @Callin
    void stop() {
        codec.stop();
    }

    @Callin
    void reset() {
        codec.reset();
    }

    @Callin
    void release() {
        codec.release();
    }

    @Override
    protected void tearDown() {
        codec.release();
    }
}
