#include "session/learner_events.h"

#include <string.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "diagnosis/growth.h"
#include "session/result.h"

#define LONG_CHECK_SECONDS 600 /* from here on a user would rather change the purpose than wait */

static char *spell(const struct learner_events *events, const Letter *word, size_t len)
{
    return len ? letters_spell(&events->workspace->alphabet->letters, word, len)
               : xstrdup("the start");
}

static char *spell_row(const struct learner_events *events, uint32_t row)
{
    AUTO_VEC Word word = {0};
    table_row_word(&events->learner->table, row, &word);
    char *text = spell(events, word.at, word.len);
    return text;
}

/* A view that a snapshot may hold never changes, so a change is a new view in its place. The
 * two share their vectors. */
static struct counterexample_view *revise_counterexample(struct learner_events *events)
{
    struct counterexample_view **last = &VEC_LAST(&events->counterexamples);
    struct counterexample_view *view = xmemdup(*last, sizeof *view);
    VEC_PUSH(&events->all_counterexamples, view);
    return *last = view;
}

static bool on_state(struct learner_events *events, uint32_t row)
{
    struct workspace *workspace = events->workspace;
    size_t states = events->learner->table.states.len;
    uint64_t most =
        workspace->options.max_states ? MIN(workspace->options.max_states, CAP_STATES) : CAP_STATES;
    events->states = states;
    if (states > most) {
        error_put(&events->control->error, STATUS_LIMIT,
                  "the class has more than %ju state%s; %srestrict the purpose with `limit` or "
                  "`pending`",
                  (uintmax_t)most, text_plural(most),
                  most < CAP_STATES ? "raise --max-states, or " : "");
        return control_fail(events->control);
    }
    if (events->wants_new_state)
        revise_counterexample(events)->new_state = (uint32_t)states - 1;
    events->wants_new_state = false;
    if (events->tracker->has_screen) {
        AUTO_FREE char *word = spell_row(events, row);
        progress_say(events->tracker,
                     "s%zu is the state at %s%s%s. Next, each input is tried from there.",
                     states - 1, row ? "`" : "", word, row ? "`" : "");
    }
    return true;
}

/* Says whether it differs from the one before. A learner that catches up arrives at the old
 * hypothesis again. */
static bool remember_hypothesis(struct learner_events *events, const struct mealy *mealy)
{
    AUTO_VEC SymVec old = events->last_hypothesis;
    SymVec now = {0};
    for (size_t i = 0; i < mealy->states * mealy->letters->len; i++) {
        VEC_PUSH(&now, mealy->letters->at[i % mealy->letters->len].name);
        VEC_PUSH(&now, mealy->transitions[i].answer);
        VEC_PUSH(&now, mealy->transitions[i].to);
    }
    events->last_hypothesis = now;
    return now.len != old.len || (now.len && memcmp(now.at, old.at, now.len * sizeof *now.at) != 0);
}

static void add_hypothesis_view(struct learner_events *events, const struct mealy *mealy,
                                bool is_new)
{
    struct hypothesis_view *view = xmalloc(sizeof *view);
    events->hypotheses.len -= !is_new;
    *view = (struct hypothesis_view){(uint32_t)events->hypotheses.len + 1, events->epoch,
                                     mealy_typestate(mealy, events->workspace->location.name),
                                     xcalloc(mealy->states, sizeof(SymVec))};
    result_name_states(events->workspace->purpose, view->typestate, NULL);
    AUTO_VEC Word word = {0};
    for (uint32_t state = 0; state < mealy->states; state++) {
        word.len = 0;
        origin_word(mealy->origins, state, &word);
        view->access[state] = letters_labels(mealy->letters, word.at, word.len);
    }
    VEC_PUSH(&events->hypotheses, view);
    VEC_PUSH(&events->all_hypotheses, view);
}

static bool check_resting_states(struct learner_events *events, const struct mealy *mealy)
{
    uint64_t most = events->workspace->options.max_resting_states, count = 0;
    for (uint32_t state = 0; most && state < mealy->states; state++)
        count += mealy_at_rest(mealy, state);
    if (count <= most)
        return true;
    error_put(&events->control->error, STATUS_LIMIT, "the class has more than %ju resting states",
              (uintmax_t)most);
    return control_fail(events->control);
}

static bool on_hypothesis(struct learner_events *events)
{
    const struct mealy *mealy = events->learner->hypothesis;
    bool is_new = remember_hypothesis(events, mealy);
    events->equivalence_queries += is_new;
    if (events->tracker->has_screen)
        add_hypothesis_view(events, mealy, is_new);
    progress_say(events->tracker,
                 "The table is closed, and gives a hypothesis with %u state%s. Next it is "
                 "tested.",
                 mealy->states, text_plural(mealy->states));
    if (is_new)
        control_stepped(events->control, STEP_HYPOTHESIS);
    if (!events->workspace->run_store.journal)
        return true;
    resume_checkpoint(events->resume, events->learner, false);
    return resume_save(events->resume, false);
}

static bool on_checking(struct learner_events *events, const struct learner_event *event)
{
    uint32_t bound = MAX(events->learner->checked, 1);
    double seconds =
        (event->total - event->done) * RUNS_PER_TEST *
        (progress_seconds(events->tracker) - events->runner->connection->connected_at) /
        (double)MAX(events->runner->counts.runs, 1);
    progress_phase(events->tracker, PHASE_CHECKING);
    progress_count(events->tracker, event->done, event->total);
    events->tracker->progress.seconds_left = seconds;
    if (event->total > CAP_TESTS) {
        error_put(&events->control->error, STATUS_LIMIT,
                  "checking bound %u takes %.2g tests, an estimated %s, and the limit is %d tests; "
                  "lower the bound, or restrict the purpose",
                  bound, event->total, duration_roughly(seconds).text, CAP_TESTS);
        return control_fail(events->control);
    }
    if (seconds > LONG_CHECK_SECONDS)
        progress_notice(events->tracker,
                        "Checking bound %u takes %.0f more tests, an estimated %s. A lower bound, "
                        "a shorter timeout or more jobs would cut that.",
                        bound, event->total - event->done, duration_roughly(seconds).text);
    progress_say(events->tracker,
                 "The table is closed, so each transition is now tested %u input%s deep.", bound,
                 text_plural(bound));
    return true;
}

static void add_counterexample_view(struct learner_events *events,
                                    const struct learner_event *event)
{
    static const enum counterexample_source sources[] = {
        [FOUND_BY_CHECK] = SOURCE_BOUND_CHECK,
        [FOUND_BY_PROBE] = SOURCE_PROBE,
        [FOUND_IN_TREE] = SOURCE_STORED_RUN,
        [FOUND_BY_PURPOSE] = SOURCE_PURPOSE,
    };
    const struct mealy *mealy = events->learner->hypothesis;
    struct counterexample_view *view = xmalloc(sizeof *view);
    *view = (struct counterexample_view){
        .source = events->user_refuted ? SOURCE_USER : sources[event->finder],
        .refuted = VEC_LAST(&events->hypotheses),
        .inputs = letters_labels(mealy->letters, event->word->at, event->word->len),
        .split = event->split,
        .new_state = UINT32_MAX,
    };
    Node node = NODE_ROOT;
    uint32_t state = 0;
    VEC_FOREACH (letter, event->word) {
        node = tree_step(&events->workspace->projection.tree, node, *letter);
        VEC_PUSH(&view->observed, tree_answer(&events->workspace->projection.tree, node));
        VEC_PUSH(&view->expected, mealy_at(mealy, state, *letter)->answer);
        state = mealy_at(mealy, state, *letter)->to;
    }
    VEC_PUSH(&events->counterexamples, view);
    VEC_PUSH(&events->all_counterexamples, view);
    events->user_refuted = false;
    events->wants_new_state = true;
}

static void on_column(struct learner_events *events, const struct learner_event *event)
{
    AUTO_FREE char *row = spell(events, event->word->at, event->split);
    AUTO_FREE char *column =
        spell(events, event->word->at + event->split, event->word->len - event->split);
    progress_say(events->tracker,
                 "`%s` shows that `%s` is a state of its own, so it is a new column to fill.",
                 column, row);
    if (events->tracker->has_screen)
        add_counterexample_view(events, event);
}

static bool react(struct learner_events *events, const struct learner_event *event)
{
    AUTO_FREE char *word = NULL;
    switch (event->kind) {
    case LEARNER_FILLING:
        progress_phase(events->tracker, PHASE_FILLING);
        if (!events->runner->counts.runs && !events->learner->table.states.len &&
            !events->workspace->refinements.len)
            progress_say(events->tracker,
                         "The table is empty. Each cell needs a run: its row's inputs, "
                         "then its column's.");
        return true;
    case LEARNER_UNCLOSED:
        if (events->tracker->has_screen && event->row) {
            word = spell_row(events, event->row);
            progress_say(events->tracker,
                         "Row `%s` answers unlike every state so far, so it becomes one.", word);
        }
        break;
    case LEARNER_STATE:
        if (!on_state(events, event->row))
            return false;
        break;
    case LEARNER_HYPOTHESIS:
        return on_hypothesis(events) && check_resting_states(events, events->learner->hypothesis);
    case LEARNER_CHECKING:
        return on_checking(events, event);
    case LEARNER_PROBING:
        progress_phase(events->tracker, PHASE_PROBING);
        progress_count(events->tracker, 0, event->total);
        progress_say(events->tracker,
                     "Every test passed. A few long runs now look for what the bound hides.");
        return true;
    case LEARNER_TESTING:
        progress_phase(events->tracker, PHASE_TESTING);
        progress_count(events->tracker, 0, event->total);
        progress_say(events->tracker,
                     "The typestate can be read and saved. Further tests still look for what the "
                     "bound hides; Space ends them.");
        return true;
    case LEARNER_PROGRESS:
        progress_count(events->tracker, event->done, event->total);
        return true;
    case LEARNER_COUNTEREXAMPLE:
        word = spell(events, event->word->at, event->word->len);
        progress_phase(events->tracker, PHASE_REFINING);
        progress_say(events->tracker,
                     "The hypothesis is wrong about `%s`. Next, the search for where.", word);
        break;
    case LEARNER_COLUMN:
        on_column(events, event);
        break;
    }
    if (event->kind != LEARNER_UNCLOSED || event->row)
        control_stepped(events->control, STEP_TABLE);
    return true;
}

void learner_events_follow(struct learner_events *events, struct learner *learner)
{
    events->learner = learner;
    events->epoch += learner != NULL;
    events->wants_new_state = false;
    events->rounds = (struct rounds){0};
}

void learner_events_user_ran(struct learner_events *events, bool refutes)
{
    events->user_refuted = refutes;
}

bool learner_events_handle(struct learner_events *events, const struct learner_event *event)
{
    bool was_paused = events->control->paused;
    /* Every round of the learner fills the table or checks the bound. */
    const struct table *table = &events->learner->table;
    size_t size = table->teacher->tree->nodes.len + table->states.len + table->columns.len;
    if ((event->kind == LEARNER_FILLING || event->kind == LEARNER_CHECKING) &&
        !control_gets_on(events->control, &events->rounds, size))
        return false;
    if (!react(events, event))
        return false;
    /* A step stops right here. A session that was paused before may still catch up from the tree,
     * and stops at its first run. */
    return events->control->paused && !was_paused ? runner_wait_while_paused(events->runner)
                                                  : !events->control->stop;
}

void learner_events_free(struct learner_events *events)
{
    VEC_FOREACH (view, &events->all_hypotheses) {
        for (size_t state = 0; state < (*view)->typestate->states.len; state++)
            VEC_FREE(&(*view)->access[state]);
        free((*view)->access);
        typestate_free((*view)->typestate);
        free(*view);
    }
    VEC_FOREACH (view, &events->counterexamples) {
        VEC_FREE(&(*view)->inputs);
        VEC_FREE(&(*view)->expected);
        VEC_FREE(&(*view)->observed);
    }
    VEC_FOREACH (view, &events->all_counterexamples)
        free(*view);
    VEC_FREE(&events->last_hypothesis);
    VEC_FREE(&events->hypotheses);
    VEC_FREE(&events->all_hypotheses);
    VEC_FREE(&events->counterexamples);
    VEC_FREE(&events->all_counterexamples);
}
