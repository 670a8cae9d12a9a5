import android.content.Intent;
import android.speech.*;
import callstar.*;

public class SpeechRecognizerHarness extends AndroidHarness {
    final SpeechRecognizer recognizer = SpeechRecognizer.createSpeechRecognizer(context());

    SpeechRecognizerHarness() {
        recognizer.setRecognitionListener(listener(RecognitionListener.class));
    }

    @Callin
    void startListening() {
        recognizer.startListening(new Intent(RecognizerIntent.ACTION_RECOGNIZE_SPEECH));
    }

    @Callin
    void stopListening() {
        recognizer.stopListening();
    }

    @Callin
    void cancel() {
        recognizer.cancel();
    }

    @Override
    protected void tearDown() {
        recognizer.destroy();
    }
}
