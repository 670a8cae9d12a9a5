/* A finding as one plain sentence, cleaned, and as the query that replays it. */
#ifndef CALLSTAR_FORMAT_EXPLAIN_H
#define CALLSTAR_FORMAT_EXPLAIN_H

#include "base/strbuf.h"
#include "model/findings.h"

void explain_finding(struct strbuf *out, const struct finding *finding);

/* Adds the finding's further lines, such as a stack, if it has any. Each ends in a line break. */
void explain_finding_detail(struct strbuf *out, const struct finding *finding, const char *indent);

/* Adds the inputs as words for a shell or the prompt, each after a space. */
void explain_replay(struct strbuf *out, const struct finding *finding);

/* The finding's kind as JSON names it, and the inputs that replay it, for the caller to free. */
const char *explain_finding_kind(const struct finding *finding);
SymVec explain_finding_trace(const struct finding *finding);

#endif
