#include "session/reentry.h"

#include <string.h>

#include "model/answer.h"
#include "session/reentry_run.h"

enum {
    TIMES_TO_BELIEVE = 3, /* that a difference has to show, so that no accident is reported */
    MOST_TRIES = 12,      /* at a test under `choice`, whose way may not be taken */
};

struct check {
    struct runner *runner;
    const struct learner *learner;
    struct typestate *typestate;
    struct hash_map
        found;     /* a callback, a callin and whether a wait brings it, once they have a finding */
    size_t stored; /* the runs from before this check, which it may use again */
    size_t tests, not_made;
    Sym first_not_made; /* as in "`stop` inside the last `onDone` of `start wait`" */
    SymVec early;       /* the inline callbacks that come before their callin has taken effect */
};

static bool is_late(const struct check *check)
{
    return workspace_is_late(check->runner->workspace, progress_seconds(check->runner->tracker));
}

static SymVec callbacks_of(const struct mealy *mealy, uint32_t state, Letter letter)
{
    const struct transition *step = mealy_at(mealy, state, letter);
    SymVec callbacks = {0};
    if (step->to == MEALY_END || step->answer == SYM_QUIET || step->answer == SYM_CHOICE)
        return callbacks;
    if (letters_is_wait(mealy->letters, letter))
        VEC_PUSH(&callbacks, step->answer);
    else if (mealy->letters->has_inline)
        answer_split(step->answer, &callbacks);
    return callbacks;
}

/* The state after the next quiet; MEALY_END if there is none, or a choice comes before it. */
static uint32_t after_quiet(const struct mealy *mealy, uint32_t state)
{
    for (uint32_t i = 0; i <= mealy->states && state != MEALY_END; i++) {
        const struct transition *step = mealy_at(mealy, state, mealy->letters->wait);
        if (step->answer == SYM_QUIET)
            return step->to;
        state = step->answer == SYM_CHOICE ? MEALY_END : step->to;
    }
    return MEALY_END;
}

/* The first state from this one on in which a callin can begin, as far as that is certain. */
static uint32_t soonest_state(const struct mealy *mealy, uint32_t state)
{
    for (uint32_t i = 0; i < mealy->states && mealy_callback_first(mealy, state); i++)
        if (mealy_at(mealy, state, mealy->letters->wait)->to != MEALY_END)
            state = mealy_at(mealy, state, mealy->letters->wait)->to;
    return state;
}

/* Appends the letters as far as the purpose allows them and their answers are certain. */
static void extend_tail(const struct mealy *mealy, uint32_t state, const Word *column, Word *word)
{
    const struct letters *letters = mealy->letters;
    for (size_t i = 0; i < column->len && state != MEALY_END; i++) {
        Letter letter = letters->at[column->at[i]].base;
        const struct transition *step = mealy_at(mealy, state, letter);
        if (letter == letters->wait && VEC_LAST(word) == letter)
            continue;
        state = letter == letters->wait ? after_quiet(mealy, state) : step->to;
        if (step->answer == SYM_CHOICE || (state == MEALY_END && step->answer != SYM_ERR))
            return;
        VEC_PUSH(word, letter);
    }
}

/* The outcome of the first stored run of the plan from `*index` on, or else of a new one. Moves
 * `*index` past it. */
static struct reentry_outcome observe(struct check *check, const struct reentry_plan *plan,
                                      size_t *index)
{
    struct workspace *workspace = check->runner->workspace;
    struct control *control = check->runner->control;
    struct reentry_outcome outcome = {0};
    for (*index = MAX(*index, workspace->run_store.first); *index < check->stored;) {
        const struct run *run = run_store_at(&workspace->run_store, (*index)++);
        if (run->reason != RUN_DIAGNOSIS || run->timeout_ms != workspace->purpose->timeout_ms ||
            !projection_is_evidence(&workspace->projection, *index - 1) ||
            !reentry_may_follow(plan, run))
            continue;
        outcome = reentry_read(plan, run);
        if (outcome.whole && outcome.end != REENTRY_NOT_MADE)
            return outcome;
        reentry_outcome_free(&outcome);
    }
    struct own_steps steps = {reentry_next_steps, plan, .may_fail = plan->inside != SYM_NONE,
                              .catches = workspace->purpose->catches};
    int tries = plan->alphabet->outcomes.len ? MOST_TRIES : 1;
    for (outcome.end = REENTRY_NOT_MADE;
         tries-- && outcome.end == REENTRY_NOT_MADE && !is_late(check);) {
        const struct run *run = runner_once_with(check->runner, &plan->word, &steps, RUN_DIAGNOSIS);
        if (workspace->projection.conflict.len && !control->stop)
            control_stop(control, STOP_RESTART);
        if (control->stop)
            break;
        reentry_outcome_free(&outcome);
        outcome = run ? reentry_read(plan, run) : (struct reentry_outcome){.end = REENTRY_HUNG};
    }
    return outcome;
}

/* The callbacks that `more` has more often than `fewer`, or SYM_NONE. Both are sorted. */
static Sym surplus(const SymVec *more, const SymVec *fewer)
{
    AUTO_VEC SymVec names = {0};
    size_t at = 0;
    VEC_FOREACH (name, more) {
        while (at < fewer->len && strcmp(sym_name(fewer->at[at]), sym_name(*name)) < 0)
            at++;
        if (at < fewer->len && fewer->at[at] == *name)
            at++;
        else
            symvec_add(&names, *name);
    }
    AUTO_FREE char *list = symvec_join(&names, "`, `");
    return names.len ? sym_format("`%s`", list) : SYM_NONE;
}

/* When the callin is made for comparison, in words. */
static const char *later(const struct reentry_plan *plan)
{
    const struct letters *letters = &plan->alphabet->letters;
    Letter outer = plan->word.at[plan->callin - 1];
    return letters_is_wait(letters, outer)
               ? "just after it"
               : sym_name(sym_format("once `%s` has returned", sym_name(letters->at[outer].name)));
}

static Sym compare_callbacks(const SymVec *inside, const SymVec *after, const char *when)
{
    Sym lost = surplus(after, inside), extra = surplus(inside, after);
    if (lost && extra)
        return sym_format("brings %s, but %s %s", sym_name(extra), sym_name(lost), when);
    if (lost)
        return sym_format("loses %s, which it brings %s", sym_name(lost), when);
    return sym_format("brings an extra %s, which it does not %s", sym_name(extra), when);
}

static Sym compare_tails(const struct reentry_plan *plan, const struct reentry_outcome *inside,
                         const struct reentry_outcome *after)
{
    size_t at = 0, len = MIN(inside->tail.len, after->tail.len);
    while (at < len && inside->tail.at[at] == after->tail.at[at])
        at++;
    if (at == len)
        return SYM_NONE;
    if (!at && inside->tail.at[0] == SYM_ERR)
        return sym_format("leads to a crash, which it does not %s", later(plan));
    if (!at && after->tail.at[0] == SYM_ERR)
        return sym_format("avoids the crash that it leads to %s", later(plan));
    if (!at)
        return compare_callbacks(&inside->callbacks, &after->callbacks, later(plan));
    AUTO_FREE char *word =
        letters_spell(&plan->alphabet->letters, plan->word.at + plan->callin + 2, at);
    return sym_format("leaves another state than %s: `%s` then ends in %s, not %s", later(plan),
                      word, sym_name(inside->tail.at[at]), sym_name(after->tail.at[at]));
}

/* The end of a sentence that begins "`callin` inside `callback`", or SYM_NONE if they agree. */
static Sym compare(const struct reentry_plan *plan, const struct reentry_outcome *inside,
                   const struct reentry_outcome *after)
{
    const struct letters *letters = &plan->alphabet->letters;
    Letter outer = plan->word.at[plan->callin - 1];
    const char *allowed = after->answer == SYM_ERR ? "refused" : "allowed", *when = later(plan);
    if (inside->end == REENTRY_HUNG)
        return sym_format("hangs or breaks the harness, although it is %s %s", allowed, when);
    if (after->answer == SYM_ERR)
        return inside->end == REENTRY_MADE && inside->answer != SYM_ERR
                   ? sym_format("is allowed, although it is refused %s", when)
                   : SYM_NONE;
    if (inside->end == REENTRY_BROKEN && !letters_is_wait(letters, outer))
        return sym_format("is the reason that `%s` %s, although it is allowed %s",
                          sym_name(letters->at[outer].name), sym_name(inside->failure), when);
    if (inside->end == REENTRY_BROKEN || inside->answer == SYM_ERR)
        return sym_format("%s, although it is allowed %s", sym_name(inside->failure), when);
    if (inside->answer != after->answer)
        return sym_format("returns %s, but %s %s", sym_name(inside->answer),
                          sym_name(after->answer), when);
    Sym difference = compare_tails(plan, inside, after);
    Sym lost = inside->tail.len ? surplus(&after->keys, &inside->keys) : SYM_NONE;
    if (lost && !difference)
        return sym_format("brings a callback without %s, which it has %s", sym_name(lost), when);
    return difference;
}

/* Whether the callin inside an inline callback loses nothing, and only does what it would have done
 * before the outer callin. That is no fault: the callback comes before that callin takes effect. */
static bool acts_as_before(struct check *check, const struct reentry_plan *plan,
                           const struct reentry_outcome *inside,
                           const struct reentry_outcome *after)
{
    size_t at = plan->callin, index = 0;
    if (letters_is_wait(&plan->alphabet->letters, plan->word.at[at - 1]) ||
        inside->end != REENTRY_MADE || inside->failure ||
        surplus(&after->callbacks, &inside->callbacks))
        return false;
    AUTO_VEC Word swapped = word_copy(plan->word.at, at - 1);
    word_append(&swapped,
                (Letter[]){plan->word.at[at], plan->word.at[at - 1], plan->alphabet->letters.wait},
                3);
    CLEANUP(reentry_outcome_free)
    struct reentry_outcome before =
        observe(check, &(struct reentry_plan){plan->alphabet, swapped, .callin = at}, &index);
    return before.tail.len && !surplus(&before.callbacks, &inside->callbacks) &&
           !surplus(&inside->callbacks, &before.callbacks) &&
           (after->failure || surplus(&inside->callbacks, &after->callbacks));
}

/* Runs the plan both ways until they agree, or have differed often enough in the same manner. An
 * error's text may vary, so it is no part of that. The pool has already repeated a hang. */
static Sym find_difference(struct check *check, struct reentry_plan *plan, bool *made)
{
    Sym difference = SYM_NONE;
    size_t after_index = 0, inside_index = 0;
    bool believed = false;
    for (int times = 1; !believed && (times == 1 || difference); times++) {
        plan->inside = SYM_NONE;
        CLEANUP(reentry_outcome_free)
        struct reentry_outcome after = observe(check, plan, &after_index), inside = {0};
        plan->inside = after.callback;
        if (after.end == REENTRY_MADE && after.callback)
            inside = observe(check, plan, &inside_index);
        *made |= inside.end != REENTRY_NOT_MADE;
        Sym now = inside.end == REENTRY_NOT_MADE ? SYM_NONE : compare(plan, &inside, &after);
        if (now && times == 1 && acts_as_before(check, plan, &inside, &after)) {
            symvec_add(&check->early, plan->callback);
            return SYM_NONE;
        }
        difference = times == 1 || now == difference || inside.failure ? now : SYM_NONE;
        believed = times == TIMES_TO_BELIEVE || inside.end == REENTRY_HUNG;
    }
    return difference;
}

/* Tries the callin with each of the tails that identify the state which it should lead to. */
static Sym test_callin(struct check *check, struct reentry_plan *plan, uint32_t to)
{
    const struct mealy *mealy = check->learner->hypothesis;
    uint32_t rest = after_quiet(mealy, to);
    AUTO_VEC Columns columns = {0};
    if (rest != MEALY_END)
        columns = table_identifying_columns(&check->learner->table, rest);
    Sym difference = SYM_NONE;
    bool made = false;
    for (size_t i = 0; !i || (made && !difference && i < columns.len); i++) {
        plan->word.len = plan->callin + 1;
        if (rest != MEALY_END)
            VEC_PUSH(&plan->word, mealy->letters->wait);
        if (i < columns.len)
            extend_tail(mealy, rest, columns.at[i], &plan->word);
        difference = find_difference(check, plan, &made);
    }
    check->tests++;
    if (!made && !is_late(check) && !check->not_made++) {
        AUTO_FREE char *way = letters_spell(mealy->letters, plan->word.at, plan->callin);
        check->first_not_made =
            sym_format("`%s` inside the last `%s` of `%s`",
                       sym_name(mealy->letters->at[plan->word.at[plan->callin]].name),
                       sym_name(plan->callback), way);
    }
    return difference;
}

static void add_finding(struct check *check, const struct reentry_plan *plan, Sym difference)
{
    const struct letters *letters = &plan->alphabet->letters;
    struct run_finding finding = {.kind = sym_intern("reentry")};
    for (size_t i = 0; i <= plan->callin; i++)
        VEC_PUSH(&finding.trace, letters->at[plan->word.at[i]].name);
    finding.text = sym_format("`%s` inside `%s` %s.", sym_name(VEC_LAST(&finding.trace)),
                              sym_name(plan->callback), sym_name(difference));
    VEC_PUSH(&check->typestate->run_findings, finding);
}

/* Tries each callin inside a callback that this transition brings. */
static void test_callback(struct check *check, uint32_t from, Letter letter, Sym callback)
{
    const struct mealy *mealy = check->learner->hypothesis;
    const struct letters *letters = mealy->letters;
    uint32_t state = mealy_at(mealy, from, letter)->to;
    struct reentry_plan plan = {check->runner->workspace->alphabet, .callback = callback};
    origin_word(mealy->origins, from, &plan.word);
    VEC_PUSH(&plan.word, letter);
    plan.callin = plan.word.len;
    progress_say(check->runner->tracker, "Each callin is now tried from inside `%s`.",
                 sym_name(callback));
    for (Letter callin = 0; callin < letters->wait && !check->runner->control->stop; callin++) {
        const struct transition *step = mealy_at(mealy, soonest_state(mealy, state), callin);
        uint64_t pair = hash_pair(callback, letters->at[callin].primary * 2U +
                                                letters_is_wait(letters, letter));
        /* No time can pass inside a callback. */
        bool is_clock = letters->has_clock && letters->at[callin].step == sym_intern("elapse");
        if (is_clock || letters->at[callin].expects ||
            mealy_at(mealy, state, callin)->answer == SYM_OUTSIDE || step->answer == SYM_OUTSIDE ||
            step->answer == SYM_NEVER || step->answer == SYM_CHOICE ||
            hash_get(&check->found, pair))
            continue;
        plan.word.len = plan.callin;
        VEC_PUSH(&plan.word, callin);
        Sym difference = test_callin(check, &plan, step->to);
        if (difference) {
            hash_put(&check->found, pair, 1);
            add_finding(check, &plan, difference);
        }
    }
    VEC_FREE(&plan.word);
}

bool reentry_check(struct runner *runner, const struct learner *learner,
                   struct typestate *typestate, StrVec *remarks)
{
    const struct mealy *mealy = learner->hypothesis;
    if (!runner->workspace->purpose->reenters || mealy->letters->wait == LETTER_NONE)
        return true;
    struct check check = {runner, learner, typestate, .stored = runner->workspace->run_store.len};
    progress_phase(runner->tracker, PHASE_CHECKING);
    /* The waits are the last letters. Their callbacks are the usual ones, so they go first. */
    for (size_t letter = mealy->letters->len; letter-- && control_poll(runner->control);) {
        progress_count(runner->tracker, (double)(mealy->letters->len - letter),
                       (double)mealy->letters->len);
        for (uint32_t state = 0; state < mealy->states; state++) {
            AUTO_VEC SymVec callbacks = callbacks_of(mealy, state, (Letter)letter);
            VEC_FOREACH (callback, &callbacks)
                test_callback(&check, state, (Letter)letter, *callback);
        }
    }
    VEC_FOREACH (callback, &check.early)
        strvec_take(remarks,
                    xasprintf("`%s` comes before its callin has taken effect, so some calls "
                              "inside it do what they would have done before that callin.",
                              sym_name(*callback)));
    if (check.not_made)
        strvec_take(remarks,
                    xasprintf("%zu of %zu tests of `reenter` could not be made, such as %s: the "
                              "callback had already run, or another of its name came first.",
                              check.not_made, check.tests, sym_name(check.first_not_made)));
    if (is_late(&check))
        strvec_push(remarks, "The time was over before `reenter` had made all of its tests.");
    hash_free(&check.found);
    VEC_FREE(&check.early);
    return !runner->control->stop;
}
