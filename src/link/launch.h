/* From a `link` line to a connected harness. Each kind of link is one table of operations. */
#ifndef CALLSTAR_LINK_LAUNCH_H
#define CALLSTAR_LINK_LAUNCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/proc.h"
#include "base/sym.h"
#include "base/vec.h"

/* It outlives whatever is prepared from it. */
struct link_spec {
    StrVec words;       /* the line after `link`, its kind in lower case: exec, ./harness, -v */
    const char *where;  /* "purpose.conf:3" or "--link", to begin a message with */
    const char *folder; /* absolute: paths are relative to it, and the harness runs in it */
    const StrVec *needs;
    unsigned sdk;      /* 0 for the default */
    const StrVec *app; /* the full names of the `app` line's permissions; NULL without that line */
    uint64_t seed;
    /* The virtual clock: "next", or the milliseconds of one `elapse`; SYM_NONE for the real one.
     * The pool refuses a harness that does not confirm it in its greeting. */
    Sym clock;
};

/* Slow work calls this at least every 100 ms, with a line such as "compiling Harness.java", or
 * with NULL where there is nothing new. After false it stops, with STATUS_INTERRUPTED. */
struct link_progress {
    bool (*tell)(void *context, const char *line);
    void *context;
    /* Gives the user a sentence that stays. A kind may keep this for its release(). */
    void (*notice)(void *context, const char *sentence);
};

/* The streams of one harness, all non-blocking. Over a socket, `to` and `from` are the same. */
struct channel {
    int to, from;
    int errors;       /* its standard error, or -1 */
    struct proc proc; /* the process behind it; its pid is -1 if there is none */
    void *state;      /* the kind's own */
};

struct link_kind {
    const char *name;

    /* Does the slow work, once: fetching, compiling, pushing. The others get the result as
     * `prepared`. */
    void *(*prepare)(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error);

    /* How many harnesses the link has, such as one for each device. The pool starts exactly these.
     * NULL means that it starts as many as `jobs` asks for. */
    size_t (*harness_count)(const void *prepared);

    /* Starts the harness with this number, or starts it again, without waiting for the greeting.
     * It runs as a background job, so it may take a moment, and calls for different numbers may
     * overlap. */
    bool (*connect)(void *prepared, size_t number, struct channel *channel, struct error *error);

    /* Closes the channel and ends its process after `grace_ms`. Returns the wait status. */
    int (*disconnect)(void *prepared, struct channel *channel, int grace_ms);

    /* After a channel broke: true, with a message, if the way to the harness is at fault (a
     * pulled cable) and so the query is not. May be NULL. */
    bool (*lost)(void *prepared, size_t number, struct error *error);

    void (*release)(void *prepared);

    /* Makes every connect() that is under way return soon, before the pool closes. May be NULL. */
    void (*cancel)(void *prepared);

    /* The least time that a harness gets for its greeting, whatever the patience; 0 for 30 s. */
    uint32_t startup_ms;

    /* Its harness may serve one connection at a time. A further worker then connects only once the
     * others have greeted, and waits its turn for as long as one of them lives. */
    bool takes_turns;

    bool uses_jvm;          /* on this machine, which makes each step dear */
    bool has_virtual_clock; /* so that a long timeout costs nothing */
};

enum {
    LAUNCH_QUICK_STARTUP_MS = 5000 /* a `startup_ms` for kinds that need no virtual machine */
};

/* Appends copies of the words, which end in NULL, to a command line. */
void launch_add_words(StrVec *argv, const char *const *words);
#define LAUNCH_ADD(argv, ...) launch_add_words(argv, (const char *const[]){__VA_ARGS__, NULL})

/* Fails unless the word after the link's kind names a file that exists. */
bool launch_check_file(const struct link_spec *spec, struct error *error);

/* For the kinds whose harness is a local process. It starts in the link's folder, with the link's
 * clock in CALLSTAR_CLOCK. `argv` and `env` are as in struct proc_spec. */
bool launch_harness(const struct link_spec *spec, char *const *argv, char *const *env,
                    struct channel *channel, struct error *error);
int launch_end_process(void *prepared, struct channel *channel, int grace_ms);

/* What a kind prepares if it starts every harness with the same command. The last two functions
 * are then its connect() and its release(). */
struct launch_command {
    const struct link_spec *spec;
    StrVec argv, env;
};

struct launch_command *launch_command_new(const struct link_spec *spec);
bool launch_connect(void *prepared, size_t number, struct channel *channel, struct error *error);
void launch_release(void *prepared);

#endif
