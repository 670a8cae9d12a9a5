/* The harness in the user's editor. */
#ifndef CALLSTAR_UI_COMMANDS_EDIT_H
#define CALLSTAR_UI_COMMANDS_EDIT_H

#include "ui/screen.h"

/* Afterwards the session builds the harness again and reconnects. */
void edit_harness(struct screen *screen);

/* Shows why that failed, and offers the editor again. */
void edit_offer_again(struct screen *screen, const char *message);

#endif
