#include "purpose/monitor.h"

#include "base/caps.h"
#include "base/hash.h"
#include "model/answer.h"

bool monitor_allows(const struct monitor *monitor, const struct alphabet *alphabet, Letter letter)
{
    const struct input *input = alphabet->meanings.at[letter].input;
    if (alphabet->has_first && !monitor->begun && !(input && input->may_begin))
        return false;
    if (!input)
        return true;
    for (size_t i = 0; i < alphabet->counters.len; i++)
        if (input->counters >> i & 1 && monitor->counts[i] >= alphabet->counters.at[i].most)
            return false;
    return !monitor->needs_wait && !monitor->ended;
}

static void count_down(struct monitor *monitor, const struct alphabet *alphabet, Sym callback)
{
    for (size_t i = 0; i < alphabet->counters.len; i++)
        if (monitor->counts[i] && outputs_within_any(callback, &alphabet->counters.at[i].responses))
            monitor->counts[i]--;
}

void monitor_step(struct monitor *monitor, const struct alphabet *alphabet, Letter letter,
                  Sym answer)
{
    const struct input *input = alphabet->meanings.at[letter].input;
    monitor->begun = alphabet->has_first;
    monitor->needs_wait = input && input->needs_wait;
    if (!input) {
        count_down(monitor, alphabet, answer);
        return;
    }
    monitor->ended |= input->final;
    for (size_t i = 0; i < alphabet->counters.len; i++) {
        monitor->counts[i] += input->counters >> i & 1;
        if (monitor->counts[i] && input->releases >> i & 1)
            monitor->counts[i]--;
    }
    AUTO_VEC SymVec callbacks = {0};
    if (alphabet->letters.has_inline && alphabet->counters.len)
        answer_split(answer, &callbacks);
    VEC_FOREACH (callback, &callbacks)
        count_down(monitor, alphabet, *callback);
}

void monitor_assume(struct monitor *monitor, const struct alphabet *alphabet, Letter letter)
{
    monitor_step(monitor, alphabet, letter, SYM_OK);
    if (alphabet->letters.has_inline || letters_is_wait(&alphabet->letters, letter))
        for (size_t i = 0; i < alphabet->counters.len; i++)
            if (alphabet->counters.at[i].responses.len)
                monitor->counts[i] = 0;
}

/* A state of a hypothesis, with all that the restrictions remember of one way to it. */
struct tracked_state {
    uint32_t state;
    uint32_t early; /* see letters_too_early() */
    struct monitor monitor;
};

static struct tracked_state track(const struct alphabet *alphabet, const struct mealy *hypothesis,
                                  struct tracked_state at, Letter letter)
{
    const struct transition *step = mealy_at(hypothesis, at.state, letter);
    monitor_step(&at.monitor, alphabet, letter, step->answer);
    at.early = letters_count_early(&alphabet->letters, at.early,
                                   mealy_at_rest(hypothesis, at.state), letter);
    at.state = step->to;
    if (mealy_at_rest(hypothesis, at.state))
        at.early = 0;
    return at;
}

static bool is_allowed(const struct alphabet *alphabet, const struct mealy *hypothesis,
                       const struct tracked_state *at, Letter letter)
{
    return monitor_allows(&at->monitor, alphabet, letter) &&
           (letters_is_wait(&alphabet->letters, letter) ||
            !letters_too_early(&alphabet->letters, at->early,
                               mealy_at_rest(hypothesis, at->state)));
}

/* The number, among `memories`, of what is remembered without the state. */
static uint32_t memory_of(const struct alphabet *alphabet, const struct tracked_state *at,
                          struct hash_map *memories)
{
    const struct monitor *monitor = &at->monitor;
    uint32_t number = hash_number(memories, 0,
                                  at->early * 8U + monitor->ended * 4U + monitor->begun * 2U +
                                      monitor->needs_wait);
    for (size_t i = 0; i < alphabet->counters.len; i++)
        number = hash_number(memories, number, monitor->counts[i]);
    return number;
}

bool monitor_find_mismatch(const struct alphabet *alphabet, const struct mealy *hypothesis,
                           Word *word)
{
    if (!alphabet->restricts && !alphabet->letters.limits_overlap)
        return false;
    AUTO_VEC VEC(struct tracked_state) reached = {0};
    AUTO_VEC VEC(struct origin) origins = {0};
    CLEANUP(hash_free) struct hash_map met = {0}, memories = {0};
    VEC_PUSH(&reached, (struct tracked_state){0});
    VEC_PUSH(&origins, (struct origin){0});
    for (uint32_t at = 0; at < reached.len && !word->len; at++) {
        for (size_t i = 0; i < alphabet->letters.len && !word->len; i++) {
            Letter letter = (Letter)i;
            const struct transition *step = mealy_at(hypothesis, reached.at[at].state, letter);
            if (is_allowed(alphabet, hypothesis, &reached.at[at], letter) ==
                (step->answer == SYM_OUTSIDE)) {
                origin_word(origins.at, at, word);
                VEC_PUSH(word, letter);
            } else if (step->to != MEALY_END) {
                struct tracked_state next = track(alphabet, hypothesis, reached.at[at], letter);
                uint64_t key = hash_pair(memory_of(alphabet, &next, &memories), next.state);
                if (!hash_get(&met, key)) {
                    hash_put(&met, key, 1);
                    VEC_PUSH(&reached, next);
                    VEC_PUSH(&origins, (struct origin){at, letter});
                }
            }
        }
    }
    return word->len;
}

uint32_t monitor_bound_needed(const struct alphabet *alphabet, const struct mealy *hypothesis)
{
    struct tracked_state *states = xcalloc(hypothesis->states, sizeof *states);
    uint32_t *apart = xcalloc(hypothesis->states, sizeof *apart);
    CLEANUP(hash_free) struct hash_map memories = {0};
    for (uint32_t state = 0; state < hypothesis->states; state++) {
        const struct origin *origin = &hypothesis->origins[state];
        if (state)
            states[state] = track(alphabet, hypothesis, states[origin->parent], origin->letter);
        apart[state] = memory_of(alphabet, &states[state], &memories);
    }
    uint32_t needed = mealy_bound_needed(hypothesis, apart);
    free(states);
    free(apart);
    return needed;
}

/* The learner sees the product of the class's N states and the M memories of the restrictions. Its
 * states fall into M groups at no cost, and each further input of a word has to split one group, so
 * M(N - 1) inputs are enough. `first` and `follow` add nothing to M: only one state has not begun,
 * and a forced wait does not count towards the bound. */
uint32_t monitor_sure_bound(const struct alphabet *alphabet)
{
    if (!alphabet->purpose->most_states)
        return 0;
    double bound = alphabet->purpose->most_states - 1;
    bool has_final = false;
    VEC_FOREACH (meaning, &alphabet->meanings)
        has_final |= meaning->input && meaning->input->final;
    bound *= has_final ? 2 : 1;
    bound *= alphabet->letters.limits_overlap ? alphabet->letters.overlap + 1.0 : 1;
    VEC_FOREACH (counter, &alphabet->counters)
        bound *= counter->most + 1.0;
    return (uint32_t)MIN(bound, CAP_STATES);
}
