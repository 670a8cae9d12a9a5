#include "ui/keys.h"

#include <stdlib.h>
#include <string.h>

#include "ui/commands/findings_page.h"
#include "ui/help.h"
#include "ui/prompt.h"

#define CONTROL(letter) ((letter)&0x1f)

static const int aliases[][2] = {
    {'k', PRESS_UP},
    {'j', PRESS_DOWN},
    {'h', PRESS_LEFT},
    {'l', PRESS_RIGHT},
    {'g', PRESS_HOME},
    {'G', PRESS_END},
    {CONTROL('b'), PRESS_PAGE_UP},
    {CONTROL('f'), PRESS_PAGE_DOWN},
};

static const struct {
    int key;
    const char *line;
} shortcuts[] = {
    {'.', "step run"}, {'n', "step table"}, {'N', "step hypothesis"},
    {'s', "save"},     {'u', "undo"},       {'e', "edit"},
    {'d', "diff"},     {'v', "log"},
};

static bool offers(const char *hints, int key)
{
    for (const char *at = hints; at; at = strchr(at + 1, '\t'))
        if (at[*at == '\t'] == key)
            return true;
    return false;
}

static void answer_dialog(struct screen *screen, int key)
{
    struct dialog dialog = screen->dialog;
    int answer = key == PRESS_ENTER ? *dialog.hints : key;
    if (key == PRESS_ESCAPE || key == ':')
        answer = 'n';
    if (!offers(dialog.hints, answer))
        return;
    screen->dialog = (struct dialog){0};
    dialog.answer(screen, dialog.context, answer, dialog.argument);
    free(dialog.text);
    free(dialog.argument);
    if (key == ':')
        prompt_command(screen, "");
}

static void focus(struct screen *screen, int pane)
{
    int count = (int)screen->panes.len;
    screen->focus = (size_t)((pane + count) % count);
    screen->overlays.len = 0;
    screen->panel_hidden = true;
}

static void go_back(struct screen *screen)
{
    if (screen_panel(screen))
        screen->panel_hidden = !screen->panel_hidden;
    else if (screen->zoomed)
        screen->zoomed = false;
    else
        screen->selection = (struct selection){.state = SCREEN_NO_STATE};
}

static void raise_overlap(struct screen *screen)
{
    if (!screen->snapshot->limits_overlap) {
        screen_tell_error(screen, "The purpose has no `overlap` line to raise: callins are already "
                                  "tried while any callback is due.");
        return;
    }
    screen_queue_command(screen, "overlap %u", screen->snapshot->overlap + 1);
    screen_queue_command(screen, "resume");
}

static void press_in_session(struct screen *screen, struct command_job *job, int key)
{
    bool on_pane = screen_active(screen) == screen->panes.at[screen->focus];
    if (key == ':')
        prompt_command(screen, "");
    else if (key == ' ')
        screen_queue_command(screen, screen->snapshot->paused ? "resume" : "pause");
    else if (key == PRESS_TAB || key == PRESS_BACK_TAB)
        focus(screen, (int)screen->focus + (key == PRESS_TAB ? on_pane : -on_pane));
    else if (key >= '1' && key < '1' + (int)screen->panes.len)
        focus(screen, key - '1');
    else if (key == 'z' && on_pane)
        screen->zoomed = !screen->zoomed;
    else if (key == 'i')
        findings_page_show(screen, job);
    else if (key == 'f')
        screen->unfolded = !screen->unfolded;
    else if (key == 'o')
        raise_overlap(screen);
    else if (key == PRESS_ESCAPE)
        go_back(screen);
    for (size_t i = 0; i < COUNT_OF(shortcuts); i++)
        if (shortcuts[i].key == key)
            screen_queue_command(screen, "%s", shortcuts[i].line);
}

void keys_press(struct screen *screen, struct command_job *job, int key)
{
    if (key == CONTROL('l')) {
        terminal_redraw();
        return;
    }
    if (screen->dialog.text) {
        answer_dialog(screen, key);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (aliases[i][0] == key)
            key = aliases[i][1];
    struct view *view = screen_active(screen);
    if (view->ops->key(view, screen, key))
        return;
    if (screen->overlays.len && (key == 'q' || key == PRESS_ESCAPE))
        screen->overlays.len--;
    else if (key == '?')
        help_show(screen);
    else if (key == 'q')
        screen_queue_command(screen, "quit");
    else if (screen->session)
        press_in_session(screen, job, key);
}
