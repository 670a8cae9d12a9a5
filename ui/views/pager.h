/* A text on the whole screen. */
#ifndef CALLSTAR_UI_VIEWS_PAGER_H
#define CALLSTAR_UI_VIEWS_PAGER_H

#include "ui/screen.h"

enum pager_look {
    PAGER_PLAIN,
    PAGER_HEADINGS, /* the lines that are not indented are bold */
};

/* Both texts are copied. */
void pager_show(struct screen *screen, const char *title, const char *text, enum pager_look look);

/* For a result or a failure of any length: a short one is a notice, a long one gets the pager. */
void pager_report(struct screen *screen, const char *title, const char *text, bool failed);

#endif
