#include "scaffold/setup.h"

#include "base/strbuf.h"
#include "scaffold/effects.h"

enum {
    QUICK_RUNS = 40,     /* for each way and each listener: enough for the likely calls alone */
    MOST_LISTENERS = 16, /* that get those runs */
    CALLBACK_WORTH = 4,  /* of a way, against a call that fails for want of a value */
};

static bool is_any_in(const SymVec *some, const SymVec *others)
{
    VEC_FOREACH (each, some)
        if (symvec_find(others, *each) >= 0)
            return true;
    return false;
}

static bool works(struct trial *trial, int candidate)
{
    struct reaction reaction = trial_run(trial, &(TrialWord){0}, candidate);
    VEC_FREE(&reaction.callbacks);
    return reaction.is_known && !reaction.threw;
}

/* A callback with the name of a method may only show that a call was handed on to our listener. */
static bool is_telling(const struct inventory *inventory, Sym callback)
{
    VEC_FOREACH (candidate, &inventory->candidates)
        if (candidate->method == callback)
            return false;
    return !candidate_has_word(inventory->words, "failure", callback);
}

static int score_way(struct trial *trial)
{
    CLEANUP(effects_free) struct effects effects = effects_find(trial, QUICK_RUNS);
    AUTO_VEC SymVec callbacks = symvec_copy(&effects.situations.at[0].rest.callbacks);
    int score = 0;
    for (int i = 0; i < trial_count(trial); i++) {
        const struct reaction *first = effects_at(effects.situations.at, i);
        if (!trial_candidate(trial, i)->takes_function)
            effects_add_callbacks(&effects, i, &callbacks);
        score -= first && candidate_has_word(trial->inventory->words, "missing", first->result);
    }
    VEC_FOREACH (callback, &callbacks)
        score += CALLBACK_WORTH * is_telling(trial->inventory, *callback);
    return score;
}

/* The first way that works is the simplest. A later one has to bring more. */
static bool choose_way(struct trial *trial)
{
    CLEANUP(strbuf_free) struct strbuf failures = {0};
    int best = -1, best_score = 0;
    bool has_choice = trial_count(trial) > 1 && trial_candidate(trial, 1)->role == ROLE_WAY;
    for (int i = 0; i < trial_count(trial) && trial_candidate(trial, i)->role == ROLE_WAY; i++) {
        const struct call_record *record = &trial->records[i];
        if (!works(trial, i)) {
            strbuf_addf(&failures, "\n  %s: %s", trial_candidate(trial, i)->call,
                        sym_name(record->flaw ? record->flaw : record->error));
            continue;
        }
        VEC_PUSH(&trial->setup, i);
        int score = has_choice ? score_way(trial) : 0;
        trial->setup.len = trial->endless.len = 0;
        if (best < 0 || score > best_score) {
            best = i;
            best_score = score;
        }
    }
    if (best < 0 && !trial->failure.status)
        error_put(&trial->failure, STATUS_USAGE,
                  "no object could be made: say how to get one, with --from EXPRESSION. These "
                  "failed:%s",
                  strbuf_text(&failures));
    VEC_PUSH(&trial->setup, best);
    return !trial->failure.status;
}

/* A call that may register a listener, and what that heard when the call was part of the setup. */
struct registration {
    int candidate;
    SymVec causes; /* the methods that brought its callbacks; SYM_NONE stands for no call */
};

/* False if the call is no registration: it throws, or it begins a request of its own. */
static bool listen_to(struct trial *trial, struct registration *registration)
{
    const struct candidate *candidate = trial_candidate(trial, registration->candidate);
    if (!works(trial, registration->candidate))
        return false;
    VEC_PUSH(&trial->setup, registration->candidate);
    CLEANUP(effects_free) struct effects effects = effects_find(trial, QUICK_RUNS);
    trial->setup.len = 1;
    bool comes_alone = is_any_in(&candidate->callbacks, &effects.situations.at[0].rest.callbacks);
    if (comes_alone)
        symvec_add(&registration->causes, SYM_NONE);
    for (int i = 0; i < trial_count(trial); i++) {
        AUTO_VEC SymVec brought = {0};
        effects_add_callbacks(&effects, i, &brought);
        if (is_any_in(&candidate->callbacks, &brought) &&
            !is_any_in(&candidate->callbacks, &trial_candidate(trial, i)->callbacks))
            symvec_add(&registration->causes, trial_candidate(trial, i)->method);
    }
    return !trial->records[registration->candidate].flaw &&
           (candidate->role == ROLE_REGISTRATION || (registration->causes.len && !comes_alone));
}

static int by_causes(const void *one, const void *other)
{
    const struct registration *a = one, *b = other;
    if (a->causes.len != b->causes.len)
        return a->causes.len > b->causes.len ? -1 : 1;
    return a->candidate - b->candidate;
}

/* A listener of the class's own type is always worth having. A plain function has to hear of a
 * call that no other listener does, unless it is the first. */
static void add_listeners(struct trial *trial)
{
    AUTO_VEC VEC(struct registration) found = {0};
    for (int i = 0, tried = 0; i < trial_count(trial) && tried < MOST_LISTENERS; i++) {
        struct registration registration = {.candidate = i};
        if (trial_candidate(trial, i)->role < ROLE_REGISTRATION)
            continue;
        tried++;
        if (listen_to(trial, &registration))
            VEC_PUSH(&found, registration);
        else
            VEC_FREE(&registration.causes);
    }
    if (found.len)
        qsort(found.at, found.len, sizeof *found.at, by_causes);
    AUTO_VEC SymVec callbacks = {0}, causes = {0}, methods = {0};
    VEC_FOREACH (each, &found) {
        const struct candidate *candidate = trial_candidate(trial, each->candidate);
        bool tells_more = !candidate->takes_function || !each->causes.len;
        VEC_FOREACH (cause, &each->causes)
            tells_more |= symvec_add(&causes, *cause);
        VEC_FREE(&each->causes);
        if (!tells_more || is_any_in(&candidate->callbacks, &callbacks) ||
            !symvec_add(&methods, candidate->method)) {
            trial->records[each->candidate].flaw =
                sym_intern("adds a listener that tells nothing new");
            continue;
        }
        VEC_PUSH(&trial->setup, each->candidate);
        VEC_FOREACH (callback, &candidate->callbacks)
            symvec_add(&callbacks, *callback);
    }
}

/* A getter is read after every run if it gives two new objects the same result of few values. */
static void add_getters(struct trial *trial)
{
    TrialWord getters = {0};
    for (int i = 0; i < trial_count(trial) && getters.len < TRIAL_MOST_GETTERS; i++) {
        if (trial_candidate(trial, i)->role != ROLE_GETTER)
            continue;
        struct reaction one = trial_run(trial, &(TrialWord){0}, i);
        struct reaction other = trial_run(trial, &(TrialWord){0}, i);
        if (one.result != other.result)
            trial->records[i].flaw = sym_intern("does not do the same each time");
        else if (!one.threw && one.result)
            VEC_PUSH(&getters, i);
        VEC_FREE(&one.callbacks);
        VEC_FREE(&other.callbacks);
    }
    trial->getters = getters;
}

bool setup_find(struct trial *trial)
{
    trial->activity = "making an object";
    if (!choose_way(trial))
        return false;
    trial->activity = "trying the listeners";
    add_listeners(trial);
    add_getters(trial);
    return trial_renew(trial);
}
