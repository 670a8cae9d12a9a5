#include "model/mealy.h"

#include "base/hash.h"

struct mealy *mealy_new(const struct letters *letters, uint32_t states)
{
    struct mealy *mealy = xmalloc(sizeof *mealy);
    *mealy = (struct mealy){
        .letters = letters,
        .states = states,
        .transitions = xcalloc((size_t)states * letters->len, sizeof *mealy->transitions),
        .origins = xcalloc(states, sizeof *mealy->origins),
    };
    return mealy;
}

void mealy_free(struct mealy *mealy)
{
    if (!mealy)
        return;
    free(mealy->transitions);
    free(mealy->origins);
    free(mealy);
}

void origin_word(const struct origin *origins, uint32_t state, Word *word)
{
    size_t end = word->len;
    for (uint32_t at = state; at; at = origins[at].parent)
        end++;
    VEC_RESERVE(word, end);
    word->len = end;
    for (uint32_t at = state; at; at = origins[at].parent)
        word->at[--end] = origins[at].letter;
}

uint32_t mealy_walk(const struct mealy *mealy, const Letter *word, size_t len)
{
    uint32_t state = 0;
    for (size_t i = 0; i < len && state != MEALY_END; i++)
        state = mealy_at(mealy, state, word[i])->to;
    return state;
}

bool mealy_needs_run(const struct mealy *mealy, uint32_t state, Letter letter)
{
    Sym answer = mealy_at(mealy, state, letter)->answer;
    Letter base = mealy->letters->at[letter].base;
    if (answer == SYM_NEVER)
        return letter == base || mealy_at(mealy, state, base)->answer == SYM_CHOICE;
    return answer != SYM_OUTSIDE && answer != SYM_CHOICE;
}

bool mealy_callback_first(const struct mealy *mealy, uint32_t state)
{
    for (size_t letter = 0; letter < MIN(mealy->letters->wait, mealy->letters->len); letter++)
        if (!mealy->letters->at[letter].expects &&
            mealy_at(mealy, state, (Letter)letter)->answer == SYM_NEVER)
            return true;
    return false;
}

static bool only_waits(const struct mealy *mealy, uint32_t state)
{
    for (size_t letter = 0; letter < MIN(mealy->letters->wait, mealy->letters->len); letter++) {
        Sym answer = mealy_at(mealy, state, (Letter)letter)->answer;
        if (answer != SYM_OUTSIDE && answer != SYM_NEVER)
            return false;
    }
    return true;
}

bool mealy_at_rest(const struct mealy *mealy, uint32_t state)
{
    Letter wait = mealy->letters->wait;
    Sym answer = wait == LETTER_NONE ? SYM_QUIET : mealy_at(mealy, state, wait)->answer;
    return answer == SYM_QUIET || answer == SYM_OUTSIDE;
}

bool mealy_never_rests(const struct mealy *mealy, uint32_t state)
{
    for (uint32_t waits = 0; waits < mealy->states; waits++) {
        if (mealy_at_rest(mealy, state))
            return false;
        state = mealy_at(mealy, state, mealy->letters->wait)->to;
        if (state == MEALY_END)
            return false;
    }
    return true;
}

/* Round N finds the states that are N waits away from one which allows a callin. */
struct forced_waits mealy_forced_waits(const struct mealy *mealy)
{
    size_t letters = mealy->letters->len;
    struct forced_waits forced = {.at = xcalloc(mealy->states * letters, sizeof(bool))};
    uint32_t *distance = xcalloc(mealy->states, sizeof *distance);
    for (uint32_t state = 0; state < mealy->states; state++)
        distance[state] = only_waits(mealy, state) ? UINT32_MAX : 0;
    for (uint32_t round = 1, found = 1; found; round++) {
        found = 0;
        for (uint32_t state = 0; state < mealy->states; state++) {
            for (size_t wait = mealy->letters->wait; wait < letters && distance[state] >= round;
                 wait++) {
                uint32_t to = mealy_at(mealy, state, (Letter)wait)->to;
                if (to == MEALY_END || distance[to] >= round)
                    continue;
                distance[state] = round;
                forced.at[state * letters + wait] = true;
                VEC_PUSH(&forced.order, (uint32_t)(state * letters + wait));
                found++;
            }
        }
    }
    free(distance);
    return forced;
}

void forced_waits_free(struct forced_waits *forced)
{
    free(forced->at);
    VEC_FREE(&forced->order);
}

/* Gives two states the same class only if they had the same before, give the same answers, and
 * those lead to the same classes. A forced wait sees this round's class. Returns how many classes
 * there are. */
static size_t refine(const struct mealy *mealy, const struct forced_waits *forced,
                     uint32_t *classes, bool first_round)
{
    CLEANUP(hash_free) struct hash_map numbers = {0}, different = {0};
    uint32_t *next = xcalloc(mealy->states, sizeof *next);
    size_t letters = mealy->letters->len;
    for (uint32_t state = 0; state < mealy->states; state++) {
        next[state] = hash_number(&numbers, 0, classes[state]);
        for (size_t letter = 0; letter < letters; letter++) {
            const struct transition *step = mealy_at(mealy, state, (Letter)letter);
            if (first_round || step->to != MEALY_END)
                next[state] = hash_number(&numbers, next[state],
                                          first_round ? step->answer : classes[step->to]);
        }
    }
    VEC_FOREACH (i, &forced->order)
        next[*i / letters] =
            hash_number(&numbers, next[*i / letters], next[mealy->transitions[*i].to]);
    for (uint32_t state = 0; state < mealy->states; state++)
        classes[state] = hash_number(&different, 0, next[state]);
    free(next);
    return different.len;
}

uint32_t mealy_bound_needed(const struct mealy *mealy, const uint32_t *apart)
{
    uint32_t *classes = xcalloc(mealy->states, sizeof *classes);
    CLEANUP(forced_waits_free) struct forced_waits forced = mealy_forced_waits(mealy);
    for (uint32_t state = 0; mealy->letters->limits_overlap && state < mealy->states; state++)
        if (mealy_never_rests(mealy, state))
            forced.order.len = 0;
    for (uint32_t state = 0; apart && state < mealy->states; state++)
        classes[state] = apart[state];
    uint32_t rounds = 0;
    for (size_t count = 0, now; (now = refine(mealy, &forced, classes, !rounds)) > count; rounds++)
        count = now;
    free(classes);
    return rounds;
}

static void add_edge(struct typestate *typestate, const struct mealy *mealy, uint32_t state,
                     Letter letter)
{
    const struct transition *step = mealy_at(mealy, state, letter);
    Sym name = mealy->letters->at[letter].name;
    if (step->answer == SYM_OUTSIDE)
        symvec_add(&typestate->states.at[state].outside, name);
    if (step->to == MEALY_END || (step->answer == SYM_QUIET && step->to == state))
        return;
    struct edge edge = {EDGE_CALLIN, name, step->answer == SYM_OK ? SYM_NONE : step->answer,
                        step->to, SYM_NONE};
    if (step->answer == SYM_QUIET)
        edge = (struct edge){EDGE_WAIT, SYM_WAIT, .to = step->to};
    else if (letters_is_wait(mealy->letters, letter))
        edge = (struct edge){EDGE_CALLBACK, step->answer, .to = step->to};
    else if (mealy->letters->has_inline)
        edge = edge_of_answer(name, step->answer, step->to);
    typestate_add_edge(typestate, state, edge);
}

struct typestate *mealy_typestate(const struct mealy *mealy, const char *name)
{
    const struct letters *letters = mealy->letters;
    struct typestate *typestate = typestate_new(name);
    typestate->has_clock = letters->has_clock;
    typestate->synchronous = letters->wait == LETTER_NONE;
    for (size_t letter = 0; letter < letters->len; letter++)
        if (!letters_is_wait(letters, (Letter)letter))
            symvec_add(&typestate->callins, letters->at[letter].name);
    for (uint32_t state = 0; state < mealy->states; state++) {
        typestate_add_state(typestate, SYM_NONE);
        if (mealy_callback_first(mealy, state)) {
            typestate->states.at[state].callback_first = true;
            typestate->states.at[state].outside = symvec_copy(&typestate->callins);
        }
        for (size_t letter = 0; letter < letters->len; letter++)
            if (letters_is_primary(letters, (Letter)letter))
                add_edge(typestate, mealy, state, (Letter)letter);
    }
    return typestate;
}
