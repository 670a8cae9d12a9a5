import com.google.common.util.concurrent.AbstractService;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.Service;
import de.learnlib.algorithm.LearningAlgorithm.MealyLearner;
import de.learnlib.algorithm.ttt.mealy.TTTLearnerMealyBuilder;
import de.learnlib.filter.cache.mealy.MealyCaches;
import de.learnlib.oracle.MembershipOracle.MealyMembershipOracle;
import de.learnlib.oracle.SingleQueryOracle.SingleQueryOracleMealy;
import de.learnlib.oracle.equivalence.MealyRandomWpMethodEQOracle;
import de.learnlib.query.DefaultQuery;
import java.util.Locale;
import java.util.Random;
import net.automatalib.alphabet.Alphabet;
import net.automatalib.alphabet.impl.Alphabets;
import net.automatalib.word.Word;
import net.automatalib.word.WordBuilder;

/**
 * Learns Guava's AbstractService with LearnLib in this process, and prints what its steps have
 * cost. The callins and callbacks are those of purposes/java/GuavaService.
 */
public final class LearnLibService implements SingleQueryOracleMealy<String, String> {
    /** The tests have about 14 steps each, as those of aalpy_task.py do. */
    private static final int LEAST_MIDDLE = 2, EXTRA_MIDDLE = 8, TESTS = 20_000;

    private long steps;

    private static final class ManualService extends AbstractService {
        @Override
        protected void doStart() {}

        @Override
        protected void doStop() {}

        void call(String callin) {
            switch (callin) {
                case "startAsync" -> startAsync();
                case "stopAsync" -> stopAsync();
                case "notifyStarted" -> notifyStarted();
                case "notifyStopped" -> notifyStopped();
                default -> notifyFailed(new Exception("the service gave up"));
            }
        }
    }

    /** Collects the callbacks, all of which come inside a callin. */
    private static final class Reporter extends Service.Listener {
        final StringBuilder callbacks = new StringBuilder();

        @Override
        public void starting() {
            callbacks.append(" starting");
        }

        @Override
        public void running() {
            callbacks.append(" running");
        }

        @Override
        public void stopping(Service.State from) {
            callbacks.append(" stopping");
        }

        @Override
        public void terminated(Service.State from) {
            callbacks.append(" terminated");
        }

        @Override
        public void failed(Service.State from, Throwable cause) {
            callbacks.append(" failed");
        }
    }

    @Override
    public Word<String> answerQuery(Word<String> prefix, Word<String> suffix) {
        ManualService service = new ManualService();
        Reporter reporter = new Reporter();
        service.addListener(reporter, MoreExecutors.directExecutor());
        WordBuilder<String> heard = new WordBuilder<>();
        for (String callin : prefix.concat(suffix)) {
                        steps++;
                        reporter.callbacks.setLength(0);
                        try {
                            service.call(callin);
                            heard.add("ok" + reporter.callbacks);
                        } catch (IllegalStateException refusal) {
                            heard.add("err" + reporter.callbacks);
                        }
                    }
                    return heard.toWord().suffix(suffix.length());
            }

            private static double cpuSeconds() {
                return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos()
                    / 1e9;
            }

            public static void main(String[] args) {
                Alphabet<String> callins = Alphabets.fromArray(
                    "startAsync", "stopAsync", "notifyStarted", "notifyStopped", "notifyFailed");
                LearnLibService system = new LearnLibService();
                MealyMembershipOracle<String, String> cache =
                    MealyCaches.createTreeCache(callins, system);
                MealyLearner<String, String> learner = new TTTLearnerMealyBuilder<String, String>()
                                                           .withAlphabet(callins)
                                                           .withOracle(cache)
                                                           .create();
                MealyRandomWpMethodEQOracle<String, String> tests =
                    new MealyRandomWpMethodEQOracle<>(
                        cache, LEAST_MIDDLE, EXTRA_MIDDLE, TESTS, new Random(1), 1);
                long began = System.nanoTime();
                double cpu = cpuSeconds();
                learner.startLearning();
                for (DefaultQuery<String, Word<String>> found;
                     (found = tests.findCounterExample(learner.getHypothesisModel(), callins))
                     != null;)
                    learner.refineHypothesis(found);
                System.out.printf(Locale.ROOT, "{\"steps\": %d, \"wall\": %f, \"cpu\": %f}%n",
                    system.steps, (System.nanoTime() - began) / 1e9, cpuSeconds() - cpu);
            }
        }
