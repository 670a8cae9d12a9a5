#include "session/conflict.h"

#include "session/outvoted.h"

enum {
    CHANCES_TO_RECUR =
        8, /* in which an old answer that is one side of a coin all but surely does */
    MOST_VOTE_ROUNDS = 8, /* times the runs that it takes to outvote one answer */
    FEWEST_VOTES = 100,   /* before that limit holds, since a short streak of odd answers is luck */
    MOST_TRIES_PER_VOTE = 100, /* since a choice or a glitch can end a run early */
    OLD_GLITCH_ONE_IN =
        6, /* an old glitch that old runs outnumber so is no sign of a changed class */
};

static void diagnose(struct resolver *resolver, const struct conflict *conflict)
{
    /* A mistyped line may be all that is wrong. */
    if (!workspace_recheck(resolver->workspace, &resolver->control->error)) {
        control_fail(resolver->control);
        return;
    }
    progress_phase(resolver->tracker, PHASE_DIAGNOSING);
    progress_say(resolver->tracker,
                 "The same inputs gave two answers, so they are run again to see why.");
    const struct stored_conflict *shortest = &resolver->workspace->projection.conflict;
    size_t len = shortest->len;
    struct advice *advice =
        resolver_explain(resolver, (struct evidence){SYMPTOM_CONFLICT, .conflict = conflict});
    /* A second cause can spoil the experiments. If they have come upon a shorter conflict, that is
     * diagnosed first. */
    if (advice && shortest->len < len &&
        !(advice->suggestions.len && advice->suggestions.at[0].lines.len))
        advice_free(advice);
    else
        resolver_advise(resolver, advice);
}

static Sym answer_of(struct resolver *resolver, const struct run *run, size_t step)
{
    CLEANUP(reading_free) struct reading reading = {0};
    workspace_read(resolver->workspace, run, &reading);
    return step < reading.moves.len ? reading.moves.at[step].answer : SYM_NONE;
}

/* Where only one of the runs is doubtful, its answer gets a few chances to come again. */
static bool class_has_changed(struct resolver *resolver, const struct conflict *conflict)
{
    if (conflict->doubtful[0] == conflict->doubtful[1] || !conflict->runs[0] || !conflict->runs[1])
        return false;
    int old = conflict->doubtful[1];
    size_t last = conflict->words[old].len - 1;
    Sym answer = answer_of(resolver, conflict->runs[old], last);
    for (int chance = 0; chance < CHANCES_TO_RECUR; chance++) {
        const struct run *run =
            runner_once(resolver->runner, &conflict->words[old], NULL, RUN_REPLAY);
        if (!run || answer_of(resolver, run, last) == answer)
            return false;
    }
    return true;
}

/* Repeats the word until the odd answers are rare enough to be outvoted. False if they stay common.
 */
static bool outvote(struct resolver *resolver, const struct stored_conflict *stored,
                    const Word *word)
{
    size_t tolerance = resolver->workspace->purpose->tolerance;
    if (!tolerance || stored->late)
        return false;
    size_t total = stored->votes + stored->dissent;
    size_t wanted = (MIN(stored->votes, stored->dissent) * LINE_ALL + tolerance - 1) / tolerance;
    if (wanted > MAX((size_t)MOST_VOTE_ROUNDS * LINE_ALL / tolerance, FEWEST_VOTES) &&
        wanted > total)
        return false;
    progress_say(resolver->tracker,
                 "An odd answer came, so its inputs are run again to outvote it.");
    /* One at least, so that a count which never decides runs into the limit above. */
    wanted = MAX(wanted, total + 1);
    for (size_t tries = wanted * MOST_TRIES_PER_VOTE; total < wanted && tries; tries--) {
        const struct run *run = runner_once(resolver->runner, word, NULL, RUN_DIAGNOSIS);
        if (!run)
            break;
        total += answer_of(resolver, run, word->len - 1) != SYM_NONE;
    }
    workspace_unproject(resolver->workspace);
    return true;
}

static void resolve(struct resolver *resolver, struct conflict *conflict,
                    const struct stored_conflict *stored)
{
    const struct run_store *run_store = &resolver->workspace->run_store;
    for (int i = 0; i < 2; i++)
        conflict->doubtful[i] =
            conflict->runs[i] &&
            run_store_find(run_store, conflict->runs[i]->id) < run_store->doubtful;
    bool changed = class_has_changed(resolver, conflict);
    if (!changed &&
        (resolver->control->stop || (stored && outvote(resolver, stored, &conflict->words[1]))))
        return;
    changed |= resolver->resume->has_stale_runs && (conflict->doubtful[0] || conflict->doubtful[1]);
    if (stored &&
        MIN(stored->votes, stored->dissent) * OLD_GLITCH_ONE_IN < stored->votes + stored->dissent)
        conflict->doubtful[0] = conflict->doubtful[1] = false;
    if (changed)
        resume_forget(resolver->resume);
    else
        diagnose(resolver, conflict);
}

static void conflict_free(struct conflict *conflict)
{
    VEC_FREE(&conflict->words[0]);
    VEC_FREE(&conflict->words[1]);
}

static bool explain_deaths(struct resolver *resolver)
{
    struct suspect suspect = death_log_take_suspect(&resolver->runner->deaths);
    if (!suspect.callin)
        return false;
    progress_phase(resolver->tracker, PHASE_DIAGNOSING);
    progress_say(resolver->tracker, "Crashes seem to follow %s, so that is tested.",
                 sym_name(suspect.callin));
    struct advice *advice =
        resolver_explain(resolver, (struct evidence){SYMPTOM_DEATHS, .suspect = &suspect});
    VEC_FREE(&suspect.deaths);
    resolver_advise(resolver, advice);
    return true;
}

bool conflict_in_runs(struct resolver *resolver)
{
    struct workspace *workspace = resolver->workspace;
    struct stored_conflict stored = workspace->projection.conflict;
    if (!stored.len)
        return explain_deaths(resolver);
    CLEANUP(conflict_free) struct conflict conflict = {.late = stored.late};
    CLEANUP(reading_free) struct reading reading = {0};
    for (int i = 0; i < 2; i++) {
        conflict.runs[i] = run_store_at(&workspace->run_store, stored.runs[i]);
        workspace_read(workspace, conflict.runs[i], &reading);
        conflict.words[i] = reading_word(&reading, workspace->alphabet, stored.len);
    }
    /* An object that is used after it was freed answers erratically too. */
    death_log_explain(&resolver->runner->deaths, workspace, conflict.runs[1],
                      reading.moves.at[stored.len - 1].step + 1);
    if (explain_deaths(resolver))
        return true;
    /* Two answers are no conflict where `overlap` rules their inputs out. */
    if (runner_rules_out(resolver->runner, &conflict.words[1]))
        workspace_unproject(workspace);
    else
        resolve(resolver, &conflict, &stored);
    return true;
}

static void explain_variants(struct resolver *resolver, const struct learner *learner)
{
    struct workspace *workspace = resolver->workspace;
    const struct tree *tree = &workspace->projection.tree;
    CLEANUP(conflict_free) struct conflict conflict = {0};
    for (int i = 0; i < 2; i++) {
        const Word *word = &learner->words[i];
        Node node = tree_find(tree, word);
        if (tree_has_witness(tree, node))
            conflict.runs[i] = run_store_at(&workspace->run_store, tree->nodes.at[node].witness);
        conflict.words[i] = word_copy(word->at, word->len);
        VEC_LAST(&conflict.words[i]) = tree->letters->at[VEC_LAST(word)].base;
    }
    resolve(resolver, &conflict, NULL);
}

/* For a symptom whose runs may come upon a conflict, which then goes first. Says whether the
 * session has something to deal with. */
static bool explain_unless_disturbed(struct resolver *resolver, struct evidence evidence)
{
    struct advice *advice = resolver_explain(resolver, evidence);
    const struct projection *projection = &resolver->workspace->projection;
    if (!resolver->control->stop && !projection->conflict.len && !projection->revived)
        return resolver_advise(resolver, advice);
    advice_free(advice);
    return true;
}

static bool explain_outvoted(struct resolver *resolver)
{
    CLEANUP(outvoted_free) OddAnswers answers = outvoted_list(resolver->workspace);
    VEC_FOREACH (answer, &answers)
        if (answer->is_callback &&
            explain_unless_disturbed(resolver,
                                     (struct evidence){SYMPTOM_OUTVOTED, .outvoted = answer}))
            return true;
    return false;
}

bool conflict_in_learner(struct resolver *resolver, const struct learner *learner)
{
    struct workspace *workspace = resolver->workspace;
    if (learner->result == LEARNING_LEARNED)
        return workspace->options.accept && explain_outvoted(resolver);
    if (learner->result == LEARNING_VARIANTS) {
        explain_variants(resolver, learner);
    } else if (learner->result != LEARNING_STOPPED) {
        CLEANUP(growth_free) struct growth growth = {0};
        growth_measure(&growth, &learner->table, workspace->alphabet, &workspace->run_store.seen,
                       0);
        enum symptom symptom =
            learner->result == LEARNING_COUNTING ? SYMPTOM_COUNTING : SYMPTOM_NOT_NEUTRAL;
        progress_phase(resolver->tracker, PHASE_DIAGNOSING);
        explain_unless_disturbed(resolver,
                                 (struct evidence){symptom, .learner = learner, .growth = &growth});
    }
    return true;
}
