#include "session/conflict.h"

#include <string.h>

#include "base/text.h"
#include "diagnosis/diagnosis.h"
#include "diagnosis/suggest.h"
#include "learn/overlap.h"
#include "session/purpose_edit.h"

enum {
    MOST_ACCEPTED = 40,
    CHANCES_TO_RECUR = 8,
    MOST_VOTE_ROUNDS = 8, /* times the runs that it takes to outvote one answer */
    FEWEST_VOTES = 100,   /* before that limit holds, since a short streak of odd answers is luck */
    MOST_TRIES_PER_VOTE = 100, /* since a choice or a glitch can end a run early */
    OLD_GLITCH_ONE_IN = 6,
    EXTRA_DECIDING_RUNS = 50, /* for those that a choice leads elsewhere */
    NEUTRAL_REPEATS = 4,
};

static const struct run *source_run(void *context, const Word *word,
                                    const struct conditions *conditions)
{
    struct resolver *resolver = context;
    return runner_once(resolver->runner, word, conditions, RUN_DIAGNOSIS);
}

static const struct run *source_before(void *context, const struct run *run)
{
    const struct resolver *resolver = context;
    return run_store_before(&resolver->workspace->run_store, run);
}

static bool source_accepts(void *context, const StrVec *lines)
{
    const struct workspace *workspace = ((struct resolver *)context)->workspace;
    struct purpose_edit edit;
    struct error refusal = {0};
    bool ok = purpose_edit_make(&edit, workspace, &workspace->source, lines, NULL, &refusal);
    purpose_edit_free(&edit);
    error_clear(&refusal);
    return ok;
}

/* Two answers are no conflict where `overlap` rules their inputs out. Makes the runs that tell, and
 * says whether it does. */
static bool is_outside_overlap(void *context, const Word *word)
{
    struct resolver *resolver = context;
    const struct tree *tree = &resolver->workspace->projection.tree;
    if (!tree->letters->limits_overlap)
        return false;
    size_t len = overlap_decided_len(tree, word);
    for (size_t tries = word->len + EXTRA_DECIDING_RUNS; len < word->len && tries; tries--) {
        Word deciding = word_copy(word->at, len);
        VEC_PUSH(&deciding, tree->letters->wait);
        bool ran = runner_once(resolver->runner, &deciding, NULL, RUN_DIAGNOSIS);
        VEC_FREE(&deciding);
        len = ran ? overlap_decided_len(tree, word) : word->len;
    }
    return tree_find(tree, word) == NODE_OUTSIDE;
}

static const struct run *source_stored(void *context, size_t *cursor)
{
    const struct workspace *workspace = ((struct resolver *)context)->workspace;
    const struct run_store *run_store = &workspace->run_store;
    for (*cursor = MAX(*cursor, run_store->first); *cursor < run_store->len;)
        if (projection_is_evidence(&workspace->projection, (*cursor)++))
            return run_store_at(run_store, *cursor - 1);
    return NULL;
}

struct run_source conflict_run_source(struct resolver *resolver)
{
    return (struct run_source){source_run, source_before, source_accepts,
                               resolver,   source_stored, is_outside_overlap};
}

static void accept_advice(struct resolver *resolver, const struct suggestion *best)
{
    if (!refine_apply(resolver->refiner, &best->lines, best->why, &resolver->control->error)) {
        control_fail(resolver->control);
        return;
    }
    resolver->accepted++;
    struct strbuf lines = {0};
    VEC_FOREACH (line, &best->lines)
        strbuf_join(&lines, "`, `", *line);
    progress_notice(resolver->tracker, "Accepted `%s`. %s", lines.at, best->why);
    strbuf_free(&lines);
}

void conflict_keep(struct resolver *resolver, struct advice *advice)
{
    VEC_PUSH(&resolver->advices, advice);
    VEC_FOREACH (suggestion, &advice->suggestions) {
        struct assessment it;
        refine_assess(resolver->refiner, &suggestion->lines, &it, &resolver->control->error);
        suggestion->keeps = it.keeps;
        advice->stored = it.stored;
        if (!it.disagree || suggestion == advice->suggestions.at || !suggestion->lines.len)
            continue;
        char *sentence = suggestion->why;
        suggestion->why =
            xasprintf("%.*s; %zu other run%s would still disagree.", (int)strlen(sentence) - 1,
                      sentence, it.disagree, text_plural(it.disagree));
        free(sentence);
    }
}

void conflict_advise(struct resolver *resolver, struct advice *advice)
{
    conflict_keep(resolver, advice);
    const struct suggestion *best = advice->suggestions.len ? advice->suggestions.at : NULL;
    if (resolver->workspace->options.accept && best && best->lines.len &&
        resolver->accepted < MOST_ACCEPTED) {
        accept_advice(resolver, best);
        return;
    }
    if (best && !resolver->workspace->options.is_stage &&
        !resume_keep_suggestion(resolver->resume, best))
        return;
    bool counts = advice->kind != ADVICE_CONFLICT && advice->kind != ADVICE_CRASHES;
    resolver->advice = advice;
    error_put(&resolver->control->error, counts ? STATUS_LIMIT : STATUS_NONDETERMINISTIC, "%s",
              advice->summary);
    progress_phase(resolver->tracker, PHASE_NEEDS_HELP);
    progress_say(resolver->tracker,
                 "The session needs your help: %s. Pick a suggestion or type a line.",
                 advice->summary);
}

bool conflict_accept_kept(struct resolver *resolver)
{
    struct suggestion kept = {0};
    bool found =
        resolver->workspace->options.accept && resume_kept_suggestion(resolver->resume, &kept);
    if (found)
        accept_advice(resolver, &kept);
    strvec_free(&kept.lines);
    free(kept.why);
    return found;
}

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
    struct run_source run_source = conflict_run_source(resolver);
    const struct stored_conflict *shortest = &resolver->workspace->projection.conflict;
    size_t len = shortest->len;
    bool changed;
    struct advice *advice = diagnosis_explain(
        resolver->workspace->alphabet, conflict, &run_source,
        resolver->workspace->options.seed + resolver->workspace->run_store.len, &changed);
    /* A second cause can spoil the experiments. If they have come upon a shorter conflict, that is
     * diagnosed first. */
    if (advice && shortest->len < len &&
        !(advice->suggestions.len && advice->suggestions.at[0].lines.len)) {
        advice_free(advice);
    } else if (advice) {
        conflict_advise(resolver, advice);
    } else if (changed) {
        resume_forget(resolver->resume);
    }
}

static Sym answer_of(struct resolver *resolver, const struct run *run, size_t step)
{
    struct reading reading = {0};
    workspace_read(resolver->workspace, run, &reading);
    Sym answer = step < reading.moves.len ? reading.moves.at[step].answer : SYM_NONE;
    reading_free(&reading);
    return answer;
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
    for (int i = 0; i < 2; i++)
        conflict->doubtful[i] = conflict->runs[i] && run_store_find(&resolver->workspace->run_store,
                                                                    conflict->runs[i]->id) <
                                                         resolver->workspace->run_store.doubtful;
    if (class_has_changed(resolver, conflict)) {
        resume_forget(resolver->resume);
    } else if (!resolver->control->stop &&
               !(stored && outvote(resolver, stored, &conflict->words[1]))) {
        bool stale =
            resolver->resume->has_stale_runs && (conflict->doubtful[0] || conflict->doubtful[1]);
        /* An old glitch that many old runs outnumber is no sign of a changed class. */
        if (stored && MIN(stored->votes, stored->dissent) * OLD_GLITCH_ONE_IN <
                          stored->votes + stored->dissent)
            conflict->doubtful[0] = conflict->doubtful[1] = false;
        if (stale)
            resume_forget(resolver->resume);
        else
            diagnose(resolver, conflict);
    }
    VEC_FREE(&conflict->words[0]);
    VEC_FREE(&conflict->words[1]);
}

void conflict_stored(struct resolver *resolver)
{
    struct stored_conflict stored = resolver->workspace->projection.conflict;
    struct conflict conflict = {.late = stored.late};
    struct reading reading = {0};
    for (int i = 0; i < 2; i++) {
        conflict.runs[i] = run_store_at(&resolver->workspace->run_store, stored.runs[i]);
        workspace_read(resolver->workspace, conflict.runs[i], &reading);
        conflict.words[i] = reading_word(&reading, resolver->workspace->alphabet, stored.len);
    }
    reading_free(&reading);
    if (!is_outside_overlap(resolver, &conflict.words[1])) {
        resolve(resolver, &conflict, &stored);
        return;
    }
    VEC_FREE(&conflict.words[0]);
    VEC_FREE(&conflict.words[1]);
    workspace_unproject(resolver->workspace);
}

void conflict_variants(struct resolver *resolver, const struct learner *learner)
{
    struct workspace *workspace = resolver->workspace;
    const struct tree *tree = &workspace->projection.tree;
    struct conflict conflict = {0};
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

/* Runs the word a few times, and adds the last run to the advice. */
static bool show_word(struct resolver *resolver, const Word *word, struct advice *advice)
{
    const struct run *run = NULL;
    for (int i = 0; i < NEUTRAL_REPEATS; i++)
        if (!(run = runner_once(resolver->runner, word, NULL, RUN_DIAGNOSIS)))
            return false;
    struct reading reading = {0};
    struct trace trace = {.count = NEUTRAL_REPEATS};
    workspace_read(resolver->workspace, run, &reading);
    reading_trace(&reading, resolver->workspace->alphabet, run, word->len, &trace);
    reading_free(&reading);
    VEC_PUSH(&advice->traces, trace);
    advice->total += NEUTRAL_REPEATS;
    return true;
}

/* The commands that take the input out of every `neutral` line. The caller frees them. */
static char *without_neutral(const struct purpose *purpose, const struct input *input)
{
    struct strbuf commands = {0};
    VEC_FOREACH (line, &purpose->lines) {
        SymVec kept = {0};
        VEC_FOREACH (name, &line->names)
            if (!input_is_named(input, *name))
                VEC_PUSH(&kept, *name);
        if (line->verb == VERB_NEUTRAL && kept.len < line->names.len) {
            strbuf_addf(&commands, "undo %s\n", line->text);
            if (kept.len)
                suggest_add(&commands, "neutral", kept.at, kept.len, "");
        }
        VEC_FREE(&kept);
    }
    return strbuf_take(&commands);
}

void conflict_not_neutral(struct resolver *resolver, const struct learner *learner)
{
    const struct alphabet *alphabet = resolver->workspace->alphabet;
    const Word *word = &learner->words[1];
    struct advice *advice = xcalloc(1, sizeof *advice);
    progress_phase(resolver->tracker, PHASE_DIAGNOSING);
    /* If the repeats disagree among themselves, that conflict comes first. */
    if (!show_word(resolver, word, advice) || !show_word(resolver, &learner->words[0], advice) ||
        resolver->workspace->projection.conflict.len) {
        advice_free(advice);
        return;
    }
    while (!alphabet->letters.at[word->at[advice->cause_at]].neutral)
        advice->cause_at++;
    const struct input *input = alphabet->meanings.at[word->at[advice->cause_at]].input;
    advice->summary = xasprintf("%s is not neutral", sym_name(input->name));
    advice->differs_at = word->len - 1;
    struct run_source run_source = conflict_run_source(resolver);
    char *commands = without_neutral(alphabet->purpose, input);
    diagnosis_suggest(advice, &run_source, commands,
                      "The last input answers differently after %s, so that changes the state.",
                      sym_name(input->name));
    free(commands);
    conflict_advise(resolver, advice);
}
