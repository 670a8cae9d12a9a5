/* Typestates and reports as JSON. callstar-typestate(5) describes both. */
#ifndef CALLSTAR_FORMAT_JSON_H
#define CALLSTAR_FORMAT_JSON_H

#include "base/strbuf.h"
#include "format/differences.h"
#include "model/report.h"
#include "model/typestate.h"

void json_write_typestate(struct strbuf *out, const struct typestate *typestate);

/* `message` says why the session did not finish, and may be NULL. */
void json_write_report(struct strbuf *out, const struct report *report, const char *message);

/* The report of `check`, or with no `report` that of `diff`. */
void json_write_differences(struct strbuf *out, const struct report *report, const char *message,
                            const struct differences *differences);

#endif
