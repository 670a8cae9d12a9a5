/* A session with no screen: progress on standard error, and Ctrl-C to stop it. */
#ifndef CALLSTAR_CLI_BATCH_H
#define CALLSTAR_CLI_BATCH_H

#include "base/error.h"
#include "cli/options.h"
#include "purpose/location.h"
#include "session/session.h"
#include "session/snapshot.h"

/* From here until batch_end_work(), a signal that would end the process interrupts the session. */
struct session *batch_open(const struct location *location, struct options *options,
                           struct error *error);
void batch_end_work(void);

/* Keeps those signals from ending the process until batch_conclude() has written its files. */
void batch_hold_signals(void);

/* Writes the report, and at a limit or an interrupt the last hypothesis. From then on, and while
 * that is being drawn, a signal ends the process. Returns the exit status. `session` and `snapshot`
 * may be NULL. */
enum status batch_conclude(const struct options *options, struct session *session,
                           const struct snapshot *snapshot, enum status status,
                           const struct error *error);

/* Prints what is particular to a command about the learned typestate, and returns its status. */
typedef enum status BatchShow(const struct snapshot *snapshot, const void *context);

/* Learns, shows the result or why there is none, and delivers what the options ask for. */
enum status batch_learn(const struct location *location, struct options *options, BatchShow *show,
                        const void *context, struct error *error);

#endif
