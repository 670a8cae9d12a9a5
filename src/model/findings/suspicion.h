/* An expectation that a rule has thought of, on its way to becoming a finding. */
#ifndef CALLSTAR_MODEL_FINDINGS_SUSPICION_H
#define CALLSTAR_MODEL_FINDINGS_SUSPICION_H

#include "model/findings/facts.h"
#include "model/findings/finding.h"

/* A rule fills in the first three. It owns the expectation, and not the focus's marks. */
struct suspicion {
    const struct facts *facts;
    struct expectation expectation;
    struct focus focus;
    struct check_result result;
};

/* One of this form about a callback and a callin. Either may be SYM_NONE. */
struct suspicion suspicion_new(const struct facts *facts, enum expectation_form form, Sym callback,
                               Sym callin);
void suspicion_free(struct suspicion *suspicion);

/* How a line names this event and no other: with `?` or `!` where that is needed. */
Sym suspicion_name(const struct facts *facts, Sym event, bool is_callin);

/* Whether the typestate breaks the expectation within the focus. */
bool suspicion_is_right(struct suspicion *suspicion);

/* The last call of the client's among the first `len` edges of the way that breaks it, or else the
 * first edge. */
size_t suspicion_last_call(const struct suspicion *suspicion, size_t len);

/* Makes a finding of a suspicion that is right, and blames this edge of its way. The sentence goes
 * on from "After ..., ", which tells the way up to there. */
PRINTF_LIKE(4, 5)
void suspicion_report(struct suspicion *suspicion, size_t cause, Findings *findings,
                      const char *format, ...);

/* A finding that no line can state, on the walk's way to the state and then these inputs. */
void suspicion_report_at(const struct walk *walk, uint32_t state, const SymVec *inputs,
                         const char *rest_of_sentence, Findings *findings);

#endif
