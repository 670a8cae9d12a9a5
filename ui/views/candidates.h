/* The methods that a trial has found, each with a tick and the reason for or against it. */
#ifndef CALLSTAR_UI_VIEWS_CANDIDATES_H
#define CALLSTAR_UI_VIEWS_CANDIDATES_H

#include "scaffold/scaffold.h"
#include "ui/screen.h"

/* Enter there writes the purpose, and starts its session. The caller keeps both arguments. */
void candidates_show(struct screen *screen, struct scaffold *scaffold,
                     const struct scaffold_request *request);

#endif
