#include "scaffold/ranking.h"

#include "base/text.h"

/* What an effect is worth. A candidate's score is its best effect plus its promise. */
enum worth {
    WORTH_NOTHING,
    WORTH_SMALL,          /* it changes a getter, or only brings the end of its own request */
    WORTH_DEPENDS,        /* what it does depends on the state */
    WORTH_CHANGES_CALLIN, /* or brings a callback that a chosen call brings too */
    WORTH_STOPS_CALLBACK,
    WORTH_NEW_CALLBACK = 7, /* more than the best name with a small effect */
};

enum {
    MOST_ACTIONS = 7, /* more make a picture that nobody reads */
    FEW_ACTIONS = 4,  /* up to here any effect is enough, and after that it takes GOOD_SCORE */
    GOOD_SCORE = 3,
    MAIN_SCORE = 6,   /* a plain verb with any effect, or a new callback */
    MOST_GETTERS = 3, /* a further one seldom tells more states apart */
};

struct evidence {
    enum worth worth;
    const struct situation *where;
    Sym reason;
};

struct ranking {
    const struct effects *effects;
    const struct trial *trial;
    struct trial_result *result;
    TrialWord chosen;
    SymVec covered, verbs; /* the callbacks and the verbs of those */
};

static bool has_word(const struct ranking *ranking, const char *list, Sym name)
{
    return candidate_has_word(ranking->trial->inventory->words, list, name);
}

static const char *name_of(const struct ranking *ranking, int index)
{
    return sym_name(trial_candidate(ranking->trial, index)->method);
}

static struct method_verdict *verdict_on(const struct ranking *ranking, Sym method)
{
    VEC_FOREACH (verdict, &ranking->result->verdicts)
        if (verdict->method == method)
            return verdict;
    return NULL;
}

static bool is_chosen(const struct ranking *ranking, int index)
{
    const struct method_verdict *verdict =
        verdict_on(ranking, trial_candidate(ranking->trial, index)->method);
    return verdict && verdict->chosen;
}

/* An effect counts for less if it takes unusual calls, which would have to be chosen too. */
static void offer(const struct ranking *ranking, struct evidence *best, enum worth worth,
                  const struct situation *where, Sym reason)
{
    VEC_FOREACH (step, &where->word)
        if (worth && *step != TRIAL_REST && !trial_candidate(ranking->trial, *step)->verb &&
            !is_chosen(ranking, *step))
            worth = worth == WORTH_NEW_CALLBACK ? WORTH_CHANGES_CALLIN : WORTH_SMALL;
    if (worth > best->worth)
        *best = (struct evidence){worth, where, reason};
}

/* An exception for a missing value is seldom one of the class's rules. */
static bool differ(const struct ranking *ranking, const struct reaction *one,
                   const struct reaction *other)
{
    return one && other && !effects_are_alike(one, other) &&
           !has_word(ranking, "missing", one->result) &&
           !has_word(ranking, "missing", other->result);
}

static bool fails(const struct ranking *ranking, const struct reaction *reaction)
{
    VEC_FOREACH (callback, &reaction->callbacks)
        if (has_word(ranking, "failure", *callback))
            return true;
    return false;
}

/* Whether the callback comes only where some callin has passed its function. */
static bool is_of_other_function(const struct trial *trial, Sym callback)
{
    VEC_FOREACH (step, &trial->setup)
        if (symvec_find(&trial_candidate(trial, *step)->callbacks, callback) >= 0)
            return false;
    VEC_FOREACH (candidate, &trial->inventory->candidates)
        if (candidate->takes_function && symvec_find(&candidate->callbacks, callback) >= 0)
            return true;
    return false;
}

/* Any promise or function of a call makes for a callback, so that alone says little. */
static enum worth weigh_callback(const struct ranking *ranking, const struct candidate *candidate,
                                 Sym callback, bool is_late)
{
    AUTO_FREE char *own_end = xasprintf("%s_", sym_name(candidate->method));
    if (candidate->takes_function && symvec_find(&candidate->callbacks, callback) >= 0)
        return is_late || candidate->verb ? WORTH_SMALL : WORTH_NOTHING;
    if (text_starts_with(sym_name(callback), own_end))
        return WORTH_SMALL;
    if (is_of_other_function(ranking->trial, callback))
        return WORTH_DEPENDS;
    return symvec_find(&ranking->covered, callback) < 0 ? WORTH_NEW_CALLBACK : WORTH_CHANGES_CALLIN;
}

/* What the call that leads to the situation has changed for other calls. */
static void weigh_changes(const struct ranking *ranking, const struct situation *after,
                          struct evidence *best)
{
    const struct situation *before = &ranking->effects->situations.at[after->parent];
    if (before->rest.is_late || after->rest.is_late ||
        fails(ranking, effects_at(before, after->call)))
        return;
    for (int i = 0; i < trial_count(ranking->trial); i++)
        if (differ(ranking, effects_at(before, i), effects_at(after, i)))
            offer(ranking, best, is_chosen(ranking, i) ? WORTH_CHANGES_CALLIN : WORTH_SMALL, before,
                  sym_format("changes what %s does", name_of(ranking, i)));
}

/* What the call itself did there, where it did not throw. */
static void weigh_reaction(const struct ranking *ranking, int index, const struct situation *where,
                           struct evidence *best)
{
    const struct candidate *candidate = trial_candidate(ranking->trial, index);
    const struct reaction *reaction = &where->reactions[index], *rest = &where->rest;
    if (fails(ranking, reaction) && !has_word(ranking, "failure", candidate->method)) {
        if (!fails(ranking, rest))
            offer(ranking, best, WORTH_SMALL, where, sym_intern("brings a failure"));
        return;
    }
    VEC_FOREACH (callback, &reaction->callbacks)
        if (symvec_find(&rest->callbacks, *callback) < 0)
            offer(ranking, best, weigh_callback(ranking, candidate, *callback, reaction->is_late),
                  where, sym_format("brings %s", sym_name(*callback)));
    VEC_FOREACH (due, &rest->callbacks)
        if (symvec_find(&reaction->callbacks, *due) < 0)
            offer(ranking, best, WORTH_STOPS_CALLBACK, where,
                  sym_format("stops %s", sym_name(*due)));
    VEC_FOREACH (other, &ranking->effects->situations)
        if (differ(ranking, reaction, effects_at(other, index)) && other->reactions[index].threw)
            offer(ranking, best, WORTH_DEPENDS, where, sym_intern("throws in some states"));
    const TrialWord *getters = &ranking->trial->getters;
    for (size_t i = 0; i < getters->len; i++)
        if (reaction->shown[i] != rest->shown[i])
            offer(ranking, best, WORTH_SMALL, where,
                  sym_format("changes what %s returns", name_of(ranking, getters->at[i])));
}

static struct evidence weigh(const struct ranking *ranking, int index)
{
    struct evidence best = {0};
    VEC_FOREACH (situation, &ranking->effects->situations) {
        if (situation->call == index)
            weigh_changes(ranking, situation, &best);
        if (effects_at(situation, index) && !situation->reactions[index].threw)
            weigh_reaction(ranking, index, situation, &best);
    }
    return best;
}

/* Whether the two did the same, and so did other calls after them. */
static bool are_synonyms(const struct ranking *ranking, int one, int other)
{
    VEC_FOREACH (a, &ranking->effects->situations) {
        const struct reaction *mine = effects_at(a, one), *theirs = effects_at(a, other);
        if (mine && theirs &&
            !(effects_are_alike(mine, theirs) && effects_show_alike(mine, theirs)))
            return false;
        VEC_FOREACH (b, &ranking->effects->situations)
            if (a->call == one && b->call == other && a->parent == b->parent &&
                a->word.len == b->word.len)
                for (int i = 0; i < trial_count(ranking->trial); i++)
                    if (differ(ranking, effects_at(a, i), effects_at(b, i)))
                        return false;
    }
    return true;
}

static struct method_verdict *add_verdict(struct ranking *ranking, int index, Sym reason)
{
    const struct candidate *candidate = trial_candidate(ranking->trial, index);
    const struct call_record *record = &ranking->trial->records[index];
    struct method_verdict verdict = {.method = candidate->method,
                                     .candidate = candidate,
                                     .reason = reason,
                                     .usable = record->successes && !record->flaw};
    effects_add_callbacks(ranking->effects, index, &verdict.callbacks);
    VEC_PUSH(&ranking->result->verdicts, verdict);
    return &VEC_LAST(&ranking->result->verdicts);
}

static bool is_undecided(const struct ranking *ranking, int index)
{
    return index != TRIAL_REST && !ranking->trial->records[index].flaw &&
           !verdict_on(ranking, trial_candidate(ranking->trial, index)->method);
}

static void choose(struct ranking *ranking, int index, Sym reason)
{
    struct method_verdict *verdict = add_verdict(ranking, index, reason);
    verdict->chosen = verdict->is_ranked = true;
    VEC_PUSH(&ranking->chosen, index);
    symvec_add(&ranking->verbs, verdict->candidate->verb);
    VEC_FOREACH (callback, &verdict->callbacks)
        symvec_add(&ranking->covered, *callback);
}

/* How many chosen calls leave no room for this one. Every setting multiplies the states. */
static size_t room_for(const struct candidate *candidate, struct evidence evidence, int score)
{
    if (score < GOOD_SCORE && evidence.worth < WORTH_CHANGES_CALLIN)
        return score < 0 ? 0 : FEW_ACTIONS;
    return candidate->promise < 0 ? FEW_ACTIONS + 1 : MOST_ACTIONS;
}

/* A reader looks for `cancel` and for a way to fail, even where they do what a chosen call does. */
static void decide(struct ranking *ranking, int index, struct evidence evidence, int score)
{
    const struct candidate *candidate = trial_candidate(ranking->trial, index);
    bool is_looked_for = (score >= MAIN_SCORE && candidate->verb) ||
                         (score > 0 && has_word(ranking, "failure", candidate->method));
    VEC_FOREACH (other, &ranking->chosen)
        if (!is_looked_for && are_synonyms(ranking, index, *other)) {

            add_verdict(ranking, index,
                        sym_format("does the same as %s", name_of(ranking, *other)));
            return;
        }
    if (ranking->chosen.len >=
        (is_looked_for ? MOST_ACTIONS : room_for(candidate, evidence, score))) {
        Sym reason = sym_format("%s, but others matter more", sym_name(evidence.reason));
        add_verdict(ranking, index, reason)->is_missed = score >= 0;
        return;
    }
    VEC_FOREACH (step, &evidence.where->word) {
        if (*step == index || !is_undecided(ranking, *step))
            continue;
        struct evidence own = weigh(ranking, *step);
        Sym enables = sym_format("changes what %s does", sym_name(candidate->method));
        choose(ranking, *step, own.worth > WORTH_DEPENDS ? own.reason : enables);
    }
    if (is_undecided(ranking, index))
        choose(ranking, index, evidence.reason);
    if (score >= MAIN_SCORE)
        ranking->result->main_count = ranking->chosen.len;
}

/* Decides on the candidate with the best score, and says whether there was one. */
static bool decide_next(struct ranking *ranking)
{
    struct evidence best = {0};
    int best_index = 0, best_score = 0;
    for (int i = 0; i < trial_count(ranking->trial); i++) {
        const struct candidate *candidate = trial_candidate(ranking->trial, i);
        struct evidence own = is_undecided(ranking, i) ? weigh(ranking, i) : (struct evidence){0};
        /* Only one method has the benefit of each verb. */
        bool is_second = candidate->verb && symvec_find(&ranking->verbs, candidate->verb) >= 0;
        int score = (int)own.worth + (is_second ? MIN(candidate->promise, 0) : candidate->promise);
        if (own.worth && (!best.worth || score > best_score)) {
            best = own;
            best_index = i;
            best_score = score;
        }
    }
    if (best.worth)
        decide(ranking, best_index, best, best_score);
    return best.worth;
}

/* Whether the getter's result varies among the situations that the chosen calls lead to. */
static bool shows_state(const struct ranking *ranking, size_t getter)
{
    const struct situation *first = ranking->effects->situations.at;
    VEC_FOREACH (situation, &ranking->effects->situations) {
        Sym shown = situation->look.shown[getter];
        bool varies = shown && shown != first->look.shown[getter];
        VEC_FOREACH (step, &situation->word)
            varies = varies && (*step == TRIAL_REST || is_chosen(ranking, *step));
        if (varies)
            return true;
    }
    return false;
}

static void choose_getters(struct ranking *ranking)
{
    const TrialWord *getters = &ranking->trial->getters;
    for (size_t i = 0, count = 0; i < getters->len && count < MOST_GETTERS; i++) {
        Sym method = trial_candidate(ranking->trial, getters->at[i])->method;
        /* A line of the purpose could not tell it from a callback of the same name. */
        if (!is_undecided(ranking, getters->at[i]) || symvec_find(&ranking->covered, method) >= 0 ||
            !shows_state(ranking, i))
            continue;
        choose(ranking, getters->at[i], sym_intern("shows the state"));
        VEC_LAST(&ranking->result->verdicts).observed = true;
        count++;
    }
}

/* The methods that work, but have had no effect. */
static void explain_rest(struct ranking *ranking)
{
    const struct trial *trial = ranking->trial;
    Sym registers = sym_intern("is called once, in the constructor");
    for (size_t i = 1; i < trial->setup.len; i++)
        add_verdict(ranking, trial->setup.at[i], registers)->usable = false;
    for (int i = 0; i < trial_count(trial); i++) {
        if (trial_candidate(trial, i)->role == ROLE_WAY || !is_undecided(ranking, i) ||
            !trial->records[i].successes)
            continue;
        /* Where no callback came, a method with arguments is the likeliest place to edit. */
        const struct candidate *candidate = trial_candidate(trial, i);
        bool may_need_edit =
            !ranking->covered.len && candidate->has_arguments && candidate->promise >= 0;
        if (ranking->chosen.len < MOST_ACTIONS && (may_need_edit || !ranking->chosen.len))
            choose(ranking, i, sym_intern("made no difference"));
        else
            add_verdict(ranking, i, sym_intern("made no difference"));
    }
}

/* The methods of which no overload has worked, or could be tried. */
static void explain_unusable(struct ranking *ranking)
{
    const struct trial *trial = ranking->trial;
    for (int i = 0; i < trial_count(trial); i++) {
        const struct candidate *candidate = trial_candidate(trial, i);
        const struct call_record *record = &trial->records[i];
        bool has_fuller = i + 1 < trial_count(trial) && candidate[1].method == candidate->method;
        if (candidate->role == ROLE_WAY || verdict_on(ranking, candidate->method) ||
            (has_fuller && !candidate->has_arguments))
            continue;
        if (record->flaw)
            add_verdict(ranking, i, record->flaw);
        else if (!record->error)
            add_verdict(ranking, i, sym_intern("was not tried"));
        else
            add_verdict(ranking, i, sym_format("always throws %.80s", sym_name(record->error)))
                ->is_missed = candidate->has_arguments && candidate->promise >= 0;
    }
    const struct inventory *inventory = trial->inventory;
    for (size_t i = 0; i < inventory->skipped.len; i++)
        if (!verdict_on(ranking, sym_intern(inventory->skipped.at[i])))
            VEC_PUSH(&ranking->result->verdicts,
                     (struct method_verdict){.method = sym_intern(inventory->skipped.at[i]),
                                             .reason = sym_intern(inventory->skip_reasons.at[i])});
}

void ranking_make(const struct effects *effects, struct trial_result *result)
{
    *result =
        (struct trial_result){.trial = effects->trial,
                              .unprompted = symvec_copy(&effects->situations.at[0].rest.callbacks)};
    struct ranking ranking = {.effects = effects, .trial = effects->trial, .result = result};
    while (decide_next(&ranking))
        continue;
    choose_getters(&ranking);
    explain_rest(&ranking);
    explain_unusable(&ranking);
    VEC_FREE(&ranking.chosen);
    VEC_FREE(&ranking.covered);
    VEC_FREE(&ranking.verbs);
}

void ranking_free(struct trial_result *result)
{
    VEC_FOREACH (verdict, &result->verdicts)
        VEC_FREE(&verdict->callbacks);
    VEC_FREE(&result->verdicts);
    VEC_FREE(&result->unprompted);
    VEC_FREE(&result->learned);
    free(result->lines);
}
