/* Who gets a key: an open dialog, then the active view, then the keys that work everywhere. */
#ifndef CALLSTAR_UI_KEYS_H
#define CALLSTAR_UI_KEYS_H

#include "ui/commands/command_job.h"

void keys_press(struct screen *screen, struct command_job *job, int key);

#endif
