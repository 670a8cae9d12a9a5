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
    if (answer == SYM_NEVER)
        return mealy_at(mealy, state, mealy->letters->at[letter].base)->answer == SYM_CHOICE;
    return answer != SYM_OUTSIDE && answer != SYM_CHOICE;
}

static size_t count_different(const uint64_t *values, size_t count)
{
    struct hash_map seen = {0};
    for (size_t i = 0; i < count; i++)
        hash_put(&seen, values[i], 1);
    size_t different = seen.len;
    hash_free(&seen);
    return different;
}

/* After n rounds a state's class is a digest of its answers to all words of n letters. */
uint32_t mealy_bound_needed(const struct mealy *mealy, const uint64_t *apart)
{
    uint64_t *classes = xcalloc(mealy->states, sizeof *classes);
    uint64_t *next = xcalloc(mealy->states, sizeof *next);
    for (uint32_t state = 0; apart && state < mealy->states; state++)
        classes[state] = apart[state];
    uint32_t rounds = 0;
    for (size_t count = count_different(classes, mealy->states);; rounds++) {
        for (uint32_t state = 0; state < mealy->states; state++) {
            next[state] = classes[state];
            for (size_t letter = 0; letter < mealy->letters->len; letter++) {
                const struct transition *step = mealy_at(mealy, state, (Letter)letter);
                next[state] = hash_mix(next[state] + step->answer);
                if (rounds && step->to != MEALY_END)
                    next[state] = hash_mix(next[state] ^ hash_mix(classes[step->to] + 1));
            }
        }
        uint64_t *swap = classes;
        classes = next;
        next = swap;
        size_t before = count;
        count = count_different(classes, mealy->states);
        if (count == before && rounds)
            break;
    }
    free(classes);
    free(next);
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
                        step->to};
    if (step->answer == SYM_QUIET)
        edge = (struct edge){EDGE_WAIT, SYM_WAIT, SYM_NONE, step->to};
    else if (letters_is_wait(mealy->letters, letter))
        edge = (struct edge){EDGE_CALLBACK, step->answer, SYM_NONE, step->to};
    typestate_add_edge(typestate, state, edge);
}

struct typestate *mealy_typestate(const struct mealy *mealy, const char *name)
{
    const struct letters *letters = mealy->letters;
    struct typestate *typestate = typestate_new(name);
    typestate->synchronous = letters->wait == LETTER_NONE;
    for (size_t letter = 0; letter < letters->len; letter++)
        if (!letters_is_wait(letters, (Letter)letter))
            symvec_add(&typestate->callins, letters->at[letter].name);
    for (uint32_t state = 0; state < mealy->states; state++) {
        typestate_add_state(typestate, SYM_NONE);
        for (size_t letter = 0; letter < letters->len; letter++)
            if (letters_is_primary(letters, (Letter)letter))
                add_edge(typestate, mealy, state, (Letter)letter);
    }
    return typestate;
}
