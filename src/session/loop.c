#include "session/loop.h"

#include "base/text.h"
#include "purpose/monitor.h"
#include "session/conflict.h"
#include "session/connect.h"
#include "session/learner_events.h"
#include "session/progress.h"
#include "session/prompt.h"
#include "session/refine.h"
#include "session/result.h"
#include "session/resume.h"
#include "session/runner.h"

enum {
    SERVINGS_PER_LOOK = 64
};

bool loop_serve(struct session *session)
{
    bool heard = mailbox_hear(&session->mailbox);
    if (heard)
        prompt_in_passing(session);
    if (session->mailbox.interrupted)
        core_stop(session, STOP_INTERRUPTED);
    /* Reading the clock costs as much as a step of a simulation, and every sleep reads it too. */
    if (session->unpublished &&
        (heard || !session->pool || ++session->servings % SERVINGS_PER_LOOK == 0))
        progress_flush(session, false);
    return !session->stop;
}

void loop_stepped(struct session *session, enum step_unit unit)
{
    if (!session->step || unit < session->step)
        return;
    if (session->more_steps) {
        session->more_steps--;
        return;
    }
    session->step = STEP_NONE;
    session->paused = session->unpublished = true;
}

static void drop_learner(struct session *session)
{
    resume_remember(session);
    learner_free(session->learner);
    session->learner = NULL;
    session->wants_new_state = false;
}

void loop_unproject(struct session *session)
{
    drop_learner(session);
    projection_free(&session->projection);
}

void loop_wake(struct session *session)
{
    session->learned = NULL;
    session->report.advice = NULL;
    session->report.result = RESULT_INTERRUPTED;
    error_clear(&session->error);
    if (core_rests(session))
        progress_phase(session, PHASE_FILLING);
}

static bool check_restrictions(void *context, const struct mealy *hypothesis, Word *word)
{
    return monitor_find_mismatch(((struct session *)context)->alphabet, hypothesis, word);
}

bool loop_prepare(struct session *session)
{
    if (!session->pool) {
        uint64_t fingerprint = session->fingerprint;
        if (!connect_open(session) || !resume_take_stock(session, fingerprint))
            return false;
        if (!refine_bind(session, &session->error))
            return core_fail(session);
        progress_phase(session, PHASE_FILLING);
    }
    if (!session->alphabet && !refine_bind(session, &session->error))
        return core_fail(session);
    if (!session->projection.alphabet)
        projection_init(&session->projection, session->alphabet, &session->run_store);
    session->teacher = (struct teacher){
        .tree = &session->projection.tree,
        .trust = session->purpose->tolerance ? 3 : 1,
        .longest_run = session->most_steps ? session->most_steps : SIZE_MAX,
        .post = runner_post,
        .await = runner_await,
        .notify = learner_events_tell,
        .check_restrictions = check_restrictions,
        .context = session,
    };
    return !session->stop;
}

static void finish(struct session *session)
{
    if (!runner_pass(session))
        return;
    if (!refine_recheck(session, &session->error)) {
        core_fail(session);
        return;
    }
    resume_remember(session);
    if (!resume_save(session, true))
        return;
    progress_flush(session, true);
    result_conclude(session);
    session->report.result = RESULT_LEARNED;
    session->step = STEP_NONE;
    progress_phase(session, PHASE_LEARNED);
    progress_say(session, "The typestate has %ju state%s, and passed every test at bound %u.",
                 (uintmax_t)session->report.states, text_plural(session->report.states),
                 session->purpose->bound);
}

static size_t promised_callbacks(const struct session *session)
{
    SymVec names = {0};
    VEC_FOREACH (callback, &session->signature.callbacks) {
        struct output output = outputs_apply(&session->alphabet->outputs, *callback, "");
        if (!output.ignored && !output.error)
            symvec_add(&names, output.name);
    }
    size_t count = names.len;
    VEC_FREE(&names);
    return count;
}

static void learn(struct session *session)
{
    drop_learner(session);
    if (!resume_save(session, false))
        return;
    const struct checkpoint *checkpoint = &session->checkpoint;
    bool same_words = checkpoint->shape == alphabet_shape(session->alphabet);
    char *memo = checkpoint->memo ? xstrdup(checkpoint->memo) : NULL;
    struct learner_config config = {
        .bound = session->purpose->bound,
        .probes = {session->options.probes, session->options.seed, promised_callbacks(session)},
        .memo = memo,
        .same_words = same_words,
        .probed = checkpoint->probed && same_words && checkpoint->probes == session->options.probes,
    };
    session->projection.revived = false;
    session->epoch++;
    session->learner = learner_new(&session->teacher, &config);
    progress_phase(session, PHASE_FILLING);
    enum learner_result result = learner_run(session->learner);
    free(memo);
    runner_settle(session);
    if (session->stop)
        return;
    if (result == LEARNING_LEARNED)
        finish(session);
    else if (result == LEARNING_VARIANTS)
        conflict_variants(session);
    else if (result == LEARNING_COUNTING)
        conflict_counting(session);
}

static enum result result_of(enum status status)
{
    if (status == STATUS_LINK)
        return RESULT_LINK_FAILED;
    return status == STATUS_LIMIT ? RESULT_LIMIT : RESULT_BAD_INPUT;
}

void loop_settle(struct session *session)
{
    runner_settle(session);
    if (session->stop == STOP_FAILED) {
        session->learned = NULL;
        session->report.advice = NULL;
        session->report.result = result_of(session->error.status);
        progress_phase(session, PHASE_FAILED);
        progress_say(session, "The session cannot go on, and has lost no run. Once the cause is "
                              "mended, `resume` tries again.");
    }
    if (session->stop != STOP_INTERRUPTED)
        session->stop = STOP_NONE;
}

void loop_run(struct session *session)
{
    while (!session->stop && !core_rests(session)) {
        if (loop_prepare(session) && !conflict_accept_kept(session)) {
            if (session->projection.clash.len)
                conflict_clash(session);
            else if (session->must_replay)
                resume_replay(session);
            else
                learn(session);
        }
        loop_settle(session);
        prompt_at_rest(session);
    }
}
