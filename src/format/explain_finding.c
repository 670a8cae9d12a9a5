#include "format/explain.h"

#include <ctype.h>
#include <string.h>

#include "format/prose.h"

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
        prose_after(out, &finding->path);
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
