/* Finding the JDK, and running its programs and the build tools. */
#ifndef CALLSTAR_LINK_JVM_JDK_H
#define CALLSTAR_LINK_JVM_JDK_H

#include "link/launch.h"

enum {
    JDK_OLDEST = 11,
    JDK_OLDEST_FOR_ANDROID = 17,
};

/* The JVMs that callstar starts are short-lived or mostly asleep, so a quick start counts for more
 * than fast code. */
#define JDK_QUICK_START "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"

/* The path of "java", "javac" or "jar". All come from one JDK: that of JAVA_HOME, or else that of
 * the javac on PATH. Fails if there is none, or it is older than Java `oldest`. */
char *jdk_program(const char *name, unsigned oldest, struct error *error);

/* The release of Java that this JDK is, or 0 if there is none or it does not say. */
unsigned jdk_version(void);

/* What a JVM needs in its environment to read file names as UTF-8, whatever the user's locale. */
extern char *const jdk_environment[];

/* The paths with colons between them. */
char *jdk_classpath(const StrVec *paths);

/* A tool's complaint without carriage returns and the blank space around it. A long one loses its
 * middle: the start says what failed, and the end says why. */
char *jdk_shorten(const char *complaint);

/* proc_run() that shows `line`, and can be interrupted. The caller frees the job. */
bool jdk_run(struct proc_job *job, const struct link_progress *progress, const char *line,
             struct error *error);

struct jdk_tool {
    const StrVec *argv;
    const char *activity; /* for the progress line, such as "signing the app" */
    const char *folder;   /* where it runs, or NULL */
    int timeout_ms;       /* 0 for none */
    /* A failure's message has these before and after the tool's complaint. Both may be NULL. */
    const char *failure, *cure;
};

/* Runs a program that has to succeed, with the JDK first on its PATH. */
bool jdk_run_tool(const struct jdk_tool *tool, const struct link_progress *progress,
                  struct error *error);

#endif
