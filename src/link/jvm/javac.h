/* Compiling into the cache. Nothing is compiled twice. */
#ifndef CALLSTAR_LINK_JVM_JAVAC_H
#define CALLSTAR_LINK_JVM_JAVAC_H

#include "link/jvm/jdk.h"

/* javac's option for code that goes to a device: newer bytecode calls what older devices lack. */
#define JAVAC_FOR_DEVICE "--release=8"

/* Compiles these folders of agent/java, such as {"core", "jvm", NULL}, to Java 8 bytecode. Returns
 * the folder of the classes, or NULL. */
char *javac_agent(const char *const *parts, const StrVec *classpath,
                  const struct link_progress *progress, struct error *error);

/* Compiles one such folder, and appends the command that starts its main class. */
bool javac_helper(const char *part, const char *class_name, StrVec *argv,
                  const struct link_progress *progress, struct error *error);

struct javac_job {
    const char *what;   /* for messages */
    const char *folder; /* where the compiler runs, or NULL */
    const struct link_progress *progress;
    StrVec compiler; /* its command and options; Kotlin's takes the rest as javac does */
    StrVec sources, classpath;
    uint64_t key; /* a hash of the sources. The class path also tells the compiler and options. */
    /* Adds to the classes before they enter the cache. May be NULL. */
    bool (*finish)(const struct javac_job *job, const char *classes, struct error *error);
    const void *context;
};

/* Appends the Java files below a folder, and continues a hash with them. */
uint64_t javac_gather(uint64_t hash, const char *folder, StrVec *sources);

/* Makes javac the job's compiler. `release` is JAVAC_FOR_DEVICE, or NULL for the JDK's own Java. */
bool javac_choose(struct javac_job *job, const char *release, const char *sourcepath,
                  struct error *error);

/* The folder of the classes, or NULL. Its name begins with `kind`, and changes with its contents.
 */
char *javac_compile(struct javac_job *job, const char *kind, struct error *error);
void javac_job_free(struct javac_job *job);

#endif
