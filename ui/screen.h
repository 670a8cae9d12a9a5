/* What the parts of the screen share, and the loop that drives them. */
#ifndef CALLSTAR_UI_SCREEN_H
#define CALLSTAR_UI_SCREEN_H

#include <stdbool.h>
#include <stdint.h>

#include "base/vec.h"
#include "base/xalloc.h"
#include "session/session.h"
#include "session/snapshot.h"
#include "ui/view.h"

#define SCREEN_NO_STATE UINT32_MAX

/* In the order of their number keys. */
enum pane {
    PANE_TABLE,
    PANE_HYPOTHESIS,
    PANE_COUNTEREXAMPLES,
    PANE_RUNS,
    PANE_ALPHABET,
    PANE_OUTPUT,
    PANE_COUNT,
};

/* What is selected in one pane and marked in another. */
struct selection {
    uint32_t state, epoch;
    const struct counterexample_view *counterexample;
};

/* It takes the keys until it is answered. */
struct question {
    char *text;        /* NULL if there is none */
    const char *hints; /* like a view's; Enter stands for the first, and Escape for `n` */
    void (*answer)(struct screen *screen, int key, const char *argument);
    char *argument;
};

struct screen {
    struct session_options options;
    struct session *session;   /* NULL while a purpose is being chosen */
    struct snapshot *snapshot; /* there whenever the session is */
    double snapshot_time;
    struct snapshot *lent; /* in use by a job, which frees it if it is no longer the newest */

    enum pane focus;
    bool zoomed, panel_hidden;
    VEC(const struct view *) overlays; /* the last is on top */
    struct selection selection;

    char *notice; /* shown until the next key */
    bool notice_is_failure;
    struct question question;

    bool unfinished; /* a view has more work to do, and wants another frame at once */
    bool leaving, interrupted;
};

const struct view *screen_pane(enum pane pane);

/* The panel that the session calls for, hidden or not; or NULL. */
const struct view *screen_panel(const struct screen *screen);

/* The view that gets the keys. */
const struct view *screen_active(const struct screen *screen);

void screen_open_overlay(struct screen *screen, const struct view *view);

/* Opens the session; screen_run() starts it. */
bool screen_open_session(struct screen *screen, const struct location *location,
                         struct error *error);

/* Until the user leaves. */
void screen_run(struct screen *screen);

/* Frees all but the session and its snapshot. */
void screen_free(struct screen *screen);

PRINTF_LIKE(2, 3) void screen_tell(struct screen *screen, const char *format, ...);
PRINTF_LIKE(2, 3) void screen_complain(struct screen *screen, const char *format, ...);

/* Takes `text`. `argument` is copied, and may be NULL. */
void screen_ask(struct screen *screen, char *text, const char *hints,
                void (*answer)(struct screen *, int, const char *), const char *argument);

#endif
