#include "diagnosis/causes.h"

#include "model/answer.h"

enum {
    MOST_OUTCOMES = 8,      /* a `split` that gives more is by an id or a time */
    MOST_SUFFIX_RUNS = 400, /* which leaves over half of the diagnosis's runs for other causes */
    LONGEST_SUFFIX = 3,     /* the suffixes of four inputs would not fit those runs */
    CONFIRMATIONS = 2, /* more runs of each outcome after a difference, which may be a glitch */
};

/* Outcomes with the same future can be merged, and others need a `choice`. This is the search for a
 * suffix that is answered differently after different outcomes. */
struct suffix_search {
    struct experiment *experiment;
    SymVec outcomes; /* as answers */
    size_t at;       /* the step at which the outcomes come */
    size_t runs_left;
    size_t depth;    /* all suffixes of this length have been answered alike; or 0 */
    Word word;       /* the experiment's word, and then the suffix */
    bool differs;    /* this suffix is answered differently */
    bool incomplete; /* some suffix has not been run after every outcome */
};

/* Whether the two answer the suffix differently. If they first differ in another pick between the
 * same outcomes, or in a choice, that is chance again and does not count. */
static bool suffix_differs(const struct suffix_search *search, const struct sample *a,
                           const struct sample *b)
{
    for (size_t step = search->at + 1; step < search->word.len; step++) {
        Sym x = sample_answer(search->experiment, a, step),
            y = sample_answer(search->experiment, b, step);
        if (x && x == y && a->reading.moves.at[step].letter != b->reading.moves.at[step].letter)
            return false;
        if (x && y && x != y)
            return symvec_find(&search->outcomes, x) < 0 || symvec_find(&search->outcomes, y) < 0;
    }
    return false;
}

/* Runs the word until each outcome has come `times` times. False if the runs end first. */
static bool sample_outcomes(struct suffix_search *search, struct samples *samples, size_t times)
{
    size_t before = samples->len;
    size_t most = before + MIN(2 * times * tally_runs_to_refute(&search->experiment->tally),
                               search->runs_left);
    bool came = true;
    VEC_FOREACH (outcome, &search->outcomes)
        came &= samples_repeat(samples, search->experiment, most,
                               (struct goal){times, search->at, *outcome});
    search->runs_left -= samples->len - before;
    return came;
}

/* Whether the suffix is answered differently after two outcomes, and never after the same one. */
static bool outcome_decides(const struct suffix_search *search, const struct samples *samples)
{
    bool decides = false;
    VEC_FOREACH (a, samples) {
        VEC_FOREACH (b, samples) {
            if (!suffix_differs(search, a, b))
                continue;
            if (sample_answer(search->experiment, a, search->at) ==
                sample_answer(search->experiment, b, search->at))
                return false;
            decides = true;
        }
    }
    return decides;
}

/* Runs the suffix after each outcome. Returns how many of the word's letters had a say: those that
 * some run made, and the one that the purpose then ruled out. */
static size_t try_suffix(struct suffix_search *search)
{
    CLEANUP(samples_free) struct samples samples = samples_of(search->word.at, search->word.len);
    search->incomplete |= !sample_outcomes(search, &samples, 1);
    if (outcome_decides(search, &samples))
        sample_outcomes(search, &samples, 1 + CONFIRMATIONS);
    search->differs = outcome_decides(search, &samples);
    size_t reached = 0;
    VEC_FOREACH (sample, &samples) {
        const struct reading *reading = &sample->reading;
        bool ruled_out = reading->moves.len && VEC_LAST(&reading->moves).answer != SYM_ERR;
        reached = MAX(reached, reading->moves.len + ruled_out);
    }
    return MIN(reached, search->word.len);
}

/* Tries all suffixes of `depth` letters. They are counted up like a number, whose `digits` are the
 * letters' places in `plain`. If the runs end within a suffix, its later letters make no
 * difference, so the count goes on at the last letter that was used. */
static void search_suffixes(struct suffix_search *search, size_t depth)
{
    const struct letters *letters = &search->experiment->alphabet->letters;
    AUTO_VEC Word plain = {0};
    for (size_t i = letters->len; i--;)
        if (letters_is_primary(letters, (Letter)i) && !letters->at[i].expects)
            VEC_PUSH(&plain, (Letter)i);
    size_t digits[LONGEST_SUFFIX] = {0}, start = search->at + 1;
    while (plain.len && !search->differs && !search->incomplete) {
        search->word.len = start;
        for (size_t i = 0; i < depth; i++)
            VEC_PUSH(&search->word, plain.at[digits[i]]);
        size_t used = MAX(try_suffix(search), start) - start;
        for (size_t i = used; i < depth; i++)
            digits[i] = 0;
        while (used && ++digits[used - 1] == plain.len)
            digits[--used] = 0;
        if (!used) {
            if (!search->differs && !search->incomplete)
                search->depth = depth;
            break;
        }
    }
}

/* Answers with one result can still differ in their inline callbacks. This finds the first place at
 * which those differ, and gives the callbacks there; or none, if one answer has no callback there.
 */
static void name_by_inline_callbacks(const SymVec *answers, SymVec *names)
{
    names->len = 0;
    for (size_t place = 0; names->len < 2; place++) {
        names->len = 0;
        VEC_FOREACH (answer, answers) {
            AUTO_VEC SymVec callbacks = {0};
            answer_split(*answer, &callbacks);
            Sym name = place < callbacks.len ? callbacks.at[place] : SYM_NONE;
            if (!name) {
                names->len = 0;
                return;
            }
            symvec_add(names, name);
        }
    }
}

/* Collects the different answers at the last step, and their names. An `err` or a `quiet` among
 * them has another cause, which is left for the next diagnosis. */
static bool collect_outcomes(struct suffix_search *search, SymVec *names, struct output *last)
{
    const struct experiment *experiment = search->experiment;
    AUTO_VEC SymVec answers = {0};
    VEC_FOREACH (sample, &experiment->samples) {
        Sym answer = sample_answer(experiment, sample, search->at);
        if (!answer || answer == SYM_ERR || answer == SYM_QUIET)
            continue;
        const struct move *move = &sample->reading.moves.at[search->at];
        *last = reading_move_output(experiment->alphabet, sample->run, move);
        symvec_add(&search->outcomes, answer);
        symvec_add(&answers, move->answer);
        symvec_add(names, last->name);
    }
    if (names->len == 1 && answers.len > 1 && experiment->alphabet->letters.has_inline)
        name_by_inline_callbacks(&answers, names);
    symvec_sort(names);
    return names->len >= 2 && search->outcomes.len >= 2;
}

bool chance_has_outcomes(struct experiment *experiment)
{
    struct suffix_search search = {experiment, .at = experiment->samples.word.len - 1};
    AUTO_VEC SymVec names = {0};
    bool found = collect_outcomes(&search, &names, &(struct output){0});
    VEC_FREE(&search.outcomes);
    return found;
}

static bool suggest_choice_or_merge(const struct suffix_search *search, const SymVec *names)
{
    struct experiment *experiment = search->experiment;
    AUTO_FREE char *list = symvec_join(names, " and ");
    char *choice = suggest_line("choice", names->at, names->len);
    if (search->differs) {
        AUTO_FREE char *word =
            letters_spell(&experiment->alphabet->letters, search->word.at + search->at + 1,
                          search->word.len - search->at - 1);
        return suggest(experiment, choice,
                       "Chance picks between %s, and `%s` then answers differently.", list, word);
    }
    if (!search->depth) {
        bool found = suggest(experiment, choice,
                             "Chance picks between %s, and one of them came too seldom to compare "
                             "what follows, so they are kept apart.",
                             list);
        found |= suggest(experiment, suggest_merge_command(names->at, names->len),
                         "This saves the repeats, if you know that the same follows each.");
        return found;
    }
    bool found = suggest(experiment, suggest_merge_command(names->at, names->len),
                         "Chance picks between %s, and what follows was the same in every "
                         "test of up to %zu input%s.",
                         list, search->depth, search->depth > 1 ? "s" : "");
    found |= suggest(experiment, choice,
                     "This keeps %s apart in the typestate, at the cost of repeats.", list);
    return found;
}

bool cause_chance(struct experiment *experiment)
{
    const Word *word = &experiment->samples.word;
    struct suffix_search search = {experiment, .at = word->len - 1, .runs_left = MOST_SUFFIX_RUNS,
                                   .word = word_copy(word->at, word->len)};
    AUTO_VEC SymVec names = {0};
    struct output last = {0};
    bool found = collect_outcomes(&search, &names, &last);
    if (found && names.len > MOST_OUTCOMES && last.split_by) {
        found =
            suggest(experiment, xasprintf("undo %s", last.split_by->text),
                    "`%s` (%s) splits by an id or a time: %zu runs gave %zu values.",
                    last.split_by->text, last.split_by->where, experiment->tally.total, names.len);
    } else if (found) {
        size_t deepest = MIN(MAX(experiment->alphabet->purpose->bound, 1), LONGEST_SUFFIX);
        for (size_t depth = MIN(deepest, 2); depth <= deepest; depth++)
            search_suffixes(&search, depth);
        found = suggest_choice_or_merge(&search, &names);
    }
    VEC_FREE(&search.outcomes);
    VEC_FREE(&search.word);
    return found;
}

/* Another callback or result is a branch if it ever comes again, however rare it is. */
bool cause_rare_branch(struct experiment *experiment)
{
    struct samples *samples = &experiment->samples;
    struct tally *tally = &experiment->tally;
    if (!chance_has_outcomes(experiment))
        return false;
    struct goal again = {2, .step = tally->at};
    VEC_FOREACH (sample, samples) {
        Sym answer = sample_answer(experiment, sample, tally->at);
        if (answer && answer != tally->majority)
            again.answer = answer;
    }
    if (tally->minority < 2) {
        tally->minority += samples_repeat(samples, experiment, TEACHER_RARE_BRANCH_RUNS, again);
        tally->total = samples->len - samples_count(experiment, samples, tally->at, SYM_NONE);
    }
    return tally->minority >= 2 && cause_chance(experiment);
}

/* A callback that has been outvoted only once gets the same chance to come again. */
bool cause_outvoted_branch(struct experiment *experiment)
{
    const struct odd_answer *it = experiment->evidence->outvoted;
    size_t most = TEACHER_RARE_BRANCH_RUNS - MIN(it->votes, TEACHER_RARE_BRANCH_RUNS);
    experiment->samples = samples_of(it->word.at, it->word.len);
    if (it->count < 2 && !samples_repeat(&experiment->samples, experiment, most,
                                         (struct goal){1, it->word.len - 1, it->odd}))
        return false;
    Sym names[] = {it->usual, it->odd};
    symvec_sort(&(SymVec){names, 2, 2});
    return suggest(experiment, suggest_line("choice", names, 2),
                   "%s came %zu times in the place of %s, so it is a branch and no glitch.",
                   sym_name(it->odd), MAX(it->count, 2), sym_name(it->usual));
}
