#include "ui/views/outline_list.h"

#include "ui/graph/paint.h"
#include "ui/term/charset.h"
#include "ui/term/wrap.h"

enum {
    INDENT = 3,
    HANG = 2,
};

/* What the entries of one frame have in common. */
struct list_frame {
    const struct outline_list *list;
    int cursor;
};

static bool is_selected(const struct outline_list *list, const struct outline_entry *entry)
{
    if (!entry->places)
        return entry->state == list->selected && list->selected != OUTLINE_NO_STATE;
    VEC_FOREACH (place, entry->places)
        if (list->outline->overview.resting.at[*place].state == list->selected)
            return true;
    return false;
}

/* The index of the selected state's first entry, or -1. */
static int find_selected(const struct outline_list *list)
{
    VEC_FOREACH (entry, list->entries)
        if (entry->kind == ENTRY_STATE && is_selected(list, entry))
            return (int)(entry - list->entries->at);
    return -1;
}

bool outline_list_has_selected(const struct outline_list *list)
{
    return find_selected(list) >= 0;
}

/* Like wrap_paint(), but the later lines are indented. */
static int paint_hanging(struct area area, int x, Style style, const char *text)
{
    int hang = x + charset_width(text) > area.width ? HANG : 0, y = 0;
    CLEANUP(strvec_free) StrVec lines = {0};
    wrap_lines(text, area.width - x - hang, &lines);
    VEC_FOREACH (line, &lines)
        area_text(area, line == lines.at ? x : x + hang, y++, style, *line);
    return y;
}

/* The target stands on the next line if there is no room after the label. */
static int paint_edge(struct area area, const struct outline_entry *entry)
{
    const char *label = sym_name(entry->text), *target = sym_name(entry->target);
    Style style = paint_edge_style(entry->edge);
    int y = paint_hanging(area, INDENT, style, label), x = INDENT + charset_width(label) + 1;
    if (x + charset_width("─▶ ") + charset_width(target) <= area.width)
        y = 0;
    else
        x = INDENT + HANG;
    x = area_format(area, x, y, style, "%s▶ ", paint_edge_stroke(entry->edge));
    return wrap_paint(area, x, y, STYLE_STATE, target);
}

static int paint_entry(const void *context, int index, struct area area)
{
    static const Style inputs[MOVE_KINDS] = {STYLE_PLAIN, STYLE_FAINT, STYLE_BAD,
                                             STYLE_BAD,   STYLE_FAINT, STYLE_FAINT};
    const struct list_frame *frame = context;
    const struct outline_entry *entry = &frame->list->entries->at[index];
    bool selected = is_selected(frame->list, entry);
    if (index == frame->cursor && (selected || (index && entry->state == OUTLINE_NO_STATE)))
        area_text(area, 0, 0, STYLE_FAINT, "·");
    if (entry->kind == ENTRY_EDGE)
        return paint_edge(area, entry);
    if (entry->kind == ENTRY_INPUTS)
        return paint_hanging(area, INDENT, inputs[entry->move], sym_name(entry->text));
    Style style = selected ? STYLE_ACCENT : entry->kind == ENTRY_STATE ? STYLE_STATE : STYLE_PLAIN;
    area_text(area, 0, 0, style | STYLE_BOLD, selected ? "▸" : "");
    return wrap_paint(area, 1, 0, style | STYLE_BOLD, sym_name(entry->text));
}

void outline_list_paint(const struct outline_list *list, struct area area, struct scroll *scroll,
                        struct strbuf *note)
{
    int count = (int)list->entries->len;
    scroll->cursor = MAX(0, MIN(scroll->cursor, count - 1));
    int first = is_selected(list, &list->entries->at[scroll->cursor]) ? -1 : find_selected(list);
    if (first >= 0) {
        scroll->cursor = first;
        scroll->top = first < scroll->top + scroll->page - 1 ? scroll->top : first;
    }
    struct list_frame frame = {list, scroll->cursor};
    scroll_paint(scroll, count, area, paint_entry, &frame, note);
}

bool outline_list_move(struct outline_list *list, struct scroll *scroll, int key)
{
    if (!scroll_move(scroll, key, (int)list->entries->len))
        return false;
    list->selected = list->entries->at[scroll->cursor].state;
    return true;
}
