/* The line at the bottom of the screen, edited by GNU readline and painted by us. */
#ifndef CALLSTAR_UI_PROMPT_H
#define CALLSTAR_UI_PROMPT_H

#include "ui/screen.h"

/* The `:` prompt, with `start` already typed. It completes, and keeps its history. */
void prompt_command(struct screen *screen, const char *start);

/* A text that a view asks for, such as a search or an entry of a form. */
struct prompt_field {
    const char *label, *advice;
    bool takes_path; /* Tab completes a file's name, and `~` is expanded */
};

/* Asks for it, with `start` already typed unless that is NULL. The field has to stay. */
void prompt_field(const struct prompt_field *field, const char *start,
                  void (*accept)(struct view *view, const char *line), struct view *view);

bool prompt_is_open(void);
void prompt_feed(int byte);
void prompt_close(void);

/* The possible completions, or how the command that is being typed is used. */
const char *prompt_advice(void);

/* Returns the cursor's column. */
int prompt_paint(struct area area);

#endif
