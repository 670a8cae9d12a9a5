#include "session/conflict.h"

#include "base/words.h"
#include "diagnosis/diagnosis.h"
#include "session/loop.h"
#include "session/progress.h"
#include "session/refine.h"
#include "session/resume.h"
#include "session/runner.h"

enum {
    MOST_ACCEPTED = 40,
    CHANCES_TO_RECUR = 8,
    MOST_BALLOTS = 8, /* times the runs that it takes to outvote one answer */
    OLD_GLITCH_ONE_IN = 6,
    SHOWN_LAPS = 3,
};

static const struct run *lab_run(void *context, const Word *word,
                                 const struct conditions *conditions)
{
    return runner_once(context, word, conditions, RUN_DIAGNOSIS);
}

static const struct run *lab_before(void *context, const struct run *run)
{
    return run_store_before(&((struct session *)context)->run_store, run);
}

static bool lab_assess(void *context, const StrVec *lines, struct assessment *assessment)
{
    struct error refusal = {0};
    bool ok = refine_assess(context, lines, assessment, &refusal);
    error_clear(&refusal);
    return ok;
}

static struct run_source lab_of(struct session *session)
{
    return (struct run_source){lab_run, lab_before, lab_assess, session};
}

static void accept_advice(struct session *session, const struct suggestion *best)
{
    if (!refine_apply(session, &best->lines, best->why, &session->error)) {
        core_fail(session);
        return;
    }
    session->accepted++;
    struct strbuf lines = {0};
    VEC_FOREACH (line, &best->lines)
        strbuf_join(&lines, "`, `", *line);
    progress_notice(session, "Accepted `%s`. %s", lines.at, best->why);
    strbuf_free(&lines);
}

/* Takes the advice. The counts are brought up to date, as the diagnosis has added runs since. */
static void advise(struct session *session, struct advice *advice)
{
    VEC_PUSH(&session->advices, advice);
    VEC_FOREACH (suggestion, &advice->suggestions) {
        struct assessment assessment;
        if (lab_assess(session, &suggestion->lines, &assessment)) {
            suggestion->keeps = assessment.keeps;
            advice->stored = assessment.stored;
        }
    }
    const struct suggestion *best = advice->suggestions.len ? advice->suggestions.at : NULL;
    if (session->options.accept && best && best->lines.len && session->accepted < MOST_ACCEPTED) {
        accept_advice(session, best);
        return;
    }
    if (best && !resume_keep_suggestion(session, best))
        return;
    bool counts = advice->kind == ADVICE_COUNTING;
    session->report.advice = advice;
    session->report.result = counts ? RESULT_NOT_REGULAR : RESULT_NONDETERMINISTIC;
    error_put(&session->error, counts ? STATUS_LIMIT : STATUS_NONDETERMINISTIC, "%s",
              advice->summary);
    progress_phase(session, PHASE_NEEDS_HELP);
    progress_say(session, "The session needs your help: %s. Pick a suggestion or type a line.",
                 advice->summary);
}

bool conflict_accept_kept(struct session *session)
{
    struct suggestion kept = {0};
    bool found = session->options.accept && resume_kept_suggestion(session, &kept);
    if (found)
        accept_advice(session, &kept);
    strvec_free(&kept.lines);
    free(kept.why);
    return found;
}

static void diagnose(struct session *session, const struct conflict *conflict)
{
    /* A mistyped line may be all that is wrong. */
    if (!refine_recheck(session, &session->error)) {
        core_fail(session);
        return;
    }
    progress_phase(session, PHASE_DIAGNOSING);
    progress_say(session, "The same inputs gave two answers, so they are run again to see why.");
    struct run_source run_source = lab_of(session);
    bool changed;
    struct advice *advice =
        diagnosis_explain(session->alphabet, conflict, &run_source,
                          session->options.seed + session->run_store.len, &changed);
    if (advice) {
        advise(session, advice);
    } else if (changed) {
        loop_unproject(session);
        resume_forget(session);
    }
}

static Sym answer_of(struct session *session, const struct run *run, size_t step)
{
    struct reading reading = {0};
    reading_of(&reading, session->alphabet, run, session->purpose->timeout_ms);
    Sym answer = step < reading.moves.len ? reading.moves.at[step].answer : SYM_NONE;
    reading_free(&reading);
    return answer;
}

/* Where only one of the runs is doubtful, its answer gets a few chances to come again. */
static bool class_has_changed(struct session *session, const struct conflict *conflict)
{
    if (conflict->doubtful[0] == conflict->doubtful[1] || !conflict->runs[0] || !conflict->runs[1])
        return false;
    int old = conflict->doubtful[1];
    size_t last = conflict->words[old].len - 1;
    Sym answer = answer_of(session, conflict->runs[old], last);
    for (int chance = 0; chance < CHANCES_TO_RECUR; chance++) {
        const struct run *run = runner_once(session, &conflict->words[old], NULL, RUN_REPLAY);
        if (!run || answer_of(session, run, last) == answer)
            return false;
    }
    return true;
}

/* Repeats the word until the odd answers are rare enough to be outvoted. False if they stay common.
 */
static bool outvote(struct session *session, const struct clash *clash, const Word *word)
{
    size_t tolerance = session->purpose->tolerance;
    if (!tolerance || clash->late)
        return false;
    size_t total = clash->votes + clash->dissent;
    size_t wanted = (MIN(clash->votes, clash->dissent) * LINE_ALL + tolerance - 1) / tolerance;
    if (wanted > (size_t)MOST_BALLOTS * LINE_ALL / tolerance && wanted > total)
        return false;
    progress_say(session, "An odd answer came, so its inputs are run again to outvote it.");
    /* One at least, so that a count which never settles runs into the limit above. */
    for (wanted = MAX(wanted, total + 1); total < wanted; total++)
        if (!runner_once(session, word, NULL, RUN_DIAGNOSIS))
            break;
    loop_unproject(session);
    return true;
}

static void resolve(struct session *session, struct conflict *conflict, const struct clash *clash)
{
    for (int i = 0; i < 2; i++)
        conflict->doubtful[i] =
            conflict->runs[i] && run_store_find(&session->run_store, conflict->runs[i]->id) <
                                     session->run_store.doubtful;
    if (class_has_changed(session, conflict)) {
        loop_unproject(session);
        resume_forget(session);
    } else if (!session->stop && !(clash && outvote(session, clash, &conflict->words[1]))) {
        /* An old glitch that many old runs outnumber is no sign of a changed class. */
        if (clash &&
            MIN(clash->votes, clash->dissent) * OLD_GLITCH_ONE_IN < clash->votes + clash->dissent)
            conflict->doubtful[0] = conflict->doubtful[1] = false;
        diagnose(session, conflict);
    }
    VEC_FREE(&conflict->words[0]);
    VEC_FREE(&conflict->words[1]);
}

void conflict_clash(struct session *session)
{
    struct clash clash = session->projection.clash;
    struct conflict conflict = {.late = clash.late};
    struct reading reading = {0};
    for (int i = 0; i < 2; i++) {
        conflict.runs[i] = run_store_at(&session->run_store, clash.runs[i]);
        reading_of(&reading, session->alphabet, conflict.runs[i], session->purpose->timeout_ms);
        conflict.words[i] = reading_word(&reading, session->alphabet, clash.len);
    }
    reading_free(&reading);
    resolve(session, &conflict, &clash);
}

void conflict_variants(struct session *session)
{
    const struct tree *tree = &session->projection.tree;
    struct conflict conflict = {0};
    for (int i = 0; i < 2; i++) {
        const Word *word = &session->learner->words[i];
        Node node = tree_find(tree, word);
        if (node > NODE_GIVEN_UP)
            conflict.runs[i] = run_store_at(&session->run_store, tree->nodes.at[node].witness);
        conflict.words[i] = word_copy(word->at, word->len);
        VEC_LAST(&conflict.words[i]) = tree->letters->at[VEC_LAST(word)].base;
    }
    resolve(session, &conflict, NULL);
}

/* A run with this many laps, up to where its drain ends. */
static bool show_laps(struct session *session, struct advice *advice, size_t laps)
{
    const struct counting *counting = &session->learner->counting;
    const struct tree *tree = &session->projection.tree;
    Word word = counting_word(counting, laps);
    bool ok = counting_ask(&session->teacher, &word);
    size_t drain = counting->start.len + laps * counting->loop.len + counting->middle.len;
    struct trace trace = {.count = 1};
    Node node = NODE_ROOT;
    for (size_t i = 0; ok && i < word.len; i++) {
        node = tree_step_any(tree, node, word.at[i]);
        if (!node)
            break;
        Sym answer = tree_answer(tree, node);
        trace.run = run_store_at(&session->run_store, tree->nodes.at[node].witness)->id;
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

static void suggest_for_counting(struct session *session, struct advice *advice)
{
    const struct counting *counting = &session->learner->counting;
    const struct letters *letters = &session->alphabet->letters;
    const char *request = sym_name(letters->at[counting->request].name);
    struct run_source run_source = lab_of(session);
    struct strbuf line = {0};
    if (counting->responses.len) {
        strbuf_add(&line, "pending 1");
        words_append(&line, request);
        words_append(&line, "until");
        VEC_FOREACH (response, &counting->responses)
            words_append(&line, sym_name(*response));
        char *responses = symvec_join(&counting->responses, " or ");
        diagnosis_suggest(advice, &run_source, line.at,
                          "Each %s adds another %s, even after %d of them; with one at a time "
                          "there is nothing to count.",
                          request, responses, COUNTING_LAPS);
        free(responses);
        strbuf_truncate(&line, 0);
    }
    strbuf_add(&line, "limit 2");
    words_append(&line, request);
    diagnosis_suggest(
        advice, &run_source, line.at,
        "The class keeps count of %s; with a few of them in a run, the count is finite.", request);
    strbuf_free(&line);
}

void conflict_counting(struct session *session)
{
    const struct counting *counting = &session->learner->counting;
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->kind = ADVICE_COUNTING;
    advice->summary = xasprintf("the class counts each %s, and no automaton can",
                                sym_name(session->alphabet->letters.at[counting->request].name));
    advice->cause_at = SIZE_MAX;
    advice->differs_at = counting->start.len + counting->loop.len;
    progress_phase(session, PHASE_DIAGNOSING);
    for (size_t laps = 1; laps <= SHOWN_LAPS; laps++) {
        if (!show_laps(session, advice, laps)) {
            advice_free(advice);
            return;
        }
    }
    suggest_for_counting(session, advice);
    advise(session, advice);
}
