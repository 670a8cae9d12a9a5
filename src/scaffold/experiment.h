/* A whole trial, from an outline to what it has found. */
#ifndef CALLSTAR_SCAFFOLD_EXPERIMENT_H
#define CALLSTAR_SCAFFOLD_EXPERIMENT_H

#include "link/launch.h"
#include "scaffold/outline.h"
#include "scaffold/verdict.h"

/* The link's harness has every candidate as a callin. Fills a zeroed result, which has to be freed
 * after a failure too. */
bool experiment_run(const struct harness_outline *outline, const struct link_spec *link,
                    const struct link_progress *progress, struct trial_result *result,
                    struct error *error);

void experiment_free_result(struct trial_result *result);

#endif
