#include "learn/probe.h"

enum {
    LONGEST_LOOP = 8,        /* the laps of a longer one would make a very long run */
    MOST_NEARBY_STATES = 64, /* in the search for one state's loops, which keeps that linear */
};

struct cycle {
    uint32_t state;
    int64_t timeouts; /* in one lap */
    bool has_callin;
    size_t number;
    Word word;
};

typedef VEC(struct cycle) Cycles;

/* A loop through a choice would take too many tries, and a neutral letter has tests of its own. */
static bool can_be_in_loop(const struct mealy *mealy, uint32_t state, Letter letter)
{
    const struct letter *it = &mealy->letters->at[letter];
    const struct transition *step = mealy_at(mealy, state, letter);
    return it->primary == letter && !it->expects && !it->neutral && step->to != MEALY_END &&
           (step->answer != SYM_QUIET || step->to != state);
}

static void add_cycle(const struct prober *prober, uint32_t state, Word word, Cycles *cycles)
{
    struct cycle cycle = {state, prober_timeouts(prober, state, &word), false, cycles->len, word};
    VEC_FOREACH (letter, &word)
        cycle.has_callin |= *letter != prober->letters->wait;
    VEC_PUSH(cycles, cycle);
}

/* Searches breadth-first. `met` has `start` + 1 for each state that this search has reached. */
static void find_cycles(const struct prober *prober, uint32_t start, uint32_t *met, Cycles *cycles)
{
    uint32_t states[MOST_NEARBY_STATES] = {start}, depths[MOST_NEARBY_STATES] = {0}, count = 1;
    struct origin origins[MOST_NEARBY_STATES] = {{0}};
    for (uint32_t at = 0; at < count && depths[at] < LONGEST_LOOP; at++) {
        for (size_t i = 0; i < prober->letters->len; i++) {
            Letter letter = (Letter)i;
            uint32_t to = mealy_at(prober->mealy, states[at], letter)->to;
            if (!can_be_in_loop(prober->mealy, states[at], letter))
                continue;
            if (to == start) {
                Word word = {0};
                origin_word(origins, at, &word);
                VEC_PUSH(&word, letter);
                add_cycle(prober, start, word, cycles);
            } else if (met[to] != start + 1 && count < MOST_NEARBY_STATES) {
                met[to] = start + 1;
                states[count] = to;
                depths[count] = depths[at] + 1;
                origins[count++] = (struct origin){at, letter};
            }
        }
    }
}

/* Callbacks alone that go on for ever are the least likely claim, so those loops lead. */
static int best_first(const void *a, const void *b)
{
    const struct cycle *x = a, *y = b;
    if (x->timeouts != y->timeouts)
        return x->timeouts < y->timeouts ? -1 : 1;
    if (x->has_callin != y->has_callin)
        return x->has_callin ? 1 : -1;
    if (x->word.len != y->word.len)
        return x->word.len < y->word.len ? -1 : 1;
    return (x->number > y->number) - (x->number < y->number);
}

/* Tries the laps with the column of this number after them. False if there is no such column. */
static bool try_cycle(struct prober *prober, const struct cycle *cycle, uint32_t laps,
                      size_t column, bool every_column)
{
    const struct table *table = prober->table;
    const Word *ending = NULL;
    if (every_column && column < table->columns.len)
        ending = &table->columns.at[column];
    else if (!every_column && column < prober_identifying(prober, cycle->state)->len)
        ending = prober_identifying(prober, cycle->state)->at[column];
    if (!ending && column)
        return false;
    Word word = {0};
    origin_word(prober->mealy->origins, cycle->state, &word);
    for (uint32_t lap = 0; lap < laps; lap++)
        word_append(&word, cycle->word.at, cycle->word.len);
    if (ending)
        word_append(&word, ending->at, ending->len);
    prober_try(prober, word, ASK_UNTIL_KNOWN, false);
    return true;
}

static void try_cycles(struct prober *prober, uint32_t laps, bool every_column)
{
    Cycles cycles = {0};
    uint32_t *met = xcalloc(prober->mealy->states, sizeof *met);
    for (uint32_t state = 0; prober_has_room(prober) && state < prober->mealy->states; state++)
        find_cycles(prober, state, met, &cycles);
    free(met);
    if (cycles.len)
        qsort(cycles.at, cycles.len, sizeof *cycles.at, best_first);
    /* Each loop gets its first column before any gets a second. */
    bool more = true;
    for (size_t column = 0; more; column++) {
        more = false;
        for (size_t i = 0; i < cycles.len && prober_has_room(prober); i++)
            more |= try_cycle(prober, &cycles.at[i], laps, column, every_column);
    }
    VEC_FOREACH (cycle, &cycles)
        VEC_FREE(&cycle->word);
    VEC_FREE(&cycles);
}

void probe_loops(struct prober *prober)
{
    try_cycles(prober, prober_laps(prober), false);
}

/* The second count catches a class that goes round in a period which divides the first. */
void probe_loops_in_full(struct prober *prober)
{
    try_cycles(prober, prober_laps(prober), true);
    try_cycles(prober, 2 * prober_laps(prober) + 1, true);
}
