package androidx.test.platform.app;

import android.app.Instrumentation;
import android.os.Bundle;

/**
 * Takes the one call that Robolectric makes to androidx.test when it starts with our {@link
 * callstar.robolectric.Environment}. That library is not in Maven's default repository, and only
 * tests of activities read what is registered here.
 */
public final class InstrumentationRegistry {
    private InstrumentationRegistry() {}

    public static void registerInstance(Instrumentation instrumentation, Bundle arguments) {}
}
