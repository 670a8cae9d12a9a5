/* The terminal: ncurses, signals, and waiting for something to happen. */
#ifndef CALLSTAR_UI_TERM_TERMINAL_H
#define CALLSTAR_UI_TERM_TERMINAL_H

#include "base/error.h"
#include "ui/term/canvas.h"

/* A key is a byte, or one of these. */
enum {
    PRESS_NONE = -1,
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_ESCAPE = 27,
    PRESS_UP = 0x100,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_HOME,
    PRESS_END,
    PRESS_BACK_TAB,
    PRESS_OTHER,
};

enum terminal_event {
    TERMINAL_AWAKE,
    TERMINAL_CTRL_C,
    TERMINAL_ENDED, /* by a signal, or the terminal is gone */
};

struct terminal {
    void *curses; /* the SCREEN of ncurses, whose header stays out of this one */
    struct canvas canvas;
    bool coloured[STYLE_ROLES];
};

bool terminal_open(struct terminal *terminal, struct error *error);
void terminal_close(struct terminal *terminal);

/* Sleeps until there is a key, a signal, a finished job or something to read from `fd`, which
 * may be -1. A negative time has no end. Resizing and Ctrl-Z are dealt with here. */
enum terminal_event terminal_wait(int fd, int timeout_ms);

/* Neither waits for a key. terminal_byte() leaves escape sequences as they come. */
int terminal_key(void);
int terminal_byte(void);
bool terminal_has_byte(int within_ms);

/* A blank frame to paint on, and showing it. The cursor is hidden if its x is negative. */
struct area terminal_begin_frame(struct terminal *terminal);
void terminal_end_frame(const struct terminal *terminal, struct point cursor);
void terminal_redraw(void);

/* Leaves the screen while `work` runs, which may start programs that use the terminal. */
void terminal_lend(void (*work)(void *context), void *context);

/* Gives the terminal to a program until it ends. Returns its wait status, or -1. */
int terminal_run_program(char *const *argv);

#endif
