/* The callin side of an alphabet: what each variant is called after the purpose's lines. */
#ifndef CALLSTAR_PURPOSE_INPUTS_H
#define CALLSTAR_PURPOSE_INPUTS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "model/signature.h"
#include "purpose/line.h"

/* One variant of a callin, or a callin that has none. */
struct input {
    Sym step;        /* as the link spells it */
    Sym own_variant; /* as the harness names it, or SYM_NONE */
    Sym name;        /* the inputs that share a name are one symbol */
    Sym variant;     /* what tells it from those */
    SymVec families; /* the names that it was split from */
    Sym result_name; /* what its results are called, before their `/VALUE` */
    bool ignored, neutral, caught;
    const struct line *merged_by;
    SymVec former; /* the names that it lost to merges */

    /* Its restrictions. */
    uint32_t counters; /* a bit for each `limit` or `pending` line */
    uint32_t releases; /* the same, for those that it counts down */
    bool needs_wait, may_begin, final;
};

typedef VEC(struct input) Inputs;

void inputs_init(Inputs *inputs, const struct signature *signature);
void inputs_free(Inputs *inputs);

/* Whether `name` means this input: its symbol, one that it was split from, or SYMBOL/VARIANT. */
bool input_is_named(const struct input *input, Sym name);

/* Whether it means any that is not ignored. */
bool inputs_have(const Inputs *inputs, Sym name);

/* Appends every name that inputs_have(). */
void inputs_names(const Inputs *inputs, SymVec *names);

/* These carry out a line whose names the inputs have. */
bool inputs_split(Inputs *inputs, const struct line *line, struct error *error);
bool inputs_merge(Inputs *inputs, const struct line *line, struct error *error);

/* A restriction on one variant makes it behave unlike the others, so it splits their symbol.
 * Splits the symbols of which `name` means only a part. */
void inputs_set_apart(Inputs *inputs, Sym name);

#endif
