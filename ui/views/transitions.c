#include "ui/views/transitions.h"

#include "format/prose.h"
#include "ui/graph/paint.h"
#include "ui/term/charset.h"

/* A state with no edge still has a line. The callins that block come after the edges. */
static int lines_of(const struct typestate *typestate, uint32_t state)
{
    const struct state *it = &typestate->states.at[state];
    return (int)MAX(it->edges.len + (it->blocks.len > 0), 1);
}

static int first_line(const struct typestate *typestate, size_t state)
{
    int line = 0;
    for (uint32_t i = 0; i < state; i++)
        line += lines_of(typestate, i);
    return line;
}

static struct edge_id entry_at(const struct typestate *typestate, int line)
{
    uint32_t state = 0;
    while (state + 1 < typestate->states.len && line >= lines_of(typestate, state))
        line -= lines_of(typestate, state++);
    return (struct edge_id){state, (uint32_t)line};
}

static const struct edge *edge_at(const struct typestate *typestate, struct edge_id id)
{
    const struct state *state = &typestate->states.at[id.state];
    return id.index < state->edges.len ? &state->edges.at[id.index] : NULL;
}

static const char *name_of(const struct typestate *typestate, uint32_t state)
{
    return sym_name(typestate_state_name(typestate, state));
}

static void paint_source(const struct transitions *list, struct area line, uint32_t state)
{
    bool is_new = marks_have_state(list->added, state), selected = state == list->selected;
    Style style = STYLE_BOLD | (selected ? STYLE_ACCENT : is_new ? STYLE_NEW : STYLE_STATE);
    area_text(line, 0, 0, style, selected ? "▸" : is_new ? "+" : "");
    area_fit(line, 1, 0, line.width - 2, style, name_of(list->typestate, state));
}

static void paint_edge(const struct transitions *list, struct area line, int width,
                       struct edge_id id)
{
    const struct edge *edge = edge_at(list->typestate, id);
    if (!edge) {
        Sym blocks = drawing_blocks(&list->typestate->states.at[id.state]);
        area_fit(line, 0, 0, line.width, blocks ? STYLE_BAD : STYLE_FAINT,
                 blocks ? sym_name(blocks) : "allows nothing");
        return;
    }
    const char *stroke = paint_edge_stroke(edge->kind);
    bool is_new = marks_have_edge(list->added, id);
    Style style = paint_edge_style(edge->kind), label = is_new ? STYLE_NEW : style;
    if (marks_have_edge(list->path, id))
        label = STYLE_ACCENT | STYLE_REVERSE;
    int x = area_repeat(line, 0, 0, width + 3, style, stroke);
    area_text(line, 1, 0, STYLE_NEW, is_new ? "+" : "");
    area_fit(line, 2, 0, width, label, sym_name(prose_label(edge)));
    x = area_text(line, x, 0, style, "▶ ");
    area_fit(line, x, 0, line.width - x, STYLE_STATE, name_of(list->typestate, edge->to));
}

void transitions_paint(const struct transitions *list, struct area area, struct scroll *scroll,
                       struct strbuf *note)
{
    const struct typestate *typestate = list->typestate;
    int count = first_line(typestate, typestate->states.len);
    if (list->selected < typestate->states.len &&
        entry_at(typestate, scroll->cursor).state != list->selected)
        scroll->cursor = first_line(typestate, list->selected);
    int end = scroll_follow(scroll, count, area.height, note), names = 0, labels = 0;
    for (int line = scroll->top; line < end; line++) {
        struct edge_id id = entry_at(typestate, line);
        const struct edge *edge = edge_at(typestate, id);
        names = MAX(names, charset_width(name_of(typestate, id.state)));
        labels = MAX(labels, edge ? charset_width(sym_name(prose_label(edge))) : 0);
    }
    names = MIN(names, area.width / 4);
    labels = MIN(labels, area.width - 2 * names - 7);
    for (int line = scroll->top, y = 0; line < end; line++, y++) {
        struct edge_id id = entry_at(typestate, line);
        if (!id.index || !y)
            paint_source(list, area_part(area, 0, y, names + 2, 1), id.state);
        paint_edge(list, area_part(area, names + 2, y, area.width - names - 2, 1), labels, id);
        if (line == scroll->cursor && id.state == list->selected)
            area_mark(area, 1, y, names, STYLE_REVERSE);
    }
}

bool transitions_move(struct transitions *list, struct scroll *scroll, int key)
{
    if (!scroll_move(scroll, key, first_line(list->typestate, list->typestate->states.len)))
        return false;
    list->selected = entry_at(list->typestate, scroll->cursor).state;
    return true;
}
