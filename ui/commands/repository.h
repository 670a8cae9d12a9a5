/* The commands for the purpose's repository and for files. A message or a revision may be NULL. */
#ifndef CALLSTAR_UI_COMMANDS_REPOSITORY_H
#define CALLSTAR_UI_COMMANDS_REPOSITORY_H

#include "ui/commands/command_job.h"

void repository_save(struct screen *screen, struct command_job *job, const char *message);
void repository_export(struct screen *screen, struct command_job *job, const char *path);
void repository_diff(struct screen *screen, struct command_job *job, const char *revision);
void repository_log(struct screen *screen, struct command_job *job);

/* Asks first if a refinement is not committed. */
void repository_quit(struct screen *screen);

/* If the purpose is read-only, offers to copy it and then give the line again, and says so. */
bool repository_offer_copy(struct screen *screen, const char *line);

#endif
