#include "session/refusals.h"

#include "base/duration.h"
#include "purpose/script.h"

enum {
    TIMES_TO_BELIEVE = 3 /* that a difference has to show, so that no accident is reported */
};

/* A word, with refused callins after its first `head` letters. */
struct refusal_test {
    struct script script;
    size_t head;
    Word refused;
};

/* Copies the run without the test's refusals, and returns how many of them it has. */
static size_t drop_refusals(const struct refusal_test *test, const struct run *run,
                            struct run_draft *plain)
{
    size_t dropped = 0;
    for (size_t i = 0; i < run->len; i++) {
        const struct step *step = &run->steps[i];
        if (dropped < test->refused.len && step->answer == SYM_ERR &&
            alphabet_letter(test->script.alphabet, step->input) == test->refused.at[dropped] &&
            !run_count_key(run_detail(run, i), RUN_KEY_INLINE) &&
            !run_count_key(run_detail(run, i), RUN_KEY_BEFORE))
            dropped++;
        else
            run_draft_add(plain, step->input, step->answer, step->ms, run_detail(run, i));
    }
    return dropped;
}

static void next_steps(const void *data, const struct run_draft *so_far, SymVec *steps)
{
    const struct refusal_test *test = data;
    const struct letters *letters = &test->script.alphabet->letters;
    CLEANUP(run_free) struct run *run = run_from_draft(so_far);
    CLEANUP(run_draft_free) struct run_draft plain = {0};
    size_t dropped = drop_refusals(test, run, &plain), callins = 0;
    struct script script = test->script;
    if (dropped < test->refused.len)
        script.word.len = test->head;
    script_next(&script, &plain, steps);
    VEC_FOREACH (step, &plain.steps)
        callins += step->input != SYM_WAIT;
    VEC_FOREACH (letter, &script.word)
        callins -= *letter != letters->wait;
    /* A callin too many is one that was not refused after all, which ends the test. */
    if (!steps->len && !callins && dropped < test->refused.len)
        VEC_PUSH(steps, letters->at[test->refused.at[dropped]].step);
}

/* Returns how a run of the test differs from the hypothesis after the refusals, or SYM_NONE. */
static Sym run_test(struct runner *runner, const struct mealy *mealy,
                    const struct refusal_test *test, bool *blocks)
{
    if (workspace_is_late(runner->workspace, progress_seconds(runner->tracker)))
        return SYM_NONE;
    struct own_steps steps = {next_steps, test, .may_fail = true, .catches = true,
                              .is_hasty = true};
    const struct run *run = runner_once_with(runner, &test->script.word, &steps, RUN_DIAGNOSIS);
    CLEANUP(run_draft_free) struct run_draft draft = {0};
    if (!run || drop_refusals(test, run, &draft) < test->refused.len)
        return SYM_NONE;
    CLEANUP(run_free) struct run *plain = run_from_draft(&draft);
    CLEANUP(reading_free) struct reading reading = {0};
    plain->timeout_ms = run->timeout_ms;
    workspace_read(runner->workspace, plain, &reading);
    uint32_t state = 0;
    for (size_t at = 0; at < reading.moves.len && state != MEALY_END; at++) {
        const struct move *move = &reading.moves.at[at];
        const struct transition *step = mealy_at(mealy, state, move->letter);
        state = step->to;
        if (move->answer == step->answer)
            continue;
        if (at < test->head || move->before)
            break;
        AUTO_FREE char *tail =
            letters_spell(mealy->letters, test->script.word.at + test->head, at + 1 - test->head);
        *blocks = run_step_is(plain, move->step, RUN_BLOCKS);
        if (*blocks) /* A hasty run has at least a second. */
            return sym_format(
                "`%s` then blocks, and does not return within %s", tail,
                duration_format(MIN(runner->workspace->purpose->patience_ms, 1000U)).text);
        if (run_step_is(plain, move->step, RUN_CRASH))
            return sym_format("`%s` then crashes", tail);
        return sym_format("`%s` then ends in `%s`, not `%s`", tail, sym_name(move->answer),
                          sym_name(step->answer));
    }
    return SYM_NONE;
}

/* Reports the test's one refused callin, if the same difference keeps coming. The pool has already
 * repeated a run that blocks. */
static bool blame(struct runner *runner, const struct mealy *mealy, const struct refusal_test *test,
                  struct typestate *typestate)
{
    bool blocks = false;
    Sym difference = run_test(runner, mealy, test, &blocks);
    for (int times = 1; difference && !blocks && times < TIMES_TO_BELIEVE; times++)
        if (run_test(runner, mealy, test, &blocks) != difference)
            return false;
    if (!difference)
        return false;
    const char *callin = sym_name(mealy->letters->at[test->refused.at[0]].name);
    struct run_finding finding = {
        sym_intern("refusal"),
        sym_format("A refused `%s` changes the object: %s. `catch %s` learns what it does.", callin,
                   sym_name(difference), callin),
        .trace = letters_labels(mealy->letters, test->script.word.at, test->head)};
    VEC_PUSH(&finding.trace, sym_intern(callin));
    VEC_PUSH(&typestate->run_findings, finding);
    return true;
}

/* Whether the state refuses the callin by an exception, and not by a crash or by blocking. */
static bool throws(const struct workspace *workspace, const struct learner *learner, uint32_t state,
                   Letter callin)
{
    Node node = learner->table.rows.at[learner->table.states.at[state]].node;
    return mealy_at(learner->hypothesis, state, callin)->answer == SYM_ERR &&
           letters_is_primary(learner->hypothesis->letters, callin) &&
           !workspace_failure(workspace, node, callin, RUN_CRASH) &&
           !workspace_failure(workspace, node, callin, RUN_BLOCKS);
}

/* All refusals of the state share a run, and are tried alone only where that run differs. */
static void test_state(struct runner *runner, const struct learner *learner, uint32_t state,
                       SymVec *blamed, struct typestate *typestate)
{
    const struct workspace *workspace = runner->workspace;
    const struct mealy *mealy = learner->hypothesis;
    const struct letters *letters = mealy->letters;
    AUTO_VEC Word word = {0}, refused = {0};
    origin_word(mealy->origins, state, &word);
    size_t head = word.len;
    for (Letter letter = 0; letter < letters->len && !runner->control->stop; letter++) {
        refused.len = 0;
        for (Letter callin = 0; callin < letters->len; callin++) {
            const struct input *input = workspace->alphabet->meanings.at[callin].input;
            if (input && !input->final && !input->needs_wait &&
                symvec_find(blamed, input->name) < 0 && throws(workspace, learner, state, callin))
                VEC_PUSH(&refused, callin);
        }
        const struct transition *step = mealy_at(mealy, state, letter);
        if (!refused.len || step->answer == SYM_OUTSIDE ||
            (step->answer == SYM_ERR && !throws(workspace, learner, state, letter)) ||
            (step->answer == SYM_QUIET && !runner->waits_are_free))
            continue;
        word.len = head;
        VEC_PUSH(&word, letter);
        if (step->to != MEALY_END && !mealy_at_rest(mealy, step->to))
            VEC_PUSH(&word, letters->wait);
        struct refusal_test test = {
            {workspace->alphabet, word, workspace->purpose->timeout_ms, .literal = true},
            head,
            refused};
        bool blocks, differs = refused.len == 1 || run_test(runner, mealy, &test, &blocks);
        for (size_t i = 0; differs && i < refused.len && !runner->control->stop; i++) {
            test.refused = (Word){refused.at + i, 1, 1};
            if (blame(runner, mealy, &test, typestate))
                VEC_PUSH(blamed, letters->at[refused.at[i]].name);
        }
    }
}

/* `check` makes these tests if the saved typestate has one of their findings, since it cannot tell
 * otherwise whether that typestate has had them. */
static bool is_wanted(const struct session_options *options)
{
    if (!options->saved)
        return options->effort_ms != 0;
    VEC_FOREACH (finding, &options->saved->typestate->run_findings)
        if (finding->kind == sym_intern("refusal"))
            return true;
    return false;
}

/* Only a harness that tells the order is sure to go on after an `err`. Under `choice` and `error`,
 * one run does not decide what a word answers. */
bool refusals_check(struct runner *runner, const struct learner *learner,
                    struct typestate *typestate, StrVec *remarks)
{
    const struct workspace *workspace = runner->workspace;
    if (!is_wanted(&workspace->options) || !workspace->signature.tells_order ||
        workspace->location.model || workspace->alphabet->outcomes.len ||
        workspace->alphabet->has_errors)
        return true;
    AUTO_VEC SymVec blamed = {0};
    for (uint32_t state = 0; state < learner->hypothesis->states; state++)
        test_state(runner, learner, state, &blamed, typestate);
    if (workspace_is_late(workspace, progress_seconds(runner->tracker)))
        strvec_push(remarks, "The time was over before all refused calls had been tested.");
    if (workspace->projection.conflict.len && !runner->control->stop)
        control_stop(runner->control, STOP_RESTART);
    return !runner->control->stop;
}
