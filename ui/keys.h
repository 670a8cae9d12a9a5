/* Who gets a key: an open question, then the active view, then the keys that work everywhere. */
#ifndef CALLSTAR_UI_KEYS_H
#define CALLSTAR_UI_KEYS_H

#include "ui/screen.h"

void keys_press(struct screen *screen, int key);

#endif
