#include "session/counting_advice.h"

#include "diagnosis/growth.h"
#include "diagnosis/suggest.h"
#include "learn/counting_search.h"

/* Adds the example's run to the advice, up to where its drain ends. */
static bool show_example(struct resolver *resolver, const struct teacher *teacher,
                         const struct counting *counting, size_t number, struct advice *advice)
{
    const struct tree *tree = teacher->tree;
    Word word = counting_example(counting, number);
    bool ok = counting_ask(teacher, counting, &word);
    size_t drain = counting->kind == COUNTING_DRAIN
                       ? counting->start.len + number * counting->loop.len + counting->middle.len
                       : word.len;
    struct trace trace = {.count = 1};
    Node node = NODE_ROOT;
    for (size_t i = 0; ok && i < word.len; i++) {
        node = tree_step_any(tree, node, word.at[i]);
        if (!node)
            break;
        Sym answer = tree_answer(tree, node);
        trace.run = run_store_at(&resolver->workspace->run_store, tree->nodes.at[node].witness)->id;
        VEC_PUSH(&trace.steps, (struct trace_step){.input = tree->letters->at[word.at[i]].name,
                                                   .answer = answer});
        if (sym_ends_run(answer) ||
            (i >= drain && (answer == SYM_QUIET || (counting->drain != tree->letters->wait &&
                                                    answer != trace.steps.at[drain].answer))))
            break;
    }
    VEC_PUSH(&advice->traces, trace);
    advice->total++;
    VEC_FREE(&word);
    return ok;
}

static bool is_response_due(const struct tree *tree, const struct counting *counting, Node node)
{
    Sym answer = tree_answer(tree, tree_step_any(tree, node, tree->letters->wait));
    return symvec_find(&counting->responses, answer) >= 0;
}

/* Of several callins in the loop, the request is the one that makes a response due. */
static Sym request_of(const struct tree *tree, const struct counting *counting)
{
    const struct letters *letters = tree->letters;
    Node node = tree_find(tree, &counting->start);
    if (counting->drain != letters->wait || !node || is_response_due(tree, counting, node))
        return letters->at[counting->request].name;
    VEC_FOREACH (letter, &counting->loop) {
        node = node ? tree_step_any(tree, node, *letter) : node;
        if (node && !letters_is_wait(letters, *letter) && is_response_due(tree, counting, node))
            return letters->at[*letter].name;
    }
    return letters->at[counting->request].name;
}

static void suggest_pending(const struct letters *letters, const struct counting *counting,
                            Sym request, const struct run_source *run_source, struct advice *advice)
{
    Sym drain = letters->at[counting->drain].name;
    CLEANUP(strbuf_free) struct strbuf line = {0};
    SymVec words = {0};
    VEC_PUSH(&words, request);
    VEC_PUSH(&words, sym_intern("until"));
    VEC_FOREACH (response, &counting->responses)
        VEC_PUSH(&words, *response);
    if (counting->kind == COUNTING_ROUNDS) {
        diagnosis_suggest(advice, run_source,
                          suggest_add(&line, "pending 1", words.at, words.len, ""),
                          "Each %s puts %s off further, even after %d of them; with one at a time "
                          "there is nothing to count.",
                          sym_name(request), sym_name(counting->responses.at[0]), COUNTING_LAPS);
    } else if (counting->responses.len) {
        AUTO_FREE char *responses = symvec_join(&counting->responses, " or ");
        diagnosis_suggest(advice, run_source,
                          suggest_add(&line, "pending 1", words.at, words.len, ""),
                          "Each %s adds another %s, even after %d of them; with one at a time "
                          "there is nothing to count.",
                          sym_name(request), responses, COUNTING_LAPS);
    } else if (counting->kind != COUNTING_ANSWER && counting->drain != letters->wait) {
        VEC_PUSH(&words, drain);
        diagnosis_suggest(advice, run_source,
                          suggest_add(&line, "pending 2", words.at, words.len, ""),
                          "Each %s needs its own %s, even after %d of them; two levels show the "
                          "nesting, and are finite.",
                          sym_name(request), sym_name(drain), COUNTING_LAPS);
    }
    VEC_FREE(&words);
}

/* Callbacks that came inside their callins pile up in callstar's queue and not in the class, so
 * where there are such, nothing is said about the class. */
static void explain(struct resolver *resolver, const struct learner *learner,
                    const struct counting *counting, struct advice *advice)
{
    struct workspace *workspace = resolver->workspace;
    const struct letters *letters = &workspace->alphabet->letters;
    Sym request = request_of(&workspace->projection.tree, counting);
    struct run_source run_source = conflict_run_source(resolver);
    CLEANUP(growth_free) struct growth growth = {0};
    growth_measure(&growth, &learner->table, workspace->alphabet, &workspace->run_store.seen, 0);
    growth_suggest_inline(&growth, &run_source, advice);
    if (advice->suggestions.len) {
        advice->kind = ADVICE_GROWTH;
        advice->summary = growth.due_inline
                              ? growth_summary(&growth)
                              : xstrdup("callbacks came inside their callins, and wait in line");
        return;
    }
    advice->kind = ADVICE_COUNTING;
    advice->summary =
        xasprintf("the class counts each %s, and no automaton can", sym_name(request));
    suggest_pending(letters, counting, request, &run_source, advice);
    CLEANUP(strbuf_free) struct strbuf line = {0};
    diagnosis_suggest(
        advice, &run_source, suggest_add(&line, "limit 2", &request, 1, ""),
        "The class keeps count of %s; with a few of them in a run, the count is finite.",
        sym_name(request));
    if (counting->drain == letters->wait)
        growth_suggest(&growth, &run_source, advice);
}

/* The answers after the full count rest on one run, which may hold a glitch. False if making it
 * again stops the learner. Rounds cost a timeout each, and have been measured three times. */
static bool repeat_full_count(const struct teacher *teacher, const struct counting *counting)
{
    if (counting->kind == COUNTING_ROUNDS)
        return true;
    Word word = counting_example(
        counting, counting->kind == COUNTING_NESTING ? 2 * COUNTING_LAPS - 1 : COUNTING_LAPS);
    bool ok =
        teacher->post(teacher->context, &(struct query){&word, RUN_PROBE, .mode = ASK_ONCE}) &&
        teacher_flush(teacher);
    VEC_FREE(&word);
    return ok;
}

void counting_advise(struct resolver *resolver, const struct learner *learner,
                     const struct counting *counting)
{
    if (!repeat_full_count(learner->teacher, counting))
        return;
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->cause_at = SIZE_MAX;
    advice->differs_at = counting->start.len + counting->loop.len;
    progress_phase(resolver->tracker, PHASE_DIAGNOSING);
    for (size_t number = 1; number <= COUNTING_EXAMPLES; number++) {
        if (!show_example(resolver, learner->teacher, counting, number, advice)) {
            advice_free(advice);
            return;
        }
    }
    explain(resolver, learner, counting, advice);
    conflict_advise(resolver, advice);
}

bool counting_advise_under_choice(struct resolver *resolver, const struct learner *learner)
{
    const struct workspace *workspace = resolver->workspace;
    if (!workspace->alphabet->outcomes.len || learner->config.probed ||
        workspace->options.probes != PROBE_DEFAULT)
        return false;
    CLEANUP(counting_free) struct counting counting = {0};
    if (!counting_search(learner->teacher, learner->hypothesis, &counting))
        return true;
    if (counting.found)
        counting_advise(resolver, learner, &counting);
    return counting.found;
}
