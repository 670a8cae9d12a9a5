#include "session/saved_check.h"

#include <string.h>

#include "learn/test_batch.h"
#include "model/compare.h"

enum {
    /* A branch of a choice that the saved typestate has is looked for this often before it counts
     * as gone. If it comes in one run of 50, only one check in 400 misses it. */
    BRANCH_TRIES = 300,
    /* The way to that branch may itself be rare, so the runs for those tries are limited too. */
    MOST_BRANCH_RUNS = 3000,
};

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

/* The runs that test the differences between the saved and the fresh typestate. */
struct replay {
    struct runner *runner;
    const struct learner *learner;
    Word word;
    bool refuted;
};

static Letter base_letter(const struct letters *letters, Sym input)
{
    for (size_t letter = 0; letter < letters->len; letter++)
        if (letters->at[letter].name == input)
            return (Letter)letter;
    return LETTER_NONE;
}

/* Asks for the replay's word and one more letter. */
static bool ask(struct replay *replay, Letter last, unsigned votes, Node *node)
{
    const struct teacher *teacher = replay->learner->teacher;
    VEC_PUSH(&replay->word, last);
    bool ok = teacher_ask(teacher, &(struct query){&replay->word, RUN_COUNTEREXAMPLE, votes,
                                                   .mode = ASK_UNTIL_KNOWN});
    replay->refuted |=
        test_batch_disagreement(teacher->tree, replay->learner->hypothesis, &replay->word) > 0;
    *node = tree_find(teacher->tree, &replay->word);
    replay->word.len--;
    return ok;
}

/* The saved typestate shows that the branch once came, so it gets more tries than any other. If it
 * comes, the runner restarts the learner. */
static bool insist_on_branch(struct replay *replay, Letter base)
{
    const struct tree *tree = replay->learner->teacher->tree;
    uint64_t most = replay->runner->counts.runs + MOST_BRANCH_RUNS;
    for (unsigned votes = 1; votes <= BRANCH_TRIES && replay->runner->counts.runs < most; votes++) {
        Node node;
        if (!ask(replay, base, votes, &node))
            return false;
        if (tree_answer(tree, node) != SYM_CHOICE)
            break;
    }
    return true;
}

static bool run_difference(struct replay *replay, const struct comparison *comparison,
                           const struct difference *difference)
{
    const struct alphabet *alphabet = replay->runner->workspace->alphabet;
    Letter base = base_letter(&alphabet->letters, difference->input);
    replay->word.len = 0;
    if (base == LETTER_NONE) /* The harness or the purpose no longer has the input. */
        return true;
    VEC_FOREACH (edge, &difference->path)
        VEC_PUSH(&replay->word,
                 alphabet_expecting(alphabet, base_letter(&alphabet->letters, walk_input(edge)),
                                    edge_answer(edge)));
    Node node;
    bool ok = ask(replay, base, MAX(replay->learner->teacher->trust, 2U), &node);
    for (int side = 0; side < 2; side++) {
        VEC_FOREACH (edge, &comparison->side[side]->states.at[difference->state[side]].edges) {
            if (!ok || walk_input(edge) != difference->input)
                continue;
            ok = ask(replay, alphabet_expecting(alphabet, base, edge_answer(edge)), 1, &node) &&
                 (node != NODE_GIVEN_UP || insist_on_branch(replay, base));
        }
    }
    return ok;
}

bool saved_check_confirm(struct runner *runner, const struct learner *learner,
                         const struct typestate *learned)
{
    struct saved_check *check = runner->workspace->options.saved;
    if (!check)
        return true;
    struct comparison comparison = {.side = {check->typestate, learned},
                                    .most = COMPARE_MOST_LISTED};
    compare_run(&comparison);
    struct replay replay = {runner, .learner = learner};
    uint64_t runs = runner->counts.runs;
    bool ok = true;
    VEC_FOREACH (difference, &comparison.differences) {
        /* Learning goes on if a new run has refuted the fresh result. If only old runs disagree
         * with it, another learner would come to the same result, so it stands. */
        ok = ok && run_difference(&replay, &comparison, difference) &&
             !(replay.refuted && runner->counts.runs > runs);
    }
    VEC_FREE(&replay.word);
    compare_free(&comparison);
    return ok && list_vanished(runner, check);
}
