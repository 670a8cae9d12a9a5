#include "learn/probe.h"

enum {
    /* How many runs have to take a transition, so that a glitch or the toss of a coin does not pass
     * for the rule. Eight tosses come out alike less than 1 time in 100. */
    CALLIN_WITNESSES = 2,
    CALLBACK_WITNESSES = 8,
    ROUNDS = 10, /* in which the waits take turns, so that each gets its part of a small budget */
    MOST_REPEATS = 10 * TEACHER_RARE_BRANCH_RUNS, /* enough for ten such waits */
};

static unsigned votes_for(const struct prober *prober, const Word *word)
{
    const struct tree *tree = prober->teacher->tree;
    return tree->nodes.at[tree_find(tree, word)].votes;
}

/* These runs come on top of the budget. */
void probe_rare_transitions(struct prober *prober)
{
    const struct letters *letters = prober->letters;
    for (size_t i = 0; !prober->only_new && i < prober->mealy->states * letters->len; i++) {
        uint32_t state = (uint32_t)(i / letters->len), had = prober->check.witnesses[i];
        Letter letter = (Letter)(i % letters->len);
        uint32_t wanted = CALLIN_WITNESSES + prober->teacher->trust - 1;
        if (letter == letters->wait && prober->mealy->transitions[i].answer != SYM_QUIET)
            wanted = CALLBACK_WITNESSES;
        if (had >= wanted || !mealy_needs_run(prober->mealy, state, letter) ||
            letters->at[letter].expects || !letters_is_primary(letters, letter))
            continue;
        AUTO_VEC Word word = prober_word(prober, state, letter);
        unsigned votes = MIN(votes_for(prober, &word) + wanted - had, wanted);
        prober_ask(prober, (struct query){&word, RUN_PROBE, .votes = votes});
    }
    prober->plan.total.runs += prober->spent.runs;
}

/* A declared callback that has never come may come now and then in the place of another. So each
 * wait that brings a callback is repeated, within the plan's `repeats`. */
void probe_missing_callbacks(struct prober *prober)
{
    const struct teacher *teacher = prober->teacher;
    Letter wait = prober->letters->wait;
    if (wait == LETTER_NONE || !prober->plan.repeats)
        return;
    prober->limit.runs =
        MIN(prober->spent.runs, prober->plan.total.runs) + MIN(prober->plan.repeats, MOST_REPEATS);
    for (unsigned round = 1; round <= ROUNDS && teacher->misses_callback(teacher->context);
         round++) {
        for (uint32_t state = 0; state < prober->mealy->states; state++) {
            Sym answer = mealy_at(prober->mealy, state, wait)->answer;
            if (answer < SYM_RESERVED && answer != SYM_CHOICE)
                continue;
            AUTO_VEC Word word = prober_word(prober, state, wait);
            while (prober_flush(prober) && prober_has_room(prober) &&
                   votes_for(prober, &word) < TEACHER_RARE_BRANCH_RUNS * round / ROUNDS)
                prober_ask(prober, (struct query){&word, RUN_PROBE, .mode = ASK_ONCE});
        }
    }
}
