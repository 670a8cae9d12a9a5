#include "session/flow.h"

#include "base/text.h"
#include "purpose/monitor.h"
#include "session/chronicle.h"
#include "session/connect.h"
#include "session/lessons.h"
#include "session/prompt.h"
#include "session/refine.h"
#include "session/result.h"
#include "session/resume.h"
#include "session/runner.h"
#include "session/trouble.h"

enum {
    SERVINGS_PER_LOOK = 64
};

bool flow_serve(struct session *session)
{
    bool heard = mailbox_hear(&session->mailbox);
    if (heard)
        prompt_in_passing(session);
    if (session->mailbox.interrupted)
        core_stop(session, STOP_INTERRUPTED);
    /* Reading the clock costs as much as a step of a simulation, and every sleep reads it too. */
    if (session->unpublished &&
        (heard || !session->pool || ++session->servings % SERVINGS_PER_LOOK == 0))
        chronicle_flush(session, false);
    return !session->stop;
}

void flow_stepped(struct session *session, enum step_unit unit)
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

void flow_unproject(struct session *session)
{
    drop_learner(session);
    projection_free(&session->projection);
}

void flow_wake(struct session *session)
{
    session->learned = NULL;
    session->report.advice = NULL;
    session->report.result = RESULT_INTERRUPTED;
    error_clear(&session->error);
    if (core_rests(session))
        chronicle_phase(session, PHASE_FILLING);
}

static bool challenge(void *context, const struct mealy *hypothesis, Word *word)
{
    return monitor_challenge(((struct session *)context)->alphabet, hypothesis, word);
}

bool flow_prepare(struct session *session)
{
    if (!session->pool) {
        uint64_t fingerprint = session->fingerprint;
        if (!connect_open(session) || !resume_take_stock(session, fingerprint))
            return false;
        if (!refine_bind(session, &session->error))
            return core_fail(session);
        chronicle_phase(session, PHASE_FILLING);
    }
    if (!session->alphabet && !refine_bind(session, &session->error))
        return core_fail(session);
    if (!session->projection.alphabet)
        projection_init(&session->projection, session->alphabet, &session->archive);
    session->teacher = (struct teacher){
        .tree = &session->projection.tree,
        .trust = session->purpose->tolerance ? 3 : 1,
        .longest_run = session->most_steps ? session->most_steps : SIZE_MAX,
        .post = runner_post,
        .await = runner_await,
        .tell = lessons_tell,
        .challenge = challenge,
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
    chronicle_flush(session, true);
    result_conclude(session);
    session->report.result = RESULT_LEARNED;
    session->step = STEP_NONE;
    chronicle_phase(session, PHASE_LEARNED);
    chronicle_say(session, "The typestate has %ju state%s, and passed every test at bound %u.",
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
    const struct keepsake *keepsake = &session->keepsake;
    bool same_words = keepsake->shape == alphabet_shape(session->alphabet);
    char *memo = keepsake->memo ? xstrdup(keepsake->memo) : NULL;
    struct learner_config config = {
        .bound = session->purpose->bound,
        .probes = {session->options.probes, session->options.seed, promised_callbacks(session)},
        .memo = memo,
        .same_words = same_words,
        .probed = keepsake->probed && same_words && keepsake->probes == session->options.probes,
    };
    session->projection.revived = false;
    session->epoch++;
    session->learner = learner_new(&session->teacher, &config);
    chronicle_phase(session, PHASE_FILLING);
    enum verdict verdict = learner_run(session->learner);
    free(memo);
    runner_settle(session);
    if (session->stop)
        return;
    if (verdict == VERDICT_LEARNED)
        finish(session);
    else if (verdict == VERDICT_VARIANTS)
        trouble_variants(session);
    else if (verdict == VERDICT_COUNTING)
        trouble_counting(session);
}

static enum result result_of(enum status status)
{
    if (status == STATUS_LINK)
        return RESULT_LINK_FAILED;
    return status == STATUS_LIMIT ? RESULT_LIMIT : RESULT_BAD_INPUT;
}

void flow_settle(struct session *session)
{
    runner_settle(session);
    if (session->stop == STOP_FAILED) {
        session->learned = NULL;
        session->report.advice = NULL;
        session->report.result = result_of(session->error.status);
        chronicle_phase(session, PHASE_FAILED);
        chronicle_say(session, "The session cannot go on, and has lost no run. Once the cause is "
                               "mended, `resume` tries again.");
    }
    if (session->stop != STOP_INTERRUPTED)
        session->stop = STOP_NONE;
}

void flow_run(struct session *session)
{
    while (!session->stop && !core_rests(session)) {
        if (flow_prepare(session) && !trouble_accept_kept(session)) {
            if (session->projection.clash.len)
                trouble_clash(session);
            else if (session->must_replay)
                resume_replay(session);
            else
                learn(session);
        }
        flow_settle(session);
        prompt_at_rest(session);
    }
}
