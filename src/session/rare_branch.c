#include "session/rare_branch.h"

#include <math.h>

#include "diagnosis/suggest.h"
#include "session/outvoted.h"

enum {
    MOST_RUNS = 10 * DIAGNOSIS_RARE_BRANCH_RUNS /* of one search */
};

static bool is_disturbed(const struct resolver *resolver)
{
    const struct projection *projection = &resolver->workspace->projection;
    return resolver->control->stop || projection->conflict.len || projection->revived;
}

/* Runs the word until so many runs have given its last answer, as far as the allowance goes. */
static void repeat(struct resolver *resolver, const Word *word, size_t votes,
                   struct allowance *left)
{
    const struct tree *tree = &resolver->workspace->projection.tree;
    Node node = tree_find(tree, word);
    for (; node && left->runs && !effort_is_past(resolver->runner, left->cutoff) &&
           tree->nodes.at[node].votes < votes && !is_disturbed(resolver);
         left->runs--)
        runner_once(resolver->runner, word, NULL, RUN_PROBE);
}

/* One that has come only where a run no longer counts, such as after the timeout, is missing too.
 */
static bool has_come(const struct workspace *workspace, Sym callback, Sym name)
{
    const struct sighting *sighting = seen_find(&workspace->run_store.seen, callback, true);
    if (!sighting || sighting->inline_count)
        return sighting;
    VEC_FOREACH (node, &workspace->projection.tree.nodes)
        if (node->answer >= SYM_RESERVED && outputs_within(node->answer, name))
            return true;
    return false;
}

static bool misses_a_callback(const struct workspace *workspace)
{
    VEC_FOREACH (callback, &workspace->signature.callbacks) {
        struct output output = outputs_apply(&workspace->alphabet->outputs, *callback, "");
        if (!output.ignored && !output.error && !has_come(workspace, *callback, output.name))
            return true;
    }
    return false;
}

/* The missing callback may come now and then in the place of another. The waits that bring one are
 * repeated in rounds, so that they share the runs. */
static void repeat_callbacks(struct resolver *resolver, const struct mealy *hypothesis,
                             struct allowance left)
{
    enum {
        ROUNDS = 10
    };
    Letter wait = hypothesis->letters->wait;
    left.runs = MIN(left.runs, MOST_RUNS);
    Word word = {0};
    for (size_t round = 1; round <= ROUNDS && misses_a_callback(resolver->workspace); round++) {
        for (uint32_t state = 0; wait != LETTER_NONE && state < hypothesis->states; state++) {
            Sym answer = mealy_at(hypothesis, state, wait)->answer;
            if (answer < SYM_RESERVED && answer != SYM_CHOICE)
                continue;
            word.len = 0;
            origin_word(hypothesis->origins, state, &word);
            VEC_PUSH(&word, wait);
            repeat(resolver, &word, DIAGNOSIS_RARE_BRANCH_RUNS * round / ROUNDS, &left);
        }
    }
    VEC_FREE(&word);
}

static bool accept_choice(struct resolver *resolver, const struct odd_answer *answer)
{
    Sym names[] = {answer->usual, answer->odd};
    SymVec sorted = {names, 2, 2};
    symvec_sort(&sorted);
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->summary = xstrdup("the same inputs gave two answers");
    advice->cause_at = SIZE_MAX;
    struct run_source run_source = conflict_run_source(resolver);
    CLEANUP(strbuf_free) struct strbuf line = {0};
    if (!diagnosis_suggest(advice, &run_source, suggest_add(&line, "choice", names, 2, ""),
                           "%s came %zu times in the place of %s, so it is a branch and no glitch.",
                           sym_name(answer->odd), answer->count, sym_name(answer->usual))) {
        advice_free(advice);
        return false;
    }
    conflict_advise(resolver, advice);
    return true;
}

/* A callback that has been outvoted only once gets the chance to come again. */
static bool accept_outvoted_branch(struct resolver *resolver)
{
    struct allowance left = {MOST_RUNS, {INFINITY, UINT64_MAX}};
    CLEANUP(outvoted_free) OddAnswers before = outvoted_list(resolver->workspace);
    VEC_FOREACH (answer, &before)
        if (answer->is_callback && answer->count == 1)
            repeat(resolver, &answer->word, DIAGNOSIS_RARE_BRANCH_RUNS, &left);
    CLEANUP(outvoted_free) OddAnswers after = outvoted_list(resolver->workspace);
    VEC_FOREACH (answer, &after)
        if (answer->is_callback && answer->count > 1 && !resolver->control->stop &&
            accept_choice(resolver, answer))
            return true;
    return false;
}

bool rare_branch_find(struct resolver *resolver, const struct learner *learner,
                      struct allowance allowance)
{
    repeat_callbacks(resolver, learner->hypothesis, allowance);
    return (resolver->workspace->options.accept && accept_outvoted_branch(resolver)) ||
           is_disturbed(resolver);
}

void rare_branch_remark(const struct workspace *workspace, StrVec *remarks)
{
    const struct alphabet *alphabet = workspace->alphabet;
    if (!alphabet->outcomes.len)
        return;
    struct strbuf text = {0};
    strbuf_addf(&text,
                "A branch of a choice counts as impossible after %u tries, which finds one that "
                "comes 1 time in %d with %g%% confidence.",
                alphabet->repeats, ALPHABET_RAREST_BRANCH, workspace->purpose->confidence / 100.0);
    VEC_FOREACH (outcome, &alphabet->outcomes) {
        uint32_t tries = projection_tries(&workspace->projection, outcome);
        if (tries > alphabet->repeats)
            strbuf_addf(&text, " %s has been rarer, so it gets %u.", sym_name(outcome->name),
                        tries);
    }
    strvec_take(remarks, strbuf_take(&text));
}
