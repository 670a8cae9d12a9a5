/* The page that shows while a class is being tried. */
#ifndef CALLSTAR_UI_VIEWS_TRIAL_H
#define CALLSTAR_UI_VIEWS_TRIAL_H

#include "scaffold/request.h"
#include "ui/screen.h"

/* Starts the trial. At its end the page gives way to the candidates, or to the error, which is also
 * put in `failure`. That, and what the request points to, belong to the view underneath. */
void trial_show(struct screen *screen, const struct scaffold_request *request,
                struct error *failure);

#endif
