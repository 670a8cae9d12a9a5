/* What a picture shows, before it is written as DOT or Mermaid. */
#ifndef CALLSTAR_FORMAT_DIAGRAM_H
#define CALLSTAR_FORMAT_DIAGRAM_H

#include <stdbool.h>
#include <stdint.h>

#include "base/strbuf.h"
#include "base/sym.h"
#include "base/vec.h"
#include "model/overview.h"
#include "model/typestate.h"

enum diagram_style {
    DIAGRAM_CALLIN,
    DIAGRAM_CALLBACK,
    DIAGRAM_WAIT,
    DIAGRAM_BROKEN,  /* on a way that breaks an `expect` line */
    DIAGRAM_REMOVED, /* in a picture of differences: only the first side has it */
    DIAGRAM_ADDED,
    DIAGRAM_STYLES,
};

/* All the edges of one style between two boxes. The writers clean the text. */
struct diagram_arrow {
    uint32_t from, to;
    enum diagram_style style;
    SymVec labels; /* a line each */
};

struct diagram_box {
    SymVec lines;   /* its name, and then notes such as "crashes: close" */
    bool any_state; /* it stands for several states */
    bool initial;   /* of a feature; the first box is initial anyway */
    uint32_t frame;
};

/* A frame round some boxes. Number 0 is the whole picture, and is not drawn. */
struct diagram_frame {
    Sym name;
    uint32_t parent;
};

struct diagram {
    Sym title;
    SymVec origin; /* lines that say what it was learned on, and which `expect` lines are broken */
    SymVec captions;
    VEC(struct diagram_box) boxes; /* the first is the initial one */
    VEC(struct diagram_arrow) arrows;
    VEC(struct diagram_frame) frames;
    Sym legend[DIAGRAM_STYLES];
};

/* With `reduced`, a view that is not folded gets fewer arrows than it has edges: a callin that most
 * states share is drawn once, and loops may become notes. */
struct diagram diagram_view(const struct overview *view, bool reduced);

/* A box is a pair of states, one of each typestate. An edge that only one of them has is marked. */
struct diagram diagram_difference(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name);

void diagram_free(struct diagram *diagram);

/* Writes the frames, nested: `begin` writes the start of each, and `end` is the text that ends it.
 */
void diagram_write_frames(struct strbuf *out, const struct diagram *diagram,
                          void (*begin)(struct strbuf *, const struct diagram *, uint32_t frame),
                          const char *end);

#endif
