/* One learning session: commands go in, events and snapshots come out.
 *
 * The batch commands call session_run() and listen to its events. The screen calls
 * session_start(), which runs the same loop on a thread of its own, and then session_command() and
 * session_snapshot(). */
#ifndef CALLSTAR_SESSION_SESSION_H
#define CALLSTAR_SESSION_SESSION_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/vec.h"
#include "model/advice.h"
#include "model/report.h"
#include "model/run.h"
#include "model/typestate.h"
#include "purpose/location.h"
#include "session/options.h"
#include "session/snapshot.h"

struct session;

struct session_options session_default_options(void);

/* Reads the purpose and opens its journal. No harness is started yet. The location is copied. */
struct session *session_open(const struct location *location, const struct session_options *options,
                             struct error *error);

/* Stops the session's thread if it has one, ends the harnesses, and frees everything that the
 * session handed out, apart from snapshots. */
void session_close(struct session *session);

/* Stops the session's thread if it has one, and gives the last hypothesis, marked as unchecked, or
 * NULL if nothing has been run. The caller frees it. */
struct typestate *session_unchecked(struct session *session);

/* Makes session_run() or session_query() return STATUS_INTERRUPTED. Safe in a signal handler. */
void session_interrupt(struct session *session);

/* Without a screen. */

void session_listen(struct session *session, SessionListener *listener, void *context);

/* Learns until it is done or needs help. False comes with the exit status and a message. */
bool session_run(struct session *session, struct error *error);

/* After a session_run() with a widening: why the callin is not in the result, in words that go on
 * from its name; or NULL if it is. */
const char *session_left_out(const struct session *session, Sym callin);

/* Runs one query, as the trace's steps. An input that the purpose rules out answers SYM_OUTSIDE,
 * and one after the end of the run SYM_NONE. The caller frees the steps. */
bool session_query(struct session *session, const StrVec *inputs, struct trace *trace,
                   struct error *error);

/* After session_run(). The snapshot has the typestate, the report, the refinements and the
 * remarks; see session_snapshot(). */

/* With a screen. */

void session_start(struct session *session);

/* Queues a line of the command language: a purpose line, or
 *   pause, resume, step [run|table|hypothesis]
 *   query INPUT...           runs it; the answers come as a reply
 *   counterexample INPUT...  runs it, and learns from it if the hypothesis is wrong there
 *   runs INPUT...            replies with the stored runs that answer this query
 *   accept [N]               gives the lines of suggestion N, counted from 1
 *   preview LINE             replies with what a purpose line would keep, and changes nothing
 *   undo [LINE]              takes back the last refinement, or that line of the purpose
 *   discard RUN, rerun       sets a run aside; runs a conflict's traces again
 *   reload                   reads the purpose, builds the harness again and reconnects
 *   copy [FOLDER]            goes on in a copy of the purpose, in that repository
 * In PHASE_TESTING any line ends the tests, and is then answered as in PHASE_LEARNED.
 * Each line gets exactly one reply, in order. Returns the serial that the reply will have. */
uint64_t session_command(struct session *session, const char *line);

/* Readable while there is a snapshot that session_snapshot() has not handed out. */
int session_snapshot_fd(const struct session *session);

/* The newest snapshot, or NULL if there is no new one. It never waits for the learner. After
 * session_run() it gives the final state, without the table. Free it with snapshot_free(). */
struct snapshot *session_snapshot(struct session *session);

/* A run, from any thread: 0 <= index < a snapshot's run_count. */
const struct run *session_run_at(const struct session *session, size_t index);

#endif
