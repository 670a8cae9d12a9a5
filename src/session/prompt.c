#include "session/prompt.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/words.h"
#include "format/trace_text.h"
#include "learn/test_batch.h"
#include "session/user_query.h"

struct prompt_call {
    struct loop *loop;
    enum verb verb;
    StrVec words;
    struct strbuf reply;
    struct error error;
};

static bool usage_error(struct prompt_call *call)
{
    return error_set(&call->error, STATUS_USAGE, "write this as `%s`",
                     command_of(call->verb)->usage);
}

/* Ends work that the command began, and fails with its message. */
static bool end_work(struct prompt_call *call)
{
    struct loop *loop = call->loop;
    bool ok = !control_has_failed(&loop->control);
    if (!ok)
        error_put(&call->error, STATUS_LINK, "%s",
                  loop->control.stop == STOP_FAILED ? loop->control.error.message : "interrupted");
    loop_end_turn(loop);
    return ok;
}

static bool do_pause(struct prompt_call *call)
{
    if (call->loop->tracker.progress.phase != PHASE_LEARNED)
        control_pause(&call->loop->control);
    return true;
}

static bool go_on(struct prompt_call *call, enum step_unit step)
{
    struct loop *loop = call->loop;
    if (loop->tracker.progress.phase == PHASE_LEARNED) {
        strbuf_add(&call->reply, "The typestate is learned; there is nothing left to run.");
        return true;
    }
    if (loop->tracker.progress.phase == PHASE_FAILED) {
        runner_disconnect(&loop->runner);
        if (!refine_read(&loop->refiner, &call->error))
            return false;
    }
    if (phase_is_idle(loop->tracker.progress.phase))
        loop_leave_idle(loop);
    control_resume(&loop->control, step);
    return true;
}

static bool do_resume(struct prompt_call *call)
{
    return go_on(call, STEP_NONE);
}

static bool do_step(struct prompt_call *call)
{
    static const char *const units[] = {
        [STEP_RUN] = "run", [STEP_TABLE] = "table", [STEP_HYPOTHESIS] = "hypothesis"};
    const char *name = call->words.len > 1 ? call->words.at[1] : "run";
    for (enum step_unit unit = 0; unit < COUNT_OF(units); unit++)
        if (units[unit] && strcasecmp(name, units[unit]) == 0)
            return go_on(call, unit);
    return usage_error(call);
}

static bool do_rerun(struct prompt_call *call)
{
    if (call->loop->tracker.progress.phase != PHASE_NEEDS_HELP)
        return error_set(&call->error, STATUS_USAGE, "there is no conflict to run again");
    return go_on(call, STEP_NONE);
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

static bool after_refinement(struct prompt_call *call)
{
    struct loop *loop = call->loop;
    loop_leave_idle(loop);
    if (call->verb == VERB_EXPECT) { /* it changes no run, and its verdict is wanted at once */
        strbuf_add(&call->reply, "The line is added.");
        return true;
    }
    control_pause(&loop->control);
    /* The next learner uses this same tree. */
    workspace_project(&loop->workspace);
    const struct workspace *workspace = &loop->workspace;
    struct assessment assessment = {workspace->run_store.len - workspace->run_store.first,
                                    workspace->projection.keeps, workspace->projection.disagree};
    say_what_is_kept(&call->reply, "Kept", &assessment);
    progress_say(&loop->tracker, "%s `resume` goes on from them.", call->reply.at);
    return true;
}

/* The command from word `first` on, with its verb in the spelling that purpose_edit_make() expects.
 */
static StrVec plain_command(const struct prompt_call *call, size_t first)
{
    StrVec commands = {0};
    AUTO_FREE char *rest = words_join(&call->words, 1);
    strvec_take(&commands,
                first ? xstrdup(rest) : xasprintf("%s %s", command_of(call->verb)->name, rest));
    return commands;
}

static bool do_refine(struct prompt_call *call)
{
    struct loop *loop = call->loop;
    if (call->verb == VERB_UNDO && call->words.len == 1)
        return refine_undo(&loop->refiner, &call->error) && after_refinement(call);
    CLEANUP(strvec_free) StrVec commands = plain_command(call, 0);
    /* A line that was suggested keeps its reason, also when it is typed out. */
    const char *why = resolver_reason(&loop->resolver, commands.at[0]);
    return refine_apply(&loop->refiner, &commands, why, &call->error) && after_refinement(call);
}

static bool do_accept(struct prompt_call *call)
{
    const struct advice *advice = call->loop->resolver.advice;
    uint64_t number = 1;
    if (!advice)
        return error_set(&call->error, STATUS_USAGE, "there is no suggestion to accept");
    if ((call->words.len > 1 && !text_to_count(call->words.at[1], UINT32_MAX, &number)) ||
        !number || number > advice->suggestions.len)
        return error_set(&call->error, STATUS_USAGE, "the suggestions go from 1 to %zu",
                         advice->suggestions.len);
    const struct suggestion *suggestion = &advice->suggestions.at[number - 1];
    if (!suggestion->lines.len)
        return error_set(&call->error, STATUS_USAGE, "this one needs the harness changed: `edit`");
    return refine_apply(&call->loop->refiner, &suggestion->lines, suggestion->why, &call->error) &&
           after_refinement(call);
}

static bool do_preview(struct prompt_call *call)
{
    CLEANUP(strvec_free) StrVec commands = plain_command(call, 1);
    struct assessment assessment;
    bool ok = refine_assess(&call->loop->refiner, &commands, &assessment, &call->error);
    if (ok)
        say_what_is_kept(&call->reply, "This would keep", &assessment);
    return ok;
}

static bool do_runs(struct prompt_call *call)
{
    AUTO_VEC Word word = {0};
    bool ok = user_query_parse(&call->loop->workspace, &call->words, 1, &word, &call->error);
    if (ok)
        user_query_look_up(&call->loop->workspace, &word, &call->reply);
    return ok;
}

/* Whatever the user runs is evidence, so a surprise is learned from even after a plain `query`. */
static void compare_with_hypothesis(struct prompt_call *call)
{
    struct loop *loop = call->loop;
    const struct mealy *hypothesis = loop->learner ? loop->learner->hypothesis : NULL;
    AUTO_VEC Word word = {0};
    VEC_FOREACH (move, &loop->workspace.projection.reading.moves)
        VEC_PUSH(&word, move->letter);
    bool wrong =
        hypothesis && test_batch_disagreement(&loop->workspace.projection.tree, hypothesis, &word);
    if (loop->tracker.progress.phase == PHASE_NEEDS_HELP)
        return;
    if (loop->workspace.projection.conflict.len)
        strbuf_add(&call->reply, "  (an earlier run answered differently)");
    else if (wrong)
        strbuf_add(&call->reply, "  (the hypothesis is wrong here, and learns from this)");
    else if (call->verb == VERB_COUNTEREXAMPLE)
        strbuf_add(&call->reply, hypothesis ? "  (no counterexample: the hypothesis agrees)"
                                            : "  (kept for the first hypothesis)");
    learner_events_user_ran(&loop->events, wrong);
    if (wrong || loop->workspace.projection.conflict.len)
        loop_leave_idle(loop);
}

static bool do_query(struct prompt_call *call)
{
    struct loop *loop = call->loop;
    if (call->words.len == 1)
        return usage_error(call);
    AUTO_VEC Word word = {0};
    struct trace trace = {0};
    bool ok = loop_prepare(loop) &&
              user_query_parse(&loop->workspace, &call->words, 1, &word, &call->error) &&
              user_query_run(&loop->runner, &word, &trace);
    ok = end_work(call) && ok;
    if (ok)
        trace_text_trace(&call->reply, &trace);
    if (ok && trace.run)
        compare_with_hypothesis(call);
    VEC_FREE(&trace.steps);
    return ok;
}

static bool do_reload(struct prompt_call *call)
{
    struct loop *loop = call->loop;
    if (loop->tracker.progress.phase == PHASE_NEEDS_HELP)
        control_pause(&loop->control);
    runner_disconnect(&loop->runner);
    loop_leave_idle(loop);
    if (refine_read(&loop->refiner, &loop->control.error))
        loop_prepare(loop);
    else
        control_fail(&loop->control);
    strbuf_add(&call->reply, "The harness is connected again. The stored runs stay if it still "
                             "answers as they did.");
    return end_work(call);
}

static bool do_copy(struct prompt_call *call)
{
    if (!refine_move(&call->loop->refiner, call->words.len > 1 ? call->words.at[1] : NULL,
                     &call->error))
        return false;
    strbuf_addf(&call->reply, "The purpose is now %s.", call->loop->workspace.location.shown);
    return true;
}

static bool not_here(struct prompt_call *call)
{
    return error_set(&call->error, STATUS_USAGE, "`%s` is a command of the screen",
                     command_of(call->verb)->name);
}

struct handler {
    bool (*run)(struct prompt_call *call);
    size_t most_words;
    bool while_busy;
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
    return handlers[verb].run ? handlers[verb] : (struct handler){not_here, SIZE_MAX, true};
}

/* False if the command has to wait until the loop's turn is over. */
static bool answer(struct loop *loop, const char *line, bool busy)
{
    struct prompt_call call = {.loop = loop};
    bool ok = words_split(line, &call.words, &call.error);
    bool found =
        ok && call.words.len && command_find(call.words.at[0], true, &call.verb, &call.error);
    struct handler handler = handler_of(call.verb);
    bool waits = found && busy && !handler.while_busy;
    if (!waits) {
        mailbox_take(&loop->control.mailbox);
        if (ok && call.words.len)
            ok = found &&
                 (call.words.len > handler.most_words ? usage_error(&call) : handler.run(&call));
        mailbox_reply(&loop->control.mailbox, !ok,
                      ok ? strbuf_text(&call.reply) : call.error.message);
        progress_flush_soon(&loop->tracker);
    }
    strvec_free(&call.words);
    strbuf_free(&call.reply);
    error_clear(&call.error);
    return !waits;
}

/* False if a command is left waiting. */
static bool answer_all(struct loop *loop, bool busy)
{
    const char *line;
    while (loop->control.stop != STOP_INTERRUPTED && (line = mailbox_next(&loop->control.mailbox)))
        if (!answer(loop, line, busy))
            return false;
    return true;
}

void prompt_while_busy(void *context)
{
    struct loop *loop = context;
    bool testing =
        loop->tracker.progress.phase == PHASE_TESTING && mailbox_next(&loop->control.mailbox);
    if (testing)
        effort_end(&loop->effort);
    else if (answer_all(loop, true))
        return;
    /* The command has to wait until the tests have ended, or the harness is there. */
    if (testing || !loop->connection.pool)
        mailbox_put_off(&loop->control.mailbox);
    else
        control_stop(&loop->control, STOP_COMMAND);
}

void prompt_between_turns(struct loop *loop)
{
    answer_all(loop, false);
}
