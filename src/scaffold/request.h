/* What follows from the arguments of `callstar new`, before any work is done. */
#ifndef CALLSTAR_SCAFFOLD_REQUEST_H
#define CALLSTAR_SCAFFOLD_REQUEST_H

#include "base/error.h"
#include "base/vec.h"
#include "link/launch.h"

/* The command's arguments, unchecked. What was not given is zero. */
struct scaffold_request {
    const char *name;       /* the folder to make */
    const char *kind;       /* --kind: java, android, python, node, c or script */
    const char *class_name; /* --class */
    const char *from;       /* --from */
    const char *project;    /* --project */
    StrVec jars;            /* --jar */
    StrVec needs;           /* --needs */
    unsigned sdk;           /* --sdk */
    /* It has to be set. The trial calls it on the caller's thread, and stops when it returns false.
     */
    struct link_progress progress;
};

/* Checks the arguments, and gives the kind in lower case, or NULL. */
const char *request_check(const struct scaffold_request *request, struct error *error);

/* The name of the harness's Java class: my-timer gives MyTimerHarness. */
char *request_harness_name(const char *folder);

/* The words for the purpose's `needs` lines, as they are seen from this absolute folder. */
void request_needs(const struct scaffold_request *request, const char *folder, StrVec *needs);

/* A path that the user gave from here stays relative, so that the two can move together. */
char *request_seen_from(const char *folder, const char *path);

#endif
