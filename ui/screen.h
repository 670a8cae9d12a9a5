/* What the views and the commands share. The loop that calls them is in ui.c. */
#ifndef CALLSTAR_UI_SCREEN_H
#define CALLSTAR_UI_SCREEN_H

#include "session/session.h"
#include "ui/charts.h"
#include "ui/view.h"

/* What is selected in one pane and marked in another. */
struct selection {
    uint32_t state, epoch; /* a state of the table */
    const struct counterexample_view *counterexample;
};

typedef void DialogAnswer(struct screen *screen, void *context, int key, const char *argument);

/* A question to the user, which takes the keys until it is answered. */
struct dialog {
    char *text;        /* NULL if there is none */
    const char *hints; /* like a view's; Enter stands for the first, and Escape for `n` */
    DialogAnswer *answer;
    void *context;
    char *argument; /* or NULL */
};

struct screen {
    struct terminal terminal;
    struct session_options options;
    struct session *session;   /* NULL while a purpose is being chosen */
    struct snapshot *snapshot; /* there whenever the session is */
    double snapshot_time;
    StrVec commands; /* the lines that wait to be carried out, oldest first */

    VEC(struct view *) views, panes; /* the panes are in the order of their number keys */
    size_t focus;                    /* an index into `panes` */
    bool zoomed, panel_hidden;
    bool unfolded;               /* a large typestate shows every state, not only those at rest */
    VEC(struct view *) overlays; /* the last is on top */
    struct selection selection;
    const struct hypothesis_view *chosen; /* the one that the user has gone back to, or NULL */
    const struct charts *learned;         /* of the snapshot's typestate, or NULL */
    struct charts_cache learned_cache;

    char *notice; /* shown until the next key */
    bool notice_is_failure;
    struct dialog dialog;

    bool wants_frame; /* a view has more work to do, and wants another frame at once */
    bool quitting, interrupted;
};

void screen_add_view(struct screen *screen, const struct view_ops *ops);

/* Sets `learned`. Call it after a new snapshot, and when a background job has ended. */
void screen_update_learned(struct screen *screen);

/* The learned typestate, unless the user is looking at a hypothesis or the table is a wider one's.
 * All panes take the states' names from it; if it is NULL, they use the table's numbers. */
const struct charts *screen_shown_typestate(const struct screen *screen);

/* What the panes call this state of the table. */
Sym screen_state_name(const struct screen *screen, uint32_t row);

/* The panel that the session calls for, hidden or not; or NULL. */
struct view *screen_panel(const struct screen *screen);

/* The view that gets the keys. */
struct view *screen_active(const struct screen *screen);

/* Puts the view on top, and returns it. */
struct view *screen_open_overlay(struct screen *screen, const struct view_ops *ops);

/* The caller starts the session. */
bool screen_open_session(struct screen *screen, const struct location *location,
                         struct error *error);

/* Opens and starts the session of a purpose, which is given as on the command line. */
bool screen_start_session(struct screen *screen, const char *purpose, struct error *error);

/* Frees all but the session and its snapshot. */
void screen_free(struct screen *screen);

PRINTF_LIKE(2, 3) void screen_tell(struct screen *screen, const char *format, ...);
PRINTF_LIKE(2, 3) void screen_tell_error(struct screen *screen, const char *format, ...);

/* Opens a dialog. It takes `text`, and copies `argument`. */
void screen_ask(struct screen *screen, char *text, const char *hints, DialogAnswer *answer,
                void *context, const char *argument);

/* The second puts the line ahead of the others, for a command that needs another one first. */
PRINTF_LIKE(2, 3) void screen_queue_command(struct screen *screen, const char *format, ...);
void screen_queue_command_first(struct screen *screen, const char *line);

/* Call it after a failure, so that `quit` does not follow a `save` that saved nothing. */
void screen_drop_commands(struct screen *screen);

#endif
