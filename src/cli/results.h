/* The files that the options ask for, and the commit. */
#ifndef CALLSTAR_CLI_RESULTS_H
#define CALLSTAR_CLI_RESULTS_H

#include <stdbool.h>

#include "base/error.h"
#include "cli/options.h"
#include "format/differences.h"
#include "model/typestate.h"
#include "purpose/location.h"
#include "session/snapshot.h"

/* Whether -o, --mealy and --report could be written, without replacing `model` (or NULL). */
bool results_check(const struct options *options, const char *model, struct error *error);

/* Gets ready for --save: refuses a model, and copies a read-only purpose. */
bool results_prepare_save(const struct options *options, struct location *location,
                          struct error *error);

/* Writes -o and --mealy. Each failure is printed and stops no other file. */
enum status results_export(const struct options *options, const struct typestate *typestate);

/* The same for only the pictures, which can be slow, or for only the rest. */
enum status results_export_some(const struct options *options, const struct typestate *typestate,
                                bool pictures);

/* What `check` has found, with each name that has vanished as one more difference. */
struct differences results_differences(const struct saved_check *check,
                                       const struct typestate *learned);

/* Writes the report of a session that ended with `status` and `error`. A failure is printed.
 * Returns the exit status. `snapshot` may be NULL. */
enum status results_report(const struct options *options, const struct snapshot *snapshot,
                           enum status status, const struct error *error);

/* Saves and exports the learned typestate. Failures are printed. Returns the exit status. */
enum status results_deliver(const struct options *options, const struct snapshot *snapshot,
                            enum status status);

/* results_report() for a command that did not get as far as a session. */
enum status results_refuse(const struct options *options, const struct error *error);

#endif
