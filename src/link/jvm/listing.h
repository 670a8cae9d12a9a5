/* What Maven or Gradle leaves in a folder of the cache: the file "jars", which lists a class path
 * with colons between its entries, and a stamp that tells whether those files have changed. */
#ifndef CALLSTAR_LINK_JVM_LISTING_H
#define CALLSTAR_LINK_JVM_LISTING_H

#include "link/launch.h"

#define LISTING_JARS "jars"

/* Appends the entries of a list in the folder that are not there yet. A missing list has none. */
void listing_read(const char *folder, const char *name, StrVec *entries);

/* Records the state of the listed files, and `inputs`, a hash of whatever else they depend on. */
bool listing_stamp(const char *folder, uint64_t inputs, struct error *error);

/* Whether both are as they were recorded. */
bool listing_holds(const char *folder, uint64_t inputs);

#endif
