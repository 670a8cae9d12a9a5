/* `callstar new`: a purpose to start from, in two steps. Between them a frontend may show what the
 * trial has found, and change which methods are chosen. */
#ifndef CALLSTAR_SCAFFOLD_SCAFFOLD_H
#define CALLSTAR_SCAFFOLD_SCAFFOLD_H

#include "base/error.h"
#include "base/strbuf.h"
#include "scaffold/request.h"
#include "scaffold/verdict.h"

/* What a frontend has to say before it starts a trial. */
#define SCAFFOLD_WARNING \
    "The trial runs the class's real code with sample arguments, in a scratch folder."

struct scaffold;

/* The first step, which may take a minute. It checks the request, and if that names a class, tries
 * its methods. It leaves no file behind. The request has to outlive the result. */
struct scaffold *scaffold_try(const struct scaffold_request *request, struct error *error);

/* One for each method of the class, the chosen ones first. The caller may change `chosen` where
 * `usable` is set. The texts can come from the class, and are not cleaned. */
Verdicts *scaffold_verdicts(struct scaffold *scaffold);

/* The second step, which is quick. It writes the purpose, and appends to `news` the lines that
 * say what is missing from it and which files it has. `details`, unless it is NULL, gets the
 * reasons and the next commands, for a shell. It replaces no file, and after a failure it has left
 * nothing behind. */
bool scaffold_write(struct scaffold *scaffold, struct strbuf *news, struct strbuf *details,
                    struct error *error);

void scaffold_free(struct scaffold *scaffold);

#endif
