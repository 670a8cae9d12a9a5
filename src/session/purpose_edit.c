#include "session/purpose_edit.h"

#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"
#include "purpose/source.h"

/* VERB_COUNT if there is none. A state bound is a bound. */
static enum verb setting_of(const char *line)
{
    AUTO_FREE char *word = xstrndup(line, strcspn(line, " "));
    CLEANUP(error_clear) struct error unknown = {0};
    enum verb verb;
    if (!command_find(word, false, &verb, &unknown))
        verb = VERB_COUNT;
    return verb == VERB_STATES ? VERB_BOUND : verb;
}

static bool add_override(struct purpose *purpose, const char *line, const Refinements *refinements,
                         struct error *error)
{
    enum verb verb = setting_of(line);
    VEC_FOREACH (refinement, refinements)
        if (!refinement->removed && verb != VERB_LINK && setting_of(refinement->line) == verb)
            return true;
    AUTO_FREE char *where =
        verb == VERB_JOBS ? xstrdup("-j") : xasprintf("--%.*s", (int)strcspn(line, " "), line);
    return purpose_add(purpose, line, where, error);
}

static bool add_links(const struct workspace *workspace, struct purpose *purpose, const char *name,
                      struct error *error)
{
    VEC_FOREACH (line, &workspace->options.overrides) {
        if (setting_of(*line) == VERB_LINK) {
            purpose_drop_links(purpose);
            return true;
        }
    }
    if (workspace->location.model) {
        CLEANUP(strbuf_free) struct strbuf line = {0};
        strbuf_add(&line, "link model");
        words_append(&line, paths_base(workspace->location.model));
        return purpose_add(purpose, line.at, name, error);
    }
    VEC_FOREACH (line, &purpose->lines)
        if (line->verb == VERB_LINK)
            return true;
    return error_set(
        error, STATUS_USAGE,
        "%s: no line says how to reach a harness; add one such as `link exec ./harness`", name);
}

struct purpose *purpose_edit_purpose(const struct workspace *workspace, const struct strbuf *source,
                                     const Refinements *refinements, struct error *error)
{
    const struct location *location = &workspace->location;
    AUTO_FREE char *name =
        location->model ? xstrdup(location->name) : paths_join(location->shown, "purpose.conf");
    struct purpose *purpose = source_parse(source, name, error);
    bool ok = purpose && add_links(workspace, purpose, name, error);
    VEC_FOREACH (line, &workspace->options.overrides)
        ok = ok && add_override(purpose, *line, refinements, error);
    if (ok && workspace_imply_inline(workspace, purpose, error))
        return purpose;
    purpose_free(purpose);
    return NULL;
}

/* Adding a line that this session removed, or the reverse, cancels out. */
static void note_change(Refinements *refinements, const char *line, const char *why, bool removed)
{
    VEC_FOREACH (earlier, refinements) {
        if (earlier->removed != removed && strcmp(earlier->line, line) == 0) {
            free(earlier->line);
            free(earlier->why);
            memmove(earlier, earlier + 1,
                    (size_t)(&VEC_LAST(refinements) - earlier) * sizeof *earlier);
            refinements->len--;
            return;
        }
    }
    VEC_PUSH(refinements, (struct refinement){xstrdup(line), why ? xstrdup(why) : NULL, removed});
}

/* Takes the one name of `typed` out of the `ignore` line that has it among others, if any does. */
static bool stop_ignoring(struct purpose_edit *edit, const struct purpose *now,
                          const struct line *typed, const char *why)
{
    if (typed->verb != VERB_IGNORE || typed->names.len != 1)
        return false;
    VEC_FOREACH (line, &now->lines) {
        if (line->verb != VERB_IGNORE || !line->number ||
            symvec_find(&line->names, typed->names.at[0]) < 0)
            continue;
        CLEANUP(strbuf_free) struct strbuf rest = {0};
        strbuf_add(&rest, "ignore");
        VEC_FOREACH (name, &line->names)
            if (*name != typed->names.at[0])
                words_append(&rest, sym_name(*name));
        source_replace(&edit->source, line->number, rest.at);
        note_change(&edit->refinements, line->text, why, true);
        note_change(&edit->refinements, rest.at, why, false);
        return true;
    }
    return false;
}

static bool edit_line(struct purpose_edit *edit, const struct workspace *workspace,
                      const char *command, const char *why, bool removing, struct error *error)
{
    struct purpose *typed = purpose_new();
    struct purpose *now = purpose_edit_purpose(workspace, &edit->source, &edit->refinements, error);
    bool ok = now && purpose_add(typed, command, "", error);
    if (ok && (!typed->lines.len || strpbrk(command, "\r\n")))
        ok = error_set(error, STATUS_USAGE, "this is not one line of a purpose");
    const struct line *line = ok ? typed->lines.at : NULL;
    const struct line *old = ok ? purpose_find(now, line->text) : NULL;
    bool shortened = ok && removing && !old && stop_ignoring(edit, now, line, why);
    if (ok && removing && !shortened && !(old && old->number))
        ok = error_set(error, STATUS_USAGE, "the purpose has no line `%s`", line->text);
    if (ok && !removing && old && purpose_shapes(old) && old->verb != VERB_TOLERATE &&
        old->verb != VERB_CONFIDENCE && !purpose_is_superseded(now, old))
        ok = error_set(error, STATUS_USAGE, "the purpose has this line already, at %s", old->where);
    if (ok && !shortened) {
        if (removing)
            source_remove(&edit->source, old->number);
        else
            source_append(&edit->source, line->text);
        note_change(&edit->refinements, line->text, why, removing);
    }
    purpose_free(typed);
    purpose_free(now);
    return ok;
}

static bool find_runs(struct purpose_edit *edit, const struct workspace *workspace,
                      const char *range, struct error *error)
{
    const struct run_store *run_store = &workspace->run_store;
    const char *dash = strchr(range, '-');
    AUTO_FREE char *start = xstrndup(range, strcspn(range, "-"));
    uint64_t first = 0, last = 0;
    size_t from = SIZE_MAX, to = SIZE_MAX;
    if (text_to_count(start, UINT32_MAX, &first) &&
        text_to_count(dash ? dash + 1 : start, UINT32_MAX, &last)) {
        from = run_store_find(run_store, (uint32_t)first);
        to = run_store_find(run_store, (uint32_t)last);
    }
    if (to == SIZE_MAX || from > to)
        return error_set(error, STATUS_USAGE,
                         "there is no run `%s`; write `discard RUN` with its number, or "
                         "`discard FIRST-LAST`",
                         range);
    for (size_t index = from; index <= to; index++)
        if (!run_store->discarded.at[index])
            VEC_PUSH(&edit->discarded, index);
    return edit->discarded.len ||
           error_set(error, STATUS_USAGE, "run %s is set aside already", range);
}

/* The new lines are checked as typed ones, which have no line number to show in an error. */
static bool check_names(struct purpose_edit *edit, const struct workspace *workspace, size_t added,
                        struct error *error)
{
    for (size_t i = edit->purpose->lines.len; added && i--;) {
        struct line *line = &edit->purpose->lines.at[i];
        if (line->number) {
            line->where[0] = '\0';
            added--;
        }
    }
    if (workspace->alphabet)
        edit->alphabet = workspace_alphabet(workspace, edit->purpose, error);
    return edit->alphabet || !workspace->alphabet;
}

bool purpose_edit_make(struct purpose_edit *edit, const struct workspace *workspace,
                       const struct strbuf *source, const StrVec *commands, const char *why,
                       struct error *error)
{
    *edit = (struct purpose_edit){.refinements = refinements_copy(&workspace->refinements)};
    strbuf_addn(&edit->source, source->at, source->len);
    size_t added = 0;
    VEC_FOREACH (command, commands) {
        bool ok;
        if (text_starts_with(*command, "discard ")) {
            ok = find_runs(edit, workspace, *command + strlen("discard "), error);
        } else if (text_starts_with(*command, "undo ")) {
            ok = edit_line(edit, workspace, *command + strlen("undo "), why, true, error);
        } else {
            ok = edit_line(edit, workspace, *command, why, false, error);
            added++;
        }
        if (!ok)
            return false;
    }
    edit->purpose = purpose_edit_purpose(workspace, &edit->source, &edit->refinements, error);
    return edit->purpose && check_names(edit, workspace, added, error);
}

void purpose_edit_free(struct purpose_edit *edit)
{
    alphabet_free(edit->alphabet);
    purpose_free(edit->purpose);
    refinements_free(&edit->refinements);
    strbuf_free(&edit->source);
    VEC_FREE(&edit->discarded);
}
