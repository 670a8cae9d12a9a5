/* From a harness's source, in Java or Kotlin, to its classes. */
#ifndef CALLSTAR_LINK_JVM_HARNESS_H
#define CALLSTAR_LINK_JVM_HARNESS_H

#include "link/launch.h"

/* Fails unless the word after the link's kind names such a file that exists. */
bool harness_check_source(const struct link_spec *spec, struct error *error);

struct harness_target {
    const char *framework; /* Android's jar, or NULL for a plain JVM */
    bool is_device;
};

/* Compiles that file, once checked, with the Java files beside and below it that it uses, or the
 * Kotlin files beside it. `code` has the agent and the libraries; the harness's classes go before
 * them, and what Kotlin needs after them. Gives the full name of the harness's class, or NULL. */
char *harness_compile(const struct link_spec *spec, const struct harness_target *target,
                      StrVec *code, const struct link_progress *progress, struct error *error);

#endif
