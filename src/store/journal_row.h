/* A run's steps as the bytes of one journal row. This is part of the stored format.
 *
 * A number is an unsigned LEB128. Each step is the number of its input's name, then its answer's
 * number times 4, plus 2 if it has a time and 1 if it has a detail; then the time in milliseconds;
 * then the detail's bytes and a NUL. */
#ifndef CALLSTAR_STORE_JOURNAL_ROW_H
#define CALLSTAR_STORE_JOURNAL_ROW_H

#include <stdbool.h>
#include <stddef.h>

#include "base/hash.h"
#include "base/strbuf.h"
#include "base/sym.h"
#include "model/run.h"

/* The journal's names, numbered from 1. A zeroed table is empty. */
struct journal_names {
    SymVec syms;
    struct hash_map numbers;
    size_t stored; /* how many of them the file has too */
};

void journal_row_add_name(struct journal_names *names, Sym sym);
void journal_row_free_names(struct journal_names *names);

/* Replaces `bytes`. Names that the table lacks are added to it. */
void journal_row_encode(const struct run *run, struct journal_names *names, struct strbuf *bytes);

/* Replaces the draft's steps, or says that the bytes are no run. */
bool journal_row_decode(const unsigned char *bytes, size_t len, const struct journal_names *names,
                        struct run_draft *draft);

/* A check on the run's fields and its row's bytes, which SQLite itself does not keep. */
uint32_t journal_row_checksum(const struct run *run, const void *bytes, size_t len);

#endif
