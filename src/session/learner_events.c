#include "session/learner_events.h"

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "session/loop.h"
#include "session/progress.h"
#include "session/result.h"
#include "session/resume.h"
#include "session/runner.h"

/* The planner fits about two tests into a run. */
#define RUNS_PER_TEST 0.5
#define LONG_CHECK_SECONDS 600

static char *spell(const struct session *session, const Letter *word, size_t len)
{
    return len ? letters_spell(&session->alphabet->letters, word, len) : xstrdup("the start");
}

static char *spell_row(const struct session *session, uint32_t row)
{
    Word word = {0};
    table_row_word(&session->learner->table, row, &word);
    char *text = spell(session, word.at, word.len);
    VEC_FREE(&word);
    return text;
}

/* A view that a snapshot may hold never changes, so a change is a new view in its place. */
static struct counterexample_view *revise_counterexample(struct session *session)
{
    struct counterexample_view **last = &VEC_LAST(&session->counterexamples);
    struct counterexample_view *view = xmemdup(*last, sizeof *view);
    view->inputs = symvec_copy(&view->inputs);
    view->expected = symvec_copy(&view->expected);
    view->observed = symvec_copy(&view->observed);
    VEC_PUSH(&session->all_counterexamples, view);
    return *last = view;
}

static bool on_state(struct session *session, uint32_t row)
{
    size_t states = session->learner->table.states.len;
    uint64_t most =
        session->options.max_states ? MIN(session->options.max_states, CAP_STATES) : CAP_STATES;
    session->report.states = states;
    if (states > most) {
        error_put(&session->error, STATUS_LIMIT,
                  "the class has more than %ju state%s; %srestrict the purpose with `limit` or "
                  "`pending`",
                  (uintmax_t)most, text_plural(most),
                  most < CAP_STATES ? "raise --max-states, or " : "");
        return core_fail(session);
    }
    if (session->wants_new_state)
        revise_counterexample(session)->new_state = (uint32_t)states - 1;
    session->wants_new_state = false;
    if (session->has_screen) {
        char *word = spell_row(session, row);
        progress_say(session, "s%zu is the state at %s%s%s. Next, each input is tried from there.",
                     states - 1, row ? "`" : "", word, row ? "`" : "");
        free(word);
    }
    return true;
}

static uint64_t digest_of(const struct mealy *mealy)
{
    uint64_t hash = hash_bytes(0, mealy->transitions,
                               mealy->states * mealy->letters->len * sizeof *mealy->transitions);
    VEC_FOREACH (letter, mealy->letters)
        hash = hash_mix(hash + letter->name);
    return hash;
}

static void add_hypothesis_view(struct session *session, const struct mealy *mealy, bool is_new)
{
    struct hypothesis_view *view = xmalloc(sizeof *view);
    session->hypotheses.len -= !is_new;
    *view = (struct hypothesis_view){(uint32_t)session->hypotheses.len + 1, session->epoch,
                                     mealy_typestate(mealy, session->location.name),
                                     xcalloc(mealy->states, sizeof(SymVec))};
    result_name_states(session, view->typestate, NULL);
    Word word = {0};
    for (uint32_t state = 0; state < mealy->states; state++) {
        word.len = 0;
        origin_word(mealy->origins, state, &word);
        view->access[state] = letters_labels(mealy->letters, word.at, word.len);
    }
    VEC_FREE(&word);
    VEC_PUSH(&session->hypotheses, view);
    VEC_PUSH(&session->all_hypotheses, view);
}

/* A learner that catches up arrives at the old hypothesis again, which is no news. */
static bool on_hypothesis(struct session *session)
{
    const struct mealy *mealy = session->learner->hypothesis;
    uint64_t digest = digest_of(mealy);
    bool is_new = digest != session->last_hypothesis;
    session->last_hypothesis = digest;
    session->report.equivalence_queries += is_new;
    if (session->has_screen)
        add_hypothesis_view(session, mealy, is_new);
    progress_say(session,
                 "The table is closed, and gives a hypothesis with %u state%s. Next it is "
                 "tested.",
                 mealy->states, text_plural(mealy->states));
    if (is_new)
        loop_stepped(session, STEP_HYPOTHESIS);
    if (!session->run_store.journal)
        return true;
    resume_remember(session);
    return resume_save(session, false);
}

static bool on_checking(struct session *session, const struct learner_event *event)
{
    uint32_t bound = MAX(session->purpose->bound, 1);
    double seconds = (event->total - event->done) * RUNS_PER_TEST *
                     (progress_seconds(session) - session->connected_at) /
                     (double)MAX(session->report.runs, 1);
    progress_phase(session, PHASE_CHECKING);
    progress_count(session, event->done, event->total);
    session->progress.seconds_left = seconds;
    if (event->total > CAP_TESTS) {
        error_put(&session->error, STATUS_LIMIT,
                  "checking bound %u takes %.2g tests, an estimated %s, and the limit is %d tests; "
                  "lower the bound, or restrict the purpose",
                  bound, event->total, duration_roughly(seconds).text, CAP_TESTS);
        return core_fail(session);
    }
    if (seconds > LONG_CHECK_SECONDS)
        progress_notice(session,
                        "Checking bound %u takes %.0f more tests, an estimated %s. A lower bound, "
                        "a shorter timeout or more jobs would cut that.",
                        bound, event->total - event->done, duration_roughly(seconds).text);
    progress_say(session, "The table is closed, so each transition is now tested %u input%s deep.",
                 bound, text_plural(bound));
    return true;
}

static void add_counterexample_view(struct session *session, const struct learner_event *event)
{
    static const enum counterexample_source sources[] = {
        [FOUND_BY_CHECK] = SOURCE_BOUND_CHECK,
        [FOUND_BY_PROBE] = SOURCE_PROBE,
        [FOUND_IN_TREE] = SOURCE_STORED_RUN,
        [FOUND_BY_PURPOSE] = SOURCE_PURPOSE,
    };
    const struct mealy *mealy = session->learner->hypothesis;
    struct counterexample_view *view = xmalloc(sizeof *view);
    *view = (struct counterexample_view){
        .source = session->user_lesson ? SOURCE_USER : sources[event->finder],
        .refuted = VEC_LAST(&session->hypotheses),
        .inputs = letters_labels(mealy->letters, event->word->at, event->word->len),
        .split = event->split,
        .new_state = UINT32_MAX,
    };
    Node node = NODE_ROOT;
    uint32_t state = 0;
    VEC_FOREACH (letter, event->word) {
        node = tree_step(&session->projection.tree, node, *letter);
        VEC_PUSH(&view->observed, tree_answer(&session->projection.tree, node));
        VEC_PUSH(&view->expected, mealy_at(mealy, state, *letter)->answer);
        state = mealy_at(mealy, state, *letter)->to;
    }
    VEC_PUSH(&session->counterexamples, view);
    VEC_PUSH(&session->all_counterexamples, view);
    session->user_lesson = false;
    session->wants_new_state = true;
}

static void on_column(struct session *session, const struct learner_event *event)
{
    char *row = spell(session, event->word->at, event->split);
    char *column = spell(session, event->word->at + event->split, event->word->len - event->split);
    progress_say(session,
                 "`%s` shows that `%s` is a state of its own, so it is a new column to fill.",
                 column, row);
    free(row);
    free(column);
    if (session->has_screen)
        add_counterexample_view(session, event);
}

static bool react(struct session *session, const struct learner_event *event)
{
    char *word = NULL;
    switch (event->kind) {
    case LEARNER_FILLING:
        progress_phase(session, PHASE_FILLING);
        if (!session->report.runs && !session->learner->table.states.len &&
            !session->refinements.len)
            progress_say(session, "The table is empty. Each cell needs a run: its row's inputs, "
                                  "then its column's.");
        return true;
    case LEARNER_UNCLOSED:
        if (session->has_screen && event->row) {
            word = spell_row(session, event->row);
            progress_say(session, "Row `%s` answers unlike every state so far, so it becomes one.",
                         word);
        }
        break;
    case LEARNER_STATE:
        if (!on_state(session, event->row))
            return false;
        break;
    case LEARNER_HYPOTHESIS:
        return on_hypothesis(session);
    case LEARNER_CHECKING:
        return on_checking(session, event);
    case LEARNER_PROBING:
        progress_phase(session, PHASE_PROBING);
        progress_count(session, 0, event->total);
        progress_say(session,
                     "Every test passed. A few long runs now look for what the bound hides.");
        return true;
    case LEARNER_PROGRESS:
        progress_count(session, event->done, event->total);
        return true;
    case LEARNER_COUNTEREXAMPLE:
        word = spell(session, event->word->at, event->word->len);
        progress_phase(session, PHASE_REFINING);
        progress_say(session, "The hypothesis is wrong about `%s`. Next, the search for where.",
                     word);
        break;
    case LEARNER_COLUMN:
        on_column(session, event);
        break;
    }
    free(word);
    if (event->kind != LEARNER_UNCLOSED || event->row)
        loop_stepped(session, STEP_TABLE);
    return true;
}

bool learner_events_tell(void *context, const struct learner_event *event)
{
    struct session *session = context;
    bool was_paused = session->paused;
    if (!react(session, event))
        return false;
    /* A step stops right here. A session that was paused before may still catch up from the tree,
     * and stops at its first run. */
    return session->paused && !was_paused ? runner_pass(session) : !session->stop;
}

void learner_events_free(struct session *session)
{
    VEC_FOREACH (view, &session->all_hypotheses) {
        for (size_t state = 0; state < (*view)->typestate->states.len; state++)
            VEC_FREE(&(*view)->access[state]);
        free((*view)->access);
        typestate_free((*view)->typestate);
        free(*view);
    }
    VEC_FOREACH (view, &session->all_counterexamples) {
        VEC_FREE(&(*view)->inputs);
        VEC_FREE(&(*view)->expected);
        VEC_FREE(&(*view)->observed);
        free(*view);
    }
    VEC_FREE(&session->hypotheses);
    VEC_FREE(&session->all_hypotheses);
    VEC_FREE(&session->counterexamples);
    VEC_FREE(&session->all_counterexamples);
}
