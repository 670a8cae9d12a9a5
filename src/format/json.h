/* Typestates and reports as JSON. callstar-typestate(5) describes both. */
#ifndef CALLSTAR_FORMAT_JSON_H
#define CALLSTAR_FORMAT_JSON_H

#include "base/strbuf.h"
#include "model/report.h"
#include "model/typestate.h"

void json_write_typestate(struct strbuf *out, const struct typestate *typestate);

/* `message` says why the session did not finish, and may be NULL. */
void json_write_report(struct strbuf *out, const struct report *report, const char *message);

#endif
