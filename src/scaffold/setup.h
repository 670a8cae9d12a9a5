/* The first part of a trial: what the harness's constructor does. */
#ifndef CALLSTAR_SCAFFOLD_SETUP_H
#define CALLSTAR_SCAFFOLD_SETUP_H

#include "scaffold/trial.h"

/* Makes the trial's setup the best way to an object. If none works, that is the trial's failure. */
void setup_choose_way(struct trial *trial);

/* Adds the candidates that register a listener, and rejects those that would only do so again. */
void setup_add_listeners(struct trial *trial);

#endif
