#include "session/rare_branch.h"

/* One that has come only where a run no longer counts, such as after the timeout, is missing too.
 */
static bool has_come(const struct workspace *workspace, Sym callback, Sym name)
{
    const struct sighting *sighting = seen_find(&workspace->run_store.seen, callback, true);
    if (!sighting || sighting->inline_count)
        return sighting;
    VEC_FOREACH (node, &workspace->projection.tree.nodes)
        if (node->answer >= SYM_RESERVED && outputs_within(node->answer, name))
            return true;
    return false;
}

bool rare_branch_is_missing(const struct workspace *workspace)
{
    VEC_FOREACH (callback, &workspace->signature.callbacks) {
        struct output output = outputs_apply(&workspace->alphabet->outputs, *callback, "");
        if (!output.ignored && !output.error && !has_come(workspace, *callback, output.name))
            return true;
    }
    return false;
}

void rare_branch_remark(const struct workspace *workspace, StrVec *remarks)
{
    const struct alphabet *alphabet = workspace->alphabet;
    if (!alphabet->outcomes.len)
        return;
    struct strbuf text = {0};
    strbuf_addf(&text,
                "A branch of a choice counts as impossible after %u tries, which finds one that "
                "comes 1 time in %d with %g%% confidence.",
                alphabet->repeats, ALPHABET_RAREST_BRANCH, workspace->purpose->confidence / 100.0);
    VEC_FOREACH (outcome, &alphabet->outcomes) {
        uint32_t tries = projection_tries(&workspace->projection, outcome);
        if (tries > alphabet->repeats)
            strbuf_addf(&text, " %s has been rarer, so it gets %u.", sym_name(outcome->name),
                        tries);
    }
    strvec_take(remarks, strbuf_take(&text));
}
