#include "session/saved_check.h"

#include <string.h>

#include "session/confirm.h"

static Sym family_of(Sym name)
{
    return sym_intern_n(sym_name(name), strcspn(sym_name(name), "/"));
}

static bool has_family(const SymVec *names, Sym family)
{
    VEC_FOREACH (name, names)
        if (family_of(*name) == family)
            return true;
    return false;
}

static bool was_saved_with(const struct typestate *saved, const struct line *line)
{
    VEC_FOREACH (text, &saved->guarantee.lines)
        if (strcmp(*text, line->text) == 0)
            return true;
    return false;
}

/* The purpose is applied as if the harness declared nothing, to see which names it takes for
 * callbacks. */
void saved_check_declare(struct workspace *workspace)
{
    struct signature undeclared = workspace->signature;
    const struct saved_check *check = workspace->options.saved;
    if (!check || !undeclared.callbacks.len) /* A harness that declares none may send any. */
        return;
    undeclared.callbacks = (SymVec){0};
    CLEANUP(error_clear) struct error reported_later = {0};
    struct alphabet *alphabet = alphabet_new(workspace->purpose, &undeclared, &(struct seen){0},
                                             STRICTNESS_EARLY, &reported_later);
    AUTO_VEC SymVec callbacks = walk_callbacks(check->typestate);
    for (size_t i = 0; alphabet && i < alphabet->doubts.len; i++) {
        const struct doubt *doubt = &alphabet->doubts.at[i];
        if (!has_family(&check->typestate->callins, doubt->name) &&
            (has_family(&callbacks, doubt->name) || was_saved_with(check->typestate, doubt->line)))
            symvec_add(&workspace->signature.callbacks, doubt->name);
    }
    alphabet_free(alphabet);
}

/* Lists what the purpose names and the class no longer has. That is a change of the class, and no
 * error, unless the purpose has a line that the typestate was not saved with. */
static bool list_vanished(struct runner *runner, struct saved_check *check)
{
    const struct workspace *workspace = runner->workspace;
    const SymVec *declared = &pool_signature(runner->connection->pool)->callbacks;
    strvec_free(&check->vanished);
    VEC_FOREACH (name, &workspace->signature.callbacks)
        if (symvec_find(declared, *name) < 0 && !seen_find(&workspace->run_store.seen, *name, true))
            strvec_take(&check->vanished,
                        xasprintf("%s has vanished: the purpose names it, but the harness no "
                                  "longer declares or sends it.",
                                  sym_name(*name)));
    struct error *error = &runner->control->error;
    if (workspace_recheck(workspace, error))
        return true;
    VEC_FOREACH (line, &workspace->purpose->lines)
        if (purpose_shapes(line) && !purpose_is_superseded(workspace->purpose, line) &&
            !was_saved_with(check->typestate, line))
            return control_fail(runner->control);
    strvec_take(&check->vanished,
                xasprintf("Something that the purpose names has vanished: %s", error->message));
    error_clear(error);
    return true;
}

bool saved_check_confirm(struct runner *runner, const struct learner *learner,
                         const struct typestate *learned)
{
    struct saved_check *check = runner->workspace->options.saved;
    if (!check)
        return true;
    CLEANUP(compare_free)
    struct comparison comparison = {.side = {check->typestate, learned},
                                    .most = COMPARE_MOST_LISTED};
    compare_run(&comparison);
    VEC_FOREACH (difference, &comparison.differences)
        if (!confirm_difference(runner, learner, &comparison, difference))
            return false;
    return list_vanished(runner, check);
}
