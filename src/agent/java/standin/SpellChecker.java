package callstar.standin;

import android.os.IBinder;
import android.view.textservice.SentenceSuggestionsInfo;
import android.view.textservice.SpellCheckerInfo;
import android.view.textservice.SpellCheckerSubtype;
import android.view.textservice.SuggestionsInfo;
import java.util.ArrayList;
import java.util.Collections;
import org.robolectric.util.ReflectionHelpers;

/**
 * Stands in for the text services and a spell checker. A session connects a moment after it was
 * asked for. Each request that reaches the checker is answered once, with no suggestion.
 */
final class SpellChecker {
    private static final String PACKAGE = "com.android.internal.textservice.";

    private SpellChecker() {}

    static IBinder manager() {
        return Ipc.binder(PACKAGE + "ITextServicesManager", (method, arguments) -> {
            switch (method) {
                case "isSpellCheckerEnabled":
                    return true;
                case "getCurrentSpellChecker":
                    return info();
                case "getCurrentSpellCheckerSubtype":
                    return english();
                case "getSpellCheckerService":
                    connect(Ipc.find(arguments, PACKAGE + "ITextServicesSessionListener"),
                        Ipc.find(arguments, PACKAGE + "ISpellCheckerSessionListener"));
                    return null;
                default:
                    return null;
            }
        });
    }

    private static void connect(Object connection, Object listener) {
        Object session = Ipc.remote(PACKAGE + "ISpellCheckerSession", (method, arguments) -> {
            if (method.equals("onGetSentenceSuggestionsMultiple")) {
                Ipc.later(()
                              -> Ipc.call(listener, "onGetSentenceSuggestions",
                                  (Object) new SentenceSuggestionsInfo[0]));
            } else if (method.equals("onGetSuggestionsMultiple")) {
                Ipc.later(
                    () -> Ipc.call(listener, "onGetSuggestions", (Object) new SuggestionsInfo[0]));
            }
            return null;
        });
        Ipc.later(() -> Ipc.call(connection, "onServiceConnected", session));
    }

    private static SpellCheckerInfo info() {
        // Robolectric gives every framework class a constructor without arguments.
        SpellCheckerInfo info = ReflectionHelpers.callConstructor(SpellCheckerInfo.class);
        ReflectionHelpers.setField(
            info, "mSubtypes", new ArrayList<>(Collections.singleton(english())));
        return info;
    }

    @SuppressWarnings("deprecation") // The only constructor that every API level has.
    private static SpellCheckerSubtype english() {
        return new SpellCheckerSubtype(0, "en", "");
    }
}
