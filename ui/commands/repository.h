/* The commands that deal with the purpose's repository and with files. An argument may be NULL. */
#ifndef CALLSTAR_UI_COMMANDS_REPOSITORY_H
#define CALLSTAR_UI_COMMANDS_REPOSITORY_H

#include "ui/screen.h"

void repository_save(struct screen *screen, const char *message);
void repository_export(struct screen *screen, const char *path);
void repository_diff(struct screen *screen, const char *revision);
void repository_log(struct screen *screen);
void repository_offer_going_back(struct screen *screen, const char *revision);

/* Asks first if a refinement is not committed. */
void repository_quit(struct screen *screen);

/* If the purpose is read-only, offers to copy it and then give the line again, and says so. */
bool repository_offer_copy(struct screen *screen, const char *line);

#endif
