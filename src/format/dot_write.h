/* Typestate DOT and Mealy DOT. Give them a minimised typestate, and equal ones give equal bytes. */
#ifndef CALLSTAR_FORMAT_DOT_WRITE_H
#define CALLSTAR_FORMAT_DOT_WRITE_H

#include "base/strbuf.h"
#include "base/sym.h"
#include "model/typestate.h"

/* The `callstar` attribute of a typestate file. It grows only if older readers would go wrong, and
 * a file that uses nothing new keeps the first. */
enum {
    DOT_FIRST_VERSION = 1,
    DOT_FORMAT_VERSION = 2, /* inline callbacks, `blocks`, `findings` and `unchecked` */
};

void dot_write_typestate(struct strbuf *out, const struct typestate *typestate);

/* The Mealy machine that the learner sees: complete, with an error sink if anything leads there. */
void dot_write_mealy(struct strbuf *out, const struct typestate *typestate);

/* The name with `:` for each `/`. */
Sym dot_write_mealy_name(Sym name);

#endif
