#include "ui/views/history.h"

#include <stdlib.h>

#include "ui/commands/commands.h"
#include "ui/commands/repository.h"
#include "ui/scroll.h"
#include "ui/term/terminal.h"
#include "ui/term/wrap.h"

static struct {
    GitHistory versions;
    struct scroll scroll;
} history;

static void free_history(void)
{
    gitfolder_free_history(&history.versions);
}

void history_show(struct screen *screen, GitHistory *versions)
{
    free_history();
    history.versions = *versions;
    history.scroll = (struct scroll){0};
    *versions = (GitHistory){0};
    screen_open_overlay(screen, &view_history);
}

/* The list, and under it the whole message of the selected commit. */
static void paint(struct screen *screen, struct area area, struct caption *caption)
{
    int count = (int)history.versions.len, height = MIN(count, area.height * 3 / 5);
    int end = scroll_follow(&history.scroll, count, height);
    for (int i = history.scroll.top, y = 0; i < end; i++, y++) {
        const struct gitfolder_version *version = &history.versions.at[i];
        bool selected = i == history.scroll.cursor;
        area_text(area, 0, y, STYLE_ACCENT | STYLE_BOLD, selected ? "▸" : "");
        int x = area_text(area, 1, y, STYLE_STATE, version->short_id);
        x = area_text(area, x + 1, y, STYLE_FAINT, version->date) + 2;
        area_fit(area, x, y, area.width - x, selected ? STYLE_REVERSE : STYLE_PLAIN,
                 version->subject);
    }
    const struct gitfolder_version *version = &history.versions.at[history.scroll.cursor];
    area_repeat(area, 1, height, area.width - 2, STYLE_FAINT, "╌");
    int y = wrap_paint(area, 1, height + 1, STYLE_BOLD, version->subject);
    area_format(area, 1, y, STYLE_FAINT, "by %s", version->author);
    wrap_paint(area, 1, y + 2, STYLE_PLAIN, version->body);
    strbuf_addf(&caption->title, " of %s", screen->snapshot->location.name);
    scroll_note(&history.scroll, count, &caption->note);
}

static bool press(struct screen *screen, int key)
{
    const struct gitfolder_version *version = &history.versions.at[history.scroll.cursor];
    if (key == PRESS_ENTER || key == 'd') {
        char *line = xasprintf("diff %s", version->short_id);
        commands_give(screen, line);
        free(line);
    } else if (key == 'b') {
        repository_offer_going_back(screen, version->short_id);
    } else {
        return scroll_move(&history.scroll, key, (int)history.versions.len);
    }
    return true;
}

const struct view view_history = {
    .title = "History",
    .paint = paint,
    .key = press,
    .hints = "enter compare with now\tb go back to this version",
    .free = free_history,
};
