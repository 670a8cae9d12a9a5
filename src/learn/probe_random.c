#include "learn/probe.h"

/* A word is a transition, a random middle, and an ending that tells states apart. Short middles
 * cover what lies just beyond the bound, and long ones test more where a run is dear. */
enum {
    SHORTEST_MIDDLE = 2,
    LONGEST_SHORT_MIDDLE = 7,
    SHORTEST_LONG_MIDDLE = 10,
    LONGEST_MIDDLE = 40,
    LONG_EVERY = 2,         /* among the probes, whose runs are few */
    FURTHER_LONG_EVERY = 8, /* among the further tests, whose steps are what costs */
    MOST_CHOICES = 2,       /* in a middle, since each multiplies its repeats */
    MOST_TIMEOUTS = 2,      /* in a middle, where the budget has few of them */
    SINK_ODDS = 8, /* against a letter that leads into a sink, where little is left to see */
    MOST_START_TRIES = 100, /* after which the word starts from the first state */
    MOST_MISSES = 1000,     /* words in a row that were known or did not fit: no others are left */
};

/* A word while it is made. */
struct random_word {
    Word word;
    uint32_t state;
    Node node;        /* where it has led in the tree, if that is to guide it */
    uint64_t shunned; /* a bit for each letter that it avoids, so that the others add up */
    int64_t timeouts; /* that it may still take */
    size_t choices;
    bool is_long, after_quiet;
};

static bool *find_sinks(const struct mealy *mealy)
{
    bool *sinks = xcalloc(mealy->states, sizeof *sinks);
    for (uint32_t state = 0; state < mealy->states; state++) {
        sinks[state] = true;
        for (size_t letter = 0; letter < mealy->letters->len; letter++) {
            uint32_t to = mealy_at(mealy, state, (Letter)letter)->to;
            sinks[state] &= to == MEALY_END || to == state;
        }
    }
    return sinks;
}

static void take(const struct prober *prober, struct random_word *it, Letter letter)
{
    const struct transition *step = mealy_at(prober->mealy, it->state, letter);
    VEC_PUSH(&it->word, letter);
    it->state = step->to;
    it->node = it->node ? tree_step_assuming(prober->teacher->tree, it->node, letter) : it->node;
    it->after_quiet = step->answer == SYM_QUIET;
    it->timeouts -= it->after_quiet;
    it->choices += prober->letters->at[letter].expects != SYM_NONE;
}

/* Whether the word goes on after the letter. Its last timeout is kept for its end, where that tells
 * the most. */
static bool can_take(const struct prober *prober, const struct random_word *it, Letter letter)
{
    const struct transition *step = mealy_at(prober->mealy, it->state, letter);
    const struct letter *meaning = &prober->letters->at[letter];
    return step->to != MEALY_END && (it->is_long || !meaning->neutral) &&
           (step->answer != SYM_QUIET || (it->timeouts > 1 && !it->after_quiet)) &&
           (!meaning->expects || it->choices < MOST_CHOICES);
}

/* A weighted pick. Within the tree it favours the letter that the fewest runs have taken, so that
 * the middles after one transition cover all short words before they repeat one. */
static Letter pick(struct prober *prober, const bool *sinks, const struct random_word *it)
{
    const struct tree *tree = prober->teacher->tree;
    Letter picked = LETTER_NONE;
    uint64_t lowest = UINT64_MAX;
    for (size_t i = 0; i < prober->letters->len; i++) {
        Letter letter = (Letter)i;
        if (!can_take(prober, it, letter))
            continue;
        uint32_t to = mealy_at(prober->mealy, it->state, letter)->to;
        Node child = it->node ? tree_child(tree, it->node, letter) : NODE_UNKNOWN;
        uint64_t runs = child ? tree->nodes.at[child].votes : 0;
        uint64_t score = runs << 32 | rng_next(&prober->rng) >> 32;
        score *= sinks[to] && to != it->state ? SINK_ODDS : 1;
        score *= it->shunned >> i % 64 & 1 ? SINK_ODDS : 1;
        picked = score < lowest ? letter : picked;
        lowest = MIN(lowest, score);
    }
    return picked;
}

/* Takes a state's word and a transition. One into a sink is half as likely as others, and one
 * within a sink half of that, but no rarer: the first steps of a handshake may look like them. */
static void start(struct prober *prober, const bool *sinks, struct random_word *it)
{
    for (int tries = 0; tries < MOST_START_TRIES && !it->word.len; tries++) {
        uint32_t state = (uint32_t)rng_below(&prober->rng, prober->mealy->states);
        Letter letter = (Letter)rng_below(&prober->rng, prober->letters->len);
        uint32_t to = mealy_at(prober->mealy, state, letter)->to;
        if (to == MEALY_END || prober->letters->at[letter].neutral ||
            rng_below(&prober->rng, 1U << (sinks[state] + sinks[to])))
            continue;
        AUTO_VEC Word word = prober_word(prober, state, letter);
        if (prober_timeouts(prober, 0, &word) < MAX(it->timeouts, 1))
            VEC_FOREACH (next, &word)
                take(prober, it, *next);
    }
}

/* A word that identifies the state shows a wrong target, and any column may show a new state. */
static void add_ending(struct prober *prober, struct random_word *it)
{
    const struct table *table = prober->table;
    const Columns *own = prober_identifying(prober, it->state);
    const Word *ending = own->len && rng_below(&prober->rng, 2)
                             ? own->at[rng_below(&prober->rng, own->len)]
                             : &table->columns.at[rng_below(&prober->rng, table->columns.len)];
    if (prober_timeouts(prober, it->state, ending) <= it->timeouts)
        word_append(&it->word, ending->at, ending->len);
}

static Word make_word(struct prober *prober, const bool *sinks, bool is_long)
{
    struct rng *rng = &prober->rng;
    struct random_word it = {
        .node = prober->only_new && !is_long ? NODE_ROOT : NODE_UNKNOWN,
        .shunned = is_long && rng_below(rng, 2) ? rng_next(rng) : 0,
        .timeouts = prober->limit.timeouts - prober->spent.timeouts,
        .is_long = is_long,
    };
    bool timeouts_are_short = it.timeouts < prober->limit.runs * LONGEST_MIDDLE;
    start(prober, sinks, &it);
    it.timeouts = timeouts_are_short ? MIN(it.timeouts, MOST_TIMEOUTS) : it.timeouts;
    size_t len = SHORTEST_LONG_MIDDLE;
    if (!is_long)
        len = SHORTEST_MIDDLE + rng_below(rng, LONGEST_SHORT_MIDDLE - SHORTEST_MIDDLE + 1);
    else if (prober->letters->chains)
        len += rng_below(rng, LONGEST_MIDDLE - SHORTEST_LONG_MIDDLE);
    for (Letter letter; len && (letter = pick(prober, sinks, &it)) != LETTER_NONE; len--)
        take(prober, &it, letter);
    if (prober->table->columns.len)
        add_ending(prober, &it);
    return it.word;
}

void probe_random(struct prober *prober)
{
    size_t long_every = prober->stage == STAGE_PROBES ? LONG_EVERY : FURTHER_LONG_EVERY;
    bool *sinks = find_sinks(prober->mealy);
    for (size_t made = 0, misses = 0; prober_has_room(prober) && misses < MOST_MISSES; made++) {
        Word word = make_word(prober, sinks, made % long_every == 0);
        misses = prober_try(prober, word, ASK_UNTIL_KNOWN, false) ? 0 : misses + 1;
    }
    free(sinks);
}
