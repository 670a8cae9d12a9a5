#include "diagnosis/deaths.h"

#include <stdlib.h>

/* So many of the deadly runs have to go on after the suspect. That is not all of them, because a
 * damaged heap can kill the process in a later run that does no wrong. */
enum {
    LEAST_PERCENT = 75
};

bool deaths_run_ends_in(const struct run *run, const char *mark)
{
    return run->len && run_step_is(run, run->len - 1, mark);
}

/* NULL for a wait, and for a step that the purpose does not know. */
static const struct input *input_at(const struct alphabet *alphabet, const struct run *run,
                                    size_t step)
{
    Letter letter = alphabet_letter(alphabet, run->steps[step].input);
    return letter == LETTER_NONE ? NULL : alphabet->meanings.at[letter].input;
}

size_t deaths_goes_on_after(const struct alphabet *alphabet, const struct run *run, Sym callin)
{
    size_t len = 0;
    for (size_t step = 0; step < run->len; step++) {
        const struct input *input = input_at(alphabet, run, step);
        if (input && len)
            return len;
        if (input && input->name == callin)
            len = step + 1;
    }
    return 0;
}

/* A death says nothing more once its run has an ignored callin, or goes on after a final one. */
static bool can_recur(const struct alphabet *alphabet, const struct run *run)
{
    bool ended = false;
    for (size_t step = 0; step < run->len; step++) {
        const struct input *input = input_at(alphabet, run, step);
        if (run->steps[step].input != SYM_WAIT && (ended || !input))
            return false;
        ended |= input && input->final;
    }
    return true;
}

static bool is_needed(const struct alphabet *alphabet, const Runs *stored, Sym callin)
{
    AUTO_VEC SymVec without = {0}, after = {0};
    VEC_FOREACH (run, stored) {
        bool seen = false;
        for (size_t step = 0; step < (*run)->len; step++) {
            const struct input *input = input_at(alphabet, *run, step);
            if (input && (*run)->steps[step].answer == SYM_OK)
                symvec_add(seen ? &after : &without, input->name);
            seen |= input && input->name == callin;
        }
    }
    VEC_FOREACH (other, &after)
        if (symvec_find(&without, *other) < 0)
            return true;
    return false;
}

static int by_length(const void *a, const void *b)
{
    uint32_t left = (*(const struct run *const *)a)->len;
    uint32_t right = (*(const struct run *const *)b)->len;
    return (left > right) - (left < right);
}

/* The suspect has no deaths if the callin does not qualify. */
static struct suspect weigh(const struct alphabet *alphabet, const Runs *deaths, const Runs *stored,
                            Sym callin)
{
    struct suspect suspect = {.callin = callin};
    VEC_FOREACH (run, deaths)
        if (deaths_goes_on_after(alphabet, *run, callin))
            VEC_PUSH(&suspect.deaths, *run);
    if (!suspect.deaths.len || suspect.deaths.len * 100 < deaths->len * LEAST_PERCENT ||
        is_needed(alphabet, stored, callin)) {
        suspect.deaths.len = 0;
        return suspect;
    }
    qsort(suspect.deaths.at, suspect.deaths.len, sizeof(const struct run *), by_length);
    VEC_FOREACH (run, stored)
        suspect.survivors +=
            deaths_goes_on_after(alphabet, *run, callin) && !deaths_run_ends_in(*run, RUN_CRASH);
    return suspect;
}

struct suspect deaths_find_suspect(const struct alphabet *alphabet, const Runs *deaths,
                                   const Runs *stored)
{
    AUTO_VEC Runs current = {0};
    VEC_FOREACH (run, deaths)
        if (can_recur(alphabet, *run))
            VEC_PUSH(&current, *run);
    struct suspect best = {0};
    VEC_FOREACH (input, &alphabet->inputs) {
        struct suspect other = weigh(alphabet, &current, stored, input->name);
        bool better = other.deaths.len > best.deaths.len ||
                      (other.deaths.len == best.deaths.len && other.survivors < best.survivors);
        VEC_FREE(better ? &best.deaths : &other.deaths);
        if (better)
            best = other;
    }
    return best;
}
