#include "scaffold/outline.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/strbuf.h"
#include "base/text.h"
#include "base/xalloc.h"
#include "scaffold/verbs.h"

static const char *const roles[] = {"way", "action", "accessor", "getter", "listener", "function"};

static void split(const char *text, const char *separator, StrVec *parts)
{
    AUTO_FREE char *copy = xstrdup(text);
    for (char *rest = *copy ? copy : NULL; rest;)
        strvec_push(parts, strsep(&rest, separator));
}

static void add_candidate(struct harness_outline *outline, char *const *fields)
{
    struct candidate candidate = {
        sym_intern(fields[1]), sym_intern(fields[2]), ROLE_ACTION, {0}, xstrdup(fields[5])};
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (strcmp(fields[3], roles[i]) == 0)
            candidate.role = (enum candidate_role)i;
    CLEANUP(strvec_free) StrVec callbacks = {0};
    split(fields[4], " ", &callbacks);
    VEC_FOREACH (callback, &callbacks)
        symvec_add(&candidate.callbacks, sym_intern(*callback));
    VEC_PUSH(&outline->candidates, candidate);
}

static void put_plain_verbs_first(struct harness_outline *outline)
{
    struct candidate *all = outline->candidates.at;
    for (size_t i = 0, first = 0; i < outline->candidates.len; i++) {
        struct candidate candidate = all[i];
        if (candidate.role != ROLE_ACTION || !verbs_is_plain(candidate.method))
            continue;
        memmove(&all[first + 1], &all[first], (i - first) * sizeof *all);
        all[first++] = candidate;
    }
}

bool outline_parse(struct harness_outline *outline, const char *text, struct error *error)
{
    CLEANUP(strvec_free) StrVec records = {0};
    CLEANUP(strbuf_free) struct strbuf problem = {0};
    split(text, "\n", &records);
    VEC_FOREACH (record, &records) {
        CLEANUP(strvec_free) StrVec fields = {0};
        split(*record, "\t", &fields);
        if (fields.len >= 6 && strcmp(fields.at[0], "candidate") == 0) {
            add_candidate(outline, fields.at);
        } else if (fields.len == 3 && strcmp(fields.at[0], "skip") == 0) {
            strvec_push(&outline->skipped, fields.at[1]);
            strvec_push(&outline->skip_reasons, fields.at[2]);
        } else if (fields.len >= 3 && strcmp(fields.at[0], "line") == 0) {
            struct outline_line line = {.text =
                                            xstrdup(strchr(*record + strlen("line\t"), '\t') + 1)};
            split(fields.at[1], " ", &line.conditions);
            VEC_PUSH(&outline->lines, line);
        } else if (text_starts_with(*record, "problem\t")) {
            strbuf_join(&problem, "\n", *record + strlen("problem\t"));
        }
        outline->wants_android |= strcmp(*record, "android") == 0;
    }
    put_plain_verbs_first(outline);
    return !problem.len || error_set(error, STATUS_USAGE, "%s", problem.at);
}

void outline_free(struct harness_outline *outline)
{
    VEC_FOREACH (candidate, &outline->candidates) {
        VEC_FREE(&candidate->callbacks);
        free(candidate->call);
    }
    VEC_FOREACH (line, &outline->lines) {
        strvec_free(&line->conditions);
        free(line->text);
    }
    VEC_FREE(&outline->candidates);
    VEC_FREE(&outline->lines);
    strvec_free(&outline->skipped);
    strvec_free(&outline->skip_reasons);
    outline->wants_android = false;
}

static size_t word_length(const char *text)
{
    size_t len = 0;
    while (isalnum((unsigned char)text[len]) || text[len] == '_' || text[len] & 0x80)
        len++;
    return len;
}

/* A dotted name mentions its first word, and its first two. What is in double quotes is no name. */
static void note_words(const char *text, SymVec *words)
{
    bool quoted = false;
    for (const char *at = text; *at; at += MAX(word_length(at), (size_t)1)) {
        size_t len = word_length(at);
        quoted ^= *at == '"';
        if (!len || quoted || (at > text && at[-1] == '.'))
            continue;
        symvec_add(words, sym_intern_n(at, len));
        if (at[len] == '.')
            symvec_add(words, sym_intern_n(at, len + 1 + word_length(at + len + 1)));
    }
}

static bool holds(const char *condition, const struct outline_cut *cut, const SymVec *words)
{
    const char *equals = strchr(condition, '=');
    Sym name = sym_intern(equals ? equals + 1 : "");
    if (text_starts_with(condition, "used="))
        return symvec_find(words, name) >= 0;
    if (text_starts_with(condition, "came="))
        return !cut->callbacks || symvec_find(cut->callbacks, name) >= 0;
    return (!text_starts_with(condition, "setup=") && symvec_find(cut->callins, name) >= 0) ||
           (!text_starts_with(condition, "callin=") && symvec_find(cut->setup, name) >= 0);
}

/* A line that is kept may mention a word that calls for more lines. */
static bool *choose_lines(const struct harness_outline *outline, const struct outline_cut *cut)
{
    bool *kept = xcalloc(outline->lines.len + 1, sizeof *kept);
    SymVec words = {0};
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < outline->lines.len; i++) {
            bool joins = !kept[i];
            VEC_FOREACH (condition, &outline->lines.at[i].conditions)
                joins = joins && holds(*condition, cut, &words);
            if (joins) {
                note_words(outline->lines.at[i].text, &words);
                kept[i] = grew = true;
            }
        }
    }
    VEC_FREE(&words);
    return kept;
}

static void add_quoted(struct strbuf *out, const char *text)
{
    strbuf_addc(out, '"');
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || strchr("\"\\", *text))
            strbuf_addf(out, "\\x%02x", (unsigned)*text);
        else
            strbuf_addc(out, *text);
    strbuf_addc(out, '"');
}

static void add_line(struct strbuf *out, const char *text, const struct outline_cut *cut)
{
    while (*text) {
        if (text_starts_with(text, "@HERE@")) {
            add_quoted(out, cut->here);
        } else if (text_starts_with(text, "@CALLBACKS@")) {
            for (size_t i = 0; cut->declared && i < cut->declared->len; i++) {
                strbuf_add(out, i ? ", " : "");
                add_quoted(out, sym_name(cut->declared->at[i]));
            }
        } else {
            strbuf_addc(out, *text++);
            continue;
        }
        text = strchr(text + 1, '@') + 1;
    }
    strbuf_addc(out, '\n');
}

char *outline_render(const struct harness_outline *outline, const struct outline_cut *cut)
{
    bool *kept = choose_lines(outline, cut);
    struct strbuf out = {0};
    for (size_t i = 0; i < outline->lines.len; i++)
        if (kept[i])
            add_line(&out, outline->lines.at[i].text, cut);
    free(kept);
    return strbuf_take(&out);
}

/* An agent names the end of a promise after its callin, so a name may go on with an underscore. */
char *outline_rename(const struct harness_outline *outline, const char *text)
{
    struct strbuf out = {0};
    while (*text) {
        size_t len = word_length(text), taken = 0;
        VEC_FOREACH (candidate, &outline->candidates) {
            const char *name = sym_name(candidate->name);
            if (!taken && candidate->name != candidate->method && text_starts_with(text, name) &&
                (len == strlen(name) || text[strlen(name)] == '_')) {
                strbuf_add(&out, sym_name(candidate->method));
                taken = strlen(name);
            }
        }
        len = MAX(len, (size_t)1);
        strbuf_addn(&out, text + taken, len - taken);
        text += len;
    }
    return strbuf_take(&out);
}
