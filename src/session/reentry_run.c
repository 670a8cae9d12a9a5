#include "session/reentry_run.h"

#include <string.h>

#include "base/percent.h"
#include "base/text.h"
#include "model/answer.h"
#include "protocol/message.h"
#include "purpose/script.h"

/* On a callback: the reply to the callin that was made inside it. */
#define KEY_REENTRY "@reentry"

enum {
    MOST_STEPS = 1000 /* of a run, since a callin inside may set off callbacks without end */
};

static Sym step_of(const struct reentry_plan *plan, size_t at)
{
    return plan->alphabet->letters.at[plan->word.at[at]].step;
}

static bool is_arming(Sym input)
{
    return text_starts_with(sym_name(input), PROTOCOL_KEY_REENTER "/");
}

static Sym arming_step(const struct reentry_plan *plan)
{
    CLEANUP(strbuf_free) struct strbuf name = {0};
    percent_encode(&name, sym_name(plan->inside));
    return sym_format(PROTOCOL_KEY_REENTER "/%s/%s", name.at,
                      sym_name(step_of(plan, plan->callin)));
}

/* The harness's name for the plan's callback, if the step brings it. `*reply` is its KEY_REENTRY.
 */
static Sym find_callback(const struct reentry_plan *plan, const struct run *run, size_t step,
                         char **reply)
{
    AUTO_VEC SymVec names = {0};
    CLEANUP(strvec_free) StrVec details = {0};
    if (run->steps[step].input == SYM_WAIT) {
        VEC_PUSH(&names, run->steps[step].answer);
        strvec_push(&details, run_detail(run, step));
    } else if (plan->alphabet->letters.has_inline) {
        run_listed_callbacks(run_detail(run, step), RUN_KEY_INLINE, &names, &details);
    }
    Sym found = SYM_NONE;
    for (size_t i = 0; i < names.len && !found; i++) {
        if (outputs_apply(&plan->alphabet->outputs, names.at[i], details.at[i]).name ==
            plan->callback) {
            found = names.at[i];
            *reply = run_value(details.at[i], KEY_REENTRY);
        }
    }
    return found;
}

/* Copies the run without its arming step, and with a step for the callin that was made inside the
 * callback. Says whether there was one. */
static bool rewrite(const struct reentry_plan *plan, const struct run *run, struct run_draft *plain)
{
    AUTO_FREE char *reply = NULL;
    for (size_t i = 0; i < run->len; i++) {
        const struct step *step = &run->steps[i];
        if (is_arming(step->input))
            continue;
        run_draft_add(plain, step->input, step->answer, step->ms, run_detail(run, i));
        if (reply || !find_callback(plan, run, i, &reply) || !reply)
            continue;
        const char *detail = reply + strcspn(reply, " ");
        run_draft_add(plain, step_of(plan, plan->callin),
                      text_starts_with(reply, "ok") ? SYM_OK : SYM_ERR, 0,
                      detail + strspn(detail, " "));
    }
    return reply;
}

static struct script script_of(const struct reentry_plan *plan)
{
    return (struct script){plan->alphabet, plan->word, plan->alphabet->purpose->timeout_ms,
                           .literal = true, .drains_after = plan->callin};
}

/* A callback may run long before the wait that reports it, so the harness is armed just before the
 * last callin on the way to it, or else at the start. */
static void add_armed(const struct reentry_plan *plan, const struct run_draft *plain,
                      const SymVec *next, SymVec *steps)
{
    size_t callins_left = 0;
    for (size_t i = 0; i < plan->callin; i++)
        callins_left += step_of(plan, i) != SYM_WAIT;
    if (!callins_left && !plain->steps.len)
        VEC_PUSH(steps, arming_step(plan));
    VEC_FOREACH (step, &plain->steps)
        callins_left -= callins_left && step->input != SYM_WAIT;
    VEC_FOREACH (input, next) {
        if (*input != SYM_WAIT && callins_left && !--callins_left)
            VEC_PUSH(steps, arming_step(plan));
        VEC_PUSH(steps, *input);
    }
}

void reentry_next_steps(const void *data, const struct run_draft *so_far, SymVec *steps)
{
    const struct reentry_plan *plan = data;
    if (so_far->steps.len > MOST_STEPS)
        return;
    CLEANUP(run_free) struct run *run = run_from_draft(so_far);
    CLEANUP(run_draft_free) struct run_draft plain = {0};
    struct script script = script_of(plan);
    if (rewrite(plan, run, &plain) || !plan->inside) {
        script_next(&script, &plain, steps);
        return;
    }
    AUTO_VEC SymVec next = {0};
    script.word.len = plan->callin;
    script_next(&script, &plain, &next);
    add_armed(plan, &plain, &next, steps);
}

bool reentry_may_follow(const struct reentry_plan *plan, const struct run *run)
{
    size_t at = 0;
    Sym arming = SYM_NONE;
    for (const struct step *step = run->steps; step < run->steps + run->len; step++) {
        while (at < plan->word.len &&
               (step_of(plan, at) == SYM_WAIT || (plan->inside && at == plan->callin)))
            at++;
        if (is_arming(step->input))
            arming = step->input;
        else if (step->input != SYM_WAIT &&
                 (at == plan->word.len || step->input != step_of(plan, at++)))
            return false;
    }
    return arming == (plan->inside ? arming_step(plan) : SYM_NONE);
}

static Sym failure_of(struct alphabet *alphabet, const struct run *run, const struct move *move)
{
    const char *note = sym_name(reading_note(alphabet, run, move));
    if (run_step_is(run, move->step, RUN_CRASH))
        return sym_intern("crashes");
    if (run_step_is(run, move->step, RUN_BLOCKS))
        return sym_intern("blocks");
    if (!*note)
        return sym_intern("is refused");
    return sym_format(run->steps[move->step].answer == SYM_ERR ? "throws (%s)" : "reports `%s`",
                      note);
}

/* Notes the move that answers the word's letter `at`. `came` are the callbacks since the last
 * quiet of the tail. */
static void note_move(const struct reentry_plan *plan, size_t at, Sym answer, SymVec *came,
                      struct reentry_outcome *outcome)
{
    bool waits = step_of(plan, at) == SYM_WAIT;
    if (at == plan->callin) {
        outcome->end = REENTRY_MADE;
        outcome->answer = answer_split(answer, came);
    } else if (answer == SYM_QUIET && at > plan->callin) {
        symvec_sort(came);
        AUTO_FREE char *list = symvec_join(came, " ");
        VEC_PUSH(&outcome->tail, sym_format("[%s]", list));
    } else if (at > plan->callin && (!waits || answer == SYM_ERR)) {
        VEC_PUSH(&outcome->tail, answer);
    } else if (answer == SYM_ERR) {
        outcome->end = plan->inside && at + 1 == plan->callin ? REENTRY_BROKEN : REENTRY_NOT_MADE;
    } else if (!waits) {
        answer_split(answer, came);
    } else if (answer != SYM_QUIET) {
        VEC_PUSH(came, answer);
    }
}

/* Every callback is reported to some wait, so the waits before step `end` have all the keys. */
static void gather_keys(struct alphabet *alphabet, const struct run *run, size_t end, SymVec *keys)
{
    for (size_t i = 0; i < end; i++) {
        CLEANUP(strvec_free) StrVec names = {0}, values = {0};
        if (run->steps[i].input == SYM_WAIT &&
            !outputs_apply(&alphabet->outputs, run->steps[i].answer, run_detail(run, i)).ignored)
            run_pairs(run_detail(run, i), &names, &values);
        VEC_FOREACH (name, &names)
            VEC_PUSH(keys, sym_format("%s.%s", sym_name(run->steps[i].answer), *name));
    }
    symvec_sort(keys);
}

struct reentry_outcome reentry_read(const struct reentry_plan *plan, const struct run *run)
{
    struct reentry_outcome outcome = {0};
    CLEANUP(run_draft_free) struct run_draft draft = {0};
    CLEANUP(reading_free) struct reading reading = {0};
    rewrite(plan, run, &draft);
    CLEANUP(run_free) struct run *plain = run_from_draft(&draft);
    plain->timeout_ms = run->timeout_ms;
    reading_of(&reading, plan->alphabet, plain, run->timeout_ms);

    struct script script = script_of(plan);
    AUTO_VEC SymVec later = {0};
    size_t at = 0;
    for (size_t i = 0; i < reading.moves.len && at < plan->word.len; i++) {
        const struct move *move = &reading.moves.at[i];
        SymVec *came = outcome.tail.len ? &later : &outcome.callbacks;
        AUTO_FREE char *reply = NULL;
        size_t next = script_advance(&script, at, move);
        if (next == SIZE_MAX)
            break;
        if (move->before)
            VEC_PUSH(came, move->answer);
        else
            note_move(plan, at, move->answer, came, &outcome);
        if (at + 1 == plan->callin && !move->before)
            outcome.callback = find_callback(plan, plain, move->step, &reply);
        if (move->answer == SYM_ERR)
            outcome.failure = failure_of(plan->alphabet, plain, move);
        if (move->answer == SYM_QUIET && at == plan->callin + 1)
            gather_keys(plan->alphabet, plain, move->step, &outcome.keys);
        if (move->answer == SYM_QUIET)
            later.len = 0;
        at = next;
    }
    /* Callbacks that have not come to an end are compared as far as they came. */
    if (at == plan->callin + 1 && at < plan->word.len && !outcome.failure)
        note_move(plan, at, SYM_QUIET, &outcome.callbacks, &outcome);
    outcome.whole = at == plan->word.len || outcome.failure;
    return outcome;
}

void reentry_outcome_free(struct reentry_outcome *outcome)
{
    VEC_FREE(&outcome->tail);
    VEC_FREE(&outcome->callbacks);
    VEC_FREE(&outcome->keys);
}
