#include "session/verdicts.h"

#include "model/findings.h"
#include "model/findings/checker.h"
#include "session/confirm.h"

enum {
    VOTES = 2 /* so that a broken line never rests on one run */
};

static char *any_of(const SymVec *names)
{
    return symvec_join(names, " or ");
}

/* What is wrong, for the step that is marked. */
static void add_fault(struct strbuf *text, const struct expectation *expectation,
                      const struct check_result *result)
{
    AUTO_FREE char *names = any_of(&expectation->names), *after = any_of(&expectation->after);
    const char *culprit = sym_name(result->culprit);
    if (expectation->form == EXPECT_FOLLOWS)
        strbuf_addf(text, "Waiting brings no %s after %s.", names, after);
    else if (expectation->form == EXPECT_NO)
        strbuf_addf(text, "The last step has %s, after %s.", culprit, after);
    else if (expectation->form == EXPECT_ALLOWED)
        strbuf_addf(text, "The class refuses %s after %s.", culprit, after);
    else if (expectation->after.len)
        strbuf_addf(text, "With the last step, %s has come more often than %s.", culprit, after);
    else
        strbuf_addf(text, "With the last step, %s has come twice.", culprit);
}

/* The sentence, and then a line for each step, of which the last is marked. */
static Sym describe_break(const struct expectation *expectation, const struct check_result *result)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    add_fault(&text, expectation, result);
    VEC_FOREACH (edge, &result->path) {
        bool is_last = edge == &VEC_LAST(&result->path) && !result->last_input;
        strbuf_addf(&text, "\n%s %s", is_last ? ">" : " ", sym_name(walk_label(edge)));
    }
    if (result->last_input == SYM_WAIT)
        strbuf_add(&text, "\n> wait (quiet)");
    else if (result->last_input)
        strbuf_addf(&text, "\n> %s? (refused)", sym_name(result->last_input));
    return sym_intern(text.at);
}

/* Under what the line holds, or that it holds only because nothing puts it to the test. */
static Sym describe_hold(const struct expectation *expectation, const struct check_result *result,
                         const struct typestate *typestate, const struct purpose *purpose)
{
    AUTO_FREE char *names = any_of(&expectation->names), *after = any_of(&expectation->after);
    CLEANUP(strbuf_free) struct strbuf restrictions = {0};
    VEC_FOREACH (line, &purpose->lines)
        if (command_of(line->verb)->kind == COMMAND_RESTRICTION &&
            !purpose_is_superseded(purpose, line))
            strbuf_join(&restrictions, "; ", line->text);
    CLEANUP(strbuf_free) struct strbuf text = {0};
    if (expectation->form != EXPECT_ONCE && !result->has_after)
        strbuf_addf(&text, "It holds only because %s never happens", after);
    else if (result->is_ruled_out)
        strbuf_add(&text, "It holds only as far as it was tried: the purpose rules out a step that "
                          "could break it");
    else if (expectation->form != EXPECT_FOLLOWS && !result->has_name)
        strbuf_addf(&text, "It holds only because %s never happens", names);
    else
        strbuf_add(&text, "It holds for every order of calls");
    strbuf_addf(&text, ", at bound %u", typestate->guarantee.bound);
    if (typestate->guarantee.bound_needed > typestate->guarantee.bound)
        strbuf_add(&text, " (unconfirmed)");
    if (restrictions.len)
        strbuf_addf(&text, " and under %s", restrictions.at);
    return sym_format("%s.", text.at);
}

/* The lines are decided on the hypothesis's own states. The typestate merges states that differ
 * only in whether a callin fails or is ruled out, and `allowed` depends on just that. */
static bool decide_lines(struct runner *runner, const struct learner *learner,
                         struct typestate *typestate)
{
    const struct purpose *purpose = runner->workspace->purpose;
    struct typestate *exact = NULL;
    bool ok = true;
    VEC_FOREACH (line, &purpose->lines) {
        if (line->verb != VERB_EXPECT || !ok)
            continue;
        exact = exact ? exact : mealy_typestate(learner->hypothesis, typestate->name);
        exact->has_clock = typestate->has_clock;
        struct check_result result = checker_run(exact, &line->expectation, NULL);
        struct run_finding verdict = {.text = sym_intern(line->text)};
        if (result.is_broken) {
            verdict.kind = sym_intern("broken");
            verdict.detail = describe_break(&line->expectation, &result);
            ok = confirm_path(runner, learner, &result.path, result.last_input, VOTES,
                              &verdict.trace);
        } else {
            verdict.kind = sym_intern("holds");
            verdict.detail = describe_hold(&line->expectation, &result, typestate, purpose);
        }
        VEC_PUSH(&typestate->expectations, verdict);
        VEC_FREE(&result.path);
    }
    typestate_free(exact);
    return ok;
}

/* A finding costs a run only if no stored one has its trace. */
static bool confirm_findings(struct runner *runner, const struct learner *learner,
                             const struct typestate *typestate)
{
    CLEANUP(findings_free) Findings findings = findings_of(typestate);
    VEC_FOREACH (finding, &findings) {
        size_t len = finding->path.len;
        Sym next = len < finding->trace.len ? finding->trace.at[len] : SYM_NONE;
        if (len && !confirm_path(runner, learner, &finding->path, next, 0, NULL))
            return false;
    }
    return true;
}

bool verdicts_add(struct runner *runner, const struct learner *learner, struct typestate *typestate)
{
    return decide_lines(runner, learner, typestate) && confirm_findings(runner, learner, typestate);
}
