/* A large typestate as a list with a heading for each state, in the words of `callstar show`. */
#ifndef CALLSTAR_UI_OUTLINE_ENTRIES_H
#define CALLSTAR_UI_OUTLINE_ENTRIES_H

#include "model/overview.h"

enum entry_kind {
    ENTRY_GROUP, /* the heading of what several states share */
    ENTRY_STATE,
    ENTRY_EDGE,
    ENTRY_INPUTS, /* those that stay, or that are not allowed, and so on */
};

struct outline_entry {
    enum entry_kind kind;
    uint32_t state;       /* the one that it stands under, or UINT32_MAX under a group */
    const Places *places; /* in a folded list, all the resting states that its heading stands for */
    Sym text;
    Sym target;          /* of an edge */
    enum edge_kind edge; /* of an edge */
    enum move_kind move; /* of inputs */
};

typedef VEC(struct outline_entry) OutlineEntries;

/* The entries point into the view. */
OutlineEntries outline_entries_folded(const struct overview *view);
OutlineEntries outline_entries_unfolded(const struct typestate *typestate);

#endif
