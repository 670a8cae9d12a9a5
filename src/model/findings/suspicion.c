#include "model/findings/suspicion.h"

enum {
    MOST_UNLESS = 6 /* a line with more exceptions than this says too little to be worth having */
};

struct suspicion suspicion_new(const struct facts *facts, enum expectation_form form, Sym callback,
                               Sym callin)
{
    struct suspicion suspicion = {facts, .expectation.form = form};
    if (callback)
        VEC_PUSH(&suspicion.expectation.names, suspicion_name(facts, callback, false));
    if (callin)
        VEC_PUSH(&suspicion.expectation.after, suspicion_name(facts, callin, true));
    return suspicion;
}

Sym suspicion_name(const struct facts *facts, Sym event, bool is_callin)
{
    SymVec name = {&event, 1, 1};
    bool is_ambiguous = false;
    VEC_FOREACH (other, is_callin ? &facts->callbacks : &facts->typestate->callins)
        is_ambiguous |= expectation_means_callback(&name, *other);
    return is_ambiguous ? sym_format("%s%c", sym_name(event), is_callin ? '?' : '!') : event;
}

void suspicion_free(struct suspicion *suspicion)
{
    expectation_free(&suspicion->expectation);
    VEC_FREE(&suspicion->result.path);
}

bool suspicion_is_right(struct suspicion *suspicion)
{
    VEC_FREE(&suspicion->result.path);
    suspicion->result =
        checker_run(suspicion->facts->typestate, &suspicion->expectation, &suspicion->focus);
    return suspicion->result.is_broken;
}

size_t suspicion_last_call(const struct suspicion *suspicion, size_t len)
{
    const struct edge *edges = suspicion->result.path.at;
    while (len > 1 && (edges[len - 1].kind != EDGE_CALLIN ||
                       checker_is_elapse(suspicion->facts->typestate, edges[len - 1].symbol)))
        len--;
    return len - 1;
}

static SymVec names_on(const struct facts *facts, const Path *path, bool callins)
{
    AUTO_VEC SymVec callbacks = walk_path_callbacks(path);
    SymVec names = {0};
    VEC_FOREACH (edge, path)
        if (callins && edge->kind == EDGE_CALLIN)
            VEC_PUSH(&names, suspicion_name(facts, edge->symbol, true));
    VEC_FOREACH (callback, &callbacks)
        if (!callins)
            VEC_PUSH(&names, suspicion_name(facts, *callback, false));
    return names;
}

/* The last callin, or else callback, that comes on the other way and not on the finding's own. */
static Sym find_excuse(const struct suspicion *suspicion, const Path *other)
{
    for (int callins = 1; callins >= 0; callins--) {
        AUTO_VEC SymVec own = names_on(suspicion->facts, &suspicion->result.path, callins);
        AUTO_VEC SymVec others = names_on(suspicion->facts, other, callins);
        for (size_t at = others.len; at--;)
            if (symvec_find(&own, others.at[at]) < 0)
                return others.at[at];
    }
    return SYM_NONE;
}

/* A guard has to hold once the fault is mended. So wherever the line is broken outside the focus,
 * as a `cancel` would break it, it gets an `unless`. There is no guard if that cannot be done. */
static Sym make_guard(struct suspicion *suspicion)
{
    struct expectation *line = &suspicion->expectation;
    struct focus rest = suspicion->focus;
    rest.is_avoided = true;
    while (rest.asked_in || rest.broken_in) {
        struct check_result other = checker_run(suspicion->facts->typestate, line, &rest);
        Sym excuse = find_excuse(suspicion, &other.path);
        VEC_FREE(&other.path);
        if (!other.is_broken)
            break;
        if (!excuse || line->unless.len == MOST_UNLESS)
            return SYM_NONE;
        VEC_PUSH(&line->unless, excuse);
    }
    return expectation_line(line);
}

static Sym sentence(const Path *path, size_t len, const char *rest)
{
    return sym_format("%s, %s", sym_name(walk_opening(&(Path){path->at, .len = len})), rest);
}

void suspicion_report(struct suspicion *suspicion, size_t cause, Findings *findings,
                      const char *format, ...)
{
    AUTO_FREE char *rest = XASPRINTF_ARGS(format);
    struct check_result *result = &suspicion->result;
    struct finding finding = {.text = sentence(&result->path, cause, rest),
                              .guard = make_guard(suspicion),
                              .trace = checker_trace(result),
                              .cause = cause};
    finding.path = result->path;
    result->path = (Path){0};
    VEC_PUSH(findings, finding);
}

void suspicion_report_at(const struct walk *walk, uint32_t state, const SymVec *inputs,
                         const char *rest_of_sentence, Findings *findings)
{
    struct check_result way = {.path = walk_path(walk, state)};
    struct finding finding = {.text = sentence(&way.path, way.path.len, rest_of_sentence),
                              .trace = checker_trace(&way),
                              .path = way.path,
                              .cause = way.path.len};
    VEC_FOREACH (input, inputs)
        VEC_PUSH(&finding.trace, *input);
    VEC_PUSH(findings, finding);
}
