/* The pages that explain the screen and its result. */
#ifndef CALLSTAR_UI_HELP_H
#define CALLSTAR_UI_HELP_H

#include "ui/screen.h"

void help_show(struct screen *screen);

/* What deserves a look in the learned typestate, then all of it as text. */
void help_show_result(struct screen *screen);

#endif
