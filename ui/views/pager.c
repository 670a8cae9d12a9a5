#include "ui/views/pager.h"

#include <stdlib.h>

#include "ui/scroll.h"
#include "ui/term/terminal.h"
#include "ui/term/wrap.h"

enum {
    MOST_NOTICE_LINES = 4,
    NOTICE_WIDTH = 78,
    WIDEST_PROSE = 110,
};

static struct pager {
    char *title, *text;
    enum pager_look look;
    StrVec lines;
    int width; /* that the lines are wrapped to */
    struct scroll scroll;
} pager;

static void free_pager(void)
{
    free(pager.title);
    free(pager.text);
    strvec_free(&pager.lines);
    pager = (struct pager){0};
}

void pager_show(struct screen *screen, const char *title, const char *text, enum pager_look look)
{
    free_pager();
    pager = (struct pager){.title = xstrdup(title), .text = xstrdup(text), .look = look};
    screen_open_overlay(screen, &view_pager);
}

void pager_report(struct screen *screen, const char *title, const char *text, bool failed)
{
    StrVec lines = {0};
    wrap_lines(text, NOTICE_WIDTH, &lines);
    if (lines.len > MOST_NOTICE_LINES)
        pager_show(screen, title, text, PAGER_PLAIN);
    else if (failed)
        screen_complain(screen, "%s", text);
    else if (lines.len)
        screen_tell(screen, "%s", text);
    strvec_free(&lines);
}

static void paint(struct screen *screen, struct area area, struct caption *caption)
{
    (void)screen;
    int width = MIN(area.width - 2, WIDEST_PROSE);
    if (width != pager.width) {
        strvec_free(&pager.lines);
        wrap_lines(pager.text, pager.width = width, &pager.lines);
    }
    int end = scroll_clamp(&pager.scroll, (int)pager.lines.len, area.height);
    for (int i = pager.scroll.top; i < end; i++) {
        bool heading = pager.look == PAGER_HEADINGS && *pager.lines.at[i] != ' ';
        area_text(area, 1, i - pager.scroll.top, heading ? STYLE_STATE | STYLE_BOLD : STYLE_PLAIN,
                  pager.lines.at[i]);
    }
    strbuf_add(&caption->title, pager.title);
    scroll_note(&pager.scroll, (int)pager.lines.len, &caption->note);
}

static bool press(struct screen *screen, int key)
{
    if (key == PRESS_ENTER)
        screen->overlays.len--;
    return key == PRESS_ENTER ||
           scroll_slide(&pager.scroll, key == ' ' ? PRESS_PAGE_DOWN : key, (int)pager.lines.len);
}

const struct view view_pager = {
    .title = "",
    .paint = paint,
    .key = press,
    .hints = "▲▼ scroll\tspace next page",
    .free = free_pager,
};
