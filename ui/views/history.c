#include "ui/views/history.h"

struct history {
    GitHistory versions;
    struct scroll scroll;
    HistoryGoBack *go_back;
    void *context;
};

static void free_history(struct view *self)
{
    struct history *history = self->state;
    gitfolder_free_history(&history->versions);
}

/* The list, and under it the whole message of the selected commit. */
static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct history *history = self->state;
    int count = (int)history->versions.len, height = MIN(count, area.height * 3 / 5);
    int end = scroll_follow(&history->scroll, count, height, &self->note);
    for (int i = history->scroll.top, y = 0; i < end; i++, y++) {
        const struct gitfolder_version *version = &history->versions.at[i];
        bool selected = i == history->scroll.cursor;
        area_text(area, 0, y, STYLE_ACCENT | STYLE_BOLD, selected ? "▸" : "");
        int x = area_text(area, 1, y, STYLE_STATE, version->short_id);
        x = area_text(area, x + 1, y, STYLE_FAINT, version->date) + 2;
        area_fit(area, x, y, area.width - x, selected ? STYLE_REVERSE : STYLE_PLAIN,
                 version->subject);
    }
    const struct gitfolder_version *version = &history->versions.at[history->scroll.cursor];
    area_repeat(area, 1, height, area.width - 2, STYLE_FAINT, "╌");
    int y = wrap_paint(area, 1, height + 1, STYLE_BOLD, version->subject);
    area_format(area, 1, y, STYLE_FAINT, "by %s", version->author);
    wrap_paint(area, 1, y + 2, STYLE_PLAIN, version->body);
    strbuf_addf(&self->title, " of %s", screen->snapshot->location.name);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct history *history = self->state;
    const struct gitfolder_version *version = &history->versions.at[history->scroll.cursor];
    if (key == PRESS_ENTER || key == 'd')
        screen_queue_command(screen, "diff %s", version->short_id);
    else if (key == 'b')
        history->go_back(screen, history->context, version->short_id);
    else
        return scroll_move(&history->scroll, key, (int)history->versions.len);
    return true;
}

const struct view_ops view_history = {
    .kind = VIEW_OVERLAY,
    .state_size = sizeof(struct history),
    .title = "History",
    .paint = paint,
    .key = press,
    .hints = "enter compare with now\tb go back to this version",
    .free = free_history,
};

void history_show(struct screen *screen, GitHistory *versions, HistoryGoBack *go_back,
                  void *context)
{
    struct view *self = screen_open_overlay(screen, &view_history);
    free_history(self);
    *(struct history *)self->state = (struct history){*versions, {0}, go_back, context};
    *versions = (GitHistory){0};
}
