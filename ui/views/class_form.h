/* The form that asks for a class of the user's own: the arguments of `callstar new --class`. */
#ifndef CALLSTAR_UI_VIEWS_CLASS_FORM_H
#define CALLSTAR_UI_VIEWS_CLASS_FORM_H

#include "ui/screen.h"

/* The form keeps its entries from one time to the next. */
void class_form_show(struct screen *screen);

#endif
