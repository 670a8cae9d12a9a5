/* The folder that a journal lives in: hidden from git, and held by one session at a time. */
#ifndef CALLSTAR_STORE_JOURNAL_FOLDER_H
#define CALLSTAR_STORE_JOURNAL_FOLDER_H

#include <stdbool.h>

#include "base/error.h"

/* Makes the folder and locks it. Returns a descriptor that holds the lock until it is closed or
 * the process ends, or -1. */
int journal_folder_claim(const char *folder, struct error *error);

/* Renames a database to PATH.old, with its write-ahead log, replacing an earlier one. */
bool journal_folder_set_aside(const char *path, struct error *error);

#endif
