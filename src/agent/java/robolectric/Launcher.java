package callstar.robolectric;

import callstar.standin.Display;
import callstar.standin.Inotify;
import callstar.standin.Reached;
import callstar.standin.RewindingPlayer;
import callstar.standin.ServiceDirectory;
import callstar.standin.Unshadowed;
import callstar.standin.Velocity;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.Test;
import org.junit.runner.JUnitCore;
import org.junit.runner.notification.Failure;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.InitializationError;
import org.objectweb.asm.ClassReader;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.ConscryptMode;
import org.robolectric.annotation.GraphicsMode;
import org.robolectric.annotation.LooperMode;
import org.robolectric.internal.AndroidSandbox.TestEnvironmentSpec;
import org.robolectric.internal.bytecode.InstrumentationConfiguration;

/**
 * The entry of link android. Robolectric offers its sandbox only to a JUnit test, so the whole link
 * is served inside one. The legacy modes need no native runtime, which is a 150 MB download; SQLite
 * is the real library in either. callstar asks for the native SQLite where the other cannot run.
 */
@Config(manifest = Config.NONE, sdk = Config.ALL_SDKS)
@ConscryptMode(ConscryptMode.Mode.OFF)
@GraphicsMode(GraphicsMode.Mode.LEGACY)
@LooperMode(LooperMode.Mode.PAUSED)
@SuppressWarnings("deprecation")
public final class Launcher {
    /** Takes the API level, the folder of its jar, Robolectric's version and the harness class. */
    public static void main(String[] arguments) throws InitializationError {
        checkJdk();
        System.setProperty("callstar.robolectric", arguments[2]);
        System.setProperty("callstar.harness", arguments[3]);
        System.setProperty("robolectric.enabledSdks", arguments[0]);
        System.setProperty("robolectric.dependency.dir", arguments[1]);
        System.setProperty("robolectric.offline", "true");
        System.getProperties().putIfAbsent("robolectric.sqliteMode", "LEGACY");
        System.setOut(System.err);
        for (Failure failure : new JUnitCore().run(new Runner()).getFailures()) {
            System.err.print(failure.getTrace());
        }
        System.err.println("Robolectric could not start Android API " + arguments[0]);
        System.exit(1);
    }

    /** Otherwise the failure would come in the middle of a run, where the class may swallow it. */
    private static void checkJdk() {
        try {
            new ClassReader(Object.class.getName());
        } catch (IOException | IllegalArgumentException e) {
            System.err.println("Robolectric cannot read the classes of Java "
                + System.getProperty("java.specification.version")
                + ": set JAVA_HOME to an older JDK, such as 21 or 25");
            System.exit(1);
        }
    }

    @Test
    public void serve() throws Exception {
        new RobolectricHost().serve(System.getProperty("callstar.harness"));
        System.exit(0);
    }

    private static final class Runner extends RobolectricTestRunner {
        Runner() throws InitializationError {
            super(Launcher.class,
                defaultInjector()
                    .bind(TestEnvironmentSpec.class, new TestEnvironmentSpec(Environment.class))
                    .build());
        }

        @Override
        protected InstrumentationConfiguration createClassLoaderConfig(FrameworkMethod method) {
            return new InstrumentationConfiguration.Builder(super.createClassLoaderConfig(method))
                .doNotAcquireClass(Reached.class)
                .build();
        }

        @Override
        protected Config buildGlobalConfig() {
            List<Class<?>> shadows = new ArrayList<>(Arrays.asList(Display.class, Inotify.class,
                RewindingPlayer.class, ServiceDirectory.class, Velocity.class));
            shadows.addAll(Unshadowed.all(Integer.getInteger("robolectric.enabledSdks")));
            return new Config.Builder().setShadows(shadows.toArray(new Class<?>[ 0 ])).build();
        }
    }
}
