#include "scaffold/inventory.h"

#include <ctype.h>
#include <string.h>

#include "base/caps.h"
#include "base/paths.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "base/textfile.h"

enum {
    MOST_CANDIDATES = 120 /* each costs a run, and a widget of Android has over a thousand */
};

static void split(const char *text, const char *separator, StrVec *parts)
{
    AUTO_FREE char *copy = xstrdup(text);
    for (char *rest = *copy ? copy : NULL; rest;)
        strvec_push(parts, strsep(&rest, separator));
}

static SymVec split_names(const char *text)
{
    CLEANUP(strvec_free) StrVec parts = {0};
    SymVec names = {0};
    split(text, " ", &parts);
    VEC_FOREACH (part, &parts)
        symvec_add(&names, sym_intern(*part));
    return names;
}

static void add_skipped(struct inventory *inventory, const char *method, const char *reason)
{
    strvec_push(&inventory->skipped, method);
    strvec_push(&inventory->skip_reasons, reason);
}

static void free_candidate(struct candidate *candidate)
{
    VEC_FREE(&candidate->callbacks);
    free(candidate->call);
}

static bool goes_before(const struct candidate *one, const struct candidate *other)
{
    return other->role != ROLE_WAY && (one->role == ROLE_WAY || one->promise > other->promise);
}

static void add_candidate(struct inventory *inventory, char *const *fields)
{
    struct candidate candidate = {.id = sym_intern(fields[1]),
                                  .method = sym_intern(fields[2]),
                                  .callbacks = split_names(fields[4]),
                                  .call = xstrdup(fields[5])};
    AUTO_VEC SymVec facts = split_names(fields[3]);
    candidate_classify(&candidate, &facts, inventory->words);
    size_t place = inventory->candidates.len;
    VEC_PUSH(&inventory->candidates, candidate);
    struct candidate *all = inventory->candidates.at;
    for (; place && goes_before(&candidate, &all[place - 1]); place--)
        all[place] = all[place - 1];
    all[place] = candidate;
}

/* Listeners and getters are kept wherever they stand, since they show what the others do. */
static void keep_most_promising(struct inventory *inventory)
{
    size_t kept = 0;
    VEC_FOREACH (candidate, &inventory->candidates) {
        if (kept < MOST_CANDIDATES ||
            (candidate->role != ROLE_ACTION && kept < MOST_CANDIDATES + MOST_CANDIDATES / 4)) {
            inventory->candidates.at[kept++] = *candidate;
            continue;
        }
        add_skipped(inventory, sym_name(candidate->method), "is one of too many");
        free_candidate(candidate);
    }
    inventory->candidates.len = kept;
}

bool inventory_parse(struct inventory *inventory, const char *text, struct error *error)
{
    AUTO_FREE char *path = paths_data(INVENTORY_WORDS);
    inventory->words = textfile_read(path, CAP_PURPOSE_BYTES, error);
    if (!inventory->words)
        return false;

    CLEANUP(strvec_free) StrVec records = {0};
    CLEANUP(strbuf_free) struct strbuf problem = {0};
    split(text, "\n", &records);
    VEC_FOREACH (record, &records) {
        CLEANUP(strvec_free) StrVec fields = {0};
        split(*record, "\t", &fields);
        if (fields.len >= 6 && strcmp(fields.at[0], "candidate") == 0) {
            add_candidate(inventory, fields.at);
        } else if (fields.len == 3 && strcmp(fields.at[0], "skip") == 0) {
            add_skipped(inventory, fields.at[1], fields.at[2]);
        } else if (fields.len >= 3 && strcmp(fields.at[0], "line") == 0) {
            struct inventory_line line = {
                .text = xstrdup(strchr(*record + strlen("line\t"), '\t') + 1)};
            split(fields.at[1], " ", &line.conditions);
            VEC_PUSH(&inventory->lines, line);
        } else if (fields.len == 2 && strcmp(fields.at[0], "split") == 0) {
            VEC_PUSH(&inventory->splits, sym_intern(fields.at[1]));
        } else if (fields.len && strcmp(fields.at[0], "kotlin") == 0) {
            inventory->wants_kotlin = true;
            inventory->uses_main_dispatcher = fields.len > 1;
        } else if (text_starts_with(*record, "problem\t")) {
            strbuf_join(&problem, "\n", *record + strlen("problem\t"));
        }
        inventory->wants_android |= strcmp(*record, "android") == 0;
        inventory->wants_java |= strcmp(*record, "java") == 0;
    }
    keep_most_promising(inventory);
    return !problem.len || error_set(error, STATUS_USAGE, "%s", problem.at);
}

void inventory_add_elapse(struct inventory *inventory)
{
    add_candidate(inventory, (char *[]){"candidate", "elapse", "elapse", "", "",
                                        "moves the clock to the next timer"});
}

void inventory_free(struct inventory *inventory)
{
    VEC_FOREACH (candidate, &inventory->candidates)
        free_candidate(candidate);
    VEC_FOREACH (line, &inventory->lines) {
        strvec_free(&line->conditions);
        free(line->text);
    }
    VEC_FREE(&inventory->candidates);
    VEC_FREE(&inventory->lines);
    VEC_FREE(&inventory->splits);
    strvec_free(&inventory->skipped);
    strvec_free(&inventory->skip_reasons);
    free(inventory->words);
    *inventory = (struct inventory){0};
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

/* The candidate that a condition is about, or NULL. */
static const struct candidate *find_candidate(const struct inventory *inventory,
                                              const char *condition)
{
    Sym id = sym_intern(condition + strcspn(condition, "=") + 1);
    VEC_FOREACH (candidate, &inventory->candidates)
        if (candidate->id == id)
            return candidate;
    return NULL;
}

static bool holds(const struct inventory *inventory, const char *condition,
                  const struct inventory_cut *cut, const SymVec *words)
{
    Sym name = sym_intern(condition + strcspn(condition, "=") + 1);
    if (text_starts_with(condition, "used="))
        return symvec_find(words, name) >= 0;
    if (text_starts_with(condition, "came="))
        return cut->is_for_trial || symvec_find(&cut->callbacks, name) >= 0;
    bool is_callin = cut->is_for_trial ? find_candidate(inventory, condition) != NULL
                                       : symvec_find(&cut->callins, name) >= 0;
    return (!text_starts_with(condition, "setup=") && is_callin) ||
           (!text_starts_with(condition, "callin=") && symvec_find(&cut->setup, name) >= 0);
}

/* A line that is kept may mention a word that calls for more lines. */
static bool *choose_lines(const struct inventory *inventory, const struct inventory_cut *cut)
{
    bool *kept = xcalloc(inventory->lines.len + 1, sizeof *kept);
    AUTO_VEC SymVec words = {0};
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < inventory->lines.len; i++) {
            bool joins = !kept[i];
            VEC_FOREACH (condition, &inventory->lines.at[i].conditions)
                joins = joins && holds(inventory, *condition, cut, &words);
            if (joins) {
                note_words(inventory->lines.at[i].text, &words);
                kept[i] = grew = true;
            }
        }
    }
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

static void add_line(struct strbuf *out, const char *text, Sym name,
                     const struct inventory_cut *cut)
{
    while (*text) {
        if (text_starts_with(text, "@NAME@")) {
            strbuf_add(out, sym_name(name));
        } else if (text_starts_with(text, "@HERE@")) {
            add_quoted(out, cut->here);
        } else if (text_starts_with(text, "@CALLBACKS@")) {
            for (size_t i = 0; i < cut->declared.len; i++) {
                strbuf_add(out, i ? ", " : "");
                add_quoted(out, sym_name(cut->declared.at[i]));
            }
        } else {
            strbuf_addc(out, *text++);
            continue;
        }
        text = strchr(text + 1, '@') + 1;
    }
    strbuf_addc(out, '\n');
}

/* A mark can quote the class. Java would read a backslash even in a comment. */
static void add_mark(struct strbuf *out, const char *comment, const char *line, Sym mark)
{
    AUTO_FREE char *text = text_clean(sym_name(mark));
    for (char *at = text; *at; at++)
        if (*at == '\\')
            *at = '/';
    strbuf_addf(out, "%.*s%s EDIT: %s\n", (int)strspn(line, " "), line, comment, text);
}

char *inventory_render(const struct inventory *inventory, const struct inventory_cut *cut)
{
    bool *kept = choose_lines(inventory, cut);
    struct strbuf out = {0};
    AUTO_VEC SymVec done = {0};
    VEC_FOREACH (line, &inventory->lines) {
        if (!kept[line - inventory->lines.at])
            continue;
        const struct candidate *own =
            line->conditions.len ? find_candidate(inventory, line->conditions.at[0]) : NULL;
        int mark = own && *line->text ? symvec_find(&cut->marked, own->id) : -1;
        if (mark >= 0 && symvec_add(&done, own->id))
            add_mark(&out, inventory->comment, line->text, cut->marks.at[mark]);
        Sym name = SYM_NONE;
        if (own)
            name = cut->is_for_trial ? own->id : own->method;
        add_line(&out, line->text, name, cut);
    }
    free(kept);
    return strbuf_take(&out);
}

void inventory_free_cut(struct inventory_cut *cut)
{
    VEC_FREE(&cut->callins);
    VEC_FREE(&cut->setup);
    VEC_FREE(&cut->callbacks);
    VEC_FREE(&cut->declared);
    VEC_FREE(&cut->marked);
    VEC_FREE(&cut->marks);
}
