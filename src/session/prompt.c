#include "session/prompt.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/words.h"
#include "format/trace_text.h"
#include "learn/test_batch.h"
#include "session/connect.h"
#include "session/loop.h"
#include "session/progress.h"
#include "session/refine.h"
#include "session/user_query.h"

struct order {
    struct session *session;
    enum verb verb;
    StrVec words;
    struct strbuf reply;
    struct error error;
};

static bool misshapen(struct order *order)
{
    return error_set(&order->error, STATUS_USAGE, "write this as `%s`",
                     command_of(order->verb)->usage);
}

/* Ends work that the command began, and fails with its message. */
static bool settled(struct order *order)
{
    struct session *session = order->session;
    bool ok = session->stop < STOP_FAILED;
    if (!ok)
        error_put(&order->error, STATUS_LINK, "%s",
                  session->stop == STOP_FAILED ? session->error.message : "interrupted");
    loop_settle(session);
    return ok;
}

static bool do_pause(struct order *order)
{
    order->session->paused = order->session->progress.phase != PHASE_LEARNED;
    order->session->step = STEP_NONE;
    return true;
}

static bool go_on(struct order *order, enum step_unit step)
{
    struct session *session = order->session;
    if (session->progress.phase == PHASE_LEARNED) {
        strbuf_add(&order->reply, "The typestate is learned; there is nothing left to run.");
        return true;
    }
    if (session->progress.phase == PHASE_FAILED) {
        connect_close(session);
        if (!refine_read(session, &order->error))
            return false;
    }
    if (core_rests(session))
        loop_wake(session);
    session->paused = false;
    session->more_steps = step && step == session->step ? session->more_steps + 1 : 0;
    session->step = step;
    return true;
}

static bool do_resume(struct order *order)
{
    return go_on(order, STEP_NONE);
}

static bool do_step(struct order *order)
{
    static const char *const units[] = {
        [STEP_RUN] = "run", [STEP_TABLE] = "table", [STEP_HYPOTHESIS] = "hypothesis"};
    for (enum step_unit unit = STEP_RUN; unit <= STEP_HYPOTHESIS; unit++)
        if (order->words.len == 1 || strcasecmp(order->words.at[1], units[unit]) == 0)
            return go_on(order, unit);
    return misshapen(order);
}

static bool do_rerun(struct order *order)
{
    if (order->session->progress.phase != PHASE_NEEDS_HELP)
        return error_set(&order->error, STATUS_USAGE, "there is no conflict to run again");
    return go_on(order, STEP_NONE);
}

static void say_what_is_kept(struct strbuf *text, const char *verb,
                             const struct assessment *assessment)
{
    strbuf_addf(text, "%s %zu of %zu stored run%s", verb, assessment->keeps, assessment->stored,
                text_plural(assessment->stored));
    if (assessment->disagree)
        strbuf_addf(text, "; %zu disagree%s with others", assessment->disagree,
                    assessment->disagree == 1 ? "s" : "");
    strbuf_addc(text, '.');
}

static bool after_refinement(struct order *order)
{
    struct session *session = order->session;
    struct assessment assessment;
    loop_wake(session);
    session->paused = true;
    session->step = STEP_NONE;
    if (!refine_assess(session, &(StrVec){0}, &assessment, &order->error))
        return false;
    say_what_is_kept(&order->reply, "Kept", &assessment);
    progress_say(session, "%s `resume` goes on from them.", order->reply.at);
    return true;
}

/* The command from word `first` on, with its verb in the spelling that an amendment expects. */
static StrVec plain_command(const struct order *order, size_t first)
{
    StrVec commands = {0};
    char *rest = words_join(&order->words, 1);
    strvec_take(&commands,
                first ? xstrdup(rest) : xasprintf("%s %s", command_of(order->verb)->name, rest));
    free(rest);
    return commands;
}

static bool do_refine(struct order *order)
{
    struct session *session = order->session;
    if (order->verb == VERB_UNDO && order->words.len == 1)
        return refine_undo(session, &order->error) && after_refinement(order);
    StrVec commands = plain_command(order, 0);
    /* A line that was suggested keeps its reason, also when it is typed out. */
    const char *why = NULL;
    for (size_t i = 0; session->advices.len && i < VEC_LAST(&session->advices)->suggestions.len;
         i++) {
        const struct suggestion *suggestion = &VEC_LAST(&session->advices)->suggestions.at[i];
        VEC_FOREACH (line, &suggestion->lines)
            why = !why && strcmp(*line, commands.at[0]) == 0 ? suggestion->why : why;
    }
    bool ok = refine_apply(session, &commands, why, &order->error) && after_refinement(order);
    strvec_free(&commands);
    return ok;
}

static bool do_accept(struct order *order)
{
    const struct advice *advice = order->session->report.advice;
    uint64_t number = 1;
    if (!advice)
        return error_set(&order->error, STATUS_USAGE, "there is no suggestion to accept");
    if ((order->words.len > 1 && !text_to_count(order->words.at[1], UINT32_MAX, &number)) ||
        !number || number > advice->suggestions.len)
        return error_set(&order->error, STATUS_USAGE, "the suggestions go from 1 to %zu",
                         advice->suggestions.len);
    const struct suggestion *suggestion = &advice->suggestions.at[number - 1];
    if (!suggestion->lines.len)
        return error_set(&order->error, STATUS_USAGE, "this one needs the harness changed: `edit`");
    return refine_apply(order->session, &suggestion->lines, suggestion->why, &order->error) &&
           after_refinement(order);
}

static bool do_preview(struct order *order)
{
    StrVec commands = plain_command(order, 1);
    struct assessment assessment;
    bool ok = refine_assess(order->session, &commands, &assessment, &order->error);
    if (ok)
        say_what_is_kept(&order->reply, "This would keep", &assessment);
    strvec_free(&commands);
    return ok;
}

static bool do_runs(struct order *order)
{
    Word word = {0};
    bool ok = user_query_parse(order->session, &order->words, 1, &word, &order->error);
    if (ok)
        user_query_look_up(order->session, &word, &order->reply);
    VEC_FREE(&word);
    return ok;
}

/* Whatever the user runs is evidence, so a surprise is learned from even after a plain `query`. */
static void judge_query(struct order *order)
{
    struct session *session = order->session;
    const struct mealy *hypothesis = session->learner ? session->learner->hypothesis : NULL;
    Word word = {0};
    VEC_FOREACH (move, &session->projection.reading.moves)
        VEC_PUSH(&word, move->letter);
    bool wrong =
        hypothesis && test_batch_disagreement(&session->projection.tree, hypothesis, &word);
    VEC_FREE(&word);
    if (session->progress.phase == PHASE_NEEDS_HELP)
        return;
    if (session->projection.clash.len)
        strbuf_add(&order->reply, "  (an earlier run answered differently)");
    else if (wrong)
        strbuf_add(&order->reply, "  (the hypothesis is wrong here, and learns from this)");
    else if (order->verb == VERB_COUNTEREXAMPLE)
        strbuf_add(&order->reply, hypothesis ? "  (no counterexample: the hypothesis agrees)"
                                             : "  (kept for the first hypothesis)");
    session->user_lesson = wrong;
    if (wrong || session->projection.clash.len)
        loop_wake(session);
}

static bool do_query(struct order *order)
{
    struct session *session = order->session;
    Word word = {0};
    struct trace trace = {0};
    bool ok = order->words.len > 1 || misshapen(order);
    if (ok) {
        ok = loop_prepare(session) &&
             user_query_parse(session, &order->words, 1, &word, &order->error) &&
             user_query_run(session, &word, &trace);
        ok = settled(order) && ok;
    }
    if (ok)
        trace_text_trace(&order->reply, &trace);
    if (ok && trace.run)
        judge_query(order);
    VEC_FREE(&word);
    VEC_FREE(&trace.steps);
    return ok;
}

static bool do_reload(struct order *order)
{
    struct session *session = order->session;
    session->paused |= session->progress.phase == PHASE_NEEDS_HELP;
    connect_close(session);
    loop_wake(session);
    if (refine_read(session, &session->error))
        loop_prepare(session);
    else
        core_fail(session);
    strbuf_add(&order->reply, "The harness is connected again. The stored runs stay if it still "
                              "answers as they did.");
    return settled(order);
}

static bool do_copy(struct order *order)
{
    if (!refine_move(order->session, order->words.len > 1 ? order->words.at[1] : NULL,
                     &order->error))
        return false;
    strbuf_addf(&order->reply, "The purpose is now %s.", order->session->location.shown);
    return true;
}

static bool not_here(struct order *order)
{
    return error_set(&order->error, STATUS_USAGE, "`%s` is a command of the screen",
                     command_of(order->verb)->name);
}

struct handler {
    bool (*carry_out)(struct order *order);
    size_t most_words;
    bool in_passing;
};

static struct handler handler_of(enum verb verb)
{
    static const struct handler handlers[VERB_COUNT] = {
        [VERB_PAUSE] = {do_pause, 1, true},
        [VERB_RESUME] = {do_resume, 1, true},
        [VERB_STEP] = {do_step, 2, true},
        [VERB_QUERY] = {do_query, SIZE_MAX, false},
        [VERB_COUNTEREXAMPLE] = {do_query, SIZE_MAX, false},
        [VERB_RUNS] = {do_runs, SIZE_MAX, true},
        [VERB_ACCEPT] = {do_accept, 2, false},
        [VERB_PREVIEW] = {do_preview, SIZE_MAX, true},
        [VERB_UNDO] = {do_refine, SIZE_MAX, false},
        [VERB_DISCARD] = {do_refine, 2, false},
        [VERB_RERUN] = {do_rerun, 1, true},
        [VERB_RELOAD] = {do_reload, 1, false},
        [VERB_COPY] = {do_copy, 2, false},
    };
    if (command_is_purpose_line(verb))
        return (struct handler){do_refine, SIZE_MAX, false};
    return handlers[verb].carry_out ? handlers[verb] : (struct handler){not_here, SIZE_MAX, true};
}

/* False if the command has to wait until the session is at rest. */
static bool answer(struct session *session, const char *line, bool at_rest)
{
    struct order order = {.session = session};
    bool ok = words_split(line, &order.words, &order.error);
    if (ok && order.words.len)
        ok = command_find(order.words.at[0], true, &order.verb, &order.error);
    struct handler handler = handler_of(order.verb);
    bool waits = ok && order.words.len && !at_rest && !handler.in_passing;
    if (ok && order.words.len && !waits)
        ok = order.words.len > handler.most_words ? misshapen(&order) : handler.carry_out(&order);
    if (!waits) {
        VEC_PUSH(&session->replies,
                 (struct reply){mailbox_answer(&session->mailbox), !ok,
                                xstrdup(ok ? strbuf_text(&order.reply) : order.error.message)});
        session->unpublished = true;
        session->publish_due = 0;
    }
    strvec_free(&order.words);
    strbuf_free(&order.reply);
    error_clear(&order.error);
    return !waits;
}

static void answer_all(struct session *session, bool at_rest)
{
    /* A command that runs something serves the mailbox meanwhile; the others wait their turn. */
    if (session->in_command)
        return;
    session->in_command = true;
    for (const char *line;
         session->stop != STOP_INTERRUPTED && (line = mailbox_next(&session->mailbox));) {
        if (!answer(session, line, at_rest)) {
            if (session->pool)
                core_stop(session, STOP_COMMAND);
            else
                session->mailbox.rung = true; /* it comes up again once the harness is there */
            break;
        }
    }
    session->in_command = false;
}

void prompt_in_passing(struct session *session)
{
    answer_all(session, false);
}

void prompt_at_rest(struct session *session)
{
    answer_all(session, true);
}
