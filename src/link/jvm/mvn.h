/* Running Maven with callstar's extension, agent/java/resolver/maven, inside it. */
#ifndef CALLSTAR_LINK_JVM_MVN_H
#define CALLSTAR_LINK_JVM_MVN_H

#include "link/launch.h"

struct mvn_call {
    const StrVec *program; /* the words that start Maven */
    const StrVec *arguments;
    const char *folder; /* where it runs */
    const char *into;   /* where the extension leaves its lists */
    const char *line;   /* for the progress line */
    /* A failure's message is made of these, with the reason between them. */
    const char *failure, *cure;
};

bool mvn_run(const struct mvn_call *call, const struct link_progress *progress,
             struct error *error);

#endif
