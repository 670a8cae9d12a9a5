/* Changes to a session's purpose. Each is checked first, and either happens whole or not at all. */
#ifndef CALLSTAR_SESSION_REFINE_H
#define CALLSTAR_SESSION_REFINE_H

#include "diagnosis/diagnosis.h"
#include "session/workspace.h"

/* What the stored runs would come to under further purpose lines. */
struct assessment {
    size_t stored, keeps, disagree;
};

struct refiner {
    struct workspace *workspace;
    void (*on_links_changed)(void *context);
    bool (*on_moved)(void *context, struct error *error); /* the purpose is in another folder */
    void *context;
    VEC(struct undo) undos;
};

/* Reads purpose.conf, and applies the options' overrides. */
bool refine_read(struct refiner *refiner, struct error *error);

/* The bytes of purpose.conf as it is now, since the user may have edited it meanwhile. */
bool refine_read_source(const struct refiner *refiner, struct strbuf *source, struct error *error);

/* Makes these the session's purpose, after writing the file if `write` is set. */
bool refine_install(struct refiner *refiner, const struct strbuf *source,
                    const Refinements *refinements, bool write, struct error *error);

/* `commands` are purpose lines, `undo LINE` and `discard RUN`. */
bool refine_assess(struct refiner *refiner, const StrVec *commands, struct assessment *assessment,
                   struct error *error);
bool refine_apply(struct refiner *refiner, const StrVec *commands, const char *why,
                  struct error *error);

/* Takes back the last refine_apply(). */
bool refine_undo(struct refiner *refiner, struct error *error);

/* Goes on in a copy of the purpose; see location_adopt(). */
bool refine_move(struct refiner *refiner, const char *repository, struct error *error);

void refine_free(struct refiner *refiner);

#endif
