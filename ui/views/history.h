/* The purpose's commits. */
#ifndef CALLSTAR_UI_VIEWS_HISTORY_H
#define CALLSTAR_UI_VIEWS_HISTORY_H

#include "store/gitfolder.h"
#include "ui/screen.h"

typedef void HistoryGoBack(struct screen *screen, void *context, const char *revision);

/* Takes the versions, of which there is at least one. The key `b` calls `go_back`. */
void history_show(struct screen *screen, GitHistory *versions, HistoryGoBack *go_back,
                  void *context);

#endif
