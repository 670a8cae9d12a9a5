#include "purpose/monitor.h"

#include "base/hash.h"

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
    return !monitor->needs_wait;
}

void monitor_step(struct monitor *monitor, const struct alphabet *alphabet, Letter letter,
                  Sym answer)
{
    const struct input *input = alphabet->meanings.at[letter].input;
    monitor->begun = alphabet->has_first;
    monitor->needs_wait = input && input->needs_wait;
    for (size_t i = 0; i < alphabet->counters.len; i++) {
        if (input)
            monitor->counts[i] += input->counters >> i & 1;
        else if (monitor->counts[i] &&
                 outputs_within_any(answer, &alphabet->counters.at[i].responses))
            monitor->counts[i]--;
    }
}

uint64_t monitor_hash(const struct monitor *monitor)
{
    return hash_bytes(monitor->begun * 2U + monitor->needs_wait, monitor->counts,
                      sizeof monitor->counts);
}

bool monitor_find_mismatch(const struct alphabet *alphabet, const struct mealy *hypothesis,
                           Word *word)
{
    struct pair {
        uint32_t state;
        struct monitor monitor;
    };
    VEC(struct pair) pairs = {0};
    VEC(struct origin) origins = {0};
    struct hash_map met = {0};
    VEC_PUSH(&pairs, (struct pair){0});
    VEC_PUSH(&origins, (struct origin){0});
    for (uint32_t at = 0; alphabet->restricts && at < pairs.len && !word->len; at++) {
        for (size_t i = 0; i < alphabet->letters.len && !word->len; i++) {
            Letter letter = (Letter)i;
            struct pair pair = pairs.at[at];
            const struct transition *step = mealy_at(hypothesis, pair.state, letter);
            if (monitor_allows(&pair.monitor, alphabet, letter) == (step->answer == SYM_OUTSIDE)) {
                origin_word(origins.at, at, word);
                VEC_PUSH(word, letter);
            } else if (step->to != MEALY_END) {
                pair.state = step->to;
                monitor_step(&pair.monitor, alphabet, letter, step->answer);
                uint64_t key = monitor_hash(&pair.monitor) ^ hash_mix(pair.state);
                if (!hash_get(&met, key)) {
                    hash_put(&met, key, 1);
                    VEC_PUSH(&pairs, pair);
                    VEC_PUSH(&origins, (struct origin){at, letter});
                }
            }
        }
    }
    VEC_FREE(&pairs);
    VEC_FREE(&origins);
    hash_free(&met);
    return word->len;
}

uint32_t monitor_bound_needed(const struct alphabet *alphabet, const struct mealy *hypothesis)
{
    struct monitor *monitors = xcalloc(hypothesis->states, sizeof *monitors);
    uint64_t *apart = xcalloc(hypothesis->states, sizeof *apart);
    for (uint32_t state = 0; state < hypothesis->states; state++) {
        const struct origin *origin = &hypothesis->origins[state];
        if (state) {
            monitors[state] = monitors[origin->parent];
            monitor_step(&monitors[state], alphabet, origin->letter,
                         mealy_at(hypothesis, origin->parent, origin->letter)->answer);
        }
        apart[state] = monitor_hash(&monitors[state]);
    }
    uint32_t needed = mealy_bound_needed(hypothesis, apart);
    free(monitors);
    free(apart);
    return needed;
}
