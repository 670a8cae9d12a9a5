import de.learnlib.algorithm.LearningAlgorithm.MealyLearner;
import de.learnlib.algorithm.rivestschapire.RivestSchapireMealyBuilder;
import de.learnlib.algorithm.ttt.mealy.TTTLearnerMealyBuilder;
import de.learnlib.filter.cache.mealy.MealyCaches;
import de.learnlib.oracle.MembershipOracle.MealyMembershipOracle;
import de.learnlib.oracle.SingleQueryOracle.SingleQueryOracleMealy;
import de.learnlib.oracle.equivalence.MealyRandomWpMethodEQOracle;
import de.learnlib.query.DefaultQuery;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.automatalib.alphabet.Alphabet;
import net.automatalib.alphabet.impl.Alphabets;
import net.automatalib.automaton.transducer.MealyMachine;
import net.automatalib.word.Word;
import net.automatalib.word.WordBuilder;

/**
 * Learns Mealy tables with LearnLib: LearnLibPeer LEARNER (TABLE count|plain|RUNS)... With a number
 * of runs it tests by the random Wp method, and not by the bound check. See README.md.
 */
public final class LearnLibPeer implements SingleQueryOracleMealy<Integer, String> {
    private static final int BOUND = 2;
    /** The least length of a random middle, and how much longer it is on average. */
    private static final int LEAST_MIDDLE = 2, EXTRA_MIDDLE = 4;
    private static final int MOST_IDLE_BATCHES = 200;

    private static final class Node { final Map<Integer, Node> children = new HashMap<>(); }

    private final String[][] answers;
    private final int[][] targets;
    /** The last input. */
    private final int wait;
    /** The runs so far, if they are counted: what they and the closure answer costs nothing. */
    private final Node known;
    private final Alphabet<Integer> alphabet;
    private final MealyMembershipOracle<Integer, String> cache;
    private final Random random = new Random(1);
    private long runs, timeouts;

    private LearnLibPeer(List<String> lines, boolean counting) {
        wait = lines.get(0).split(" ").length - 1;
        answers = new String[lines.size() - 1][wait + 1];
        targets = new int[lines.size() - 1][wait + 1];
        for (int state = 0; state < answers.length; state++) {
            String[] row = lines.get(state + 1).split(" ");
            for (int input = 0; input <= wait; input++) {
                answers[state][input] = row[2 * input].intern();
                targets[state][input] = Integer.parseInt(row[2 * input + 1]);
            }
        }
        known = counting ? new Node() : null;
        alphabet = Alphabets.integers(0, wait);
        cache = MealyCaches.createTreeCache(alphabet, this);
    }

    private boolean isImplied(String last, int input) {
        return last.equals("err") || (last.equals("quiet") && input == wait);
    }

    @Override
    public Word<String> answerQuery(Word<Integer> prefix, Word<Integer> suffix) {
        WordBuilder<String> heard = new WordBuilder<>();
        Node node = known;
        String last = "";
        int state = 0, quiets = 0;
        boolean isNew = false;
        for (int input : prefix.concat(suffix)) {
            String answer = answers[state][input];
            if (node != null && !isImplied(last, input)) {
                quiets += answer.equals("quiet") ? 1 : 0;
                isNew |= !node.children.containsKey(input);
                node = node.children.computeIfAbsent(input, unused -> new Node());
            }
            heard.add(last = answer);
            state = targets[state][input];
        }
        runs += isNew ? 1 : 0;
        timeouts += isNew ? quiets : 0;
        return heard.toWord().suffix(suffix.length());
    }

    /** Tests the maximal words that go on from `word` for `depth` inputs. */
    private <S> DefaultQuery<Integer, Word<String>> test(
        MealyMachine<S, Integer, ?, String> hypothesis, S state, Word<Integer> word,
        Word<String> expected, int depth) {
        String last = expected.isEmpty() ? "" : expected.lastSymbol();
        if (depth == 0 || last.equals("err")) {
            Word<String> heard = cache.answerQuery(word);
            int agreed = heard.longestCommonPrefix(expected).length();
            return agreed == word.length()
                ? null
                : new DefaultQuery<>(word.prefix(agreed + 1), heard.prefix(agreed + 1));
        }
        DefaultQuery<Integer, Word<String>> found = null;
        for (int input = 0; input <= wait && found == null; input++)
            if (!isImplied(last, input))
                found = test(hypothesis, hypothesis.getSuccessor(state, input), word.append(input),
                    expected.append(hypothesis.getOutput(state, input)), depth - 1);
        return found;
    }

    private <S> DefaultQuery<Integer, Word<String>> checkBound(
        MealyMachine<S, Integer, ?, String> hypothesis) {
        List<Word<Integer>> ways = new ArrayList<>(List.of(Word.epsilon()));
        Set<S> met = new HashSet<>(Set.of(hypothesis.getInitialState()));
        DefaultQuery<Integer, Word<String>> found = null;
        for (int i = 0; i < ways.size() && found == null; i++) {
            Word<Integer> way = ways.get(i);
            S state = hypothesis.getState(way);
            for (int input = 0; input <= wait; input++)
                if (!hypothesis.getOutput(state, input).equals("err")
                    && met.add(hypothesis.getSuccessor(state, input)))
                    ways.add(way.append(input));
            found = test(hypothesis, state, way, hypothesis.computeOutput(way), BOUND + 1);
        }
        return found;
    }

    private <S> boolean isExact(MealyMachine<S, Integer, ?, String> hypothesis) {
        List<Map.Entry<Integer, S>> pairs = new ArrayList<>();
        pairs.add(Map.entry(0, hypothesis.getInitialState()));
        Set<Map.Entry<Integer, S>> met = new HashSet<>(pairs);
        for (int i = 0; i < pairs.size(); i++) {
            int number = pairs.get(i).getKey();
            S state = pairs.get(i).getValue();
            for (int input = 0; input <= wait; input++) {
                if (!answers[number][input].equals(hypothesis.getOutput(state, input)))
                    return false;
                Map.Entry<Integer, S> next =
                    Map.entry(targets[number][input], hypothesis.getSuccessor(state, input));
                if (!answers[number][input].equals("err") && met.add(next))
                    pairs.add(next);
            }
        }
        return true;
    }

    /** LearnLib's oracle, until the runs are used up. An exact hypothesis would pass the rest. */
    private DefaultQuery<Integer, Word<String>> randomWp(
        MealyMachine<?, Integer, ?, String> hypothesis, long mostRuns) {
        DefaultQuery<Integer, Word<String>> found = null;
        int idle = isExact(hypothesis) ? MOST_IDLE_BATCHES : 0;
        while (found == null && runs < mostRuns && idle < MOST_IDLE_BATCHES) {
            long before = runs;
            found = new MealyRandomWpMethodEQOracle<>(
                cache, LEAST_MIDDLE, EXTRA_MIDDLE, (int) (mostRuns - runs), random, 1)
                        .findCounterExample(hypothesis, alphabet);
            idle = runs > before ? 0 : idle + 1;
        }
        return found;
    }

    private DefaultQuery<Integer, Word<String>> refute(
        MealyMachine<?, Integer, ?, String> hypothesis, String mode) {
        return mode.matches("[0-9]+") ? randomWp(hypothesis, Long.parseLong(mode))
                                      : checkBound(hypothesis);
    }

    private MealyLearner<Integer, String> learner(String name) {
        if (name.equals("TTT"))
            return new TTTLearnerMealyBuilder<Integer, String>()
                .withAlphabet(alphabet)
                .withOracle(cache)
                .create();
        List<Word<Integer>> columns = new ArrayList<>();
        alphabet.forEach(input -> columns.add(Word.fromLetter(input)));
        return new RivestSchapireMealyBuilder<Integer, String>()
            .withAlphabet(alphabet)
            .withOracle(cache)
            .withInitialSuffixes(columns)
            .create();
    }

    private static void learn(String name, String table, String mode) throws IOException {
        LearnLibPeer peer =
            new LearnLibPeer(Files.readAllLines(Path.of(table)), !mode.equals("plain"));
        MealyLearner<Integer, String> learner = peer.learner(name);
        learner.startLearning();
        for (DefaultQuery<Integer, Word<String>> found;
             (found = peer.refute(learner.getHypothesisModel(), mode)) != null;)
            learner.refineHypothesis(found);
        System.out.printf("{\"runs\": %d, \"timeouts\": %d, \"exact\": %b}%n", peer.runs,
            peer.timeouts, peer.isExact(learner.getHypothesisModel()));
    }

    public static void main(String[] args) throws IOException {
        for (int i = 1; i < args.length; i += 2) learn(args[0], args[i], args[i + 1]);
    }
}
