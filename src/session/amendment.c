#include "session/amendment.h"

#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"
#include "purpose/source.h"

Refinements refinements_copy(const Refinements *refinements)
{
    Refinements copy = {0};
    VEC_FOREACH (it, refinements)
        VEC_PUSH(&copy, (struct refinement){xstrdup(it->line), it->why ? xstrdup(it->why) : NULL,
                                            it->removed});
    return copy;
}

void refinements_free(Refinements *refinements)
{
    VEC_FOREACH (refinement, refinements) {
        free(refinement->line);
        free(refinement->why);
    }
    VEC_FREE(refinements);
}

/* VERB_COUNT if there is none. A state bound is a bound. */
static enum verb setting_of(const char *line)
{
    char *word = xstrndup(line, strcspn(line, " "));
    struct error unknown = {0};
    enum verb verb;
    if (!command_find(word, false, &verb, &unknown))
        verb = VERB_COUNT;
    error_clear(&unknown);
    free(word);
    return verb == VERB_STATES ? VERB_BOUND : verb;
}

static bool add_override(struct purpose *purpose, const char *line, const Refinements *refinements,
                         struct error *error)
{
    enum verb verb = setting_of(line);
    VEC_FOREACH (refinement, refinements)
        if (!refinement->removed && verb != VERB_LINK && setting_of(refinement->line) == verb)
            return true;
    char *where =
        verb == VERB_JOBS ? xstrdup("-j") : xasprintf("--%.*s", (int)strcspn(line, " "), line);
    bool ok = purpose_add(purpose, line, where, error);
    free(where);
    return ok;
}

static bool add_links(const struct session *session, struct purpose *purpose, const char *name,
                      struct error *error)
{
    VEC_FOREACH (line, &session->options.overrides) {
        if (setting_of(*line) == VERB_LINK) {
            purpose_drop_links(purpose);
            return true;
        }
    }
    if (session->place.model) {
        struct strbuf line = {0};
        strbuf_add(&line, "link model");
        words_append(&line, paths_base(session->place.model));
        bool ok = purpose_add(purpose, line.at, name, error);
        strbuf_free(&line);
        return ok;
    }
    VEC_FOREACH (line, &purpose->lines)
        if (line->verb == VERB_LINK)
            return true;
    return error_set(
        error, STATUS_USAGE,
        "%s: no line says how to reach a harness; add one such as `link exec ./harness`", name);
}

struct purpose *amendment_purpose(const struct session *session, const struct strbuf *source,
                                  const Refinements *refinements, struct error *error)
{
    const struct place *place = &session->place;
    char *name = place->model ? xstrdup(place->name) : paths_join(place->shown, "purpose.conf");
    struct purpose *purpose = source_parse(source, name, error);
    bool ok = purpose && add_links(session, purpose, name, error);
    VEC_FOREACH (line, &session->options.overrides)
        ok = ok && add_override(purpose, *line, refinements, error);
    free(name);
    if (ok)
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

static bool edit(struct amendment *amendment, const struct session *session, const char *command,
                 const char *why, bool removing, struct error *error)
{
    struct purpose *typed = purpose_new();
    struct purpose *now =
        amendment_purpose(session, &amendment->source, &amendment->refinements, error);
    bool ok = now && purpose_add(typed, command, "", error);
    if (ok && (!typed->lines.len || strpbrk(command, "\r\n")))
        ok = error_set(error, STATUS_USAGE, "this is not one line of a purpose");
    const struct line *line = ok ? typed->lines.at : NULL;
    const struct line *old = ok ? purpose_find(now, line->text) : NULL;
    if (ok && removing && !(old && old->number))
        ok = error_set(error, STATUS_USAGE, "the purpose has no line `%s`", line->text);
    if (ok && !removing && old && purpose_shapes(old) && old->verb != VERB_TOLERATE &&
        old->verb != VERB_CONFIDENCE)
        ok = error_set(error, STATUS_USAGE, "the purpose has this line already, at %s", old->where);
    if (ok) {
        if (removing)
            source_remove(&amendment->source, old->number);
        else
            source_append(&amendment->source, line->text);
        note_change(&amendment->refinements, line->text, why, removing);
    }
    purpose_free(typed);
    purpose_free(now);
    return ok;
}

static bool find_run(struct amendment *amendment, const struct session *session, const char *number,
                     struct error *error)
{
    uint64_t id = 0;
    if (text_to_count(number, UINT32_MAX, &id))
        amendment->discarded = archive_find(&session->archive, (uint32_t)id);
    if (amendment->discarded == SIZE_MAX)
        return error_set(error, STATUS_USAGE,
                         "there is no run `%s`; write `discard RUN` with its number", number);
    return !session->archive.discarded.at[amendment->discarded] ||
           error_set(error, STATUS_USAGE, "run %s is set aside already", number);
}

/* The new lines are checked as typed ones, which have no place yet. */
static bool check_names(struct amendment *amendment, const struct session *session, size_t added,
                        struct error *error)
{
    for (size_t i = amendment->purpose->lines.len; added && i--;) {
        struct line *line = &amendment->purpose->lines.at[i];
        if (line->number) {
            line->where[0] = '\0';
            added--;
        }
    }
    if (session->alphabet)
        amendment->alphabet = alphabet_new(amendment->purpose, &session->signature,
                                           &session->archive.seen, RIGOUR_EARLY, error);
    return amendment->alphabet || !session->alphabet;
}

bool amendment_make(struct amendment *amendment, const struct session *session,
                    const struct strbuf *source, const StrVec *commands, const char *why,
                    struct error *error)
{
    *amendment = (struct amendment){.refinements = refinements_copy(&session->refinements),
                                    .discarded = SIZE_MAX};
    strbuf_addn(&amendment->source, source->at, source->len);
    size_t added = 0;
    VEC_FOREACH (command, commands) {
        bool ok;
        if (text_starts_with(*command, "discard ")) {
            ok = find_run(amendment, session, *command + strlen("discard "), error);
        } else if (text_starts_with(*command, "undo ")) {
            ok = edit(amendment, session, *command + strlen("undo "), why, true, error);
        } else {
            ok = edit(amendment, session, *command, why, false, error);
            added++;
        }
        if (!ok)
            return false;
    }
    amendment->purpose =
        amendment_purpose(session, &amendment->source, &amendment->refinements, error);
    return amendment->purpose && check_names(amendment, session, added, error);
}

void amendment_free(struct amendment *amendment)
{
    alphabet_free(amendment->alphabet);
    purpose_free(amendment->purpose);
    refinements_free(&amendment->refinements);
    strbuf_free(&amendment->source);
}
