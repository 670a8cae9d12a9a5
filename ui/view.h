/* A view is one file under views/, behind a table of operations. ui.c lists the views. */
#ifndef CALLSTAR_UI_VIEW_H
#define CALLSTAR_UI_VIEW_H

#include "session/snapshot.h"
#include "ui/scroll.h"
#include "ui/term/terminal.h"
#include "ui/term/wrap.h"

struct screen;

enum view_kind {
    VIEW_PANE,    /* has a tile and a number key */
    VIEW_PANEL,   /* comes up over the panes while the session needs its user */
    VIEW_OVERLAY, /* takes the whole screen, after screen_open_overlay() */
    VIEW_START,   /* takes the whole screen until there is a session */
};

/* Panes that name the same tile share it, as tabs. */
enum tile {
    TILE_TOP_LEFT,
    TILE_TOP_RIGHT,
    TILE_BOTTOM_LEFT,
    TILE_BOTTOM_RIGHT,
    TILE_MIDDLE_LEFT, /* on a short screen, its panes go to the top left */
    TILE_COUNT,
};

struct view {
    const struct view_ops *ops;
    void *state; /* the view's own struct, which is zeroed at first */
    /* `paint` may add to these two, for the top border. The note shows if there is room. */
    struct strbuf title, note;
};

/* Every view has `paint` and `key`, and a panel also has `is_needed` and `height`. */
struct view_ops {
    enum view_kind kind; /* a pane, if it is left out */
    enum tile tile;      /* of a pane */
    Style border;        /* of a panel */
    const char *title;
    const char *hints; /* for the key bar: a key and what it does, with tabs between the entries */
    const char *help;  /* its section of the help page, or NULL */
    const char *guidance; /* for the lines under it while there is no session, or NULL */
    size_t state_size;
    /* Called whenever the screen has woken up, so that the view can collect its background job. */
    void (*wake)(struct view *self, struct screen *screen);
    /* Called after each new snapshot, whether the view is showing or not. */
    void (*update)(struct view *self, struct screen *screen, const struct snapshot *before);
    /* Of a pane: a number for its title, also while it is behind another. 0 is not shown. */
    size_t (*count)(const struct screen *screen);
    bool (*is_needed)(const struct snapshot *snapshot);
    int (*height)(struct view *self, const struct screen *screen, int width);
    void (*paint)(struct view *self, struct screen *screen, struct area area);
    /* Says whether the view used the key. */
    bool (*key)(struct view *self, struct screen *screen, int key);
    /* Called for Ctrl-C, which then does not end callstar. */
    void (*cancel)(struct view *self);
    void (*free)(struct view *self); /* frees what the state points to */
};

#endif
