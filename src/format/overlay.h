/* Two typestates in one sketch, to show where they differ. */
#ifndef CALLSTAR_FORMAT_OVERLAY_H
#define CALLSTAR_FORMAT_OVERLAY_H

#include "format/diagram.h"
#include "model/typestate.h"

/* The two run side by side. A box is a pair of states, and an edge that only one side has leads to
 * where that side goes on. */
struct diagram overlay_sketch(const struct typestate *a, const char *a_name,
                              const struct typestate *b, const char *b_name);

#endif
