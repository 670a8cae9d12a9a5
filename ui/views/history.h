/* The purpose's commits. */
#ifndef CALLSTAR_UI_VIEWS_HISTORY_H
#define CALLSTAR_UI_VIEWS_HISTORY_H

#include "store/gitfolder.h"
#include "ui/screen.h"

/* Takes the versions, of which there is at least one. */
void history_show(struct screen *screen, GitHistory *versions);

#endif
