/* Compiling the agent and a harness into the cache. Nothing is compiled twice. */
#ifndef CALLSTAR_LINK_JVM_JAVAC_H
#define CALLSTAR_LINK_JVM_JAVAC_H

#include "link/jvm/jdk.h"

/* Compiles these folders of agent/java, such as {"core", "jvm", NULL}, to Java 8 bytecode. Returns
 * the folder of the classes, or NULL. */
char *javac_agent(const char *const *parts, const StrVec *classpath,
                  const struct link_progress *progress, struct error *error);

/* Compiles one such folder, and runs its main class with the tool's `argv` as the arguments. */
bool javac_run_helper(const char *part, const char *class_name, struct jdk_tool tool,
                      const struct link_progress *progress, struct error *error);

/* Fails unless the word after the link's kind names a Java or Kotlin file that exists. */
bool javac_check_source(const struct link_spec *spec, struct error *error);

struct javac_harness {
    /* The caller sets these. */
    const char *framework; /* Android's jar, or NULL for a plain JVM */
    bool for_device;
    StrVec *code; /* the agent and the libraries */

    char *class_name; /* with its package, to free */
};

/* Compiles that file, once checked, with the Java files beside and below it that it uses, or the
 * Kotlin files beside it. Its classes come first in `code`, which also gets what Kotlin needs. */
bool javac_harness(const struct link_spec *spec, struct javac_harness *harness,
                   const struct link_progress *progress, struct error *error);

#endif
