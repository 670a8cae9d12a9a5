#include "ui/keys.h"

#include <stdlib.h>
#include <string.h>

#include "ui/commands/commands.h"
#include "ui/commands/outcome.h"
#include "ui/help.h"
#include "ui/prompt.h"
#include "ui/term/terminal.h"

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

static void answer_question(struct screen *screen, int key)
{
    struct question question = screen->question;
    int answer = key == PRESS_ENTER ? *question.hints : key;
    if (key == PRESS_ESCAPE || key == ':')
        answer = 'n';
    if (!offers(question.hints, answer))
        return;
    screen->question = (struct question){0};
    question.answer(screen, answer, question.argument);
    free(question.text);
    free(question.argument);
    if (key == ':')
        prompt_command(screen, "");
}

static void focus(struct screen *screen, int pane)
{
    screen->focus = (enum pane)((pane + PANE_COUNT) % PANE_COUNT);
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

static void press_in_session(struct screen *screen, int key)
{
    bool on_pane = screen_active(screen) == screen_pane(screen->focus);
    if (key == ':')
        prompt_command(screen, "");
    else if (key == ' ')
        commands_give(screen, screen->snapshot->paused ? "resume" : "pause");
    else if (key == PRESS_TAB || key == PRESS_BACK_TAB)
        focus(screen, (int)screen->focus + (key == PRESS_TAB ? on_pane : -on_pane));
    else if (key >= '1' && key < '1' + PANE_COUNT)
        focus(screen, key - '1');
    else if (key == 'z' && on_pane)
        screen->zoomed = !screen->zoomed;
    else if (key == 'i')
        outcome_show(screen);
    else if (key == PRESS_ESCAPE)
        go_back(screen);
    for (size_t i = 0; i < COUNT_OF(shortcuts); i++)
        if (shortcuts[i].key == key)
            commands_give(screen, shortcuts[i].line);
}

void keys_press(struct screen *screen, int key)
{
    if (key == CONTROL('l')) {
        terminal_redraw();
        return;
    }
    if (screen->question.text) {
        answer_question(screen, key);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (aliases[i][0] == key)
            key = aliases[i][1];
    const struct view *view = screen_active(screen);
    if (view->key && view->key(screen, key))
        return;
    if (screen->overlays.len && (key == 'q' || key == PRESS_ESCAPE))
        screen->overlays.len--;
    else if (key == '?')
        help_show(screen);
    else if (key == 'q')
        commands_give(screen, "quit");
    else if (screen->session)
        press_in_session(screen, key);
}
