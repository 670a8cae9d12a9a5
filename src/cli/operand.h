/* An argument that stands for a typestate: a file, a purpose, or either with @REVISION. */
#ifndef CALLSTAR_CLI_OPERAND_H
#define CALLSTAR_CLI_OPERAND_H

#include <stdbool.h>

#include "base/error.h"
#include "model/overview.h"
#include "model/typestate.h"

struct operand {
    struct typestate *typestate; /* minimised */
    char *purpose;               /* the argument without its revision */
};

/* Call operand_free() whatever the outcome. */
bool operand_read(struct operand *operand, const char *argument, struct error *error);
void operand_free(struct operand *operand);

/* Prints the verdicts, the typestate and its findings, which `query` can replay on `purpose`.
 * `options` may be NULL. */
void operand_print_view(const struct typestate *typestate, const struct overview_options *options,
                        const char *purpose);

#endif
