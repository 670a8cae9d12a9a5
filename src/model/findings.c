#include "model/findings.h"

#include <string.h>

#include "base/strbuf.h"
#include "model/compare.h"
#include "model/findings/rules.h"

enum {
    MOST_OF_A_KIND = 3 /* more of one kind mostly repeat a cause, and nobody reads them */
};

static void find_uncaught(const struct facts *facts, Sym callback, Findings *findings)
{
    if (!facts_is_uncaught(callback))
        return;
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_NO, callback, SYM_NONE);
    suspicion.expectation.after = symvec_copy(&facts->typestate->callins);
    if (!suspicion_is_right(&suspicion))
        return;
    const Path *path = &suspicion.result.path;
    size_t call = suspicion_last_call(&suspicion, path->len);
    suspicion.expectation.after.len = 0;
    VEC_PUSH(&suspicion.expectation.after, suspicion_name(facts, path->at[call].symbol, true));
    suspicion_report(&suspicion, call, findings, "%s leads to an exception that nothing catches.",
                     sym_name(path->at[call].symbol));
}

/* The inputs that crash in one state share a cause, as all do once the object is freed. */
static void find_crashes(const struct facts *facts, Sym none, Findings *findings)
{
    (void)none;
    AUTO_VEC SymVec named = {0};
    VEC_FOREACH (state, &facts->walk.order) {
        size_t first = named.len;
        VEC_FOREACH (input, &facts->typestate->states.at[*state].crashes)
            symvec_add(&named, *input);
        CLEANUP(strbuf_free) struct strbuf text = {0};
        for (size_t i = first; i < named.len; i++)
            strbuf_join(&text, i + 1 < named.len ? ", " : " or ", sym_name(named.at[i]));
        strbuf_add(&text, " crashes the process.");
        if (first < named.len)
            suspicion_report_at(&facts->walk, *state, &(SymVec){named.at + first, 1, 1}, text.at,
                                findings);
    }
}

/* Reports the first input that goes differently after the state's quiet wait, if there is one. A
 * wait that only lifts a restriction of the purpose says nothing about the class. */
static bool report_time(const struct facts *facts, uint32_t state, uint32_t later,
                        Findings *findings)
{
    struct comparison comparison = {.side = {facts->typestate, facts->typestate},
                                    .start = {state, later},
                                    .most = 1,
                                    .skip_outside = true};
    compare_run(&comparison);
    bool differs = comparison.differences.len;
    if (differs) {
        AUTO_VEC SymVec inputs = {0};
        VEC_PUSH(&inputs, SYM_WAIT);
        VEC_FOREACH (edge, &comparison.differences.at[0].path)
            VEC_PUSH(&inputs, walk_input(edge));
        VEC_PUSH(&inputs, comparison.differences.at[0].input);
        AUTO_FREE char *word = symvec_join(&(SymVec){inputs.at + 1, inputs.len - 1, 0}, " ");
        AUTO_FREE char *text = xasprintf("time alone changes the state, with no callback to say "
                                         "so: `%s` goes differently once a timeout has passed.",
                                         word);
        suspicion_report_at(&facts->walk, state, &inputs, text, findings);
    }
    compare_free(&comparison);
    return differs;
}

/* A change that is under way shows in every state that callins lead to meanwhile, and it is the
 * same change wherever the same step starts it. With promises, or under a virtual clock, such a
 * wait is only a turn of the event loop. */
static void find_time(const struct facts *facts, Sym none, Findings *findings)
{
    (void)none;
    bool has_turns = facts->typestate->has_clock;
    VEC_FOREACH (callback, &facts->callbacks)
        has_turns |= facts_ends_a_promise(facts, *callback);
    AUTO_MARKS bool *is_changing = facts_new_marks(facts);
    AUTO_VEC SymVec starters = {0};
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *wait =
            typestate_find_edge(facts->typestate, *state, EDGE_WAIT, SYM_NONE);
        Sym starter = facts->walk.via[*state].symbol;
        if (!wait || has_turns || starters.len == MOST_OF_A_KIND)
            continue;
        is_changing[*state] = (*state && is_changing[facts->walk.parent[*state]]) ||
                              symvec_find(&starters, starter) >= 0;
        if (!is_changing[*state] && report_time(facts, *state, wait->to, findings)) {
            is_changing[*state] = true;
            VEC_PUSH(&starters, starter);
        }
    }
}

enum subject {
    EACH_CALLIN,
    EACH_CALLBACK,
    THE_TYPESTATE,
    THE_RUNS, /* no rule: the typestate has findings of this kind that the session has made */
};

/* Gravest first. What leaves a client waiting for ever, or works behind its back, comes before a
 * crash, which at least shows where it happens. */
static const struct rule {
    const char *kind;
    enum subject subject;
    FindingRule *find;
} rules[] = {
    {"blocks", THE_RUNS, NULL},
    {"refusal", THE_RUNS, NULL},
    {"after-close", EACH_CALLIN, closing_is_ignored},
    {"after-close", EACH_CALLIN, closing_leaves_work},
    {"repeated", EACH_CALLBACK, repeated_last_callback},
    {"repeated", EACH_CALLBACK, repeated_for_one_cause},
    {"second-call", EACH_CALLIN, unanswered_second_call},
    {"unsettled", EACH_CALLIN, unanswered_promise_at_rest},
    {"unsettled", EACH_CALLIN, unanswered_promise_for_good},
    {"lost-callback", EACH_CALLIN, unanswered_in_race},
    {"unfinished", EACH_CALLIN, closing_loses_callback},
    {"uncaught", EACH_CALLBACK, find_uncaught},
    {"dead", EACH_CALLIN, closing_too_early},
    {"crash", THE_TYPESTATE, find_crashes},
    {"reentry", THE_RUNS, NULL},
    {"time", THE_TYPESTATE, find_time},
};

static void finding_free(struct finding *finding)
{
    VEC_FREE(&finding->trace);
    VEC_FREE(&finding->path);
}

static bool has_rule(Sym kind)
{
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        if (rules[i].subject == THE_RUNS && kind == sym_intern(rules[i].kind))
            return true;
    return false;
}

/* SYM_NONE stands for the kinds that a later release may have added. */
static void add_run_findings(const struct typestate *typestate, Sym kind, Findings *findings)
{
    VEC_FOREACH (run, &typestate->run_findings)
        if (kind ? run->kind == kind : !has_rule(run->kind))
            VEC_PUSH(findings, (struct finding){run->kind, run->text, run->detail,
                                                .trace = symvec_copy(&run->trace)});
}

/* Two findings tell one fact if they blame steps from the same state to the same state, as two
 * names of one callin do. */
static bool is_same_fact(const struct finding *a, const struct finding *b)
{
    if (a->cause == a->path.len || b->cause == b->path.len)
        return false;
    uint32_t from_a = a->cause ? a->path.at[a->cause - 1].to : 0;
    uint32_t from_b = b->cause ? b->path.at[b->cause - 1].to : 0;
    return from_a == from_b && a->path.at[a->cause].to == b->path.at[b->cause].to;
}

/* Moves the nearest few that are news into `findings`, and frees the others. */
static void keep_nearest(Findings *found, Sym kind, Findings *findings)
{
    while (found->len) {
        struct finding *nearest = found->at;
        VEC_FOREACH (each, found)
            if (each->trace.len < nearest->trace.len)
                nearest = each;
        struct finding finding = *nearest;
        memmove(nearest, nearest + 1, (size_t)(&VEC_LAST(found) - nearest) * sizeof *nearest);
        found->len--;
        finding.kind = kind;
        size_t of_kind = 0;
        bool is_known = false;
        VEC_FOREACH (kept, findings) {
            of_kind += kept->kind == kind;
            is_known |= is_same_fact(kept, &finding);
        }
        if (is_known || of_kind >= MOST_OF_A_KIND)
            finding_free(&finding);
        else
            VEC_PUSH(findings, finding);
    }
}

Findings findings_of(const struct typestate *typestate)
{
    CLEANUP(facts_free) struct facts facts = facts_of(typestate);
    Findings findings = {0};
    for (const struct rule *rule = rules; rule < rules + COUNT_OF(rules); rule++) {
        AUTO_VEC Findings found = {0};
        if (rule->subject == THE_RUNS)
            add_run_findings(typestate, sym_intern(rule->kind), &findings);
        else if (rule->subject == THE_TYPESTATE)
            rule->find(&facts, SYM_NONE, &found);
        else
            VEC_FOREACH (name,
                         rule->subject == EACH_CALLIN ? &typestate->callins : &facts.callbacks)
                rule->find(&facts, *name, &found);
        keep_nearest(&found, sym_intern(rule->kind), &findings);
    }
    add_run_findings(typestate, SYM_NONE, &findings);
    return findings;
}

void findings_free(Findings *findings)
{
    VEC_FOREACH (finding, findings)
        finding_free(finding);
    VEC_FREE(findings);
}
