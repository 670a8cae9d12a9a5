/* An experiment is what the causes of one diagnosis share: repeated runs of a word, and the tally
 * of their answers. */
#ifndef CALLSTAR_DIAGNOSIS_EXPERIMENT_H
#define CALLSTAR_DIAGNOSIS_EXPERIMENT_H

#include "base/rng.h"
#include "diagnosis/evidence.h"
#include "purpose/reading.h"

enum {
    EXPERIMENT_ROUNDS =
        6, /* of each of two words: a coin gives both their own answer 1 time in 2,000 */
    EXPERIMENT_MOST_SAMPLES =
        80, /* of one word: enough to tell a glitch from a branch of 1 in 10 */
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

struct experiment {
    struct alphabet *alphabet;
    const struct evidence *evidence;
    const struct run_source *run_source;
    struct advice *advice;
    enum symptom symptom;
    struct conditions usual;
    struct rng rng;
    size_t runs_left, retries_left; /* see diagnosis.h */
    bool stopped, changed;
    /* Of a conflict's two words, `samples` has the one of index `odd`. */
    struct samples samples, other;
    int odd;
    struct tally tally; /* of `samples`, whose word is cut after the step that it is about */
    Sym key;            /* the key whose value is blamed, or SYM_NONE */
};

/* That so many samples have this answer at this step. A zeroed one is never reached. */
struct goal {
    size_t times, step;
    Sym answer;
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

/* Takes samples until they reach the goal or there are `most`, and says whether they reached it. */
bool samples_repeat(struct samples *samples, struct experiment *experiment, size_t most,
                    struct goal goal);

/* Whether another sample has the answers of this run. True for NULL. */
bool samples_have_again(const struct samples *samples, const struct experiment *experiment,
                        const struct run *run);

/* Makes the word expect the outcomes that its newest sample met on the way to the last step. Runs
 * that have taken different branches cannot be compared. */
void samples_follow_branches(struct samples *samples, const struct experiment *experiment);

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

/* Adds the samples' first `len` steps to the advice's traces, with the value of the blamed key. */
void samples_show(const struct experiment *experiment, const struct samples *samples, size_t len);

#endif
