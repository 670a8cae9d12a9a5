#include "session/repo/commit_message.h"

#include <string.h>

#include "base/words.h"
#include "format/prose.h"

enum {
    LONGEST_SUBJECT = 72
};

/* The commands of a text, each spelled in the one way that words_join() has. */
static SymVec commands_in(const char *text)
{
    SymVec commands = {0};
    for (const char *at = text; at && *at; at += *at == '\n') {
        size_t len = strcspn(at, "\n");
        AUTO_FREE char *line = xstrndup(at, len);
        CLEANUP(strvec_free) StrVec words = {0};
        words_split(line, &words, NULL);
        AUTO_FREE char *command = words_join(&words, 0);
        if (*command)
            VEC_PUSH(&commands, sym_intern(command));
        at += len;
    }
    return commands;
}

static SymVec commands_only_in(const char *text, const char *other)
{
    AUTO_VEC SymVec all = commands_in(text), others = commands_in(other);
    SymVec only = {0};
    VEC_FOREACH (command, &all)
        if (symvec_find(&others, *command) < 0)
            VEC_PUSH(&only, *command);
    return only;
}

static const struct refinement *refinement_for(const struct snapshot *snapshot, Sym command,
                                               bool removed)
{
    const struct refinement *found = NULL;
    VEC_FOREACH (refinement, &snapshot->refinements) {
        AUTO_VEC SymVec own = commands_in(refinement->line);
        if (refinement->removed == removed && symvec_find(&own, command) >= 0)
            found = refinement;
    }
    return found;
}

bool commit_message_has_refinement(const struct snapshot *snapshot, const char *before,
                                   const char *now)
{
    bool found = false;
    for (int removed = 0; removed < 2; removed++) {
        AUTO_VEC SymVec changed = commands_only_in(removed ? before : now, removed ? now : before);
        VEC_FOREACH (command, &changed)
            found |= refinement_for(snapshot, *command, removed) != NULL;
    }
    return found;
}

/* In a first commit every line is new, so only the session's own are named. */
static void add_changes(struct strbuf *subject, struct strbuf *body,
                        const struct snapshot *snapshot, const char *before, const char *now)
{
    for (int removed = 0; removed < 2; removed++) {
        AUTO_VEC SymVec changed = commands_only_in(removed ? before : now, removed ? now : before);
        VEC_FOREACH (command, &changed) {
            const struct refinement *refinement = refinement_for(snapshot, *command, removed);
            if (!before && !refinement)
                continue;
            prose_addf(subject, "%s%s%s", subject->len ? "; " : "", removed ? "take back " : "",
                       sym_name(*command));
            prose_addf(body, "%s: %s", removed ? "Removed" : "Added", sym_name(*command));
            if (refinement && refinement->why) {
                strbuf_add(body, "\n  ");
                prose_addf(body, "Why: %s", refinement->why);
            }
            strbuf_addc(body, '\n');
        }
    }
}

char *commit_message_compose(const struct snapshot *snapshot, const char *before, const char *now)
{
    struct strbuf message = {0};
    CLEANUP(strbuf_free) struct strbuf changes = {0}, body = {0};
    add_changes(&changes, &body, snapshot, before, now);
    const char *name = snapshot->location.name;
    const char *plain_verb = before ? "Update" : "Add";
    if (changes.len && changes.len + strlen(name) + strlen("Refine : ") <= LONGEST_SUBJECT)
        prose_addf(&message, "Refine %s: %s", name, changes.at);
    else
        prose_addf(&message, "%s %s", changes.len ? "Refine" : plain_verb, name);
    strbuf_addf(&message, "\n\n%s%s", strbuf_text(&body), body.len ? "\n" : "");
    if (snapshot->learned) {
        strbuf_add(&message, "The typestate has ");
        prose_size(&message, snapshot->learned);
        strbuf_add(&message, ".\n");
        prose_guarantee(&message, snapshot->learned, "\n");
        strbuf_addc(&message, '\n');
    } else {
        strbuf_add(&message, "Learning had not finished, so this commit has no new typestate.\n");
    }
    return strbuf_take(&message);
}
