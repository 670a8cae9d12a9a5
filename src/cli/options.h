/* The command line. */
#ifndef CALLSTAR_CLI_OPTIONS_H
#define CALLSTAR_CLI_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/vec.h"
#include "format/verdict_text.h"
#include "model/overview.h"
#include "purpose/location.h"
#include "scaffold/scaffold.h"
#include "session/session.h"

/* Each command takes some of these groups of options. */
enum option_group {
    OPTIONS_OUTPUT = 1 << 0,
    OPTIONS_MEALY = 1 << 1,
    OPTIONS_LINK = 1 << 2,
    OPTIONS_SEED = 1 << 3,
    OPTIONS_LEARN = 1 << 4,
    OPTIONS_PURPOSE = 1 << 5, /* those that use or change what is in the purpose's folder */
    OPTIONS_SCREEN = 1 << 6,
    OPTIONS_SERVE = 1 << 7,
    OPTIONS_NEW = 1 << 8,
    OPTIONS_ALWAYS = 1 << 9,
    OPTIONS_VIEW = 1 << 10,
    OPTIONS_VERIFY = 1 << 11,
    OPTIONS_REPORT = 1 << 12,
    OPTIONS_WITHIN = 1 << 13,
};

struct options {
    StrVec arguments; /* the words that are no options, the command's name among them */
    StrVec outputs, links;
    const char *mealy, *report;
    struct session_options session; /* without the links; see options_add_links() */
    struct scaffold_request scaffold;
    struct overview_options view;
    struct log_options log;
    uint32_t within_ms; /* 0 without --within */
    bool save, real_time, help, version;
    uint64_t given; /* a bit for each option that was there */
};

/* Reads every word even after a mistake, so that --report is known whatever happens. */
bool options_parse(struct options *options, char **argv, struct error *error);

/* Refuses an option that is in none of the groups. */
bool options_check(const struct options *options, unsigned groups, const char *command,
                   struct error *error);

/* Adds each --link to the overrides. A file that is not in the purpose's folder, but is in the
 * current one, gets its full path. `location` may be NULL. */
void options_add_links(struct options *options, const struct location *location);

/* Overrides the purpose's bound, unless the command line has one. */
void options_keep_bound(struct options *options, uint32_t bound);

void options_describe(unsigned groups, FILE *to);
void options_free(struct options *options);

#endif
