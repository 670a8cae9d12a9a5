#include "format/finding_text.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "format/prose.h"
#include "model/overview.h"

Findings finding_text_broken(const struct typestate *typestate)
{
    Findings findings = {0};
    VEC_FOREACH (verdict, &typestate->expectations)
        if (overview_is_broken(verdict))
            VEC_PUSH(&findings, (struct finding){verdict->kind, verdict->text, verdict->detail,
                                                 .trace = symvec_copy(&verdict->trace)});
    return findings;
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

StrVec finding_text_lines(const struct finding *finding, const char *query)
{
    StrVec lines = {0};
    struct strbuf command = {0};
    prose_addf(&command, "%s", query);
    VEC_FOREACH (input, &finding->trace)
        add_word(&command, *input);
    strvec_take(&lines, strbuf_take(&command));
    AUTO_FREE char *detail = text_clean_lines(sym_name(finding->detail));
    for (char *rest = detail, *line; (line = strsep(&rest, "\n"));)
        if (*line)
            strvec_push(&lines, line);
    if (finding->guard)
        strvec_take(&lines,
                    text_clean(sym_name(sym_format("Guard: %s", sym_name(finding->guard)))));
    return lines;
}

void finding_text_list(struct strbuf *out, const char *title, Findings findings,
                       const char *purpose)
{
    CLEANUP(strbuf_free) struct strbuf query = {0};
    strbuf_add(&query, purpose ? "callstar query" : "query");
    if (purpose)
        words_append(&query, purpose);
    strbuf_add(out, findings.len ? title : "");
    VEC_FOREACH (finding, &findings) {
        prose_linef(out, "  - %s", sym_name(finding->text));
        CLEANUP(strvec_free) StrVec lines = finding_text_lines(finding, query.at);
        VEC_FOREACH (line, &lines)
            strbuf_addf(out, "      %s\n", *line);
    }
    findings_free(&findings);
}

void finding_text_verdicts(struct strbuf *out, const struct typestate *typestate,
                           const char *purpose)
{
    finding_text_list(out, "Broken:\n", finding_text_broken(typestate), purpose);
    VEC_FOREACH (verdict, &typestate->expectations)
        if (!overview_is_broken(verdict))
            prose_linef(out, "Holds: %s. %s", sym_name(verdict->text), sym_name(verdict->detail));
    strbuf_add(out, typestate->expectations.len ? "\n" : "");
}
