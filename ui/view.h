/* A view is one file under views/, behind this table of operations. There is one terminal, so each
 * view keeps its own position in static storage. */
#ifndef CALLSTAR_UI_VIEW_H
#define CALLSTAR_UI_VIEW_H

#include <stdbool.h>

#include "base/strbuf.h"
#include "session/snapshot.h"
#include "ui/term/canvas.h"

struct screen;

/* What a view adds to its top border. */
struct caption {
    struct strbuf title; /* it holds the view's title at first */
    struct strbuf note;  /* at the right, if there is room */
};

/* `paint` is the only operation that must be there. */
struct view {
    const char *title;
    /* After each new snapshot, whether the view is showing or not. */
    void (*update)(struct screen *screen, const struct snapshot *before);
    /* A panel is as high as this says for the width, if it can be. */
    int (*height)(const struct screen *screen, int width);
    void (*paint)(struct screen *screen, struct area area, struct caption *caption);
    /* Says whether the key was the view's. */
    bool (*key)(struct screen *screen, int key);
    /* For the key bar: the key and what it does, with tabs between the entries. */
    const char *hints;
    void (*free)(void);
};

/* The panes. */
extern const struct view view_table, view_hypothesis, view_counterexamples, view_runs;
extern const struct view view_alphabet, view_output;

/* The panels, which come up over the panes while the session needs its user. */
extern const struct view view_conflict, view_failure;

/* These take the whole screen. */
extern const struct view view_pager, view_history, view_purposes;

#endif
