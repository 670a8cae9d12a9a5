/* Keeps one drawing, and arranges the next in the background. */
#ifndef CALLSTAR_UI_DRAW_STUDIO_H
#define CALLSTAR_UI_DRAW_STUDIO_H

#include <stdatomic.h>
#include <stdbool.h>

#include "model/typestate.h"
#include "ui/draw/drawing.h"
#include "ui/job.h"

struct commission {
    const struct typestate *typestate;
    int width, height;
    struct drawing *drawing; /* NULL if there can be none */
};

/* A zeroed studio is empty. */
struct studio {
    struct commission finished, working;
    struct job job;
    atomic_bool cancel;
};

/* Asks for a drawing; typestates are told apart by their address. Returns the best that there is so
 * far, which may be one for another size, or NULL. `job.busy` says that a better one is coming. */
const struct drawing *studio_drawing(struct studio *studio, const struct typestate *typestate,
                                     const struct marks *fresh, int width, int height);

/* For when the marks of the same typestate have changed. */
void studio_forget(struct studio *studio);
void studio_free(struct studio *studio);

#endif
