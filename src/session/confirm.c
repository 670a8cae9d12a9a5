#include "session/confirm.h"

#include "learn/test_batch.h"

enum {
    /* A branch of a choice that the saved typestate has is looked for this often before it counts
     * as gone. If it comes in one run of 50, only one check in 400 misses it. */
    BRANCH_TRIES = 300,
    /* The way to that branch may itself be rare, so the runs for those tries are limited too. */
    MOST_BRANCH_RUNS = 3000,
};

static Letter base_letter(const struct letters *letters, Sym input)
{
    for (size_t letter = 0; letter < letters->len; letter++)
        if (letters->at[letter].name == input)
            return (Letter)letter;
    return LETTER_NONE;
}

/* False if the harness or the purpose no longer has one of the inputs. */
static bool spell_path(const struct alphabet *alphabet, const Path *path, Sym last_input,
                       Word *word)
{
    VEC_FOREACH (edge, path) {
        Letter base = base_letter(&alphabet->letters, walk_input(edge));
        if (base == LETTER_NONE)
            return false;
        VEC_PUSH(word, alphabet_expecting(alphabet, base, edge_answer(edge)));
    }
    if (last_input)
        VEC_PUSH(word, base_letter(&alphabet->letters, last_input));
    return word->len && VEC_LAST(word) != LETTER_NONE;
}

static bool ask(struct runner *runner, const struct learner *learner, const Word *word,
                unsigned votes)
{
    uint64_t runs = runner->counts.runs;
    return teacher_ask(learner->teacher,
                       &(struct query){word, RUN_COUNTEREXAMPLE, votes, .mode = ASK_UNTIL_KNOWN}) &&
           (runner->counts.runs == runs ||
            !test_batch_disagreement(learner->teacher->tree, learner->hypothesis, word));
}

bool confirm_path(struct runner *runner, const struct learner *learner, const Path *path,
                  Sym last_input, unsigned votes, SymVec *labels)
{
    AUTO_VEC Word word = {0};
    if (!spell_path(runner->workspace->alphabet, path, last_input, &word))
        return true;
    if (labels)
        *labels = letters_labels(learner->hypothesis->letters, word.at, word.len);
    return ask(runner, learner, &word, votes);
}

/* Repeats a word that ends in a choice. If a branch comes that was given up, the runner restarts
 * the learner. */
static bool insist_on_branch(struct runner *runner, const struct learner *learner, const Word *word)
{
    const struct tree *tree = learner->teacher->tree;
    uint64_t most = runner->counts.runs + MOST_BRANCH_RUNS;
    for (unsigned votes = 1; votes <= BRANCH_TRIES && runner->counts.runs < most &&
                             tree_answer(tree, tree_find(tree, word)) == SYM_CHOICE;
         votes++)
        if (!ask(runner, learner, word, votes))
            return false;
    return true;
}

bool confirm_difference(struct runner *runner, const struct learner *learner,
                        const struct comparison *comparison, const struct difference *difference)
{
    const struct alphabet *alphabet = runner->workspace->alphabet;
    AUTO_VEC Word word = {0};
    if (!spell_path(alphabet, &difference->path, difference->input, &word))
        return true;
    Letter base = VEC_LAST(&word);
    bool ok = ask(runner, learner, &word, MAX(learner->teacher->trust, 2U));
    for (int side = 0; side < 2; side++) {
        VEC_FOREACH (edge, &comparison->side[side]->states.at[difference->state[side]].edges) {
            if (!ok || walk_input(edge) != difference->input)
                continue;
            VEC_LAST(&word) = alphabet_expecting(alphabet, base, edge_answer(edge));
            ok = ask(runner, learner, &word, 1);
            bool given_up = ok && tree_find(learner->teacher->tree, &word) == NODE_GIVEN_UP;
            VEC_LAST(&word) = base;
            ok = ok && (!given_up || insist_on_branch(runner, learner, &word));
        }
    }
    return ok;
}
