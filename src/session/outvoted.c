#include "session/outvoted.h"

#include "base/text.h"

/* The tree's answer to the word. At a choice, that is an outcome which has come. */
static Sym usual_answer(const struct tree *tree, const Word *word)
{
    Node node = NODE_ROOT;
    for (size_t i = 0; node && i < word->len; i++)
        node = tree_step_any(tree, node, word->at[i]);
    return tree_has_witness(tree, node) ? tree_answer(tree, node) : SYM_NONE;
}

static void count_in(OddAnswers *answers, struct odd_answer answer)
{
    VEC_FOREACH (known, answers) {
        if (known->input != answer.input || known->odd != answer.odd ||
            known->usual != answer.usual)
            continue;
        answer.count = ++known->count;
        struct odd_answer longer = answer;
        if (answer.word.len < known->word.len) {
            longer = *known;
            *known = answer;
        }
        VEC_FREE(&longer.word);
        return;
    }
    VEC_PUSH(answers, answer);
}

OddAnswers outvoted_list(const struct workspace *workspace)
{
    const struct letters *letters = &workspace->alphabet->letters;
    const struct tree *tree = &workspace->projection.tree;
    OddAnswers answers = {0};
    CLEANUP(reading_free) struct reading reading = {0};
    VEC_FOREACH (outvote, &workspace->projection.outvotes) {
        const struct run *run = run_store_at(&workspace->run_store, outvote->run);
        workspace_read(workspace, run, &reading);
        const struct move *move = &reading.moves.at[outvote->move];
        Word word = reading_word(&reading, workspace->alphabet, outvote->move + 1);
        Sym usual = usual_answer(tree, &word);
        bool is_callback = letters_is_wait(letters, move->letter) && usual >= SYM_RESERVED &&
                           move->answer >= SYM_RESERVED;
        count_in(&answers, (struct odd_answer){letters->at[move->letter].name, move->answer, usual,
                                               is_callback, 1, word, run->id,
                                               tree->nodes.at[tree_find(tree, &word)].votes});
    }
    return answers;
}

void outvoted_free(OddAnswers *answers)
{
    VEC_FOREACH (answer, answers)
        VEC_FREE(&answer->word);
    VEC_FREE(answers);
}

static char *describe(const struct letters *letters, const struct odd_answer *answer)
{
    AUTO_FREE char *word = letters_spell(letters, answer->word.at, answer->word.len);
    struct strbuf text = {0};
    strbuf_addf(&text, "Outvoted %zu time%s: %s answered %s", answer->count,
                text_plural(answer->count), sym_name(answer->input), sym_name(answer->odd));
    if (answer->usual)
        strbuf_addf(&text, " in place of %s", sym_name(answer->usual));
    strbuf_addf(&text, ", as in `%s` (run %u)", word, answer->run);
    if (answer->is_callback)
        strbuf_addf(&text, "; if that is a branch of the class, `choice %s %s` keeps it",
                    sym_name(answer->usual), sym_name(answer->odd));
    strbuf_addc(&text, '.');
    return strbuf_take(&text);
}

void outvoted_remark(const struct workspace *workspace, StrVec *remarks)
{
    size_t count = workspace->projection.outvotes.len;
    if (count)
        strvec_take(remarks,
                    xasprintf("%zu odd answer%s outvoted.", count, count == 1 ? " was" : "s were"));
    CLEANUP(outvoted_free) OddAnswers answers = outvoted_list(workspace);
    VEC_FOREACH (answer, &answers)
        strvec_take(remarks, describe(&workspace->alphabet->letters, answer));
}
