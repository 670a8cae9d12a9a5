#include "format/explain.h"

#include <ctype.h>
#include <string.h>

#include "format/prose.h"

void explain_finding(struct strbuf *out, const struct finding *finding)
{
    prose_addf(out, "%s", sym_name(finding->text));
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
    VEC_FOREACH (input, &finding->trace)
        add_word(out, *input);
}

const char *explain_finding_kind(const struct finding *finding)
{
    return sym_name(finding->kind);
}

SymVec explain_finding_trace(const struct finding *finding)
{
    return symvec_copy(&finding->trace);
}
