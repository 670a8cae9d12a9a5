/* Checks the names in a purpose's lines, one line after the other, and explains a wrong one. */
#ifndef CALLSTAR_PURPOSE_NAMES_H
#define CALLSTAR_PURPOSE_NAMES_H

#include <stdbool.h>

#include "model/signature.h"
#include "purpose/inputs.h"
#include "purpose/line.h"
#include "purpose/seen.h"

/* A harness need not declare its callbacks, and never declares keys. So how sure one can be that
 * a name is wrong depends on what has been seen. */
enum strictness {
    STRICTNESS_EARLY, /* more may yet come */
    STRICTNESS_LATE,  /* the session is over: a key that has not come is a mistake */
    STRICTNESS_TYPED, /* the line has just been typed, about what is on the screen */
};

/* An output, under the name that the lines so far give it. */
struct known_output {
    Sym name;
    Sym result_of; /* the result name of its callins, or SYM_NONE for a callback */
    VEC(const struct sighting *) sightings;
    const struct line *split_by, *gone_by, *chosen_by;
};

/* A name in a line that no harness has declared and no run has shown, taken for a callback. */
struct doubt {
    const struct line *line;
    Sym name;
    Sym nearest; /* a known name of which it may be a typo, or SYM_NONE */
};

typedef VEC(struct doubt) Doubts;

struct names {
    const Inputs *inputs;
    const struct seen *seen;
    bool declared; /* the harness has listed its callbacks */
    enum strictness strictness;
    VEC(struct known_output) outputs;
    Doubts doubts; /* not freed by names_free() */
};

void names_init(struct names *names, const Inputs *inputs, const struct signature *signature,
                const struct seen *seen);
void names_free(struct names *names);

bool names_check_callin(const struct names *names, const struct line *line, Sym name,
                        struct error *error);

/* Finds the output that `name` is or is a value of. One that may yet come is added. The result
 * lasts until the next call. */
struct known_output *names_find_output(struct names *names, const struct line *line, Sym name,
                                       struct error *error);

/* Whether it is known without any benefit of the doubt. */
bool names_is_output(const struct names *names, Sym name);

/* Checks that each name of an `expect` line is a callin, a result of one, or a callback. */
bool names_check_expectation(struct names *names, const struct line *line, struct error *error);

/* These check a line about outputs, and note what it does to their names. */
bool names_split_by(struct names *names, const struct line *line, struct error *error);
bool names_merge(struct names *names, const struct line *line, struct error *error);
bool names_remove(struct names *names, const struct line *line, Sym name, struct error *error);

#endif
