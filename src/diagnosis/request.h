/* Which callin of a loop makes the requests that a class counts, and how such a request ends. */
#ifndef CALLSTAR_DIAGNOSIS_REQUEST_H
#define CALLSTAR_DIAGNOSIS_REQUEST_H

#include "diagnosis/experiment.h"

/* Returns the callin, and appends every callback that ends one of its requests. It appends none if
 * one request is answered again and again, as a periodic job is. */
Sym request_find(const struct experiment *experiment, const struct counting *counting,
                 SymVec *ends);

#endif
