/* Typestates and reports as JSON. callstar-typestate(5) describes both. */
#ifndef CALLSTAR_FORMAT_JSON_H
#define CALLSTAR_FORMAT_JSON_H

#include "base/strbuf.h"
#include "format/differences.h"
#include "model/report.h"
#include "model/typestate.h"

void json_write_typestate(struct strbuf *out, const struct typestate *typestate);

/* `message` says why the session did not finish, and `differences` are those of `check` or `diff`.
 * Both may be NULL, and so may `report` for `diff`, which has no session. */
void json_write_report(struct strbuf *out, const struct report *report, const char *message,
                       const struct differences *differences);

#endif
