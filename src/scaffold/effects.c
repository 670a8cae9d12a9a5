#include "scaffold/effects.h"

#include <string.h>

enum {
    /* A typestate has about seven callins, and these many leave room for wrong guesses. */
    LIKELY_CALLS = 16,
    MOST_WAITED_MS = 12000, /* in real waits, which leaves most of a minute for the session */
    /* How much further a situation is than its parent. A chain of calls with new effects is
     * followed to its end before a call that seemed to do nothing, which may yet enable another. */
    AFTER_NEW_EFFECT = 1,
    AFTER_SUSPECT_CALL = 2,
    AFTER_OTHER_CALL = 5,
    AFTER_UNLIKELY_CALL = 4, /* is added to those */
};

const struct reaction *effects_at(const struct situation *situation, int candidate)
{
    bool is_known = situation->reactions && situation->reactions[candidate].is_known;
    return is_known ? &situation->reactions[candidate] : NULL;
}

static bool have_same_callbacks(const struct reaction *one, const struct reaction *other)
{
    bool same = one->callbacks.len == other->callbacks.len;
    VEC_FOREACH (callback, &one->callbacks)
        same = same && symvec_find(&other->callbacks, *callback) >= 0;
    return same;
}

bool effects_are_alike(const struct reaction *one, const struct reaction *other)
{
    if (one->threw || other->threw)
        return one->threw == other->threw;
    return one->result == other->result && have_same_callbacks(one, other);
}

bool effects_show_alike(const struct reaction *one, const struct reaction *other)
{
    return one->threw || other->threw || memcmp(one->shown, other->shown, sizeof one->shown) == 0;
}

void effects_add_callbacks(const struct effects *effects, int candidate, SymVec *callbacks)
{
    VEC_FOREACH (situation, &effects->situations)
        if (effects_at(situation, candidate))
            VEC_FOREACH (callback, &situation->reactions[candidate].callbacks)
                if (symvec_find(&situation->rest.callbacks, *callback) < 0)
                    symvec_add(callbacks, *callback);
}

static bool has_effect(const struct situation *situation, const struct reaction *reaction)
{
    return !reaction->threw && (!have_same_callbacks(reaction, &situation->rest) ||
                                !effects_show_alike(reaction, &situation->rest));
}

/* Whether the candidate has thrown, or has had an effect, anywhere. */
static bool is_notable(const struct effects *effects, int candidate)
{
    VEC_FOREACH (situation, &effects->situations) {
        const struct reaction *reaction = effects_at(situation, candidate);
        if (reaction && (reaction->threw || has_effect(situation, reaction)))
            return true;
    }
    return false;
}

static bool is_new(const struct effects *effects, int candidate, const struct reaction *reaction)
{
    VEC_FOREACH (situation, &effects->situations) {
        const struct reaction *other = effects_at(situation, candidate);
        if (other && effects_are_alike(reaction, other) && effects_show_alike(reaction, other))
            return false;
    }
    return true;
}

static bool is_open(const struct trial *trial, int candidate)
{
    VEC_FOREACH (step, &trial->setup)
        if (trial_candidate(trial, *step)->method == trial_candidate(trial, candidate)->method)
            return false;
    VEC_FOREACH (getter, &trial->getters)
        if (*getter == candidate)
            return false;
    return trial_candidate(trial, candidate)->role != ROLE_WAY && !trial->records[candidate].flaw;
}

/* Repeats a call until two runs in a row agree. The first of its kind may differ, since it loads
 * and starts what later ones find there. */
static void confirm(struct trial *trial, const TrialWord *word, int candidate,
                    struct reaction *reaction)
{
    for (int differences = 0; differences < 2; differences++) {
        struct reaction again = trial_run(trial, word, candidate);
        bool agrees = effects_are_alike(reaction, &again);
        VEC_FREE(&reaction->callbacks);
        *reaction = again;
        if (agrees || !again.is_known)
            return;
    }
    trial->records[candidate].flaw = sym_intern("does not do the same each time");
}

static void add_situation(struct effects *effects, size_t parent, int call, bool rests, int step)
{
    const struct situation *from = &effects->situations.at[parent];
    struct situation next = {.parent = parent, .call = call, .distance = from->distance + step};
    VEC_FOREACH (each, &from->word)
        VEC_PUSH(&next.word, *each);
    if (call != TRIAL_REST) {
        VEC_PUSH(&next.word, call);
        next.is_after_silence = !has_effect(from, &from->reactions[call]);
    }
    if (rests)
        VEC_PUSH(&next.word, TRIAL_REST);
    VEC_PUSH(&effects->situations, next);
}

/* `steps` has the distance to each call's situation, or 0. */
static void add_situations(struct effects *effects, size_t parent, const int *steps)
{
    bool is_busy = effects->situations.at[parent].rest.is_late;
    if (is_busy && !parent)
        add_situation(effects, parent, TRIAL_REST, true, AFTER_NEW_EFFECT);
    for (int i = 0; i < trial_count(effects->trial); i++) {
        bool is_late = effects->situations.at[parent].reactions[i].is_late;
        if (steps[i])
            add_situation(effects, parent, i, is_late || !trial_has_slow_quiets(effects->trial),
                          steps[i]);
        if (steps[i] && is_late && !is_busy)
            add_situation(effects, parent, i, false, steps[i]);
    }
}

/* 0 if the call is not to be followed. One that does nothing to be seen may still do something if
 * it has only now become possible, or if it takes back a call of the same kind. */
static int distance_after(const struct effects *effects, const struct situation *situation,
                          int call, bool is_first)
{
    const struct reaction *reaction = effects_at(situation, call);
    const struct reaction *before = effects_at(&effects->situations.at[situation->parent], call);
    if (!reaction || reaction->threw)
        return 0;
    if (has_effect(situation, reaction))
        return is_first ? AFTER_NEW_EFFECT : AFTER_OTHER_CALL;
    if (situation->rest.is_late && situation->word.len)
        return 0;
    bool is_suspect =
        !situation->word.len || situation->is_after_silence || (before && before->threw);
    return is_suspect ? AFTER_SUSPECT_CALL : AFTER_OTHER_CALL;
}

static void try_situation(struct effects *effects, size_t place, size_t last_run)
{
    struct trial *trial = effects->trial;
    struct situation *situation = &effects->situations.at[place];
    situation->rest = trial_run(trial, &situation->word, TRIAL_REST);
    situation->look = trial_run(trial, &situation->word, TRIAL_LOOK);
    situation->reactions = xcalloc((size_t)trial_count(trial), sizeof *situation->reactions);
    int *steps = xcalloc((size_t)trial_count(trial), sizeof *steps);
    bool shows_new = false;
    for (int i = 0, likely = 0; i < trial_count(trial) && trial->runs < last_run; i++) {
        if (!situation->rest.is_known || !is_open(trial, i))
            continue;
        bool is_likely = likely++ < LIKELY_CALLS;
        if (place && !is_likely && !(shows_new && is_notable(effects, i)))
            continue;
        struct reaction reaction = trial_run(trial, &situation->word, i);
        bool is_first = reaction.is_known && is_new(effects, i, &reaction);
        if (is_first && !reaction.threw && !have_same_callbacks(&reaction, &situation->rest))
            confirm(trial, &situation->word, i, &reaction);
        situation->reactions[i] = reaction;
        shows_new |= is_first;
        steps[i] = distance_after(effects, situation, i, is_first);
        if (steps[i] && !is_likely)
            steps[i] += AFTER_UNLIKELY_CALL;
    }
    if (shows_new)
        add_situations(effects, place, steps);
    free(steps);
}

struct effects effects_find(struct trial *trial, size_t most_runs)
{
    struct effects effects = {.trial = trial};
    size_t last_run = trial->runs + most_runs, most_waited_ms = trial->waited_ms + MOST_WAITED_MS;
    VEC_PUSH(&effects.situations, (struct situation){.call = TRIAL_REST});
    for (const struct situation *nearest = effects.situations.at; nearest;) {
        try_situation(&effects, (size_t)(nearest - effects.situations.at), last_run);
        if (trial->runs >= last_run || trial->waited_ms >= most_waited_ms || trial->leaves_timer)
            break;
        nearest = NULL;
        VEC_FOREACH (each, &effects.situations)
            if (!each->reactions && (!nearest || each->distance < nearest->distance))
                nearest = each;
    }
    return effects;
}

void effects_free(struct effects *effects)
{
    VEC_FOREACH (situation, &effects->situations) {
        for (int i = 0; situation->reactions && i < trial_count(effects->trial); i++)
            VEC_FREE(&situation->reactions[i].callbacks);
        free(situation->reactions);
        VEC_FREE(&situation->rest.callbacks);
        VEC_FREE(&situation->look.callbacks);
        VEC_FREE(&situation->word);
    }
    VEC_FREE(&effects->situations);
}
