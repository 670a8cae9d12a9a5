#include "diagnosis/causes.h"

/* Adds the example's run to the advice, up to where its drain ends. */
static void show_example(struct experiment *experiment, size_t number)
{
    const struct learner *learner = experiment->evidence->learner;
    const struct counting *counting = &learner->counting;
    const struct tree *tree = learner->teacher->tree;
    AUTO_VEC Word word = counting_example(counting, number);
    AUTO_VEC Nodes nodes = {0};
    experiment->stopped |= !counting_ask(learner->teacher, counting, &word, &nodes);
    size_t drain = counting->start.len + number * counting->loop.len + counting->middle.len;
    struct trace trace = {.count = 1};
    for (size_t i = 0; i < nodes.len; i++) {
        Sym answer = tree_answer(tree, nodes.at[i]);
        size_t witness = tree->nodes.at[nodes.at[i]].witness;
        trace.run = experiment->run_source->stored(experiment->run_source->context, &witness)->id;
        VEC_PUSH(&trace.steps, (struct trace_step){.input = tree->letters->at[word.at[i]].name,
                                                   .answer = answer});
        if (sym_ends_run(answer) ||
            (counting->kind == COUNTING_DRAIN && i >= drain &&
             counting_ends_drain(counting, tree, trace.steps.at[drain].answer, answer)))
            break;
    }
    VEC_PUSH(&experiment->advice->traces, trace);
    experiment->advice->total++;
}

/* Returns the callin that is counted. */
static Sym suggest_pending(struct experiment *experiment, const struct counting *counting)
{
    const struct letters *letters = &experiment->alphabet->letters;
    AUTO_VEC SymVec ends = {0}, words = {0};
    Sym request = request_find(experiment, counting, &ends);
    VEC_PUSH(&words, request);
    VEC_PUSH(&words, sym_intern("until"));
    VEC_FOREACH (end, &ends)
        VEC_PUSH(&words, *end);
    if (ends.len) {
        bool puts_off = counting->kind == COUNTING_ROUNDS;
        AUTO_FREE char *responses = symvec_join(&counting->responses, " or ");
        suggest(
            experiment, suggest_line("pending 1", words.at, words.len),
            "Each %s %s %s%s, even after %d of them; with one at a time there is nothing to count.",
            sym_name(request), puts_off ? "puts" : "adds another", responses,
            puts_off ? " off further" : "", COUNTING_LAPS);
    } else if (counting->kind != COUNTING_ANSWER && counting->drain != letters->wait) {
        VEC_PUSH(&words, letters->at[counting->drain].name);
        suggest(experiment, suggest_line("pending 2", words.at, words.len),
                "Each %s needs its own %s, even after %d of them; two levels show the "
                "nesting, and are finite.",
                sym_name(request), sym_name(VEC_LAST(&words)), COUNTING_LAPS);
    }
    return request;
}

bool cause_count(struct experiment *experiment)
{
    const struct teacher *teacher = experiment->evidence->learner->teacher;
    const struct counting *counting = &experiment->evidence->learner->counting;
    /* The answers after the full count rest on one run, which may hold a glitch, so that run is
     * made again. Rounds cost a timeout each, and have been measured three times. */
    AUTO_VEC Word word = counting_example(
        counting, counting->kind == COUNTING_NESTING ? 2 * COUNTING_LAPS - 1 : COUNTING_LAPS);
    if (counting->kind != COUNTING_ROUNDS)
        experiment->stopped =
            !teacher->post(teacher->context, &(struct query){&word, RUN_PROBE, .mode = ASK_ONCE}) ||
            !teacher_flush(teacher);
    for (size_t number = 1; number <= COUNTING_EXAMPLES; number++)
        show_example(experiment, number);
    experiment->advice->differs_at = counting->start.len + counting->loop.len;
    if (experiment->stopped || cause_inline_queue(experiment))
        return true;
    Sym request = suggest_pending(experiment, counting);
    suggest(experiment, suggest_line("limit 2", &request, 1),
            "The class keeps count of %s; with a few of them in a run, the count is finite.",
            sym_name(request));
    if (counting->drain == teacher->tree->letters->wait)
        cause_growth(experiment);
    suggest_summary(experiment, ADVICE_COUNTING, "the class counts each %s, and no automaton can",
                    sym_name(request));
    return true;
}
