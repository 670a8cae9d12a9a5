#include "format/explain.h"

#include <ctype.h>
#include <string.h>

#include "format/prose.h"

static void begin_sentence(struct strbuf *out, const Path *path)
{
    size_t start = out->len;
    prose_after(out, path);
    out->at[start] = (char)toupper((unsigned char)out->at[start]);
    strbuf_add(out, ", ");
}

static void add_lost(struct strbuf *out, const struct finding *finding)
{
    const char *input = sym_name(finding->input), *callback = sym_name(finding->callback);
    if (finding->until)
        prose_addf(out,
                   "%s is accepted but gets no callback until %s brings %s; at rest it brings %s.",
                   input, sym_name(finding->until), sym_name(finding->late), callback);
    else
        prose_addf(out, "%s is accepted but loses %s, the callback that it brings elsewhere.",
                   input, callback);
}

static void add_unfinished(struct strbuf *out, const struct finding *finding)
{
    prose_addf(out,
               "%s is accepted but brings no %s, with which it ends the object's life elsewhere",
               sym_name(finding->input), sym_name(finding->callback));
    if (finding->until)
        prose_addf(out, "; %s still brings %s", sym_name(finding->until), sym_name(finding->late));
    strbuf_addc(out, '.');
}

void explain_finding(struct strbuf *out, const struct finding *finding)
{
    if (finding->kind != FINDING_RUN)
        begin_sentence(out, &finding->path);
    switch (finding->kind) {
    case FINDING_LOST:
        add_lost(out, finding);
        break;
    case FINDING_UNFINISHED:
        add_unfinished(out, finding);
        break;
    case FINDING_DEAD:
        prose_addf(out, "%s leaves the object dead: no callback has come, and none ever will.",
                   sym_name(finding->input));
        break;
    case FINDING_CRASH:
        prose_list(out, &finding->crashes, "or");
        strbuf_add(out, " crashes the process.");
        break;
    case FINDING_TIME:
        strbuf_add(out, "time alone changes the state, with no callback to say so: `");
        for (size_t i = 1; i < finding->witness.len; i++)
            prose_addf(out, "%s%s", i > 1 ? " " : "", sym_name(finding->witness.at[i]));
        strbuf_add(out, "` goes differently once a timeout has passed.");
        break;
    case FINDING_RUN:
        prose_addf(out, "%s", sym_name(finding->text));
        break;
    }
}

void explain_finding_detail(struct strbuf *out, const struct finding *finding, const char *indent)
{
    const char *line = finding->detail ? sym_name(finding->detail) : "";
    for (size_t len; *line; line += len + (line[len] != '\0')) {
        len = strcspn(line, "\n");
        prose_addf(out, "%s%.*s", indent, (int)len, line);
        strbuf_addc(out, '\n');
    }
}

static void add_word(struct strbuf *out, Sym input)
{
    const char *word = sym_name(input);
    bool plain = true;
    for (const char *at = word; *at; at++)
        plain &= isalnum((unsigned char)*at) || strchr("_-+./:,@%=", *at) || *at & 0x80;
    strbuf_add(out, plain ? " " : " '");
    for (size_t len; *word; word += len + (word[len] != '\0')) {
        len = strcspn(word, "'");
        prose_addf(out, "%.*s%s", (int)len, word, word[len] ? "'\\''" : "");
    }
    strbuf_add(out, plain ? "" : "'");
}

void explain_replay(struct strbuf *out, const struct finding *finding)
{
    VEC_FOREACH (edge, &finding->path)
        add_word(out, walk_input(edge));
    VEC_FOREACH (input, &finding->witness)
        add_word(out, *input);
}

/* What the state does on the input: "is allowed", "is not allowed", "brings onDone". */
static void add_outcome(struct strbuf *out, const struct typestate *typestate, uint32_t state,
                        Sym input)
{
    const struct state *here = &typestate->states.at[state];
    SymVec answers = {0};
    bool named = false;
    VEC_FOREACH (edge, &here->edges) {
        if (walk_input(edge) != input)
            continue;
        Sym answer = edge->kind == EDGE_CALLBACK ? edge->symbol
                     : edge->inlined             ? edge_answer(edge)
                                                 : edge->result;
        named |= answer != SYM_NONE;
        VEC_PUSH(&answers, answer ? answer : sym_intern("nothing"));
    }
    if (named) {
        strbuf_add(out, input == SYM_WAIT ? "brings " : "gives ");
        prose_list(out, &answers, "or");
    } else if (symvec_find(&here->fails, input) >= 0 && !answers.len) {
        strbuf_add(out, "is not allowed where tried");
    } else if (symvec_find(&here->outside, input) >= 0 && !answers.len) {
        strbuf_add(out, "is outside the purpose");
    } else if (symvec_find(&here->crashes, input) >= 0 && !answers.len) {
        strbuf_add(out, "crashes");
    } else if (input == SYM_WAIT) {
        strbuf_add(out, "brings no callback");
    } else if (answers.len) {
        strbuf_add(out, "is allowed");
    } else if (symvec_find(&typestate->callins, input) < 0) {
        strbuf_add(out, "is no callin");
    } else {
        strbuf_add(out, "is not allowed");
    }
    VEC_FREE(&answers);
}

void explain_difference(struct strbuf *out, const struct comparison *comparison,
                        const struct difference *difference, const char *const names[2])
{
    begin_sentence(out, &difference->path);
    prose_addf(out, "%s ", sym_name(difference->input));
    for (int side = 0; side < 2; side++) {
        add_outcome(out, comparison->side[side], difference->state[side], difference->input);
        prose_addf(out, " in %s%s", names[side], side ? "." : ", but ");
    }
}

const char *explain_finding_kind(const struct finding *finding)
{
    static const char *const kinds[] = {[FINDING_LOST] = "lost-callback",
                                        [FINDING_UNFINISHED] = "unfinished",
                                        [FINDING_DEAD] = "dead",
                                        [FINDING_CRASH] = "crash",
                                        [FINDING_TIME] = "time"};
    return finding->kind == FINDING_RUN ? sym_name(finding->run_kind) : kinds[finding->kind];
}

SymVec explain_finding_trace(const struct finding *finding)
{
    SymVec trace = {0};
    VEC_FOREACH (edge, &finding->path)
        VEC_PUSH(&trace, walk_input(edge));
    VEC_FOREACH (input, &finding->witness)
        VEC_PUSH(&trace, *input);
    return trace;
}
