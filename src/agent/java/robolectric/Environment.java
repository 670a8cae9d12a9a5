package callstar.robolectric;

import android.app.Instrumentation;
import android.content.Context;
import javax.inject.Named;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.android.internal.AndroidTestEnvironment;
import org.robolectric.internal.ShadowProvider;
import org.robolectric.pluginapi.Sdk;
import org.robolectric.pluginapi.TestEnvironmentLifecyclePlugin;

/** Robolectric's set-up of an app, with an Instrumentation that does without androidx.test. */
public final class Environment extends AndroidTestEnvironment {
    /** The same SDK serves twice: Robolectric would otherwise want the newest one's jar as well. */
    public Environment(@Named("runtimeSdk") Sdk sdk, ShadowProvider[] shadows) {
        super(sdk, sdk, shadows, new TestEnvironmentLifecyclePlugin[0]);
    }

    @Override
    protected Instrumentation pickInstrumentation() {
        return new PlainInstrumentation();
    }

    private static final class PlainInstrumentation extends Instrumentation {
        @Override
        public void runOnMainSync(Runnable work) {
            work.run();
        }

        @Override
        public Context getContext() {
            return RuntimeEnvironment.getApplication();
        }

        @Override
        public Context getTargetContext() {
            return RuntimeEnvironment.getApplication();
        }
    }
}
