/* The page that explains the screen. */
#ifndef CALLSTAR_UI_HELP_H
#define CALLSTAR_UI_HELP_H

#include "ui/screen.h"

void help_show(struct screen *screen);

#endif
