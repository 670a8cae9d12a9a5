/* Gets questions answered: hands runs to the pool, stores them, and repeats them as needed. Every
 * wait in here also serves the face, and returns false once the session has a reason to stop. */
#ifndef CALLSTAR_SESSION_RUNNER_H
#define CALLSTAR_SESSION_RUNNER_H

#include <stdbool.h>

#include "diagnosis/diagnosis.h"
#include "session/core.h"

/* The teacher's post() and await(). A conflict stops them with STOP_AGAIN. */
bool runner_post(void *context, const struct query *query);
bool runner_await(void *context, bool *idle);

/* One run of the word as it stands, whatever it does to the tree. NULL conditions are the
 * purpose's. A run that the user asks for is made even while the session is paused. */
const struct run *runner_once(struct session *session, const Word *word,
                              const struct conditions *conditions, enum run_reason reason);

/* Serves the face, and stays here for as long as the session is paused. */
bool runner_pass(struct session *session);

/* Sleeps until something happens. */
void runner_sleep(struct session *session);

/* Drops the questions that are not out, and stores the runs that are. */
void runner_settle(struct session *session);

/* Drops every question, once the pool is closed. */
void runner_abandon(struct session *session);

#endif
