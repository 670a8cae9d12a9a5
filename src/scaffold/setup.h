/* What every run of a trial does beside its own calls: it makes the object, registers listeners,
 * and reads getters. */
#ifndef CALLSTAR_SCAFFOLD_SETUP_H
#define CALLSTAR_SCAFFOLD_SETUP_H

#include "scaffold/trial.h"

/* Fills in the trial's setup and getters. If no way to an object works, the trial has failed. */
bool setup_find(struct trial *trial);

#endif
