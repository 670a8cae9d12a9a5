#include "session/loop.h"

#include "base/duration.h"
#include "base/text.h"
#include "purpose/monitor.h"
#include "session/conflict.h"
#include "session/rare_branch.h"
#include "session/saved_check.h"

static void drop_learner(void *context)
{
    struct loop *loop = context;
    resume_checkpoint(&loop->resume, loop->learner, false);
    learner_events_follow(&loop->events, NULL);
    learner_free(loop->learner);
    loop->learner = NULL;
}

static void disconnect(void *context)
{
    runner_disconnect(&((struct loop *)context)->runner);
}

static bool move_journal(void *context, struct error *error)
{
    struct loop *loop = context;
    struct run_store *run_store = &loop->workspace.run_store;
    progress_notice(&loop->tracker, "The session goes on in your own copy, %s.",
                    loop->workspace.location.shown);
    if (run_store->journal && !run_store_open(run_store, &loop->workspace.location, true, error))
        return false;
    return resume_save(&loop->resume, loop->conclusion.learned) ||
           error_set(error, loop->control.error.status, "%s", loop->control.error.message);
}

void loop_init(struct loop *loop, void (*on_commands)(void *loop))
{
    struct workspace *workspace = &loop->workspace;
    struct control *control = &loop->control;
    struct tracker *tracker = &loop->tracker;
    struct runner *runner = &loop->runner;
    struct resume *resume = &loop->resume;
    workspace->on_unproject = drop_learner;
    workspace->context = loop;
    *tracker = (struct tracker){publish_progress, &loop->publisher, .began = duration_now()};
    *control = (struct control){tracker, on_commands, .context = loop};
    loop->refiner = (struct refiner){workspace, disconnect, move_journal, .context = loop};
    loop->connection = (struct connection){workspace, control, .tracker = tracker};
    *runner = (struct runner){workspace, control, tracker, .connection = &loop->connection};
    *resume = (struct resume){workspace, control, tracker, &loop->connection, .runner = runner};
    loop->events = (struct learner_events){workspace, control, tracker, runner, .resume = resume};
    loop->resolver =
        (struct resolver){workspace, control, tracker, runner, resume, .refiner = &loop->refiner};
    loop->growth = (struct growth_watch){.resolver = &loop->resolver};
    loop->effort = (struct effort){workspace, tracker, .runner = runner};
    loop->conclusion = (struct conclusion){workspace, .runner = runner};
    loop->publisher =
        (struct publisher){workspace,       control,       tracker,
                           runner,          resume,        &loop->events,
                           &loop->resolver, &loop->growth, .conclusion = &loop->conclusion};
}

void loop_free(struct loop *loop)
{
    progress_mute(&loop->tracker);
    runner_disconnect(&loop->runner);
    learner_free(loop->learner);
    learner_events_free(&loop->events);
    refine_free(&loop->refiner);
    result_free(&loop->conclusion);
    resolver_free(&loop->resolver);
    resume_free(&loop->resume);
    progress_free(&loop->tracker);
    control_free(&loop->control);
    workspace_free(&loop->workspace);
}

void loop_leave_idle(struct loop *loop)
{
    loop->conclusion.learned = NULL;
    loop->resolver.advice = NULL;
    error_clear(&loop->control.error);
    if (phase_is_idle(loop->tracker.progress.phase))
        progress_phase(&loop->tracker, PHASE_FILLING);
}

static bool post(void *context, const struct query *query)
{
    return runner_post(&((struct loop *)context)->runner, query);
}

static bool await(void *context, bool *idle)
{
    return runner_await(&((struct loop *)context)->runner, idle);
}

/* Takes back a typestate that was shown while it was still being tested. */
static bool withdraw(struct loop *loop)
{
    if (!loop->conclusion.learned)
        return true;
    loop->conclusion.learned = NULL;
    progress_notice(&loop->tracker, "The typestate is withdrawn, and learning goes on.");
    resume_checkpoint(&loop->resume, loop->learner, false);
    return resume_save(&loop->resume, false);
}

static bool notify(void *context, const struct learner_event *event)
{
    struct loop *loop = context;
    if (event->kind == LEARNER_COUNTEREXAMPLE && !withdraw(loop))
        return false;
    return runner_has_time(&loop->runner) && learner_events_handle(&loop->events, event) &&
           growth_watch_event(&loop->growth, loop->learner, event);
}

static bool check_restrictions(void *context, const struct mealy *hypothesis, Word *word)
{
    return monitor_find_mismatch(((struct loop *)context)->workspace.alphabet, hypothesis, word);
}

/* Makes the typestate of the learner's hypothesis. */
static bool conclude(struct loop *loop)
{
    if (!runner_wait_while_paused(&loop->runner))
        return false;
    if (!loop->workspace.options.saved &&
        !workspace_recheck(&loop->workspace, &loop->control.error))
        return control_fail(&loop->control);
    resume_checkpoint(&loop->resume, loop->learner, true);
    if (!resume_save(&loop->resume, false) || !result_reach(&loop->conclusion, loop->learner))
        return false;
    effort_remark(&loop->effort, &loop->conclusion.remarks);
    loop->control.step = STEP_NONE;
    return resume_save(&loop->resume, true);
}

static bool misses_callback(void *context)
{
    return rare_branch_is_missing(&((struct loop *)context)->workspace);
}

/* The screen shows the typestate while it is tested further. */
static bool plan_tests(void *context, struct test_plan *plan)
{
    struct loop *loop = context;
    plan->bound_needed = result_bound_needed(&loop->workspace, loop->learner);
    effort_plan(&loop->effort, loop->events.equivalence_queries, loop->learner->config.probed,
                plan);
    return !plan->total.runs || !loop->tracker.has_screen || conclude(loop);
}

static bool count_spent(void *context, struct budget *spent)
{
    return effort_count_spent(&((struct loop *)context)->effort, spent);
}

bool loop_prepare(struct loop *loop)
{
    if (!loop->connection.pool) {
        uint64_t fingerprint = loop->connection.fingerprint;
        if (!connect_open(&loop->connection) || !resume_after_connect(&loop->resume, fingerprint))
            return false;
        saved_check_declare(&loop->workspace);
        if (!workspace_bind(&loop->workspace, &loop->control.error))
            return control_fail(&loop->control);
        progress_phase(&loop->tracker, PHASE_FILLING);
    }
    if (!loop->workspace.alphabet && !workspace_bind(&loop->workspace, &loop->control.error))
        return control_fail(&loop->control);
    workspace_project(&loop->workspace);
    loop->teacher = (struct teacher){
        .tree = &loop->workspace.projection.tree,
        .trust = projection_trust(&loop->workspace.projection),
        .longest_run = loop->runner.most_steps ? loop->runner.most_steps : SIZE_MAX,
        .post = post,
        .await = await,
        .notify = notify,
        .check_restrictions = check_restrictions,
        .misses_callback = misses_callback,
        .plan = plan_tests,
        .count_spent = count_spent,
        .context = loop,
    };
    return !loop->control.stop;
}

/* A typestate that was shown during the further tests stays, unless they have raised its bound. */
static void finish(struct loop *loop)
{
    const struct typestate *shown = loop->conclusion.learned;
    if ((!shown || shown->guarantee.bound != loop->learner->checked) && !conclude(loop))
        return;
    size_t states = loop->conclusion.learned->states.len;
    progress_phase(&loop->tracker, PHASE_LEARNED);
    progress_say(&loop->tracker,
                 "The typestate has %zu state%s, and passed every test at bound %u.", states,
                 text_plural(states), loop->learner->checked);
}

static void learn(struct loop *loop)
{
    struct workspace *workspace = &loop->workspace;
    drop_learner(loop);
    if (!resume_save(&loop->resume, false))
        return;
    const struct checkpoint *checkpoint = &loop->resume.checkpoint;
    bool same_words = checkpoint->shape == alphabet_shape(workspace->alphabet);
    AUTO_FREE char *memo = checkpoint->memo ? xstrdup(checkpoint->memo) : NULL;
    struct learner_config config = {
        .bound = workspace->purpose->bound,
        .sure_bound = monitor_sure_bound(workspace->alphabet),
        .probes = workspace->options.probes,
        .seed = workspace->options.seed,
        .memo = memo,
        .same_words = same_words,
        .probed =
            checkpoint->probed && same_words && checkpoint->probes == workspace->options.probes,
    };
    workspace->projection.revived = false;
    loop->learner = learner_new(&loop->teacher, &config);
    learner_events_follow(&loop->events, loop->learner);
    progress_phase(&loop->tracker, PHASE_FILLING);
    enum learner_result result = learner_run(loop->learner);
    runner_drain(&loop->runner);
    if (loop->control.stop ? loop->control.stop != STOP_INTERRUPTED : result != LEARNING_LEARNED)
        withdraw(loop);
    growth_watch_advise(&loop->growth);
    if (loop->control.stop)
        return;
    if (conflict_in_learner(&loop->resolver, loop->learner))
        withdraw(loop);
    else
        finish(loop);
}

void loop_end_turn(struct loop *loop)
{
    runner_drain(&loop->runner);
    if (loop->control.stop && loop->control.stop != STOP_INTERRUPTED &&
        loop->tracker.progress.phase == PHASE_TESTING) {
        loop->conclusion.learned = NULL;
        progress_phase(&loop->tracker, PHASE_FILLING);
    }
    if (loop->control.stop == STOP_FAILED) {
        loop->conclusion.learned = NULL;
        loop->resolver.advice = NULL;
        progress_phase(&loop->tracker, PHASE_FAILED);
        progress_say(&loop->tracker,
                     "The session cannot go on, and has lost no run. Once the cause is "
                     "mended, `resume` tries again.");
    }
    if (loop->control.stop != STOP_INTERRUPTED)
        loop->control.stop = STOP_NONE;
}

void loop_turn(struct loop *loop)
{
    if (loop_prepare(loop) && !resolver_accept_kept(&loop->resolver) &&
        !conflict_in_runs(&loop->resolver)) {
        if (loop->resume.must_replay)
            resume_replay(&loop->resume);
        else
            learn(loop);
    }
    if (loop->control.stop == STOP_COMMAND || phase_is_idle(loop->tracker.progress.phase))
        loop->turns = (struct rounds){0};
    else if (!control_has_failed(&loop->control))
        control_gets_on(&loop->control, &loop->turns, loop->runner.counts.runs);
    loop_end_turn(loop);
}
