/* The smallest typestate with the same behaviour, in its one canonical order. */
#ifndef CALLSTAR_MODEL_MINIMISE_H
#define CALLSTAR_MODEL_MINIMISE_H

#include <stdint.h>

#include "model/typestate.h"

/* Drops unreachable states and joins those that allow the same traces and crash alike; a wait edge
 * that becomes a loop goes too. A joined state keeps the first name, and every `outside` entry;
 * one that is an error in another of the joined states goes into `fails` as well.
 * Edges are sorted (callins in the alphabet's order, then callbacks by name, then wait), and the
 * states are numbered breadth-first along them.  */
struct typestate *minimise_typestate(const struct typestate *typestate);

#endif
