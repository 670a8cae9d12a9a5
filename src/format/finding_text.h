/* Findings and the verdicts on `expect` lines in words. What is added to `out` is cleaned. */
#ifndef CALLSTAR_FORMAT_FINDING_TEXT_H
#define CALLSTAR_FORMAT_FINDING_TEXT_H

#include "base/strbuf.h"
#include "model/findings.h"

/* Each broken line as a finding, with the steps that break it for its detail. */
Findings finding_text_broken(const struct typestate *typestate);

/* The lines under a finding's sentence: `query`, which is followed by the trace as words for a
 * shell or the prompt, the detail, and the line that guards against it. */
StrVec finding_text_lines(const struct finding *finding, const char *query);

/* A list under the title, or nothing if there are no findings.
 * The queries name `purpose`; with NULL they are the prompt's. Frees the findings. */
void finding_text_list(struct strbuf *out, const char *title, Findings findings,
                       const char *purpose);

/* The broken lines as such a list, those that hold, and a blank line; or nothing if there are none.
 */
void finding_text_verdicts(struct strbuf *out, const struct typestate *typestate,
                           const char *purpose);

#endif
