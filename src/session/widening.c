#include "session/widening.h"

#include "base/text.h"
#include "model/resting.h"
#include "model/walk.h"
#include "session/scope_order.h"
#include "session/unchecked.h"

enum {
    /* A table that has this many states is more likely to grow without end than to close. */
    MOST_STATES = 400,
    STATES_PER_RESTING_STATE = 7, /* which is enough for chains of callbacks and one race */
    MOST_ADVISED = 40,            /* commands in a stage; advice that goes on is no cure */
    TURNS_WITHOUT_LIMIT = 2,      /* a callin that is still too slow then may well count */
    /* Enough to see that a class counts. The usual probes would double the cost of a stage, and
     * only those of the last one matter. */
    FEW_PROBES = 24,
    LEAST_PATIENCE = 3, /* seconds; a busy machine stalls a harness for less */
    FIRST_RUNS_OF_PATIENCE = 4,
    LAST_EFFORT_MS = 3000, /* as much as a session without a widening gets */
};

/* Shares of the whole budget. The last stage mostly needs little of its own, since its runs are
 * stored; it needs all of it to prove that a callin blocks. */
#define SEARCH_SHARE 0.82
#define LAST_SHARE 0.28
#define LATE_SHARE 0.04
#define PATIENCE_SHARE 0.05
#define EFFORT_SHARE 0.05
/* A stage that has to give a result gets this much even when the budget is spent. */
#define GRACE_SHARE 0.12
/* A stage with less than this would only be started to be stopped. */
#define LEAST_SHARE 0.02
/* The first two stages have to leave time for adding the callins one by one. */
#define FIRST_SHARE 0.25
#define MAIN_SHARE 0.12
/* The turns that one line gets. Its runs are kept, so each goes on where the last one stopped. */
static const double turn_shares[SCOPE_TURNS] = {0.12, 0.2, 0.12};
/* A check chains its tests, and finds some in the stored runs, so this is about the least. */
#define FEWEST_RUNS_PER_TEST 0.1
/* Restrictions tell apart states of the table that are one state in the typestate. */
#define TABLE_SLACK 1.4

static double budget(const struct widening *widening)
{
    const struct widening_options *options = &widening->given.widening;
    return options->runs ? (double)options->runs : options->seconds;
}

/* The session's runs or its seconds, whichever the budget counts. */
static double spent(const struct widening *widening)
{
    return widening->given.widening.runs ? (double)runner_counts(widening->runner).runs
                                         : progress_seconds(widening->tracker);
}

static double left(const struct widening *widening)
{
    return widening->began + SEARCH_SHARE * budget(widening) - spent(widening);
}

static Scope *widest(const struct widening *widening)
{
    return &VEC_LAST(&widening->fits).scope;
}

static uint64_t lower_limit(uint64_t given, uint64_t own)
{
    return given ? MIN(given, own) : own;
}

static void set_options(struct widening *widening, double share)
{
    struct session_options *options = &widening->refiner->workspace->options;
    uint32_t resting = widening->given.widening.most_resting_states;
    *options = widening->given;
    options->is_stage = true;
    options->accept = false;
    options->effort_ms = 0;
    if (options->probes == SESSION_DEFAULT_PROBES && !options->widening.is_draft)
        options->probes = FEW_PROBES;
    options->max_states = lower_limit(
        options->max_states, resting ? (uint64_t)resting * STATES_PER_RESTING_STATE : MOST_STATES);
    options->max_resting_states = (uint64_t)(resting * TABLE_SLACK);
    widening->stage_ends = spent(widening) + share;
    if (options->widening.runs)
        options->max_runs = lower_limit(options->max_runs, (uint64_t)widening->stage_ends + 1);
    else
        options->max_seconds = widening->stage_ends;
}

static bool install(struct widening *widening, const Scope *scope, bool write, struct error *error)
{
    if (!scope_install(widening->refiner, scope, &widening->advised, &widening->written, write,
                       error))
        return false;
    if (write) {
        refinements_free(&widening->advised);
        refinements_free(&widening->written);
        widening->written = refinements_copy(&widening->refiner->workspace->refinements);
    }
    return true;
}

/* Takes the scope. */
static bool begin_stage(struct widening *widening, enum stage stage, Scope scope, double share,
                        struct error *error)
{
    VEC_FREE(&widening->scope);
    refinements_free(&widening->advised);
    widening->scope = scope;
    widening->stage = stage;
    set_options(widening,
                widening_has_result(widening) ? share : MAX(share, GRACE_SHARE * budget(widening)));
    return install(widening, &widening->scope, stage == STAGE_LAST, error);
}

/* Makes each callin once, so that the harness says which of them begin a request. */
static bool try_callins(struct widening *widening)
{
    const struct letters *letters = &widening->refiner->workspace->alphabet->letters;
    workspace_project(widening->refiner->workspace);
    for (Letter letter = 0; letter < (Letter)MIN(letters->len, letters->wait); letter++)
        if (letters->at[letter].base == letter &&
            !runner_once(widening->runner, &(Word){&letter, 1, 1}, NULL, RUN_TABLE))
            return false;
    return true;
}

bool widening_is_due(const struct widening *widening)
{
    const struct widening_options *options = &widening->refiner->workspace->options.widening;
    return widening->stage == STAGE_NONE && (options->runs || options->seconds > 0);
}

/* It takes several hangs to prove that a callin blocks, which at the usual patience is minutes. The
 * first run of a harness is its slowest, so the patience stays well above that. */
static void shorten_patience(struct widening *widening)
{
    struct workspace *workspace = widening->refiner->workspace;
    const struct letters *letters = &workspace->alphabet->letters;
    Letter wait = letters->wait;
    bool is_set = false;
    VEC_FOREACH (line, &workspace->purpose->lines)
        is_set |= line->verb == VERB_PATIENCE;
    double began = progress_seconds(widening->tracker);
    if (is_set || wait == LETTER_NONE || !widening->given.accept ||
        !runner_once(widening->runner, &(Word){&wait, 1, 1}, NULL, RUN_TABLE))
        return;
    double first_run = progress_seconds(widening->tracker) - began;
    double seconds = MAX(PATIENCE_SHARE * widening->given.widening.seconds, (double)LEAST_PATIENCE);
    seconds = MAX(seconds, FIRST_RUNS_OF_PATIENCE * first_run);
    if (seconds * 1000 >= workspace->purpose->patience_ms)
        return;
    strvec_extend(&widening->overrides, &widening->given.overrides);
    strvec_take(&widening->overrides, xasprintf("patience %.0fs", seconds));
    workspace->options.overrides = widening->given.overrides = widening->overrides;
}

bool widening_begin(struct widening *widening, struct error *error)
{
    struct workspace *workspace = widening->refiner->workspace;
    widening->stage = STAGE_OVER;
    if (workspace->options.widening.is_optional && !scope_is_for_us_to_choose(workspace))
        return true;
    widening->given = workspace->options;
    widening->written = refinements_copy(&workspace->refinements);
    widening->began = spent(widening);
    workspace_project(workspace);
    shorten_patience(widening);
    if (!install(widening, &(Scope){0}, false, error))
        return false;
    /* If a run fails, that is how the first stage ends. */
    try_callins(widening);
    Scope none = {0};
    scope_make_first(workspace, &widening->first, &none);
    VEC_PUSH(&widening->fits, (struct fit){.scope = none});
    return begin_stage(widening, STAGE_ALL_CALLINS, scope_copy(&widening->first),
                       FIRST_SHARE * budget(widening), error);
}

static uint32_t rank(const struct widening *widening, const struct scope_line *line)
{
    return scope_order_rank(widest(widening), line, widening->given.widening.is_draft);
}

static void run_out_of_time(const struct widening *widening, Scope *scope)
{
    VEC_FOREACH (line, scope)
        if (line->obstacle == OBSTACLE_NOT_TRIED &&
            scope_order_rank(scope, line, widening->given.widening.is_draft) != UINT32_MAX)
            line->obstacle = OBSTACLE_NO_TIME_LEFT;
}

/* What is left after all turns goes to the first line that was too slow. */
static double share_for(const struct widening *widening, const struct scope_line *line)
{
    if (line->turns >= SCOPE_TURNS)
        return left(widening);
    return MIN(turn_shares[line->turns] * budget(widening), left(widening));
}

/* One that begins after the budget is spent does without probes and further tests, so it needs
 * no run unless the stored ones refute its result. */
static bool begin_last_stage(struct widening *widening, struct error *error)
{
    const struct session_options *given = &widening->given;
    bool is_late = spent(widening) > widening->began + budget(widening) || widening->hurries;
    double share =
        MAX(LAST_SHARE * budget(widening) + left(widening), LATE_SHARE * budget(widening));
    Scope scope = scope_copy(widening_has_result(widening) ? widest(widening) : &widening->first);
    run_out_of_time(widening, &scope);
    if (!begin_stage(widening, STAGE_LAST, scope, share, error))
        return false;
    struct session_options *options = &widening->refiner->workspace->options;
    widening->hurries = is_late;
    options->probes = is_late ? 0 : given->probes;
    options->effort_ms = given->effort_ms;
    if (given->effort_ms == SESSION_DEFAULT_EFFORT)
        options->effort_ms =
            MIN((int64_t)(EFFORT_SHARE * given->widening.seconds * 1000), LAST_EFFORT_MS);
    else if (options->max_seconds > 0)
        options->max_seconds += (double)given->effort_ms / 1000;
    return true;
}

static void announce(const struct widening *widening, const struct scope_line *line)
{
    AUTO_FREE char *next = scope_first_outside(line);
    const struct typestate *result = VEC_LAST(&widening->fits).result;
    size_t states = result ? result->states.len : 0;
    if (result)
        progress_notice(widening->tracker, "The result so far has %zu state%s. Trying %s.", states,
                        text_plural(states), next);
    else
        progress_notice(widening->tracker, "All callins at once are too much. Trying %s.", next);
}

static bool begin_wider_stage(struct widening *widening, struct error *error)
{
    const Scope *last = widest(widening);
    struct scope_line *best = NULL;
    VEC_FOREACH (line, last)
        if (rank(widening, line) < (best ? rank(widening, best) : UINT32_MAX))
            best = line;
    if (!best ||
        (!widening_has_result(widening) && (!scope_leaves_out(best) || best->turns >= SCOPE_TURNS)))
        return begin_last_stage(widening, error);
    if (widening_has_result(widening) && left(widening) < LEAST_SHARE * budget(widening))
        return begin_last_stage(widening, error);
    announce(widening, best);
    Scope scope = scope_copy(last);
    widening->widened = (size_t)(best - last->at);
    if (!best->is_needed && (scope_leaves_out(best) || best->most >= SCOPE_HIGHEST_NUMBER)) {
        scope_remove(&scope, widening->widened);
    } else {
        scope.at[widening->widened].most++;
        scope.at[widening->widened].obstacle = OBSTACLE_NOT_TRIED;
        scope.at[widening->widened].turns = 0;
    }
    scope_set_bound(&scope, 0);
    return begin_stage(widening, STAGE_WIDER, scope, share_for(widening, best), error);
}

/* Advice on counting would take back what a stage widens, unless that is a callin. On the screen it
 * is for the user to choose how a conflict is cured. The last stage has no time to learn under a
 * cure such as `choice`, so it rather steps back while there is a narrower result. */
static bool may_accept(const struct widening *widening, const struct advice *advice)
{
    bool adds_callins = widening->stage != STAGE_WIDER ||
                        scope_leaves_out(&widest(widening)->at[widening->widened]);
    if (advice->kind != ADVICE_CONFLICT && advice->kind != ADVICE_CRASHES)
        return adds_callins;
    if (!widening->given.accept || (widening->stage == STAGE_LAST && widening->fits.len > 2))
        return false;
    return adds_callins || !widening->given.widening.is_draft;
}

/* Adds the first suggestion to this stage, in its narrowest form. */
static bool accept_advice(struct widening *widening, const struct advice *advice)
{
    const struct suggestion *best = advice->suggestions.len ? advice->suggestions.at : NULL;
    if (!best || !best->lines.len || widening->advised.len >= MOST_ADVISED ||
        !may_accept(widening, advice))
        return false;
    VEC_FOREACH (command, &best->lines) {
        struct scope_line line;
        if (scope_parse(*command, &line)) {
            line.is_needed = true;
            line.most = 1;
            VEC_PUSH(&widening->scope, line);
        } else {
            VEC_PUSH(&widening->advised,
                     (struct refinement){xstrdup(*command), xstrdup(best->why), false});
        }
    }
    CLEANUP(error_clear) struct error refusal = {0};
    return install(widening, &widening->scope, widening->stage == STAGE_LAST, &refusal);
}

/* A result that needs a higher bound than it was checked at is not exact. A draft is not held to
 * this, nor is a last resort, or a purpose with `states`. */
static bool needs_higher_bound(const struct widening *widening, const struct typestate *learned)
{
    return learned->guarantee.bound_needed > learned->guarantee.bound &&
           !widening->given.widening.is_draft &&
           (widening->stage != STAGE_LAST || widening_has_result(widening)) &&
           !widening->refiner->workspace->purpose->most_states;
}

/* Has the stage go on with that bound, unless the check would clearly outlast it. */
static bool raise_bound(struct widening *widening, const struct typestate *learned)
{
    uint32_t bound = learned->guarantee.bound_needed;
    double per_run = spent(widening) / (double)MAX(runner_counts(widening->runner).runs, 1);
    double cost = walk_count_tests(learned, bound) * FEWEST_RUNS_PER_TEST * per_run;
    bool is_last = widening->stage == STAGE_LAST;
    if (!is_last && cost > left(widening))
        return false;
    scope_set_bound(&widening->scope, bound);
    CLEANUP(error_clear) struct error refusal = {0};
    return install(widening, &widening->scope, is_last, &refusal);
}

static enum obstacle obstacle_of(const struct widening *widening, const struct stage_end *end)
{
    if (end->advice && end->advice->kind == ADVICE_COUNTING)
        return OBSTACLE_COUNTING;
    if (end->status == STATUS_NONDETERMINISTIC ||
        widening->refiner->workspace->projection.conflict.len)
        return OBSTACLE_CONFLICT;
    if (end->learned && needs_higher_bound(widening, end->learned))
        return OBSTACLE_TIME;
    if (end->learned || end->advice)
        return OBSTACLE_STATES;
    if (end->status != STATUS_LIMIT)
        return OBSTACLE_FAULT;
    return spent(widening) >= widening->stage_ends ? OBSTACLE_TIME : OBSTACLE_STATES;
}

/* A callin that spoils a stage may still do with one call in a run, unless it is a getter. */
static void note_obstacle(struct widening *widening, enum obstacle obstacle)
{
    struct scope_line *line = &widest(widening)->at[widening->widened];
    line->turns += obstacle == OBSTACLE_TIME;
    bool may_need_time = obstacle == OBSTACLE_TIME && line->turns < TURNS_WITHOUT_LIMIT &&
                         !widening->given.widening.is_draft;
    bool may_limit = scope_leaves_out(line) && !line->is_needed && !may_need_time;
    VEC_FOREACH (input, &widening->refiner->workspace->alphabet->inputs)
        may_limit &= input->name != line->callin || !input->neutral;
    line->is_needed |= may_limit;
    line->may_go_on = may_limit || obstacle == OBSTACLE_TIME;
    line->obstacle = obstacle;
}

/* The lines of the callins come first in the scope that leaves them all out. */
static bool begin_main_callins(struct widening *widening, size_t count, struct error *error)
{
    Scope scope = scope_copy(widest(widening));
    for (size_t i = 0; i < count; i++)
        scope_remove(&scope, 0);
    return begin_stage(widening, STAGE_MAIN_CALLINS, scope, MAIN_SHARE * budget(widening), error);
}

static void finish(struct widening *widening)
{
    widening->stage = STAGE_OVER;
    widening->refiner->workspace->options = widening->given;
}

static bool after_misfit(struct widening *widening, const struct stage_end *end,
                         enum obstacle obstacle, struct error *error)
{
    size_t main_count = widening->given.widening.main_count;
    if (widening->stage == STAGE_ALL_CALLINS && !widening->given.widening.ranked.len) {
        const struct workspace *workspace = widening->refiner->workspace;
        struct typestate *rough = unchecked_typestate(workspace, end->learner);
        main_count = rough ? scope_order_callins(widest(widening), rough, workspace->purpose) : 0;
        typestate_free(rough);
    }
    if (widening->stage == STAGE_ALL_CALLINS && main_count)
        return begin_main_callins(widening, main_count, error);
    if (widening->stage == STAGE_WIDER)
        note_obstacle(widening, obstacle);
    return begin_wider_stage(widening, error);
}

/* The runs of wider stages, and the further tests, can refute a scope that had fitted. The search
 * then goes on as if its stage had failed. Tests that were only slow are left out instead. */
static bool step_back(struct widening *widening, const struct stage_end *end,
                      enum obstacle obstacle, struct error *error)
{
    if (obstacle == OBSTACLE_TIME && !widening->hurries) {
        widening->hurries = true;
        return begin_last_stage(widening, error);
    }
    struct fit *refuted = &widening->fits.at[--widening->fits.len];
    progress_notice(widening->tracker, "Later runs have refuted the result with %zu states.",
                    refuted->result->states.len);
    widening->stage = refuted->stage;
    widening->widened = refuted->widened;
    VEC_FREE(&refuted->scope);
    return after_misfit(widening, end, obstacle, error);
}

static bool begin_next_stage(struct widening *widening, const struct stage_end *end, bool fits,
                             struct error *error)
{
    if (fits) {
        VEC_PUSH(&widening->fits, (struct fit){widening->stage, widening->widened,
                                               scope_copy(&widening->scope), end->learned});
        return install(widening, &widening->scope, true, error) &&
               begin_wider_stage(widening, error);
    }
    enum obstacle obstacle = obstacle_of(widening, end);
    bool needs_user = obstacle == OBSTACLE_CONFLICT || obstacle == OBSTACLE_FAULT;
    if (needs_user && !widening->given.accept && widening->stage != STAGE_WIDER)
        return widening_stop(widening, error);
    return widening->stage == STAGE_LAST ? step_back(widening, end, obstacle, error)
                                         : after_misfit(widening, end, obstacle, error);
}

enum widening_step widening_go_on(struct widening *widening, const struct stage_end *end,
                                  struct error *error)
{
    uint32_t most = widening->given.widening.most_resting_states;
    bool fits = end->learned && (!most || resting_count(end->learned) <= most);
    if (fits && needs_higher_bound(widening, end->learned)) {
        if (raise_bound(widening, end->learned))
            return WIDENING_GOES_ON;
        fits = false;
    }
    if (end->advice && accept_advice(widening, end->advice))
        return WIDENING_GOES_ON;
    /* No narrower scope mends a bad purpose, or a harness that gets through no run at all. */
    bool is_hopeless = end->status == STATUS_USAGE ||
                       (end->status == STATUS_LINK && !runner_counts(widening->runner).runs);
    if (is_hopeless ||
        (widening->stage == STAGE_LAST && (fits || !widening_has_result(widening)))) {
        finish(widening);
        /* A hint is no reason to stop, so the session goes on as it would without a widening. */
        return end->advice && end->advice->kind == ADVICE_HINT ? WIDENING_GOES_ON
                                                               : WIDENING_ENDS_HERE;
    }
    if (begin_next_stage(widening, end, fits, error))
        return WIDENING_GOES_ON;
    finish(widening);
    return WIDENING_FAILED;
}

bool widening_stop(struct widening *widening, struct error *error)
{
    if (widening_has_result(widening) && widening->stage != STAGE_LAST) {
        VEC_FREE(&widening->scope);
        refinements_free(&widening->advised);
        widening->scope = scope_copy(widest(widening));
    }
    run_out_of_time(widening, &widening->scope);
    finish(widening);
    return install(widening, &widening->scope, true, error);
}

void widening_amend(const struct widening *widening, struct snapshot *snapshot)
{
    snapshot->is_widening = widening_is_on(widening);
    if (widening->stage == STAGE_OVER && widening->fits.len && snapshot->learned)
        strvec_take(&snapshot->remarks, scope_describe(&widening->scope));
    if (!snapshot->is_widening || !widening->tracker->has_screen)
        return;
    if (!snapshot->learned)
        snapshot->learned = VEC_LAST(&widening->fits).result;
    /* The end of a stage is not the end of the session. */
    if (phase_is_idle(snapshot->progress.phase)) {
        snapshot->progress.phase = PHASE_FILLING;
        snapshot->paused = false;
        snapshot->report.advice = NULL;
        snapshot->narration[0] = '\0';
        free(snapshot->failure);
        snapshot->failure = NULL;
    }
}

const char *widening_left_out(const struct widening *widening, Sym callin)
{
    VEC_FOREACH (line, &widening->scope)
        if (scope_leaves_out(line) && line->callin == callin)
            return scope_obstacle_text(line->obstacle);
    return NULL;
}

void widening_free(struct widening *widening)
{
    strvec_free(&widening->overrides);
    VEC_FREE(&widening->first);
    VEC_FREE(&widening->scope);
    VEC_FOREACH (fit, &widening->fits)
        VEC_FREE(&fit->scope);
    VEC_FREE(&widening->fits);
    refinements_free(&widening->advised);
    refinements_free(&widening->written);
}
