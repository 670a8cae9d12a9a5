import android.view.textservice.*;
import android.view.textservice.SpellCheckerSession.SpellCheckerSessionListener;
import callstar.*;
import java.util.Locale;

public class SpellCheckerSessionHarness extends AndroidHarness {
    final SpellCheckerSession session = context()
                                            .getSystemService(TextServicesManager.class)
                                            .newSpellCheckerSession(null, Locale.ENGLISH,
                                                listener(SpellCheckerSessionListener.class), false);

    @Callin
    void getSentenceSuggestions() {
        session.getSentenceSuggestions(new TextInfo[] {new TextInfo("Helo, world")}, 3);
    }

    @Callin
    void cancel() {
        session.cancel();
    }

    @Callin
    void close() {
        session.close();
    }

    @Override
    protected void tearDown() {
        session.close();
    }
}
