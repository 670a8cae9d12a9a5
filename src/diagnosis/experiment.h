/* What the parts of a diagnosis share: repeated runs of a word, and the tally of their answers. */
#ifndef CALLSTAR_DIAGNOSIS_EXPERIMENT_H
#define CALLSTAR_DIAGNOSIS_EXPERIMENT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/rng.h"
#include "diagnosis/diagnosis.h"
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

/* The step at which the samples part most clearly. */
struct parting {
    size_t at; /* SIZE_MAX if they all agree */
    size_t total, minority;
    Sym usual; /* the majority's answer */
};

struct samples samples_of(const Letter *word, size_t len);
void samples_free(struct samples *samples);
void samples_add(struct samples *samples, const struct experiment *experiment,
                 const struct run *run, uint32_t timeout_ms);

/* Runs the word once more; NULL conditions are the usual ones. False once no more runs can be had,
 * which makes every experiment inconclusive. */
bool samples_take(struct samples *samples, struct experiment *experiment,
                  const struct conditions *conditions);

/* The answer at a step, or SYM_NONE if the sample does not get there. The outcomes of one choice
 * count as one answer. */
Sym sample_answer(const struct experiment *experiment, const struct sample *sample, size_t step);

/* Whether the two have different answers at some step before `len`. */
bool sample_differs(const struct experiment *experiment, const struct sample *a,
                    const struct sample *b, size_t len);

struct parting samples_part(const struct experiment *experiment, const struct samples *samples);

/* How many agreeing runs rule out, at 99%, that answers still part as often as these did. */
size_t parting_runs_to_refute(const struct parting *parting);

/* Takes up to `count` samples in all, and says whether they all came and agreed. */
bool samples_steady(struct samples *samples, struct experiment *experiment,
                    const struct conditions *conditions, size_t count);

/* Adds the samples' first `len` steps to the advice's traces. With a key, its value at the advice's
 * `cause_at` is shown too. */
void samples_show(const struct experiment *experiment, const struct samples *samples, size_t len,
                  Sym key);

/* A command with these words, quoted as needed, and a line break. The list ends in SYM_NONE. */
void experiment_add_line(struct strbuf *lines, const char *verb, const Sym *words);

#endif
