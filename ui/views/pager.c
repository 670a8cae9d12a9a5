#include "ui/views/pager.h"

#include <stdlib.h>

enum {
    MOST_NOTICE_LINES = 4,
    NOTICE_WIDTH = 78,
    WIDEST_PROSE = 110,
};

struct pager {
    char *title, *text;
    enum pager_look look;
    StrVec lines;
    int width; /* that the lines are wrapped to */
    struct scroll scroll;
};

static void free_pager(struct view *self)
{
    struct pager *pager = self->state;
    free(pager->title);
    free(pager->text);
    strvec_free(&pager->lines);
}

void pager_report(struct screen *screen, const char *title, const char *text, bool failed)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    wrap_lines(text, NOTICE_WIDTH, &lines);
    if (lines.len > MOST_NOTICE_LINES)
        pager_show(screen, title, text, PAGER_PLAIN);
    else if (failed)
        screen_tell_error(screen, "%s", text);
    else if (lines.len)
        screen_tell(screen, "%s", text);
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct pager *pager = self->state;
    (void)screen;
    int width = MIN(area.width - 2, WIDEST_PROSE);
    if (width != pager->width) {
        strvec_free(&pager->lines);
        wrap_lines(pager->text, pager->width = width, &pager->lines);
    }
    int end = scroll_clamp(&pager->scroll, (int)pager->lines.len, area.height, &self->note);
    for (int i = pager->scroll.top; i < end; i++) {
        bool heading = pager->look == PAGER_HEADINGS && *pager->lines.at[i] != ' ';
        area_text(area, 1, i - pager->scroll.top, heading ? STYLE_STATE | STYLE_BOLD : STYLE_PLAIN,
                  pager->lines.at[i]);
    }
    strbuf_add(&self->title, pager->title);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct pager *pager = self->state;
    if (key == PRESS_ENTER)
        screen->overlays.len--;
    return key == PRESS_ENTER ||
           scroll_slide(&pager->scroll, key == ' ' ? PRESS_PAGE_DOWN : key, (int)pager->lines.len);
}

const struct view_ops view_pager = {
    .kind = VIEW_OVERLAY,
    .state_size = sizeof(struct pager),
    .title = "",
    .paint = paint,
    .key = press,
    .hints = "▲▼ scroll\tspace next page",
    .free = free_pager,
};

void pager_show(struct screen *screen, const char *title, const char *text, enum pager_look look)
{
    struct view *self = screen_open_overlay(screen, &view_pager);
    free_pager(self);
    *(struct pager *)self->state =
        (struct pager){.title = xstrdup(title), .text = xstrdup(text), .look = look};
}
