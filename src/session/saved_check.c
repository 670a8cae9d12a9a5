#include "session/saved_check.h"

#include <string.h>

#include "learn/test_batch.h"
#include "model/compare.h"

enum {
    /* So many tries miss a branch that comes 1 time in 50 in 1 check of 400. */
    BRANCH_TRIES = 300,
    MOST_BRANCH_RUNS = 3000, /* for those tries, where the way to the branch is itself rare */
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

/* The names in the line that can be callbacks, or NULL. */
static const SymVec *callback_names(const struct typestate *saved, const struct line *line)
{
    if (line->verb == VERB_PENDING)
        return &line->responses;
    bool renames =
        line->target &&
        (line->verb == VERB_SPLIT ||
         (line->verb == VERB_MERGE && !has_family(&saved->callins, family_of(line->target))));
    return renames || line->verb == VERB_IGNORE || line->verb == VERB_ERROR ||
                   line->verb == VERB_CHOICE
               ? &line->names
               : NULL;
}

void saved_check_declare(struct workspace *workspace)
{
    struct signature *signature = &workspace->signature;
    const struct saved_check *check = workspace->options.saved;
    if (!check || !signature->callbacks.len) /* A harness that declares none may send any. */
        return;
    SymVec callbacks = walk_callbacks(check->typestate);
    SymVec others = symvec_copy(&check->typestate->callins);
    VEC_FOREACH (callin, &signature->callins)
        VEC_PUSH(&others, callin->name);
    VEC_FOREACH (line, &workspace->purpose->lines) {
        const SymVec *names = callback_names(check->typestate, line);
        for (size_t i = 0; names && i < names->len; i++) {
            Sym name = family_of(names->at[i]);
            if (!has_family(&others, name) && !has_family(&signature->callbacks, name) &&
                (has_family(&callbacks, name) || was_saved_with(check->typestate, line)))
                VEC_PUSH(&signature->callbacks, name);
        }
        if (line->verb == VERB_MERGE)
            VEC_PUSH(&others, line->target);
    }
    VEC_FREE(&callbacks);
    VEC_FREE(&others);
}

/* Lines that fitted the class when the typestate was saved are not at fault if they fit no more. */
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

struct trial {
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

/* Asks for the trial's word and one more letter. */
static bool ask(struct trial *trial, Letter last, unsigned votes, Node *node)
{
    const struct teacher *teacher = trial->learner->teacher;
    VEC_PUSH(&trial->word, last);
    bool ok = teacher_ask(
        teacher, &(struct query){&trial->word, RUN_COUNTEREXAMPLE, votes, .mode = ASK_UNTIL_KNOWN});
    trial->refuted |=
        test_batch_disagreement(teacher->tree, trial->learner->hypothesis, &trial->word) > 0;
    *node = tree_find(teacher->tree, &trial->word);
    trial->word.len--;
    return ok;
}

/* The saved typestate shows that the branch once came, so it gets more tries than any other. If it
 * comes, the runner restarts the learner. */
static bool insist_on_branch(struct trial *trial, Letter base)
{
    const struct tree *tree = trial->learner->teacher->tree;
    uint64_t most = trial->runner->counts.runs + MOST_BRANCH_RUNS;
    for (unsigned votes = 1; votes <= BRANCH_TRIES && trial->runner->counts.runs < most; votes++) {
        Node node;
        if (!ask(trial, base, votes, &node))
            return false;
        if (tree_answer(tree, node) != SYM_CHOICE)
            break;
    }
    return true;
}

static bool run_difference(struct trial *trial, const struct comparison *comparison,
                           const struct difference *difference)
{
    const struct alphabet *alphabet = trial->runner->workspace->alphabet;
    Letter base = base_letter(&alphabet->letters, difference->input);
    trial->word.len = 0;
    if (base == LETTER_NONE) /* The harness or the purpose no longer has the input. */
        return true;
    VEC_FOREACH (edge, &difference->path)
        VEC_PUSH(&trial->word,
                 alphabet_expecting(alphabet, base_letter(&alphabet->letters, walk_input(edge)),
                                    edge_answer(edge)));
    Node node;
    bool ok = ask(trial, base, MAX(trial->learner->teacher->trust, 2U), &node);
    for (int side = 0; side < 2; side++) {
        VEC_FOREACH (edge, &comparison->side[side]->states.at[difference->state[side]].edges) {
            if (!ok || walk_input(edge) != difference->input)
                continue;
            ok = ask(trial, alphabet_expecting(alphabet, base, edge_answer(edge)), 1, &node) &&
                 (node != NODE_GIVEN_UP || insist_on_branch(trial, base));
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
    struct trial trial = {runner, .learner = learner};
    uint64_t runs = runner->counts.runs;
    bool ok = true;
    VEC_FOREACH (difference, &comparison.differences) {
        /* Only a new run can teach the next learner something. */
        ok = ok && run_difference(&trial, &comparison, difference) &&
             !(trial.refuted && runner->counts.runs > runs);
    }
    VEC_FREE(&trial.word);
    compare_free(&comparison);
    return ok && list_vanished(runner, check);
}
