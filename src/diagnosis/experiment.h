/* What the parts of a diagnosis share: repeated runs of a word, and the tally of their answers. */
#ifndef CALLSTAR_DIAGNOSIS_EXPERIMENT_H
#define CALLSTAR_DIAGNOSIS_EXPERIMENT_H

#include "base/rng.h"
#include "diagnosis/run_source.h"
#include "purpose/reading.h"

enum {
    EXPERIMENT_ROUNDS = 6, /* of each trace, in a first replay */
    EXPERIMENT_MOST_SAMPLES = 80,
};

struct experiment {
    struct alphabet *alphabet;
    const struct run_source *run_source;
    struct conditions usual;
    struct advice *advice;
    struct rng rng;
    size_t runs_left;
    size_t retries_left; /* for the runs that a choice leads away from their word */
    bool stopped;
};

struct sample {
    const struct run *run;
    struct reading reading;
};

/* Runs of one word. */
struct samples {
    Word word;
    struct sample *at;
    size_t len, cap;
};

/* How the samples answer at one step. */
struct tally {
    size_t at; /* SIZE_MAX if they all agree */
    size_t total, minority;
    Sym majority; /* the most frequent answer */
};

/* The samples of a word that gets different answers at its last step. */
struct disagreement {
    struct samples samples;
    struct tally tally;
    Sym key; /* the key whose value is blamed, or SYM_NONE */
};

struct samples samples_of(const Letter *word, size_t len);
void samples_free(struct samples *samples);
void samples_add(struct samples *samples, const struct experiment *experiment,
                 const struct run *run, uint32_t timeout_ms);

/* Runs the word once more, and again while a choice goes another way than the word expects. NULL
 * conditions are the usual ones. False once no more runs can be had, which makes every experiment
 * inconclusive. */
bool samples_take(struct samples *samples, struct experiment *experiment,
                  const struct conditions *conditions);

/* Makes the word expect, from step `from` on, the outcomes that its newest sample met on the way to
 * the last step. Runs that have taken different branches cannot be compared. */
void samples_follow_branches(struct samples *samples, const struct experiment *experiment,
                             size_t from);

/* Takes the newest sample out. */
void samples_drop_newest(struct samples *samples);

/* Whether `overlap` leaves the word outside the purpose. */
bool experiment_rules_out(const struct experiment *experiment, const Word *word);

/* The answer at a step, or SYM_NONE if the sample does not get there. The outcomes of one choice
 * count as one answer. */
Sym sample_answer(const struct experiment *experiment, const struct sample *sample, size_t step);

size_t samples_count(const struct experiment *experiment, const struct samples *samples,
                     size_t step, Sym answer);

/* Whether the two have different answers at some step before `len`. */
bool sample_differs(const struct experiment *experiment, const struct sample *a,
                    const struct sample *b, size_t len);

/* The tally of the step with the largest minority. A sample counts until it leaves the majority. */
struct tally samples_tally(const struct experiment *experiment, const struct samples *samples);

/* How many agreeing runs rule out, at 99%, that the minority's answer still comes this often. */
size_t tally_runs_to_refute(const struct tally *tally);

/* Whether the minority is small enough to be a glitch. */
bool tally_is_rare(const struct tally *tally);

/* How many samples it takes to call these steady, where `count` would do if all agreed; or 0 if
 * too many do not. An odd one may be a glitch, which is another cause, so it only raises the
 * number. */
size_t samples_needed(const struct samples *samples, const struct experiment *experiment,
                      size_t count);

/* Takes that many samples, and says whether they came and were steady. If so, the first is
 * no odd one. */
bool samples_steady(struct samples *samples, struct experiment *experiment,
                    const struct conditions *conditions, size_t count);

/* Adds the samples' first `len` steps to the advice's traces. With a key, its value at the advice's
 * `cause_at` is shown too. */
void samples_show(const struct experiment *experiment, const struct samples *samples, size_t len,
                  Sym key);

#endif
