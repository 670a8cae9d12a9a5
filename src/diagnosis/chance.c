#include "diagnosis/causes.h"

#include <ctype.h>
#include <string.h>

enum {
    RARE_PERCENT = 8,
    MOST_TOLERATED_PERCENT = 30,
    MOST_OUTCOMES = 8,
    MOST_SEQUEL_RUNS = 400,
    DEEPEST_SEQUEL = 3,
    CONFIRMATIONS = 2,
};

bool disagreement_is_rare(const struct disagreement *disagreement)
{
    return disagreement->parting.minority * 100 <= disagreement->parting.total * RARE_PERCENT;
}

bool cause_glitch(struct experiment *experiment, const struct disagreement *disagreement)
{
    const struct parting *parting = &disagreement->parting;
    if (!disagreement_is_rare(disagreement))
        return false;
    size_t percent = (parting->minority * 200 / MAX(parting->total, 1) / 5 + 1) * 5;
    percent = MAX(percent, 2 * experiment->alphabet->purpose->tolerance / 100);
    char *line = xasprintf("tolerate %zu%%", percent);
    bool found = percent <= MOST_TOLERATED_PERCENT &&
                 diagnosis_suggest(experiment->advice, experiment->run_source, line,
                                   "Only %zu of %zu runs gave the odd answer, so it looks like a "
                                   "glitch that the others can outvote.",
                                   parting->minority, parting->total);
    free(line);
    VEC_FOREACH (sample, &disagreement->samples) {
        Sym answer = sample_answer(experiment, sample, parting->at);
        if (parting->minority != 1 || !answer || answer == parting->usual)
            continue;
        line = xasprintf("discard %u", sample->run->id);
        found |= diagnosis_suggest(experiment->advice, experiment->run_source, line,
                                   "Run %u is the only one with that answer.", sample->run->id);
        free(line);
    }
    return found;
}

Sym cause_merged_name(const Sym *names, size_t count)
{
    /* The common start, as far as whole words of a camelCase name go. */
    const char *first = sym_name(names[0]);
    size_t common = strlen(first);
    for (size_t i = 1; i < count; i++)
        while (common && (strncmp(first, sym_name(names[i]), common) != 0 ||
                          !isupper((unsigned char)first[common])))
            common--;
    struct strbuf name = {0};
    for (size_t i = 0; i < count; i++) {
        const char *rest = sym_name(names[i]) + (i ? common : 0);
        if (i && *rest)
            strbuf_addf(&name, "Or%c", toupper((unsigned char)*rest++));
        for (; *rest; rest++)
            strbuf_addc(&name, (char)(*rest == '/' ? '_' : *rest));
    }
    Sym merged = sym_intern(strbuf_text(&name));
    strbuf_free(&name);
    return merged;
}

/* The search for a word on which the outcomes' futures differ. */
struct sequel {
    struct experiment *experiment;
    const struct disagreement *disagreement;
    SymVec outcomes; /* as answers */
    size_t at, runs_left, depth;
    Word word; /* the finding's, and then the sequel */
    bool differs;
};

/* How far the two agree. The same coin may be tossed again later; that ends the comparison. */
static bool futures_differ(const struct sequel *sequel, const struct sample *a,
                           const struct sample *b)
{
    for (size_t step = sequel->at + 1; step < sequel->word.len; step++) {
        Sym x = sample_answer(sequel->experiment, a, step),
            y = sample_answer(sequel->experiment, b, step);
        if (x && y && x != y)
            return symvec_find(&sequel->outcomes, x) < 0 || symvec_find(&sequel->outcomes, y) < 0;
    }
    return false;
}

/* Runs the word until each outcome has come `times` times, as far as the budget goes. */
static void sample_outcomes(struct sequel *sequel, struct samples *samples, size_t times)
{
    size_t most = samples->len + times * parting_runs_to_refute(&sequel->disagreement->parting);
    for (;;) {
        size_t fewest = SIZE_MAX;
        VEC_FOREACH (outcome, &sequel->outcomes) {
            size_t count = 0;
            VEC_FOREACH (sample, samples)
                count += sample_answer(sequel->experiment, sample, sequel->at) == *outcome;
            fewest = MIN(fewest, count);
        }
        if (fewest >= times || samples->len >= most || !sequel->runs_left ||
            !samples_take(samples, sequel->experiment, NULL))
            return;
        sequel->runs_left--;
    }
}

/* Whether two outcomes' futures differ while no outcome's future differs from itself. */
static bool outcome_decides(const struct sequel *sequel, const struct samples *samples)
{
    bool decides = false;
    VEC_FOREACH (a, samples) {
        VEC_FOREACH (b, samples) {
            if (!futures_differ(sequel, a, b))
                continue;
            if (sample_answer(sequel->experiment, a, sequel->at) ==
                sample_answer(sequel->experiment, b, sequel->at))
                return false;
            decides = true;
        }
    }
    return decides;
}

/* Tries the word as it is. Returns how many of its letters were really run. */
static size_t try_sequel(struct sequel *sequel)
{
    struct samples samples = samples_of(sequel->word.at, sequel->word.len);
    sample_outcomes(sequel, &samples, 1);
    if (outcome_decides(sequel, &samples))
        sample_outcomes(sequel, &samples, 1 + CONFIRMATIONS);
    sequel->differs = outcome_decides(sequel, &samples);
    size_t reached = 0;
    VEC_FOREACH (sample, &samples) {
        const struct reading *reading = &sample->reading;
        bool ruled_out = reading->moves.len && VEC_LAST(&reading->moves).answer != SYM_ERR;
        reached = MAX(reached, reading->moves.len + ruled_out);
    }
    samples_free(&samples);
    return MIN(reached, sequel->word.len);
}

/* Counts through the words of `depth` letters, skipping those that begin like one that ended. */
static void search_sequels(struct sequel *sequel, size_t depth)
{
    const struct letters *letters = &sequel->experiment->alphabet->letters;
    Word plain = {0};
    for (size_t i = letters->len; i--;)
        if (letters_is_primary(letters, (Letter)i) && !letters->at[i].expects)
            VEC_PUSH(&plain, (Letter)i);
    size_t digits[DEEPEST_SEQUEL] = {0}, start = sequel->at + 1;
    while (plain.len && !sequel->differs && sequel->runs_left) {
        sequel->word.len = start;
        for (size_t i = 0; i < depth; i++)
            VEC_PUSH(&sequel->word, plain.at[digits[i]]);
        size_t used = MAX(try_sequel(sequel), start) - start;
        for (size_t i = used; i < depth; i++)
            digits[i] = 0;
        while (used && ++digits[used - 1] == plain.len)
            digits[--used] = 0;
        if (!used) {
            sequel->depth = sequel->differs ? sequel->depth : depth;
            break;
        }
    }
    VEC_FREE(&plain);
}

/* Collects the different answers at the last step, and their names. False unless all have one. */
static bool collect_outcomes(struct sequel *sequel, SymVec *names, struct output *last)
{
    const struct experiment *experiment = sequel->experiment;
    VEC_FOREACH (sample, &sequel->disagreement->samples) {
        Sym answer = sample_answer(experiment, sample, sequel->at);
        if (answer == SYM_ERR || answer == SYM_QUIET)
            return false;
        if (!answer)
            continue;
        *last = reading_output(experiment->alphabet, sample->run,
                               sample->reading.moves.at[sequel->at].step);
        symvec_add(&sequel->outcomes, answer);
        symvec_add(names, last->name);
    }
    symvec_sort(names);
    return names->len >= 2;
}

static bool suggest_both(const struct sequel *sequel, SymVec *names)
{
    struct experiment *experiment = sequel->experiment;
    struct strbuf choice = {0}, merge = {0};
    char *list = symvec_join(names, " and ");
    Sym merged = cause_merged_name(names->at, names->len);
    VEC_PUSH(names, SYM_NONE);
    experiment_add_line(&choice, "choice", names->at);
    VEC_LAST(names) = sym_intern("as");
    VEC_PUSH(names, merged);
    VEC_PUSH(names, SYM_NONE);
    experiment_add_line(&merge, "merge", names->at);

    bool found;
    if (sequel->differs) {
        char *word = letters_spell(&experiment->alphabet->letters, sequel->word.at + sequel->at + 1,
                                   sequel->word.len - sequel->at - 1);
        found = diagnosis_suggest(experiment->advice, experiment->run_source, choice.at,
                                  "Chance picks between %s, and `%s` then answers differently.",
                                  list, word);
        free(word);
    } else {
        found = diagnosis_suggest(experiment->advice, experiment->run_source, merge.at,
                                  "Chance picks between %s, and what follows was the same in every "
                                  "test of up to %zu input%s.",
                                  list, MAX(sequel->depth, 1), sequel->depth > 1 ? "s" : "");
        found |= diagnosis_suggest(experiment->advice, experiment->run_source, choice.at,
                                   "This keeps %s apart in the typestate, at the cost of repeats.",
                                   list);
    }
    strbuf_free(&choice);
    strbuf_free(&merge);
    free(list);
    return found;
}

bool cause_chance(struct experiment *experiment, const struct disagreement *disagreement)
{
    const Word *word = &disagreement->samples.word;
    struct sequel sequel = {experiment, disagreement, .at = word->len - 1,
                            .runs_left = MOST_SEQUEL_RUNS, .word = word_copy(word->at, word->len)};
    SymVec names = {0};
    struct output last = {0};
    bool found = collect_outcomes(&sequel, &names, &last);
    if (found && names.len > MOST_OUTCOMES && last.split_by) {
        char *line = xasprintf("undo %s", last.split_by->text);
        found = diagnosis_suggest(experiment->advice, experiment->run_source, line,
                                  "`%s` (%s) splits by an id or a time: %zu runs gave %zu values.",
                                  last.split_by->text, last.split_by->where,
                                  disagreement->parting.total, names.len);
        free(line);
    } else if (found) {
        size_t deepest = MIN(MAX(experiment->alphabet->purpose->bound, 1), DEEPEST_SEQUEL);
        for (size_t depth = MIN(deepest, 2); depth <= deepest; depth++)
            search_sequels(&sequel, depth);
        found = suggest_both(&sequel, &names);
    }
    VEC_FREE(&names);
    VEC_FREE(&sequel.outcomes);
    VEC_FREE(&sequel.word);
    return found;
}
