/* What an `expect` line asks of a class. callstar-purpose(5) has the forms.
 *
 * An event is a callin that was accepted, or a callback. A name stands for the events that have it
 * and for their parts, so `fire` means `fire/good` too. With `?` or `!` at its end it stands for
 * only the callin or only the callback. */
#ifndef CALLSTAR_MODEL_FINDINGS_EXPECTATION_H
#define CALLSTAR_MODEL_FINDINGS_EXPECTATION_H

#include "base/error.h"
#include "model/typestate.h"

enum expectation_form {
    EXPECT_FOLLOWS, /* NAME... after NAME... */
    EXPECT_NO,      /* no NAME... after NAME... */
    EXPECT_ALLOWED, /* allowed CALLIN after NAME... */
    EXPECT_ONCE,    /* once NAME [per NAME...] */
};

struct expectation {
    enum expectation_form form;
    SymVec names;
    SymVec after; /* or those after `per` */
    SymVec until, unless;
};

/* `words` are those after `expect`. The message of an error does not name the line's place. The
 * expectation has to be freed in any case. */
bool expectation_parse(struct expectation *expectation, const StrVec *words, struct error *error);
void expectation_free(struct expectation *expectation);

/* The line that asks for this. */
Sym expectation_line(const struct expectation *expectation);

/* Whether one of the names stands for this callin, which had this result or SYM_NONE. */
bool expectation_means_callin(const SymVec *names, Sym callin, Sym result);
bool expectation_means_callback(const SymVec *names, Sym callback);

#endif
