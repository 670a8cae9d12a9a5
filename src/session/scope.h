/* The lines that the widening adds to a purpose, and what kept each from being wider.
 *
 * In purpose.conf they have SCOPE_MARK before their reason, so that a later widening can tell them
 * from the user's own lines and replace them. */
#ifndef CALLSTAR_SESSION_SCOPE_H
#define CALLSTAR_SESSION_SCOPE_H

#include "session/refine.h"

#define SCOPE_MARK "# Chosen by callstar: "

enum {
    /* Above this, a number in a restriction shows no new kind of race, so the line is dropped. */
    SCOPE_HIGHEST_NUMBER = 2
};

/* What happened when a restriction was widened. */
enum obstacle {
    OBSTACLE_NOT_TRIED,
    OBSTACLE_NO_TIME_LEFT, /* to try it */
    OBSTACLE_TIME,
    OBSTACLE_STATES,
    OBSTACLE_COUNTING,
    OBSTACLE_CONFLICT,
    OBSTACLE_FAULT,
};

struct scope_line {
    enum verb verb; /* VERB_INLINE, VERB_BOUND, or one of the three restrictions below */
    uint32_t most;
    Sym callin;     /* of `pending` and `limit` */
    Sym names;      /* all that follows the number in these two, quoted as in a line */
    bool is_needed; /* learning is known to fail without it, so only its number can be raised */
    enum obstacle obstacle;
    bool may_go_on; /* in spite of that obstacle: with more time, or with a limit */
    uint32_t turns; /* how often its widening has run out of time */
};

typedef VEC(struct scope_line) Scope;

static inline bool scope_restricts(enum verb verb)
{
    return verb == VERB_OVERLAP || verb == VERB_PENDING || verb == VERB_LIMIT;
}

static inline bool scope_leaves_out(const struct scope_line *line)
{
    return line->verb == VERB_LIMIT && line->most == 0;
}

/* Whether the line rules anything out that the scope's other lines allow. */
bool scope_has_effect(const Scope *scope, const struct scope_line *line);

Scope scope_copy(const Scope *scope);
void scope_remove(Scope *scope, size_t at);

/* Makes the narrowest scope that has all callins, and the same with every callin left out. They do
 * not repeat a kind of line that the user has written. */
void scope_make_first(struct workspace *workspace, Scope *first, Scope *none);

/* With 0, the purpose's own bound holds. */
void scope_set_bound(Scope *scope, uint32_t bound);

/* The scope's form of a `pending` or `limit` line. False for any other command. */
bool scope_parse(const char *command, struct scope_line *line);

/* Whether this is a class of the user's own, under one of our agents, for which nothing has been
 * saved or restricted yet. A bundled purpose is not, even as a copy. */
bool scope_is_for_us_to_choose(const struct workspace *workspace);

/* Gives the session the purpose in its file, with this scope in place of an earlier one, and with
 * `more` commands. `written` are the session's refinements as far as they are in the file. */
bool scope_install(struct refiner *refiner, const Scope *scope, const Refinements *more,
                   const Refinements *written, bool write, struct error *error);

/* The first thing that the line rules out: "a second call of open". The caller frees it. */
char *scope_first_outside(const struct scope_line *line);

/* It goes on from the name of a callin: "makes learning too slow". */
const char *scope_obstacle_text(enum obstacle obstacle);

/* What the scope leaves outside, and what more time would buy. The caller frees it. */
char *scope_describe(const Scope *scope);

#endif
