#include "format/differences.h"

#include <string.h>

#include "base/duration.h"
#include "base/text.h"
#include "format/prose.h"

/* "brings a and b before it returns, then c". `timed` asks for those words. */
static void add_callbacks(struct strbuf *out, const struct difference_side *side, bool timed)
{
    AUTO_VEC SymVec callbacks = walk_path_callbacks(&side->way);
    AUTO_VEC SymVec inlined = side->way.len ? edge_inlined(side->way.at) : (SymVec){0};
    strbuf_add(out, side->choice ? "can bring " : "brings ");
    strbuf_add(out, callbacks.len ? "" : "no callback");
    for (size_t i = 0; i < callbacks.len; i++)
        prose_addf(out, "%s%s%s", i ? " then " : "", sym_name(callbacks.at[i]),
                   timed && i + 1 == inlined.len ? " before it returns" : "");
    strbuf_add(out, side->cut ? " and more" : "");
}

/* What one side does: "is allowed", "is not allowed", "brings onDone". */
static void add_outcome(struct strbuf *out, const struct typestate *typestate,
                        const struct difference *difference, int which)
{
    static const char *const refusals[MOVE_KINDS] = {
        [MOVE_REFUSED] = "is not allowed",
        [MOVE_CRASHES] = "crashes",
        [MOVE_BLOCKS] = "blocks",
        [MOVE_FAILS] = "is not allowed where tried",
        [MOVE_OUTSIDE] = "is outside the purpose",
        [MOVE_CALLBACK_FIRST] = "cannot come before the callback",
    };
    const struct difference_side *side = &difference->side[which],
                                 *other = &difference->side[!which];
    if (difference->step != SYM_WAIT && symvec_find(&typestate->callins, difference->step) < 0) {
        strbuf_add(out, "is no callin");
    } else if (side->kind != MOVE_ALLOWED) {
        strbuf_add(out, refusals[side->kind]);
    } else if (other->kind != MOVE_ALLOWED && difference->step != SYM_WAIT) {
        strbuf_add(out, "is allowed");
    } else {
        bool compared = side->way.len && other->way.len;
        bool results = compared && side->way.at[0].result != other->way.at[0].result;
        if (results)
            prose_addf(out, "%s %s%s", side->choice ? "can give" : "gives",
                       side->way.at[0].result ? sym_name(side->way.at[0].result) : "nothing",
                       difference->kind == DIFFERENCE_RESULT ? "" : " and ");
        if (difference->kind != DIFFERENCE_RESULT)
            add_callbacks(out, side, difference->kind == DIFFERENCE_ORDER);
    }
}

static struct worded_difference word(const struct differences *all,
                                     const struct difference *difference)
{
    struct worded_difference worded = {.states = difference->states};
    Path before = {difference->path.at, .len = difference->before};
    CLEANUP(strbuf_free) struct strbuf text = {0};
    prose_addf(&text, "%s, %s ", sym_name(walk_opening(&before)), sym_name(difference->step));
    for (int side = 0; side < 2; side++) {
        add_outcome(&text, all->comparison.side[side], difference, side);
        prose_addf(&text, " in %s%s", all->names[side], side ? "." : ", but ");
    }
    worded.text = sym_intern(text.at);
    VEC_FOREACH (edge, &before)
        VEC_PUSH(&worded.trace, walk_input(edge));
    VEC_PUSH(&worded.trace, difference->step);
    bool both = difference->side[0].kind == difference->side[1].kind;
    for (size_t i = 1; both && i < MAX(difference->side[0].way.len, difference->side[1].way.len);
         i++)
        VEC_PUSH(&worded.trace, SYM_WAIT);
    return worded;
}

/* One line stands for all that only differs in being outside the purpose: the first of it. */
static void add_outside(struct differences *all, const struct difference *first)
{
    struct worded_difference worded = word(all, first);
    AUTO_VEC SymVec others = {0};
    for (const struct difference *more = first + 1; more <= &VEC_LAST(&all->comparison.differences);
         more++) {
        worded.states = MAX(worded.states, more->states);
        if (more->step != first->step)
            symvec_add(&others, more->step);
    }
    CLEANUP(strbuf_free) struct strbuf list = {0};
    prose_list(&list, &others, "and");
    if (others.len)
        worded.text = sym_format("%s Only one of the purposes tries %s somewhere, too.",
                                 sym_name(worded.text), list.at);
    VEC_PUSH(&all->worded, worded);
}

static bool has_run_finding(const struct typestate *typestate, const struct run_finding *like)
{
    VEC_FOREACH (finding, &typestate->run_findings)
        if (finding->kind == like->kind && finding->trace.len == like->trace.len &&
            (!like->trace.len ||
             !memcmp(finding->trace.at, like->trace.at, like->trace.len * sizeof(Sym))))
            return true;
    return false;
}

/* Whether it tells of a callin that some state lists as blocking, so that the states differ too. */
static bool is_in_states(const struct typestate *typestate, const struct run_finding *finding)
{
    VEC_FOREACH (state, &typestate->states)
        if (finding->kind == sym_intern("blocks") && finding->trace.len &&
            symvec_find(&state->blocks, VEC_LAST(&finding->trace)) >= 0)
            return true;
    return false;
}

/* A fault that no edge tells of, as one in a re-entrant call, is known by its kind and its trace;
 * its text may quote an exception. */
static void add_run_findings(struct differences *all, int side)
{
    const struct typestate *other = all->comparison.side[!side];
    VEC_FOREACH (finding, &all->comparison.side[side]->run_findings) {
        if (!other->guarantee.bound || is_in_states(all->comparison.side[side], finding) ||
            has_run_finding(other, finding))
            continue;
        CLEANUP(strbuf_free) struct strbuf text = {0};
        prose_addf(&text, "Only in %s: %s", all->names[side], sym_name(finding->text));
        VEC_PUSH(&all->worded,
                 (struct worded_difference){sym_intern(text.at), symvec_copy(&finding->trace), 1});
    }
}

struct differences differences_of(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name)
{
    struct differences all = {{.side = {a, b}, .most = COMPARE_MOST_LISTED},
                              .names = {a_name, b_name}};
    compare_run(&all.comparison);
    const struct difference *at = all.comparison.differences.at;
    size_t next = 0, count = all.comparison.differences.len;
    /* Fewer clients call from inside a callback than meet the graver kinds in plain use. */
    for (; next < count && at[next].kind < DIFFERENCE_ORDER; next++)
        VEC_PUSH(&all.worded, word(&all, &at[next]));
    add_run_findings(&all, 1);
    add_run_findings(&all, 0);
    for (; next < count && at[next].kind < DIFFERENCE_OUTSIDE; next++)
        VEC_PUSH(&all.worded, word(&all, &at[next]));
    if (next < count)
        add_outside(&all, &at[next]);
    return all;
}

void differences_free(struct differences *differences)
{
    VEC_FOREACH (worded, &differences->worded)
        VEC_FREE(&worded->trace);
    VEC_FREE(&differences->worded);
    compare_free(&differences->comparison);
}

static bool same_lines(const StrVec *a, const StrVec *b)
{
    for (size_t i = 0; i < a->len && i < b->len; i++)
        if (strcmp(a->at[i], b->at[i]) != 0)
            return false;
    return a->len == b->len;
}

/* Says how the two were learned differently, which can cause a difference or hide one. */
static void add_notes(struct strbuf *out, const struct comparison *comparison,
                      const char *const names[2])
{
    const struct guarantee *a = &comparison->side[0]->guarantee;
    const struct guarantee *b = &comparison->side[1]->guarantee;
    bool learned = a->bound && b->bound;
    if (a->system && b->system && strcmp(a->system, b->system) != 0)
        strbuf_add(out, "Note: the systems differ.\n");
    if (learned && (a->bound != b->bound || a->timeout_ms != b->timeout_ms)) {
        prose_addf(out, "Note: the bound and timeout are %u and %s in %s, %u and %s in %s.",
                   a->bound, duration_format(a->timeout_ms).text, names[0], b->bound,
                   duration_format(b->timeout_ms).text, names[1]);
        strbuf_addc(out, '\n');
    }
    if (learned && !same_lines(&a->lines, &b->lines)) {
        strbuf_add(out, "Note: they were learned under other lines of the purpose.\n");
        for (int side = 0; side < 2; side++) {
            prose_addf(out, "  %s: ", names[side]);
            prose_lines(out, side ? &b->lines : &a->lines);
            strbuf_addc(out, '\n');
        }
    } else if (comparison->restrictions_differ) {
        strbuf_add(out, "Note: some callins have no edge in either, but are outside the purpose in "
                        "only one.\n");
    }
}

void differences_text(struct strbuf *out, const struct differences *differences)
{
    const struct comparison *comparison = &differences->comparison;
    const char *const *names = differences->names;
    size_t count = differences->worded.len;
    for (int side = 0; side < 2; side++)
        prose_origin_line(out, comparison->side[side], names[side]);
    if (count)
        prose_linef(out,
                    "%s%zu difference%s between %s and %s:", comparison->more ? "The first " : "",
                    count, text_plural(count), names[0], names[1]);
    else
        prose_linef(out, "No difference between %s and %s.", names[0], names[1]);
    VEC_FOREACH (worded, &differences->worded) {
        strbuf_addf(out, "  - %s", sym_name(worded->text));
        if (worded->states > 1)
            strbuf_addf(out, " It shows in %zu states.", worded->states);
        strbuf_addc(out, '\n');
    }
    add_notes(out, comparison, names);
}
