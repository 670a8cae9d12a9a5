#include "diagnosis/growth_estimate.h"

#include "base/hash.h"
#include "learn/bound_check.h"
#include "purpose/alphabet.h"

/* A state of the restricted machine. */
struct place {
    uint32_t state;
    uint32_t early; /* see letters_too_early() */
};

struct restriction {
    const struct mealy *mealy;
    const struct cure *cure;
    VEC(struct place) places;
    VEC(struct origin) origins;
    VEC(struct transition) transitions;
    struct hash_map numbers; /* by place: its number + 1 */
};

bool growth_is_due(const struct mealy *mealy, uint32_t state, const SymVec *callbacks)
{
    return !mealy_at_rest(mealy, state) &&
           outputs_within_any(mealy_at(mealy, state, mealy->letters->wait)->answer, callbacks);
}

static uint32_t after_callbacks(const struct mealy *mealy, uint32_t state, const SymVec *callbacks)
{
    for (uint32_t waits = 0; waits < mealy->states && growth_is_due(mealy, state, callbacks);
         waits++) {
        uint32_t next = mealy_at(mealy, state, mealy->letters->wait)->to;
        state = next == MEALY_END ? state : next;
    }
    return state;
}

static uint32_t number_of(struct restriction *it, struct place place, struct origin origin)
{
    uint64_t key = hash_pair(place.state, place.early);
    if (!hash_get(&it->numbers, key)) {
        VEC_PUSH(&it->places, place);
        VEC_PUSH(&it->origins, origin);
        hash_put(&it->numbers, key, (uint32_t)it->places.len);
    }
    return hash_get(&it->numbers, key) - 1;
}

static struct transition restrict_step(struct restriction *it, uint32_t from, Letter letter)
{
    const struct mealy *mealy = it->mealy;
    struct letters rule = *mealy->letters;
    rule.limits_overlap = it->cure->limits_overlap;
    rule.overlap = it->cure->overlap;
    struct place place = it->places.at[from];
    struct transition step = *mealy_at(mealy, place.state, letter);
    bool at_rest = mealy_at_rest(mealy, place.state), is_wait = letters_is_wait(&rule, letter);
    if (!is_wait && letters_too_early(&rule, place.early, at_rest))
        return (struct transition){MEALY_END, SYM_OUTSIDE};
    if (step.to == MEALY_END)
        return step;
    if (it->cure->inline_callbacks && !is_wait)
        step.to = after_callbacks(mealy, step.to, it->cure->inline_callbacks);
    uint32_t early = mealy_at_rest(mealy, step.to)
                         ? 0
                         : letters_count_early(&rule, place.early, at_rest, letter);
    step.to = number_of(it, (struct place){step.to, early}, (struct origin){from, letter});
    return step;
}

static struct mealy *restrict_mealy(const struct mealy *mealy, const struct cure *cure,
                                    const struct letters *letters, struct estimate *estimate)
{
    struct restriction it = {mealy, .cure = cure};
    number_of(&it, (struct place){0}, mealy->origins[0]);
    for (uint32_t from = 0; from < it.places.len; from++) {
        for (size_t letter = 0; letter < letters->len; letter++) {
            struct transition step = restrict_step(&it, from, (Letter)letter);
            VEC_PUSH(&it.transitions, step);
        }
    }
    struct mealy *restricted = mealy_new(letters, (uint32_t)it.places.len);
    for (size_t i = 0; i < it.origins.len; i++)
        restricted->origins[i] = it.origins.at[i];
    for (size_t i = 0; i < it.transitions.len; i++)
        restricted->transitions[i] = it.transitions.at[i];
    bool *kept = xcalloc(mealy->states, sizeof *kept);
    VEC_FOREACH (place, &it.places) {
        estimate->kept += !kept[place->state];
        estimate->resting += mealy_at_rest(mealy, place->state);
        kept[place->state] = true;
    }
    estimate->states = restricted->states;
    free(kept);
    VEC_FREE(&it.places);
    VEC_FREE(&it.origins);
    VEC_FREE(&it.transitions);
    hash_free(&it.numbers);
    return restricted;
}

struct estimate growth_estimate(const struct mealy *mealy, const struct cure *cure, uint32_t bound,
                                size_t columns)
{
    struct letters letters = *mealy->letters;
    letters.at = xmemdup(letters.at, letters.len * sizeof *letters.at);
    letters.limits_overlap |= cure->limits_overlap;
    for (size_t letter = 0; cure->neutral && letter < letters.len; letter++)
        VEC_FOREACH (name, cure->neutral)
            letters.at[letter].neutral |= *name == letters.at[letter].name;
    columns -= cure->neutral ? cure->neutral->len : 0;

    struct estimate estimate = {0};
    struct mealy *restricted = restrict_mealy(mealy, cure, &letters, &estimate);
    struct bound_check check;
    bound_check_init(&check, restricted, bound);
    estimate.tests = check.total;
    for (size_t i = 0; i < restricted->states * letters.len; i++)
        if (restricted->transitions[i].to != MEALY_END && !letters.at[i % letters.len].neutral)
            estimate.cells += (double)columns;
    bound_check_free(&check);
    mealy_free(restricted);
    free(letters.at);
    return estimate;
}
