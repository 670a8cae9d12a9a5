#include "ui/term/terminal.h"

#include <curses.h>
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/wait.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "ui/term/charset.h"
#include "ui/term/signals.h"

enum {
    ESCAPE_DELAY_MS = 25,
    DEFAULT_COLOUR = -1,
};

/* The 256-colour shades are mid-tones, which can be read on white and on black. */
static const struct {
    short rich, basic;
    attr_t uncoloured;
} palette[STYLE_ROLES] = {
    [STYLE_PLAIN] = {DEFAULT_COLOUR, DEFAULT_COLOUR, A_NORMAL},
    [STYLE_FAINT] = {244, DEFAULT_COLOUR, A_DIM},
    [STYLE_STATE] = {32, DEFAULT_COLOUR, A_NORMAL},
    [STYLE_CALLBACK] = {134, COLOR_MAGENTA, A_NORMAL},
    [STYLE_GOOD] = {29, COLOR_GREEN, A_NORMAL},
    [STYLE_BAD] = {167, COLOR_RED, A_NORMAL},
    [STYLE_NEW] = {64, COLOR_GREEN, A_BOLD},
    [STYLE_ACCENT] = {166, COLOR_CYAN, A_BOLD},
};

/* What restores the terminal. It is static because a signal handler takes no context. */
static struct {
    struct termios modes;
    char exit_sequence[256];
} saved;

/* For a crash or a lack of memory, when ncurses may be in use on another thread. */
static void emergency_restore(void)
{
    (void)!write(STDOUT_FILENO, saved.exit_sequence, strlen(saved.exit_sequence));
    tcsetattr(STDIN_FILENO, TCSANOW, &saved.modes);
}

static void save_exit_sequence(void)
{
    static const char *const capabilities[] = {"sgr0", "cnorm", "rmkx", "rmcup"};
    saved.exit_sequence[0] = '\0';
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        const char *sequence = tigetstr(capabilities[i]);
        size_t used = strlen(saved.exit_sequence);
        if (sequence)
            snprintf(saved.exit_sequence + used, sizeof saved.exit_sequence - used, "%s", sequence);
    }
}

static void choose_colours(struct terminal *terminal)
{
    const char *refusal = getenv("NO_COLOR");
    if ((refusal && *refusal) || !has_colors() || start_color() != OK || use_default_colors() != OK)
        return;
    for (int role = 1; role < STYLE_ROLES; role++) {
        short colour = (short)(COLORS >= 256 ? palette[role].rich : palette[role].basic);
        terminal->coloured[role] =
            colour != DEFAULT_COLOUR && init_pair((short)role, colour, DEFAULT_COLOUR) == OK;
    }
}

/* Asked first, since a newterm() that fails does not clean up after itself. */
static bool can_move_cursor(void)
{
    int reason = 0;
    if (setupterm(NULL, STDOUT_FILENO, &reason) != OK)
        return false;
    bool can = tigetstr("cup") != NULL;
    del_curterm(cur_term);
    return can;
}

bool terminal_open(struct terminal *terminal, struct error *error)
{
    static const char instead[] = "`callstar learn PURPOSE` does the same without one";
    if (!isatty(STDOUT_FILENO) || tcgetattr(STDIN_FILENO, &saved.modes) != 0)
        return error_set(error, STATUS_USAGE, "the screen needs a terminal; %s", instead);
    charset_init();
    /* ncurses leaves a signal alone that already has a handler. */
    if (!signals_catch(emergency_restore))
        return error_set(error, STATUS_USAGE, "cannot open the screen: %s", strerror(errno));
    terminal->curses = can_move_cursor() ? newterm(NULL, stdout, stdin) : NULL;
    if (!terminal->curses) {
        const char *name = getenv("TERM");
        terminal_close(terminal);
        return error_set(error, STATUS_USAGE,
                         "TERM=%s is no terminal that can show the screen; set TERM=xterm, or %s",
                         name ? name : "", instead);
    }
    save_exit_sequence();
    xalloc_on_failure(emergency_restore);
    choose_colours(terminal);
    cbreak();
    noecho();
    nonl();
    nodelay(stdscr, TRUE);
    typeahead(-1);
    set_escdelay(ESCAPE_DELAY_MS);
    /* Until it has been resumed once, ncurses flushes at every cursor move, and frames tear. */
    endwin();
    refresh();
    keypad(stdscr, TRUE);
    return true;
}

void terminal_close(struct terminal *terminal)
{
    if (terminal->curses) {
        endwin();
        delscreen(terminal->curses);
    }
    terminal->curses = NULL;
    xalloc_on_failure(NULL);
    signals_release();
    canvas_free(&terminal->canvas);
}

void terminal_redraw(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col)
        resize_term(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
}

/* Until resume_curses(), the terminal is as we found it and Ctrl-Z stops the process. */
static void suspend_curses(struct sigaction *ours)
{
    endwin();
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, ours);
}

static void resume_curses(const struct sigaction *ours)
{
    sigaction(SIGTSTP, ours, NULL);
    refresh();
    keypad(stdscr, TRUE);
    terminal_redraw();
}

void terminal_lend(void (*work)(void *context), void *context)
{
    struct sigaction ours;
    suspend_curses(&ours);
    work(context);
    resume_curses(&ours);
}

int terminal_run_program(char *const *argv)
{
    struct sigaction ours, on_interrupt, on_quit, ignore = {.sa_handler = SIG_IGN};
    suspend_curses(&ours);
    sigaction(SIGINT, &ignore, &on_interrupt);
    sigaction(SIGQUIT, &ignore, &on_quit);
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    pid_t child = 0;
    int status = -1;
    if (descriptor_spawn(&child, argv, &attributes) == 0)
        while (waitpid(child, &status, 0) < 0 && errno == EINTR)
            continue;
    posix_spawnattr_destroy(&attributes);
    sigaction(SIGINT, &on_interrupt, NULL);
    sigaction(SIGQUIT, &on_quit, NULL);
    resume_curses(&ours);
    return status;
}

/* Sleeps until the terminal or one of two descriptors, which may be -1, is readable. Says whether
 * the terminal is, or is closed. This is select() because macOS cannot poll() a device. */
static bool await_input(int one, int other, int timeout_ms)
{
    const int fds[] = {STDIN_FILENO, one, other};
    fd_set readable;
    FD_ZERO(&readable);
    for (size_t i = 0; i < COUNT_OF(fds); i++)
        if (fds[i] >= 0 && fds[i] < FD_SETSIZE)
            FD_SET(fds[i], &readable);
    struct timeval timeout = {timeout_ms / 1000, (suseconds_t)(timeout_ms % 1000) * 1000};
    int end = MIN(MAX(MAX(one, other), STDIN_FILENO) + 1, FD_SETSIZE);
    if (select(end, &readable, NULL, NULL, timeout_ms < 0 ? NULL : &timeout) < 0)
        return errno == EBADF;
    return FD_ISSET(STDIN_FILENO, &readable);
}

enum terminal_event terminal_wait(int fd, int timeout_ms)
{
    bool hung_up = await_input(signals_wakeup()->fd, fd, timeout_ms) && !isatty(STDIN_FILENO);
    unsigned signals = signals_take();
    if (signals & SIGNALS_END || hung_up) {
        flushinp(); /* keys that were meant for us must not reach the shell */
        return TERMINAL_ENDED;
    }
    if (signals & SIGNALS_SUSPEND) {
        struct sigaction ours;
        suspend_curses(&ours);
        raise(SIGTSTP);
        resume_curses(&ours);
    }
    if (signals & SIGNALS_RESIZE)
        terminal_redraw();
    return signals & SIGNALS_CTRL_C ? TERMINAL_CTRL_C : TERMINAL_AWAKE;
}

int terminal_key(void)
{
    static const int names[][2] = {
        {ERR, PRESS_NONE},
        {'\r', PRESS_ENTER},
        {KEY_ENTER, PRESS_ENTER},
        {KEY_UP, PRESS_UP},
        {KEY_DOWN, PRESS_DOWN},
        {KEY_LEFT, PRESS_LEFT},
        {KEY_RIGHT, PRESS_RIGHT},
        {KEY_HOME, PRESS_HOME},
        {KEY_END, PRESS_END},
        {KEY_PPAGE, PRESS_PAGE_UP},
        {KEY_NPAGE, PRESS_PAGE_DOWN},
        {KEY_BTAB, PRESS_BACK_TAB},
        {KEY_F(1), '?'},
    };
    if (!is_keypad(stdscr))
        keypad(stdscr, TRUE);
    int key = getch();
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i][0] == key)
            return names[i][1];
    return key >= KEY_MIN ? PRESS_OTHER : key;
}

int terminal_byte(void)
{
    if (is_keypad(stdscr))
        keypad(stdscr, FALSE);
    int byte = getch();
    return byte == ERR || byte >= KEY_MIN ? PRESS_NONE : byte;
}

bool terminal_has_byte(int within_ms)
{
    return await_input(-1, -1, within_ms);
}

struct area terminal_begin_frame(struct terminal *terminal)
{
    return canvas_reset(&terminal->canvas, COLS, LINES);
}

static void show_cell(const struct terminal *terminal, int x, int y, struct cell cell)
{
    Style role = cell.style & STYLE_ROLE_MASK;
    attr_t attributes = (terminal->coloured[role] ? A_NORMAL : palette[role].uncoloured) |
                        (cell.style & STYLE_BOLD ? A_BOLD : 0) |
                        (cell.style & STYLE_UNDERLINE ? A_UNDERLINE : 0) |
                        (cell.style & STYLE_REVERSE ? A_REVERSE : 0);
    cchar_t character;
    setcchar(&character, (wchar_t[]){(wchar_t)cell.code, (wchar_t)cell.accent, 0}, attributes,
             (short)(terminal->coloured[role] ? role : 0), NULL);
    mvadd_wch(y, x, &character);
}

void terminal_end_frame(const struct terminal *terminal, struct point cursor)
{
    const struct cell *cell = terminal->canvas.cells;
    erase();
    for (int y = 0; y < terminal->canvas.height; y++)
        for (int x = 0; x < terminal->canvas.width; x++, cell++)
            if (cell->code && (cell->code != ' ' || cell->style > STYLE_ROLE_MASK))
                show_cell(terminal, x, y, *cell);
    curs_set(cursor.x >= 0);
    move(cursor.y, MAX(cursor.x, 0));
    refresh();
}
