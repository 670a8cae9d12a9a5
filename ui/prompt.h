/* The line at the bottom of the screen, edited by GNU readline and painted by us. */
#ifndef CALLSTAR_UI_PROMPT_H
#define CALLSTAR_UI_PROMPT_H

#include "ui/screen.h"

/* The `:` prompt, with `start` already typed. It completes, and keeps its history. */
void prompt_command(struct screen *screen, const char *start);

/* The `/` prompt. */
void prompt_search(const char *advice, void (*accept)(struct view *view, const char *line),
                   struct view *view);

bool prompt_is_open(void);
void prompt_feed(int byte);
void prompt_close(void);

/* The possible completions, or how the command that is being typed is used. */
const char *prompt_advice(void);

/* Returns the cursor's column. */
int prompt_paint(struct area area);

#endif
