/* Gets queries answered: hands runs to the pool, stores them, and repeats them as needed. Every
 * wait in here also calls control_poll(), and returns false once there is a reason to stop. */
#ifndef CALLSTAR_SESSION_RUNNER_H
#define CALLSTAR_SESSION_RUNNER_H

#include "diagnosis/diagnosis.h"
#include "learn/teacher.h"
#include "session/connect.h"
#include "session/death_log.h"

struct run_counts {
    uint64_t queries, runs, steps, timeouts, probes, crashes, blocks, restarts;
};

struct runner {
    struct workspace *workspace;
    struct control *control;
    struct tracker *tracker;
    struct connection *connection;
    VEC(struct open_query *) queries;
    size_t running;
    uint64_t queries_done;
    struct run_counts counts; /* without those that the open pool keeps */
    size_t most_steps;        /* that the harness lives through, or 0 */
    uint64_t early_runs;      /* that had a quiet wait, and yet took under half a timeout */
    uint64_t waiting_runs;    /* that had one, and took a whole timeout or more */
    bool waits_are_free;      /* the early runs are the majority, as on a virtual clock */
    double quickest_run;      /* in seconds, of those with several steps; or 0 */
    double slowest_run;       /* in seconds, without its waits */
    struct death_log deaths;  /* of the open pool */
    bool expects_deaths;      /* so a run that keeps killing the harness just stays unanswered */
};

struct run_counts runner_counts(const struct runner *runner);

/* The teacher's post() and await(). A conflict stops them with STOP_RESTART, and so does a suspect
 * in the death log. */
bool runner_post(struct runner *runner, const struct query *query);
bool runner_await(struct runner *runner, bool *idle);

/* One run of the word as it stands, whatever it does to the tree. NULL conditions are the
 * purpose's. A run that the user asks for is made even while the session is paused. */
const struct run *runner_once(struct runner *runner, const Word *word,
                              const struct conditions *conditions, enum run_reason reason);

/* Runs a word that may kill the harness, and says whether it did, or whether the reset before it
 * did. All such runs go to one harness, so that each meets the reset of the next. With `anew`, that
 * harness is started anew first. */
bool runner_risk(struct runner *runner, const Word *word, bool anew);

/* Whether `overlap` rules the word out. It makes the runs that tell. */
bool runner_rules_out(struct runner *runner, const Word *word);

/* The steps of a run that are no word of the alphabet. */
struct own_steps {
    void (*next)(const void *data, const struct run_draft *so_far, SymVec *steps);
    const void *data;
    bool may_fail; /* a lasting fault of the harness gives NULL, and the session goes on */
    bool catches;  /* `next` is asked again after an `err` */
    bool is_hasty; /* a callin counts as hung far sooner than the patience says */
};

/* runner_once() with these steps. `word` is the one that they begin with, and is not empty. */
const struct run *runner_once_with(struct runner *runner, const Word *word,
                                   const struct own_steps *steps, enum run_reason reason);

/* Fails the session once `max_seconds` is over. */
bool runner_has_time(struct runner *runner);

/* False if the session has a reason to stop. */
bool runner_wait_while_paused(struct runner *runner);

/* Sleeps until something happens. */
void runner_sleep(struct runner *runner);

/* Drops the queries that are not running, and stores the runs of those that are. */
void runner_drain(struct runner *runner);

/* Closes the connection, and drops every query. */
void runner_disconnect(struct runner *runner);

#endif
