#include "session/scope.h"

#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/textfile.h"
#include "base/words.h"
#include "purpose/catalogue.h"
#include "purpose/source.h"
#include "session/purpose_edit.h"

bool scope_has_effect(const Scope *scope, const struct scope_line *line)
{
    VEC_FOREACH (other, scope)
        if (other != line && scope_leaves_out(other) && other->callin == line->callin)
            return false;
    return true;
}

Scope scope_copy(const Scope *scope)
{
    Scope copy = {0};
    VEC_FOREACH (line, scope)
        VEC_PUSH(&copy, *line);
    return copy;
}

void scope_remove(Scope *scope, size_t at)
{
    memmove(scope->at + at, scope->at + at + 1, (--scope->len - at) * sizeof *scope->at);
}

static Sym quoted(const Sym *names, size_t len)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    for (size_t i = 0; i < len; i++)
        words_append(&text, sym_name(names[i]));
    return sym_intern(text.at);
}

/* One open request of the callin, if the harness has said which callbacks end one. */
static void add_pending(struct workspace *workspace, Sym callin, Scope *scope)
{
    SymVec names = {0};
    bool can_count = true;
    VEC_PUSH(&names, callin);
    VEC_PUSH(&names, sym_intern("until"));
    VEC_FOREACH (input, &workspace->alphabet->inputs) {
        const struct sighting *seen = seen_find(&workspace->run_store.seen, input->step, false);
        if (input->name != callin || !seen)
            continue;
        can_count &= !input->counters && !input->neutral;
        VEC_FOREACH (end, &seen->ends) {
            struct output output = outputs_apply(&workspace->alphabet->outputs, *end, "");
            can_count &= !output.ignored;
            symvec_add(&names, output.name);
        }
    }
    if (can_count && names.len > 2)
        VEC_PUSH(scope, (struct scope_line){VERB_PENDING, 1, callin,
                                            .names = quoted(names.at, names.len)});
    VEC_FREE(&names);
}

void scope_make_first(struct workspace *workspace, Scope *first, Scope *none)
{
    if (workspace->signature.tells_inline && !workspace->purpose->has_inline)
        VEC_PUSH(first, (struct scope_line){.verb = VERB_INLINE});
    if (!workspace->signature.synchronous && !workspace->purpose->limits_overlap)
        VEC_PUSH(first, (struct scope_line){.verb = VERB_OVERLAP});
    AUTO_VEC SymVec callins = symvec_copy(&workspace->options.widening.ranked);
    VEC_FOREACH (input, &workspace->alphabet->inputs)
        if (!input->ignored)
            symvec_add(&callins, input->name);
    VEC_FOREACH (callin, &callins) {
        add_pending(workspace, *callin, first);
        VEC_PUSH(none, (struct scope_line){VERB_LIMIT, 0, *callin, .names = quoted(callin, 1)});
    }
    VEC_FOREACH (line, first)
        VEC_PUSH(none, *line);
}

void scope_set_bound(Scope *scope, uint32_t bound)
{
    for (size_t at = scope->len; at--;)
        if (scope->at[at].verb == VERB_BOUND)
            scope_remove(scope, at);
    if (bound)
        VEC_PUSH(scope, (struct scope_line){.verb = VERB_BOUND, .most = bound});
}

bool scope_parse(const char *command, struct scope_line *line)
{
    struct purpose *parsed = purpose_new();
    CLEANUP(error_clear) struct error error = {0};
    const struct line *it = purpose_add(parsed, command, "", &error) ? parsed->lines.at : NULL;
    bool counts = it && (it->verb == VERB_PENDING || it->verb == VERB_LIMIT);
    if (counts) {
        AUTO_FREE char *names = words_join(&it->words, 1);
        *line =
            (struct scope_line){it->verb, it->amount, it->names.at[0], .names = sym_intern(names)};
    }
    purpose_free(parsed);
    return counts;
}

static bool is_marked(const struct workspace *workspace, const struct line *line)
{
    CLEANUP(error_clear) struct error error = {0};
    const struct strbuf *source = &workspace->source;
    AUTO_FREE char *text = textfile_decode("", strbuf_text(source), source->len, &error);
    if (!text || !line->number)
        return false;
    char *start = text;
    for (size_t number = 1; number < line->number; number++)
        start += strcspn(start, "\n") + 1;
    start[strcspn(start, "\n")] = '\0';
    return strstr(start, SCOPE_MARK);
}

static bool is_set_by_user(const struct workspace *workspace)
{
    VEC_FOREACH (line, &workspace->purpose->lines)
        if ((line->verb == VERB_INLINE || scope_restricts(line->verb)) &&
            !is_marked(workspace, line))
            return true;
    return false;
}

bool scope_is_for_us_to_choose(const struct workspace *workspace)
{
    const struct location *location = &workspace->location;
    AUTO_FREE char *saved = paths_join(location->folder, "typestate.dot");
    bool is_bundled = false;
    Catalogue catalogue = catalogue_list();
    VEC_FOREACH (entry, &catalogue)
        is_bundled |= strcmp(entry->name, location->name) == 0 &&
                      strcmp(entry->group, CATALOGUE_OWN_GROUP) != 0;
    catalogue_free(&catalogue);
    return workspace->signature.tells_inline && !location->model && !is_bundled &&
           !file_exists(saved) && !is_set_by_user(workspace);
}

const char *scope_obstacle_text(enum obstacle obstacle)
{
    static const char *const texts[] = {
        [OBSTACLE_NOT_TRIED] = "was not tried",
        [OBSTACLE_NO_TIME_LEFT] = "was not tried, for lack of time",
        [OBSTACLE_TIME] = "makes learning too slow",
        [OBSTACLE_STATES] = "makes too many states",
        [OBSTACLE_COUNTING] = "makes the class count without end",
        [OBSTACLE_CONFLICT] = "makes the same inputs give different answers",
        [OBSTACLE_FAULT] = "makes the harness fail",
    };
    return texts[obstacle];
}

char *scope_first_outside(const struct scope_line *line)
{
    static const char *const ordinals[] = {"a", "a second", "a third"};
    const char *ordinal = line->most < COUNT_OF(ordinals) ? ordinals[line->most] : "a further";
    if (line->verb == VERB_OVERLAP)
        return xasprintf("%s call while a callback is due", ordinal);
    if (line->verb == VERB_PENDING)
        return xasprintf("%s open request of %s", ordinal, sym_name(line->callin));
    return xasprintf("%s call of %s", ordinal, sym_name(line->callin));
}

static char *reason_of(const struct scope_line *line)
{
    if (line->verb == VERB_INLINE)
        return xstrdup("no client can act between a call and the callbacks inside it.");
    if (line->verb == VERB_BOUND)
        return xstrdup("it takes so many inputs to tell two of the states apart.");
    AUTO_FREE char *outside = scope_first_outside(line);
    if (line->most >= SCOPE_HIGHEST_NUMBER && !line->is_needed)
        return xasprintf("dropping this line %s.", scope_obstacle_text(line->obstacle));
    if (line->obstacle == OBSTACLE_NOT_TRIED && line->is_needed)
        return xstrdup("learning did not come to an end without this line.");
    return xasprintf("%s %s.", outside, scope_obstacle_text(line->obstacle));
}

static char *command_of_line(const struct scope_line *line)
{
    const char *verb = command_of(line->verb)->name;
    if (line->verb == VERB_INLINE)
        return xstrdup(verb);
    if (!line->names)
        return xasprintf("%s %u", verb, line->most);
    return xasprintf("%s %u %s", verb, line->most, sym_name(line->names));
}

/* Makes one change to the session's purpose. A new line gets `why` as its comment, after `mark`. */
static bool change(struct refiner *refiner, const char *command, const char *why, const char *mark,
                   struct error *error)
{
    const struct workspace *workspace = refiner->workspace;
    CLEANUP(strvec_free) StrVec commands = {0};
    CLEANUP(purpose_edit_free) struct purpose_edit edit = {0};
    strvec_push(&commands, command);
    if (!purpose_edit_make(&edit, workspace, &workspace->source, &commands, why, error))
        return false;
    const struct line *added = why ? purpose_find(edit.purpose, command) : NULL;
    if (added) {
        AUTO_FREE char *comment = text_clean(why);
        AUTO_FREE char *text = xasprintf("%s  %s%s", command, mark, comment);
        source_replace(&edit.source, added->number, text);
    }
    return refine_install(refiner, &edit.source, &edit.refinements, false, error);
}

static bool remove_marked(struct refiner *refiner, struct error *error)
{
    CLEANUP(strvec_free) StrVec commands = {0};
    VEC_FOREACH (line, &refiner->workspace->purpose->lines)
        if (is_marked(refiner->workspace, line))
            strvec_take(&commands, xasprintf("undo %s", line->text));
    VEC_FOREACH (command, &commands)
        if (!change(refiner, *command, NULL, NULL, error))
            return false;
    return true;
}

/* The callins that are left out share one line, since a purpose can have only so many limits. */
static bool add_lines(struct refiner *refiner, const Scope *scope, struct error *error)
{
    CLEANUP(strbuf_free) struct strbuf left_out = {0};
    CLEANUP(strbuf_free) struct strbuf reasons = {0};
    VEC_FOREACH (line, scope) {
        AUTO_FREE char *command = command_of_line(line), *why = reason_of(line);
        if (scope_leaves_out(line)) {
            strbuf_join(&left_out, " ", left_out.len ? sym_name(line->names) : command);
            why[strlen(why) - 1] = '\0';
            strbuf_join(&reasons, "; ", why);
        } else if (scope_has_effect(scope, line) &&
                   !change(refiner, command, why, SCOPE_MARK, error)) {
            return false;
        }
    }
    strbuf_addc(&reasons, '.');
    return !left_out.len || change(refiner, left_out.at, reasons.at, SCOPE_MARK, error);
}

bool scope_install(struct refiner *refiner, const Scope *scope, const Refinements *more,
                   const Refinements *written, bool write, struct error *error)
{
    const struct workspace *workspace = refiner->workspace;
    CLEANUP(strbuf_free) struct strbuf before = {0};
    bool ok = refine_read_source(refiner, &before, error) &&
              refine_install(refiner, &before, written, false, error) &&
              remove_marked(refiner, error);
    VEC_FOREACH (each, more)
        ok = ok && change(refiner, each->line, each->why, "# ", error);
    if (!ok || !add_lines(refiner, scope, error))
        return false;
    CLEANUP(strbuf_free) struct strbuf after = {0};
    strbuf_addn(&after, workspace->source.at, workspace->source.len);
    bool differs = after.len != before.len || memcmp(after.at, before.at, after.len) != 0;
    return !write || !differs ||
           refine_install(refiner, &after, &workspace->refinements, true, error);
}

char *scope_describe(const Scope *scope)
{
    CLEANUP(strbuf_free) struct strbuf outside = {0};
    AUTO_FREE char *next = NULL;
    VEC_FOREACH (line, scope) {
        if (!scope_restricts(line->verb) || !scope_has_effect(scope, line))
            continue;
        AUTO_FREE char *what = scope_first_outside(line);
        strbuf_join(&outside, "; ", what);
        if (!next && (line->obstacle == OBSTACLE_TIME || line->obstacle == OBSTACLE_NO_TIME_LEFT))
            next = xstrdup(what);
    }
    if (!outside.len)
        return xstrdup("No order of calls had to be left out to learn this in time.");
    if (next)
        return xasprintf("This result leaves out %s. More time would go to %s.", outside.at, next);
    return xasprintf("This result leaves out %s. More time would not widen it; the purpose has "
                     "the reasons.",
                     outside.at);
}
