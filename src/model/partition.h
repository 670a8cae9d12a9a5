/* Which states of a typestate allow the same traces. */
#ifndef CALLSTAR_MODEL_PARTITION_H
#define CALLSTAR_MODEL_PARTITION_H

#include <stdint.h>

#include "model/typestate.h"

/* A number below the count of states for each state, equal exactly for those that allow the same
 * traces and crash on the same inputs. It takes O(edges × log states). The caller frees the array.
 */
uint32_t *partition_states(const struct typestate *typestate);

#endif
