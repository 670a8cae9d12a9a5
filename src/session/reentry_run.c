#include "session/reentry_run.h"

#include <string.h>

#include "base/percent.h"
#include "base/text.h"
#include "protocol/message.h"
#include "purpose/reading.h"
#include "purpose/script.h"

/* On a callback: the reply to the callin that was made inside it. */
#define KEY_REENTRY "@reentry"

enum {
    MOST_WAITS = 1000, /* for one quiet, since a callin inside may set off callbacks without end */
    LONGEST_ERROR = 200,
};

static bool is_arming(Sym input)
{
    return text_starts_with(sym_name(input), PROTOCOL_KEY_REENTER "/");
}

/* The run without its arming step, which the alphabet cannot read. */
static struct run_draft plain_draft(const struct run *run)
{
    struct run_draft draft = {0};
    for (size_t i = 0; i < run->len; i++) {
        const struct step *step = &run->steps[i];
        if (!is_arming(step->input))
            run_draft_add(&draft, step->input, step->answer, step->ms, run_detail(run, i));
    }
    return draft;
}

static Sym error_text(const char *detail)
{
    AUTO_FREE char *text = percent_decode(detail, strlen(detail));
    size_t len = MIN(strcspn(text, "\n"), LONGEST_ERROR);
    while (len && (text[len] & 0xc0) == 0x80)
        len--;
    return sym_intern_n(text, len);
}

static Sym callin_answer(struct alphabet *alphabet, Letter letter, const char *detail)
{
    Sym name = alphabet->meanings.at[letter].input->result_name;
    return outputs_answer(name, outputs_result(&alphabet->outputs, name, detail).name);
}

/* Names the plan's callback in this step. Returns its KEY_REENTRY, or NULL. */
static char *find_callback(const struct reentry_plan *plan, const struct run *run, size_t step,
                           Sym *name)
{
    if (run->steps[step].input == SYM_WAIT) {
        *name = run->steps[step].answer == SYM_QUIET ? SYM_NONE : run->steps[step].answer;
        return run_value(run_detail(run, step), KEY_REENTRY);
    }
    SymVec names = {0};
    StrVec details = {0};
    char *reply = NULL;
    run_inline_callbacks(run_detail(run, step), &names, &details);
    for (size_t i = 0, kept = 0; i < names.len && !*name; i++) {
        if (!outputs_apply(&plan->alphabet->outputs, names.at[i], details.at[i]).ignored &&
            kept++ == plan->inline_at) {
            *name = names.at[i];
            reply = run_value(details.at[i], KEY_REENTRY);
        }
    }
    VEC_FREE(&names);
    strvec_free(&details);
    return reply;
}

/* Reads the callin that was made inside the callback of this step. */
static void read_inside(const struct reentry_plan *plan, const struct run *run, size_t step,
                        struct reentry_outcome *outcome)
{
    if (run->steps[step].answer == SYM_ERR) {
        outcome->end = REENTRY_BROKEN;
        outcome->error = error_text(run_detail(run, step));
        return;
    }
    AUTO_FREE char *reply = find_callback(plan, run, step, &outcome->callback);
    if (!reply)
        return;
    const char *detail = reply + strcspn(reply, " ");
    detail += strspn(detail, " ");
    bool ok = text_starts_with(reply, "ok");
    outcome->end = REENTRY_MADE;
    outcome->answer = ok ? callin_answer(plan->alphabet, VEC_LAST(&plan->word), detail) : SYM_ERR;
    outcome->error = ok ? SYM_NONE : error_text(detail);
}

static Sym read_callin(const struct reentry_plan *plan, const struct run *run, size_t step,
                       struct reentry_outcome *outcome)
{
    Letter letter = alphabet_letter(plan->alphabet, run->steps[step].input);
    if (run->steps[step].answer != SYM_ERR && letter != LETTER_NONE)
        return callin_answer(plan->alphabet, letter, run_detail(run, step));
    outcome->error = error_text(run_detail(run, step));
    return SYM_ERR;
}

/* Reads up to the callin under test, and returns the step after it. */
static size_t read_head(const struct reentry_plan *plan, const struct run *run,
                        struct reentry_outcome *outcome)
{
    struct reading reading = {0};
    reading_of(&reading, plan->alphabet, run, run->timeout_ms);
    size_t last = plan->word.len - 2, agreed = 0, step = 0;
    while (agreed < MIN(last, reading.moves.len) &&
           reading.moves.at[agreed].letter == plan->word.at[agreed])
        agreed++;
    bool reached = agreed == last && reading.moves.len > last;
    if (reached) {
        step = reading.moves.at[last].step;
        /* An error callback puts its own step in the place of its callin's. */
        while (!letters_is_wait(&plan->alphabet->letters, plan->word.at[last]) &&
               run->steps[step].input == SYM_WAIT)
            step--;
        reached = plan->inside || reading.moves.at[last].letter == plan->word.at[last];
    }
    reading_free(&reading);
    if (reached && plan->inside) {
        read_inside(plan, run, step, outcome);
    } else if (reached && step + 1 < run->len && run->steps[step + 1].input != SYM_WAIT) {
        free(find_callback(plan, run, step++, &outcome->callback));
        outcome->end = outcome->callback ? REENTRY_MADE : REENTRY_NOT_MADE;
        outcome->answer = read_callin(plan, run, step, outcome);
    }
    return step + 1;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(sym_name(*(const Sym *)a), sym_name(*(const Sym *)b));
}

/* Inline callbacks count too, since the harness reports them to a wait all the same. */
static SymVec callbacks_between(struct alphabet *alphabet, const struct run *run, size_t from,
                                size_t to)
{
    SymVec names = {0};
    for (size_t i = from; i < to; i++) {
        const struct step *step = &run->steps[i];
        if (step->input != SYM_WAIT || step->answer == SYM_QUIET || step->answer == SYM_ERR)
            continue;
        struct output output = outputs_apply(&alphabet->outputs, step->answer, run_detail(run, i));
        if (!output.ignored)
            VEC_PUSH(&names, output.name);
    }
    if (names.len)
        qsort(names.at, names.len, sizeof *names.at, by_name);
    return names;
}

/* Reads the waits from `*step` to a quiet, and moves past them. SYM_NONE if more have to come. */
static Sym read_waits(const struct reentry_plan *plan, const struct run *run, size_t *step,
                      struct reentry_outcome *outcome)
{
    size_t from = *step;
    uint64_t waited = 0;
    for (bool over = false; !over; ++*step) {
        if (*step == run->len)
            return SYM_NONE;
        const struct step *it = &run->steps[*step];
        if (it->answer == SYM_ERR) {
            outcome->error = error_text(run_detail(run, *step));
            return SYM_ERR;
        }
        /* Ignored callbacks use up the timeout, as they do in any run. */
        bool ignored = it->input == SYM_WAIT && reading_output(plan->alphabet, run, *step).ignored;
        waited = ignored ? waited + it->ms : 0;
        over = it->answer == SYM_QUIET || waited >= run->timeout_ms || *step - from == MOST_WAITS;
    }
    SymVec names = callbacks_between(plan->alphabet, run, outcome->tail.len ? from : 0, *step);
    AUTO_FREE char *list = symvec_join(&names, " ");
    if (outcome->tail.len)
        VEC_FREE(&names);
    else
        outcome->before = names;
    return sym_format("[%s]", list);
}

static struct reentry_outcome read_plain(const struct reentry_plan *plan,
                                         const struct run_draft *plain)
{
    struct run *run = run_from_draft(plain);
    struct reentry_outcome outcome = {0};
    run->timeout_ms = plan->alphabet->purpose->timeout_ms;
    size_t step = read_head(plan, run, &outcome);
    while (outcome.end == REENTRY_MADE && !outcome.error && step < run->len &&
           outcome.tail.len < plan->tail.len) {
        Sym answer = letters_is_wait(&plan->alphabet->letters, plan->tail.at[outcome.tail.len])
                         ? read_waits(plan, run, &step, &outcome)
                         : read_callin(plan, run, step++, &outcome);
        if (answer)
            VEC_PUSH(&outcome.tail, answer);
    }
    free(run);
    return outcome;
}

struct reentry_outcome reentry_read(const struct reentry_plan *plan, const struct run *run)
{
    struct run_draft plain = plain_draft(run);
    struct reentry_outcome outcome = read_plain(plan, &plain);
    run_draft_free(&plain);
    return outcome;
}

void reentry_outcome_free(struct reentry_outcome *outcome)
{
    VEC_FREE(&outcome->tail);
    VEC_FREE(&outcome->before);
}

static Sym arming_step(const struct reentry_plan *plan)
{
    struct strbuf name = {0};
    percent_encode(&name, sym_name(plan->inside));
    AUTO_FREE char *encoded = strbuf_take(&name);
    return sym_format(PROTOCOL_KEY_REENTER "/%s/%s", encoded,
                      sym_name(plan->alphabet->letters.at[VEC_LAST(&plan->word)].step));
}

/* A callback may run long before the wait that reports it, so the harness is armed just before the
 * last callin on the way to it, or else at the start. */
static void add_armed(const struct reentry_plan *plan, const struct run_draft *plain,
                      const SymVec *next, SymVec *steps)
{
    size_t left = 0;
    for (size_t i = 0; i + 1 < plan->word.len; i++)
        left += !letters_is_wait(&plan->alphabet->letters, plan->word.at[i]);
    if (plan->inside && !left && !plain->steps.len)
        VEC_PUSH(steps, arming_step(plan));
    VEC_FOREACH (step, &plain->steps)
        left -= left && step->input != SYM_WAIT;
    VEC_FOREACH (input, next) {
        if (plan->inside && *input != SYM_WAIT && left && !--left)
            VEC_PUSH(steps, arming_step(plan));
        VEC_PUSH(steps, *input);
    }
}

void reentry_next_steps(const void *data, const struct run_draft *so_far, SymVec *steps)
{
    const struct reentry_plan *plan = data;
    struct run *run = run_from_draft(so_far);
    struct run_draft plain = plain_draft(run);
    free(run);
    struct reentry_outcome outcome = read_plain(plan, &plain);
    if (outcome.end == REENTRY_NOT_MADE) {
        struct script script = {plan->alphabet, plan->word, plan->alphabet->purpose->timeout_ms,
                                .literal = true};
        SymVec next = {0};
        script.word.len -= plan->inside != SYM_NONE;
        script_next(&script, &plain, &next);
        add_armed(plan, &plain, &next, steps);
        VEC_FREE(&next);
    } else if (!outcome.error) {
        for (size_t i = outcome.tail.len; i < plan->tail.len; i++) {
            VEC_PUSH(steps, plan->alphabet->letters.at[plan->tail.at[i]].step);
            if (VEC_LAST(steps) == SYM_WAIT)
                break;
        }
    }
    reentry_outcome_free(&outcome);
    run_draft_free(&plain);
}

/* Whether the run has these steps from `at` on, as far as it got before an `err`. */
static bool has_steps(const struct run *run, size_t at, const SymVec *steps)
{
    for (size_t i = 0; i < steps->len; i++) {
        if (at + i == run->len)
            return run->len && run->steps[run->len - 1].answer == SYM_ERR;
        if (run->steps[at + i].input != steps->at[i])
            return false;
    }
    return true;
}

bool reentry_follows(const struct reentry_plan *plan, const SymVec *first, const struct run *run)
{
    if (!has_steps(run, 0, first))
        return false;
    struct run_draft draft = {0};
    SymVec steps = symvec_copy(first);
    bool follows = true;
    while (follows && steps.len) {
        size_t end = MIN(draft.steps.len + steps.len, run->len);
        for (size_t i = draft.steps.len; i < end; i++)
            run_draft_add(&draft, run->steps[i].input, run->steps[i].answer, run->steps[i].ms,
                          run_detail(run, i));
        steps.len = 0;
        if (run->steps[end - 1].answer != SYM_ERR)
            reentry_next_steps(plan, &draft, &steps);
        follows = has_steps(run, end, &steps);
    }
    follows &= draft.steps.len == run->len;
    VEC_FREE(&steps);
    run_draft_free(&draft);
    return follows;
}
