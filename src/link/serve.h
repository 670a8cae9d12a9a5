/* The harness's side of the protocol, for a simulated model: `callstar serve`. */
#ifndef CALLSTAR_LINK_SERVE_H
#define CALLSTAR_LINK_SERVE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "model/typestate.h"

struct serve_options {
    const char *file; /* the model's, for the `system` line */
    uint64_t seed;    /* for the states that have several answers to a step */
    bool real_time;   /* a quiet wait really takes the timeout */
};

/* Serves on two blocking descriptors, until `bye` or the end of the input. A command that makes no
 * sense gets a `fail`. */
bool serve_typestate(const struct typestate *typestate, const struct serve_options *options, int in,
                     int out, struct error *error);

#endif
