#include "ui/scroll.h"

#include "ui/term/terminal.h"

static bool move_within(int *place, int key, int page, int last)
{
    if (key == PRESS_UP || key == PRESS_DOWN)
        *place += key == PRESS_UP ? -1 : 1;
    else if (key == PRESS_PAGE_UP || key == PRESS_PAGE_DOWN)
        *place += key == PRESS_PAGE_UP ? -page : page;
    else if (key == PRESS_HOME || key == PRESS_END)
        *place = key == PRESS_HOME ? 0 : last;
    else
        return false;
    *place = MAX(0, MIN(*place, last));
    return true;
}

bool scroll_move(struct scroll *scroll, int key, int count)
{
    return move_within(&scroll->cursor, key, scroll->page, count - 1);
}

bool scroll_slide(struct scroll *scroll, int key, int count)
{
    return move_within(&scroll->top, key, scroll->page, count - scroll->page);
}

bool scroll_sideways(int *offset, int key, int step)
{
    if (key != PRESS_LEFT && key != PRESS_RIGHT)
        return false;
    *offset = MAX(0, *offset + (key == PRESS_LEFT ? -step : step));
    return true;
}

int scroll_clamp(struct scroll *scroll, int count, int page, struct strbuf *note)
{
    scroll->page = MAX(page, 1);
    scroll->top = MAX(0, MIN(scroll->top, count - scroll->page));
    if (note)
        scroll_arrows(note, false, scroll->top > 0, scroll->top + scroll->page < count, false);
    return MIN(count, scroll->top + scroll->page);
}

int scroll_follow(struct scroll *scroll, int count, int page, struct strbuf *note)
{
    scroll->cursor = MAX(0, MIN(scroll->cursor, count - 1));
    scroll->top = MIN(scroll->cursor, MAX(scroll->top, scroll->cursor - page + 1));
    return scroll_clamp(scroll, count, page, note);
}

/* The first entry of the fullest page that ends with `last`. */
static int top_for(int last, struct area area, ScrollPaint *paint, const void *context)
{
    struct area nowhere = {.width = area.width};
    int top = last, used = paint(context, last, nowhere);
    while (top > 0 && (used += paint(context, top - 1, nowhere)) <= area.height)
        top--;
    return top;
}

void scroll_paint(struct scroll *scroll, int count, struct area area, ScrollPaint *paint,
                  const void *context, struct strbuf *note)
{
    if (!count)
        return;
    scroll->cursor = MAX(0, MIN(scroll->cursor, count - 1));
    int least = top_for(scroll->cursor, area, paint, context);
    int most = MIN(scroll->cursor, top_for(count - 1, area, paint, context));
    scroll->top = MAX(least, MIN(scroll->top, most));
    int end = scroll->top, y = 0;
    while (end < count && y < area.height)
        y += paint(context, end++, area_part(area, 0, y, area.width, area.height - y));
    scroll->page = MAX(1, end - scroll->top - (y > area.height));
    scroll_arrows(note, false, scroll->top > 0, end < count || y > area.height, false);
}

void scroll_arrows(struct strbuf *note, bool left, bool up, bool down, bool right)
{
    if (left || up || down || right)
        strbuf_addf(note, "%s%s%s%s%s", note->len ? " " : "", left ? "◀" : "", up ? "▲" : "",
                    down ? "▼" : "", right ? "▶" : "");
}
