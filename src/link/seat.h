/* The place of one harness in a pool: its channel, its clock, and its end after a fault. */
#ifndef CALLSTAR_LINK_SEAT_H
#define CALLSTAR_LINK_SEAT_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "link/attempt.h"
#include "link/chatter.h"
#include "link/dialogue.h"
#include "link/errand.h"
#include "link/launch.h"
#include "link/lines.h"
#include "link/pace.h"

#define SEAT_NEVER INT64_MAX

enum {
    SEAT_FDS = 3
};

/* A prepared `link` line. */
struct link {
    const struct link_spec *spec;
    const struct link_kind *kind;
    void *launch;
    size_t seats;
};

enum seat_state {
    SEAT_EMPTY, /* until its deadline */
    SEAT_CONNECTING,
    SEAT_TALKING,
    SEAT_ENDING,
};

enum seat_event {
    SEAT_NOTHING,
    SEAT_GREETED,
    SEAT_FINISHED, /* the run is in the dialogue's draft */
    SEAT_FAULT,    /* the seat is empty; its fault, dialogue and chatter say what happened */
};

struct seat {
    const struct link *link;
    size_t number; /* within its link */
    int bell;      /* for its errands */
    uint32_t startup_ms;

    enum seat_state state;
    struct channel channel;
    struct dialogue dialogue;
    struct lines replies;
    struct chatter chatter;
    struct pace pace;
    struct fault fault;
    int64_t since, deadline; /* of the reply that is due */
    int64_t next_pulse;      /* when to look whether a silent process still lives */
    unsigned probation;      /* runs after which it is still watched for a surplus reply */
    bool stops_at_err;       /* it has been seen to leave out the steps after an `err` */

    /* While the errand is under way, it owns these, the channel and the fault. */
    struct errand errand;
    bool connected, local;
    int grace_ms, last_words;
};

bool seat_is_simulated(const struct seat *seat);
bool seat_has_greeted(const struct seat *seat);
bool seat_is_idle(const struct seat *seat);

/* Gives an idle seat a run. */
void seat_begin(struct seat *seat, const struct request *request, struct attempt attempt);

/* Says what to poll for, and returns the time at which seat_advance() is due in any case. */
int64_t seat_watch(const struct seat *seat, struct pollfd fds[SEAT_FDS]);
enum seat_event seat_advance(struct seat *seat, const struct pollfd fds[SEAT_FDS], int64_t now);

/* Time in which nobody listened is not held against the harness. */
void seat_excuse(struct seat *seat, int64_t from, int64_t to);

/* Starts to end the harness, and leaves the seat empty; seat_free() waits for that. */
void seat_dismiss(struct seat *seat);
void seat_free(struct seat *seat);

#endif
