/* What there is to say about a learned typestate. */
#ifndef CALLSTAR_UI_COMMANDS_OUTCOME_H
#define CALLSTAR_UI_COMMANDS_OUTCOME_H

#include "ui/screen.h"

/* Starts looking for findings, if there is a new result and no task is busy. */
void outcome_examine(struct screen *screen);

/* One line on the first finding or remark, or NULL. */
const char *outcome_headline(const struct screen *screen);

/* All of them, then the typestate as text. */
void outcome_show(struct screen *screen);
void outcome_free(void);

#endif
