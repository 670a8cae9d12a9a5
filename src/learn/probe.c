#include "learn/probe.h"

#include "base/rng.h"
#include "learn/counting.h"
#include "learn/test_batch.h"

enum {
    EXTRA_LAPS = 4, /* of a loop, beyond the bound */
    LONGEST_DRAIN = 16,
    PATIENT_WAITS = 4, /* in a row, while a declared callback has not come */
    MOST_LONGER_WAITS = 16,
    SHORTEST_WALK = 10,
    LONGEST_WALK = 40,
    MOST_CHOICES = 2, /* in a walk, since each multiplies its repeats */
    /* The default budget. */
    TESTS_PER_PROBE = 10,
    RUNS_PER_UNCHAINED_PROBE = 5,
    FEWEST_PROBES = 6,
    MOST_PROBES = 2000,
    TIMEOUT_PERCENT = 19,
    /* How often a transition has to be seen, lest a glitch or a coin pass for the rule. */
    CALLIN_WITNESSES = 2,
    CALLBACK_WITNESSES = 8,
};

struct probe {
    Word word;
    unsigned votes;
    enum query_mode mode;
};

struct prober {
    const struct mealy *mealy;
    const struct letters *letters;
    uint32_t laps;
    struct rng rng;
    int64_t runs, timeouts; /* what is left of the budget */
    uint32_t *distance;     /* by state: the callins before a callback is pending */
    VEC(struct probe) probes;
};

/* The wait, plain or expecting, that brings a callback here, or LETTER_NONE. */
static Letter callback_letter(const struct mealy *mealy, uint32_t state)
{
    for (size_t letter = mealy->letters->wait; letter < mealy->letters->len; letter++) {
        const struct transition *step = mealy_at(mealy, state, (Letter)letter);
        if (letters_is_wait(mealy->letters, (Letter)letter) && step->to != MEALY_END &&
            step->answer != SYM_QUIET)
            return (Letter)letter;
    }
    return LETTER_NONE;
}

/* Appends the waits for the pending callbacks, and returns how many there are. */
static size_t drain(const struct mealy *mealy, uint32_t state, Word *word)
{
    size_t count = 0;
    for (Letter letter;
         count < LONGEST_DRAIN && (letter = callback_letter(mealy, state)) != LETTER_NONE;
         count++) {
        if (word)
            VEC_PUSH(word, mealy->letters->wait);
        state = mealy_at(mealy, state, letter)->to;
    }
    return count;
}

static void measure_distances(struct prober *prober)
{
    const struct mealy *mealy = prober->mealy;
    prober->distance = xcalloc(mealy->states, sizeof *prober->distance);
    for (uint32_t state = 0; state < mealy->states; state++)
        prober->distance[state] = drain(mealy, state, NULL) ? 0 : MEALY_END;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = mealy->states * prober->letters->len; i--;) {
            uint32_t to = mealy->transitions[i].to;
            uint32_t *distance = &prober->distance[i / prober->letters->len];
            if (to != MEALY_END && prober->distance[to] != MEALY_END &&
                prober->distance[to] + 1 < *distance) {
                *distance = prober->distance[to] + 1;
                changed = true;
            }
        }
    }
}

/* Takes the word. A probe that is not `needed` is made only if the budget allows. */
static void add(struct prober *prober, struct probe probe, bool needed)
{
    int64_t timeouts = 0;
    uint32_t state = 0;
    for (size_t i = 0; i < probe.word.len && state != MEALY_END; i++) {
        const struct transition *step = mealy_at(prober->mealy, state, probe.word.at[i]);
        timeouts += step->answer == SYM_QUIET;
        state = step->to;
    }
    if (!probe.word.len ||
        (!needed && (prober->runs <= 0 || (timeouts && timeouts > prober->timeouts)))) {
        VEC_FREE(&probe.word);
        return;
    }
    prober->runs--;
    prober->timeouts -= timeouts;
    VEC_PUSH(&prober->probes, probe);
}

static Word word_to(const struct prober *prober, uint32_t state, Letter then)
{
    Word word = {0};
    origin_word(prober->mealy->origins, state, &word);
    VEC_PUSH(&word, then);
    return word;
}

/* The first letter that leads nearer to a pending callback. The state has to have a way there. */
static Letter towards_callback(const struct prober *prober, uint32_t state)
{
    for (Letter letter = 0;; letter++) {
        uint32_t to = mealy_at(prober->mealy, state, letter)->to;
        if (to != MEALY_END && prober->distance[to] < prober->distance[state])
            return letter;
    }
}

/* Repeats the loop, goes to the nearest callback, makes the callin `between` unless that is
 * LETTER_NONE, drains, and waits once more. */
static void add_loop(struct prober *prober, uint32_t state, Letter loop, Letter between,
                     bool needed)
{
    Word word = word_to(prober, state, loop);
    for (uint32_t lap = 1; lap < prober->laps; lap++)
        VEC_PUSH(&word, loop);
    for (Letter letter; prober->distance[state];
         state = mealy_at(prober->mealy, state, letter)->to) {
        letter = towards_callback(prober, state);
        VEC_PUSH(&word, letter);
    }
    if (between != LETTER_NONE) {
        VEC_PUSH(&word, between);
        state = mealy_at(prober->mealy, state, between)->to;
    }
    if (state == MEALY_END) {
        VEC_FREE(&word);
        return;
    }
    drain(prober->mealy, state, &word);
    VEC_PUSH(&word, prober->letters->wait);
    add(prober, (struct probe){word, .mode = teacher_through_choices(prober->letters)}, needed);
}

/* A callin that first adds to the pending callbacks and then seems to change nothing is what a
 * counting protocol looks like from within the bound. Those loops are the suspects. */
static void add_loops(struct prober *prober, bool suspects, Letter between, bool needed)
{
    const struct mealy *mealy = prober->mealy;
    size_t letters = prober->letters->len;
    bool *suspect = xcalloc(mealy->states * letters, sizeof *suspect);
    for (size_t i = 0; i < mealy->states * letters; i++) {
        uint32_t from = (uint32_t)(i / letters), to = mealy->transitions[i].to;
        if (to != MEALY_END && (drain(mealy, to, NULL) > drain(mealy, from, NULL) ||
                                prober->distance[to] < prober->distance[from]))
            suspect[to * letters + i % letters] = true;
    }
    for (size_t i = 0; i < mealy->states * letters; i++) {
        uint32_t state = (uint32_t)(i / letters);
        Letter letter = (Letter)(i % letters);
        if (mealy->transitions[i].to == state && suspect[i] == suspects &&
            prober->distance[state] != MEALY_END && letters_is_primary(prober->letters, letter) &&
            !letters_is_wait(prober->letters, letter) && !prober->letters->at[letter].expects)
            add_loop(prober, state, letter, between, needed);
    }
    free(suspect);
}

/* The same for a count that a callin brings down again, as a pop does for a push. After many
 * steps up and one down, the hypothesis is back below, and a class that counts is not. */
static void add_nested_pairs(struct prober *prober, bool needed)
{
    const struct mealy *mealy = prober->mealy;
    size_t letters = prober->letters->len;
    for (size_t i = 0; prober->letters->chains && i < mealy->states * letters; i++) {
        uint32_t from = (uint32_t)(i / letters), top = mealy->transitions[i].to;
        Letter up = (Letter)(i % letters);
        if (top == MEALY_END || top == from || mealy_at(mealy, top, up)->to != top ||
            up == prober->letters->wait || !letters_is_primary(prober->letters, up))
            continue;
        for (Letter down = 0; down < (Letter)MIN(letters, prober->letters->wait); down++) {
            if (mealy_at(mealy, top, down)->to != from ||
                !letters_is_primary(prober->letters, down))
                continue;
            Word word = word_to(prober, top, up);
            for (uint32_t lap = 1; lap <= prober->laps; lap++)
                VEC_PUSH(&word, lap < prober->laps ? up : down);
            counting_tell_apart(mealy, from, top, &word);
            add(prober, (struct probe){.word = word}, needed);
        }
    }
}

/* Waits on after a quiet, for a callback that is always late. Such a callback shows as a state that
 * time alone changes, or else it does not show at all. */
static void add_longer_waits(struct prober *prober, bool changed_by_time, size_t waits, bool needed)
{
    Letter wait = prober->letters->wait;
    size_t most = prober->probes.len + MOST_LONGER_WAITS;
    for (uint32_t state = 0; wait != LETTER_NONE && state < prober->mealy->states; state++) {
        const struct transition *step = mealy_at(prober->mealy, state, wait);
        if (step->answer != SYM_QUIET || (step->to != state) != changed_by_time ||
            (changed_by_time && mealy_at(prober->mealy, state, 0)->answer == SYM_OUTSIDE) ||
            prober->probes.len == most)
            continue;
        Word word = word_to(prober, state, wait);
        for (size_t more = 1; more < waits; more++)
            VEC_PUSH(&word, wait);
        add(prober, (struct probe){word, .mode = ASK_LITERALLY}, needed);
    }
}

static size_t count_callbacks(const struct mealy *mealy)
{
    SymVec callbacks = {0};
    for (size_t i = 0; i < mealy->states * mealy->letters->len; i++)
        if (letters_is_wait(mealy->letters, (Letter)(i % mealy->letters->len)) &&
            mealy->transitions[i].answer >= SYM_RESERVED)
            symvec_add(&callbacks, mealy->transitions[i].answer);
    size_t count = callbacks.len;
    VEC_FREE(&callbacks);
    return count;
}

static bool is_dead_end(const struct mealy *mealy, uint32_t state)
{
    for (size_t letter = 0; letter < mealy->letters->len; letter++) {
        uint32_t to = mealy_at(mealy, state, (Letter)letter)->to;
        if (to != MEALY_END && to != state)
            return false;
    }
    return true;
}

/* A weighted pick that keeps the walk alive until its last letter. */
static Letter pick(struct prober *prober, uint32_t state, bool last, bool may_be_quiet,
                   bool may_choose)
{
    Letter picked = LETTER_NONE;
    size_t total = 0;
    for (size_t i = 0; i < prober->letters->len; i++) {
        const struct transition *step = mealy_at(prober->mealy, state, (Letter)i);
        if (step->to == MEALY_END ? !last || step->answer != SYM_ERR
                                  : (step->answer == SYM_QUIET && !may_be_quiet) ||
                                        (prober->letters->at[i].expects && !may_choose))
            continue;
        size_t weight = 8;
        if (step->to != MEALY_END && step->to != state && is_dead_end(prober->mealy, step->to))
            weight = 1;
        total += weight;
        if (rng_below(&prober->rng, total) < weight)
            picked = (Letter)i;
    }
    return picked;
}

static void add_walk(struct prober *prober)
{
    size_t len = SHORTEST_WALK + rng_below(&prober->rng, LONGEST_WALK - SHORTEST_WALK);
    int64_t timeouts = MIN(prober->timeouts, 2);
    Word word = {0};
    uint32_t state = (uint32_t)rng_below(&prober->rng, prober->mealy->states);
    origin_word(prober->mealy->origins, prober->timeouts > 2 ? state : 0, &word);
    state = mealy_walk(prober->mealy, word.at, word.len);
    len = prober->letters->chains ? len : SHORTEST_WALK;
    bool after_quiet = false;
    for (size_t i = 0, choices = 0; i < len && state != MEALY_END; i++) {
        /* A timeout tells most at the end of a walk. */
        bool may_be_quiet = timeouts > (i + 1 < len) && !after_quiet;
        Letter letter = pick(prober, state, i + 1 == len, may_be_quiet, choices < MOST_CHOICES);
        if (letter == LETTER_NONE)
            break;
        VEC_PUSH(&word, letter);
        const struct transition *step = mealy_at(prober->mealy, state, letter);
        after_quiet = step->answer == SYM_QUIET;
        timeouts -= after_quiet;
        choices += prober->letters->at[letter].expects != SYM_NONE;
        state = step->to;
    }
    int64_t before = prober->runs;
    add(prober, (struct probe){.word = word}, false);
    prober->runs = before - 1;
}

static void add_repeats(struct prober *prober, const struct teacher *teacher,
                        const struct bound_check *check)
{
    for (size_t i = 0; i < prober->mealy->states * prober->letters->len; i++) {
        uint32_t state = (uint32_t)(i / prober->letters->len);
        Letter letter = (Letter)(i % prober->letters->len);
        Sym answer = prober->mealy->transitions[i].answer;
        uint32_t wanted = CALLIN_WITNESSES + teacher->trust - 1;
        if (letter == prober->letters->wait && answer != SYM_QUIET)
            wanted = CALLBACK_WITNESSES;
        if (check->witnesses[i] >= wanted || !mealy_needs_run(prober->mealy, state, letter) ||
            prober->letters->at[letter].expects || !letters_is_primary(prober->letters, letter))
            continue;
        Word word = word_to(prober, state, letter);
        unsigned votes = teacher->tree->nodes.at[tree_find(teacher->tree, &word)].votes;
        add(prober,
            (struct probe){word, .votes = MIN(votes + wanted - check->witnesses[i], wanted)}, true);
    }
}

static void plan(struct prober *prober, const struct teacher *teacher,
                 const struct bound_check *check, const struct probe_config *config)
{
    int64_t count = config->count;
    bool by_default = count == PROBE_DEFAULT;
    prober->runs = count;
    prober->timeouts = INT64_MAX;
    if (by_default || teacher->trust > 1) {
        prober->timeouts = (int64_t)teacher->tree->timeouts * TIMEOUT_PERCENT / 100;
        add_repeats(prober, teacher, check);
        prober->runs = count;
    }
    double tests_per_probe =
        TESTS_PER_PROBE * (prober->letters->chains ? 1 : RUNS_PER_UNCHAINED_PROBE);
    if (by_default)
        prober->runs =
            MAX((int64_t)MIN(check->total / tests_per_probe, MOST_PROBES), FEWEST_PROBES);
    add_loops(prober, true, LETTER_NONE, by_default);
    add_nested_pairs(prober, by_default);
    add_longer_waits(prober, true, 2, by_default);
    size_t callbacks = count_callbacks(prober->mealy);
    if (callbacks < config->callbacks)
        add_longer_waits(prober, false, PATIENT_WAITS, by_default);
    else if (!callbacks)
        add_longer_waits(prober, false, 2, false);

    /* The other loops get a quarter of what is left. */
    int64_t runs = prober->runs - prober->runs / 4,
            timeouts = prober->timeouts - prober->timeouts / 4;
    prober->runs -= runs;
    prober->timeouts -= timeouts;
    add_loops(prober, false, LETTER_NONE, false);
    /* A queue may be emptied all at once, and show its length only if a callin breaks in. */
    for (Letter callin = 0; callin < (Letter)MIN(prober->letters->wait, prober->letters->len);
         callin++)
        if (letters_is_primary(prober->letters, callin) && !prober->letters->at[callin].neutral)
            add_loops(prober, true, callin, false);
    prober->runs += runs;
    prober->timeouts += timeouts;
    while (prober->runs > 0)
        add_walk(prober);
}

bool probe_hypothesis(const struct teacher *teacher, const struct bound_check *check,
                      const struct probe_config *config, Word *counterexample)
{
    struct prober prober = {check->mealy, check->mealy->letters, check->bound + EXTRA_LAPS,
                            .rng = {config->seed}};
    measure_distances(&prober);
    plan(&prober, teacher, check, config);

    struct learner_event event = {LEARNER_PROBING, .total = (double)prober.probes.len};
    struct test_batch batch = {teacher, check->mealy, counterexample, .assumed = true};
    bool ok = true;
    VEC_FOREACH (probe, &prober.probes) {
        probe->word.len =
            probe->votes ? probe->word.len : MIN(probe->word.len, teacher->longest_run);
        struct query query = {&probe->word, RUN_PROBE, probe->votes, .mode = probe->mode};
        if (ok && !counterexample->len)
            ok = teacher_notify(teacher, event) && test_batch_post(&batch, &query);
        event.kind = LEARNER_PROGRESS;
        event.done++;
        VEC_FREE(&probe->word);
    }
    VEC_FREE(&prober.probes);
    free(prober.distance);
    return test_batch_finish(&batch, ok);
}
