#include "ui/views/chart_list.h"

#include "format/overview_words.h"
#include "ui/graph/paint.h"
#include "ui/term/charset.h"
#include "ui/term/wrap.h"

enum {
    INDENT = 3,
    HANG = 2,
};

static void add_line(struct chart_list *list, const struct section *section, Style style, Sym text)
{
    VEC_PUSH(&list->entries, (struct chart_entry){section, .text = text, .style = style});
}

static void add_section(struct chart_list *list, const struct section *section)
{
    static const Style styles[MOVE_KINDS] = {
        [MOVE_REFUSED] = STYLE_FAINT, [MOVE_CRASHES] = STYLE_BAD,
        [MOVE_BLOCKS] = STYLE_BAD,    [MOVE_FAILS] = STYLE_FAINT,
        [MOVE_OUTSIDE] = STYLE_FAINT, [MOVE_CALLBACK_FIRST] = STYLE_FAINT,
    };
    const struct chart *chart = list->chart;
    Sym title = overview_words_title(chart, section);
    if (section->kind == GROUP_SHARED)
        title = sym_format("group %td, %s", section - chart->groups.at, sym_name(title));
    add_line(list, section, section->kind == SECTION_NODE ? STYLE_STATE : STYLE_PLAIN, title);
    VEC_LAST(&list->entries).is_heading = true;
    VEC_FOREACH (move, &section->moves)
        if (move->edge.to != MOVE_STAYS)
            VEC_PUSH(&list->entries,
                     (struct chart_entry){section, move, .text = resting_move_text(move)});
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++) {
        AUTO_VEC SymVec words = overview_words_staying(section, kind);
        AUTO_FREE char *text = symvec_join(&words, ", ");
        if (words.len)
            add_line(list, section, styles[kind],
                     sym_format("%s: %s", overview_words_kind(kind), text));
    }
    CLEANUP(strbuf_free) struct strbuf groups = {0};
    for (uint32_t group = section->group; chart->groups.at[group].kind == GROUP_SHARED;
         group = chart->groups.at[group].group)
        strbuf_join(&groups, " and ", sym_name(sym_format("group %u", group)));
    if (groups.len && section->kind == SECTION_NODE)
        add_line(list, section, STYLE_PLAIN, sym_format("more in %s, below", groups.at));
}

void chart_list_fill(struct chart_list *list, const struct chart *chart,
                     const struct hash_map *marks)
{
    list->chart = chart;
    list->marks = marks;
    list->entries.len = 0;
    /* The shared groups come last, since their headings would push the first state out of sight. */
    for (int shared = 0; shared < 2; shared++)
        VEC_FOREACH (section, &chart->order)
            if (((*section)->kind == GROUP_SHARED) == shared)
                add_section(list, *section);
}

static bool is_selected(const struct chart_list *list, const struct chart_entry *entry)
{
    return entry->section->kind == SECTION_NODE &&
           chart_has_state(list->chart, entry->section, list->selected);
}

int chart_list_find_selected(const struct chart_list *list)
{
    VEC_FOREACH (entry, &list->entries)
        if (entry->is_heading && is_selected(list, entry))
            return (int)(entry - list->entries.at);
    return -1;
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
static int paint_move(const struct chart_list *list, struct area area,
                      const struct chart_entry *entry)
{
    const struct edge *edge = &entry->move->edge;
    unsigned marks = chart_marks(list->chart, entry->section, entry->move->label, list->marks);
    const char *label = sym_name(entry->text);
    const char *target = sym_name(list->chart->nodes.at[edge->to].name);
    Style style = paint_label_style(edge->kind, marks);
    area_text(area, INDENT - 1, 0, STYLE_NEW, marks & MARK_NEW ? "+" : "");
    int y = paint_hanging(area, INDENT, style, label), x = INDENT + charset_width(label) + 1;
    if (x + charset_width("─▶ ") + charset_width(target) <= area.width)
        y = 0;
    else
        x = INDENT + HANG;
    x = area_format(area, x, y, paint_label_style(edge->kind, 0), "%s▶ ",
                    paint_edge_stroke(edge->kind));
    return wrap_paint(area, x, y, STYLE_STATE, target);
}

static int paint_entry(const void *context, int index, struct area area)
{
    const struct chart_list *list = context;
    const struct chart_entry *entry = &list->entries.at[index];
    bool selected = is_selected(list, entry), is_node = entry->section->kind == SECTION_NODE;
    if (index == list->scroll.cursor && (selected || (index && !is_node)))
        area_text(area, 0, 0, STYLE_FAINT, "·");
    if (entry->move)
        return paint_move(list, area, entry);
    if (!entry->is_heading)
        return paint_hanging(area, INDENT, entry->style, sym_name(entry->text));
    Style style = entry->style;
    if (selected) {
        style = STYLE_ACCENT;
        area_text(area, 0, 0, style | STYLE_BOLD, "▸");
    } else if (is_node &&
               chart_marks(list->chart, entry->section, SYM_NONE, list->marks) & MARK_NEW) {
        style = STYLE_NEW;
        area_text(area, 0, 0, style | STYLE_BOLD, "+");
    }
    return wrap_paint(area, 1, 0, style | STYLE_BOLD, sym_name(entry->text));
}

void chart_list_paint(struct chart_list *list, struct area area, struct strbuf *note)
{
    struct scroll *scroll = &list->scroll;
    int count = (int)list->entries.len;
    scroll->cursor = MAX(0, MIN(scroll->cursor, count - 1));
    int first = chart_list_find_selected(list);
    if (first >= 0 && !is_selected(list, &list->entries.at[scroll->cursor])) {
        scroll->cursor = first;
        scroll->top = first < scroll->top + scroll->page - 1 ? scroll->top : first;
    }
    scroll_paint(scroll, count, area, paint_entry, list, note);
}

bool chart_list_move(struct chart_list *list, int key)
{
    if (!scroll_move(&list->scroll, key, (int)list->entries.len))
        return false;
    const struct section *section = list->entries.at[list->scroll.cursor].section;
    list->selected =
        section->kind == SECTION_NODE ? chart_state(list->chart, section)->state : SCREEN_NO_STATE;
    return true;
}
