/* The observation table: the states' rows, a rule, and their extensions. */
#include <stdlib.h>
#include <string.h>

#include "base/words.h"
#include "ui/graph/paint.h"
#include "ui/screen.h"
#include "ui/term/charset.h"
#include "ui/views/table_notes.h"

enum {
    GAP = 2, /* before each cell; its second half holds the `+` */
    LEAST_CELL_WIDTH = 3,
    LEAST_WORD_WIDTH = 6,
    FAIR_WORD_WIDTH = 12,
};

struct table_pane {
    struct table_notes notes;
    struct scroll scroll;     /* of lines: the rule is one too */
    int column, first_column; /* places from the left; see column_at() */
    bool ranked;              /* the columns do not all fit, so the most telling come first */
    bool moved_by_user; /* the user has moved the cursor, so the pane stops following the changes */
    uint32_t marked;    /* the selected state that the pane has already gone to */
};

/* What one frame's lines have in common. */
struct table_layout {
    const struct screen *screen;
    const struct table_view *view;
    struct area area;
    int word_x, cells_x;
    bool focused, learned;
    uint32_t selected;
};

static int count_lines(const struct table_view *view)
{
    return (int)view->rows.len + (view->rows.len > view->states);
}

static int line_of(const struct table_view *view, int row)
{
    return row + (row >= (int)view->states);
}

static size_t row_of(const struct table_view *view, int line)
{
    return (size_t)(line - (line > (int)view->states));
}

static void update(struct view *self, struct screen *screen, const struct snapshot *before)
{
    struct table_pane *table = self->state;
    const struct snapshot *now = screen->snapshot;
    const struct table_view *old = &before->table, *view = &now->table;
    bool same_epoch = before->epoch == now->epoch;
    if (!table->notes.is_new) /* This is the first snapshot. */
        table->marked = SCREEN_NO_STATE;
    bool changed = table_notes_update(&table->notes, same_epoch ? old : NULL, view);
    table->moved_by_user &= same_epoch;
    enum phase phase = now->progress.phase;
    bool filled = phase != PHASE_CONNECTING && phase != PHASE_REPLAYING && phase != PHASE_FILLING;
    if (!table->moved_by_user && (!same_epoch || filled))
        table->scroll.cursor = 0;
    if (!changed)
        return;
    if (!table->moved_by_user && phase == PHASE_FILLING && table->notes.changed_row >= 0) {
        table->scroll.cursor = line_of(view, table->notes.changed_row);
    } else if (table->moved_by_user && row_of(old, table->scroll.cursor) < old->rows.len) {
        uint32_t id = old->rows.at[row_of(old, table->scroll.cursor)].id;
        for (size_t row = 0; row < view->rows.len; row++)
            if (view->rows.at[row].id == id)
                table->scroll.cursor = line_of(view, (int)row);
    }
}

static int column_at(const struct table_pane *table, int place)
{
    return table->ranked ? table->notes.order[place] : place;
}

static int name_width(const struct table_layout *layout)
{
    int width = 0, most = MAX(LEAST_WORD_WIDTH, layout->area.width * 3 / 10);
    uint32_t states = (uint32_t)layout->view->states;
    bool numbered = !screen_shown_typestate(layout->screen);
    for (uint32_t row = numbered ? states - 1 : 0; row < states && width < most; row++)
        width = MAX(width, charset_width(sym_name(screen_state_name(layout->screen, row))));
    return MIN(width, most);
}

static int column_width(struct table_pane *table, const struct table_layout *layout, int column)
{
    AUTO_FREE char *heading = symvec_join(&layout->view->columns.at[column], " ");
    int width = MAX(charset_width(heading), table->notes.widths[column]);
    return MIN(width, MAX(1, layout->area.width - layout->cells_x - GAP));
}

/* The words get what the cells leave, if that is enough; otherwise the cells scroll. */
static void measure(struct table_pane *table, struct table_layout *layout)
{
    layout->word_x = name_width(layout) + (int)strlen(" = ");
    int cells = 0, words = MAX(table->notes.word_width, LEAST_WORD_WIDTH);
    for (int column = 0; column < (int)layout->view->columns.len; column++)
        cells += GAP + column_width(table, layout, column);
    int room = layout->area.width - layout->word_x;
    int left = room - cells;
    int share = MAX(LEAST_WORD_WIDTH, room * 2 / 5 - MAX(0, layout->word_x - FAIR_WORD_WIDTH) / 2);
    layout->cells_x = layout->word_x + MIN(words, left >= FAIR_WORD_WIDTH ? left : share);
    table->ranked = layout->cells_x + cells > layout->area.width;

    table->column = MAX(0, MIN(table->column, (int)layout->view->columns.len - 1));
    int first = table->column,
        used = layout->cells_x + GAP + column_width(table, layout, column_at(table, first));
    while (first > table->first_column &&
           (used += GAP + column_width(table, layout, column_at(table, first - 1))) <=
               layout->area.width)
        first--;
    table->first_column = table->ranked ? first : 0;
}

/* A text that is too long keeps its first `kept` columns and its end, which tells rows apart. */
static void paint_shortened(struct area area, int kept, Style style, const char *text)
{
    int excess = MAX(0, charset_width(text) - area.width);
    area_text(area, -excess, 0, style, text);
    if (excess) {
        area_text(area_part(area, 0, 0, kept, 1), 0, 0, style, text);
        area_text(area, kept, 0, STYLE_FAINT, "…");
    }
}

static void paint_word(const struct table_layout *layout, int y, size_t row, Style style)
{
    AUTO_VEC SymVec word = table_notes_word(layout->view, row);
    AUTO_FREE char *text = row ? symvec_join(&word, " ") : xstrdup("ε");
    int width = layout->cells_x - layout->word_x;
    paint_shortened(area_part(layout->area, layout->word_x, y, width, 1), 0, style, text);
}

/* Whether the learned typestate has joined this state of the table with an earlier one. */
static bool is_joined(const struct table_layout *layout, uint32_t row)
{
    const struct charts *charts = screen_shown_typestate(layout->screen);
    uint32_t state = charts ? charts_state(charts, row) : SCREEN_NO_STATE;
    return state != SCREEN_NO_STATE && charts->row_of[state] != row;
}

static void paint_heading(const struct table_layout *layout, int y, size_t row)
{
    int state = layout->view->rows.at[row].state;
    bool own = row < layout->view->states, selected = own && row == layout->selected;
    Style style = selected || state == ROW_UNCLOSED ? STYLE_ACCENT | STYLE_BOLD : STYLE_PLAIN;
    if (own || state >= 0) {
        bool first = own && !is_joined(layout, (uint32_t)row);
        Style plain = STYLE_STATE | (first ? STYLE_BOLD : 0), name = style ? style : plain;
        area_format(layout->area, 0, y, name, "%s%s", selected ? "▸" : " ", first ? "" : "=");
        Sym text = screen_state_name(layout->screen, own ? (uint32_t)row : (uint32_t)state);
        int width = layout->word_x - (int)strlen(" = ");
        paint_shortened(area_part(layout->area, 2, y, width, 1), width / 2, name, sym_name(text));
    } else {
        area_text(layout->area, 1, y, style ? style | STYLE_REVERSE : STYLE_FAINT,
                  style ? "new" : " ?");
    }
    paint_word(layout, y, row, style);
}

/* A cell looks like its last answer. */
static Style answer_style(Sym answers)
{
    const char *gap = strrchr(sym_name(answers), ' ');
    if (gap && strcmp(gap + 1, sym_name(SYM_OUTSIDE)) == 0)
        return paint_answer_style(SYM_OUTSIDE); /* No text interns to it. */
    return paint_answer_style(gap ? sym_intern(gap + 1) : answers);
}

static void paint_column(struct table_pane *table, const struct table_layout *layout, int place,
                         int x, int width, int end)
{
    int column = column_at(table, place);
    const struct table_view *view = layout->view;
    AUTO_FREE char *heading = symvec_join(&view->columns.at[column], " ");
    area_fit(layout->area, x, 0, width, STYLE_BOLD | STYLE_UNDERLINE, heading);
    for (int line = table->scroll.top, y = 1; line < end; line++, y++) {
        if (line == (int)view->states)
            continue;
        size_t cell = row_of(view, line) * view->columns.len + (size_t)column;
        Sym answers = view->cells[cell];
        bool is_new = table->notes.is_new[cell] && !layout->learned;
        if (is_new)
            area_text(layout->area, x - 1, y, STYLE_NEW, "+");
        if (!table_notes_unneeded(view, row_of(view, line), (size_t)column))
            area_fit(layout->area, x, y, width, answer_style(answers) | (is_new ? STYLE_BOLD : 0),
                     answers ? sym_name(answers) : "·");
        if (layout->focused && line == table->scroll.cursor && place == table->column)
            area_mark(layout->area, x, y, width, STYLE_REVERSE);
    }
}

/* Explains in the last lines what could look like a gap, and returns how many it took. */
static int paint_legend(const struct table_pane *table, const struct snapshot *snapshot,
                        struct area area)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    bool has_neutral = false;
    VEC_FOREACH (symbol, &snapshot->symbols)
        has_neutral |= symbol->neutral;
    if (table->notes.has_outside)
        strbuf_join(&text, "; ", "outside = outside the purpose");
    if (table->notes.has_unneeded)
        strbuf_join(&text, "; ", "blank = not needed");
    if (has_neutral)
        strbuf_join(&text, "; ", "neutral callins have no rows");
    if (!text.len)
        return 0;
    int lines = wrap_paint((struct area){.width = area.width}, 1, 0, 0, text.at);
    lines = MIN(lines, MAX(1, area.height / 4));
    wrap_paint(area, 1, area.height - lines, STYLE_FAINT, text.at);
    return lines;
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct table_pane *table = self->state;
    const struct snapshot *snapshot = screen->snapshot;
    const struct table_view *view = &snapshot->table;
    if (!view->rows.len || !view->columns.len) {
        wrap_paint(area, 1, 0, STYLE_FAINT, "The answers of the class will be noted here.");
        return;
    }
    struct table_layout layout = {
        .screen = screen,
        .view = view,
        .area = area,
        .focused = screen_active(screen) == self,
        .learned = snapshot->progress.phase == PHASE_LEARNED,
        .selected =
            screen->selection.epoch == snapshot->epoch ? screen->selection.state : SCREEN_NO_STATE,
    };
    if (layout.selected != table->marked && layout.selected < view->states) {
        table->scroll.cursor = (int)layout.selected;
        table->moved_by_user = true;
    }
    table->marked = layout.selected;
    measure(table, &layout);
    int count = count_lines(view);
    int page = area.height - 1 - paint_legend(table, snapshot, area);
    int end = scroll_follow(&table->scroll, count, page, NULL);
    for (int line = table->scroll.top, y = 1; line < end; line++, y++) {
        if (line == (int)view->states)
            area_repeat(area, 1, y, area.width - 2, STYLE_FAINT, "╌");
        else
            paint_heading(&layout, y, row_of(view, line));
    }
    int column = table->first_column, x = layout.cells_x;
    for (; column < (int)view->columns.len &&
           (column == table->first_column || x + GAP + LEAST_CELL_WIDTH <= area.width);
         column++) {
        int width = column_width(table, &layout, column_at(table, column));
        paint_column(table, &layout, column, x + GAP, MIN(width, area.width - x - GAP), end);
        x += GAP + width;
    }
    scroll_arrows(&self->note, table->first_column > 0, table->scroll.top > 0, end < count,
                  column < (int)view->columns.len || x > area.width);
}

static void show_runs(struct table_pane *table, struct screen *screen,
                      const struct table_view *view)
{
    AUTO_VEC SymVec word = table_notes_word(view, row_of(view, table->scroll.cursor));
    CLEANUP(strbuf_free) struct strbuf line = {0};
    words_append(&line, "runs");
    VEC_FOREACH (input, &word)
        words_append(&line, sym_name(*input));
    VEC_FOREACH (input, &view->columns.at[column_at(table, table->column)])
        words_append(&line, sym_name(*input));
    screen_queue_command(screen, "%s", line.at);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct table_pane *table = self->state;
    const struct table_view *view = &screen->snapshot->table;
    if (!view->rows.len || !view->columns.len)
        return false;
    bool moved = scroll_move(&table->scroll, key, count_lines(view)) ||
                 scroll_sideways(&table->column, key, 1);
    if (!moved && key != PRESS_ENTER)
        return false;
    table->column = MIN(table->column, (int)view->columns.len - 1);
    if (table->scroll.cursor == (int)view->states)
        table->scroll.cursor += key == PRESS_UP ? -1 : 1;
    table->scroll.cursor = MIN(table->scroll.cursor, count_lines(view) - 1);
    table->moved_by_user = true;
    int state = view->rows.at[row_of(view, table->scroll.cursor)].state;
    if (table->scroll.cursor < (int)view->states)
        state = table->scroll.cursor;
    table->marked = state >= 0 ? (uint32_t)state : SCREEN_NO_STATE;
    screen->selection = (struct selection){table->marked, screen->snapshot->epoch, NULL};
    if (key == PRESS_ENTER)
        show_runs(table, screen, view);
    return true;
}

static void free_table(struct view *self)
{
    struct table_pane *table = self->state;
    table_notes_free(&table->notes);
}

const struct view_ops view_table = {
    .tile = TILE_TOP_LEFT,
    .state_size = sizeof(struct table_pane),
    .title = "Table",
    .update = update,
    .paint = paint,
    .key = press,
    .hints = "enter runs",
    .free = free_table,
    .help = "Table\n"
            "  A cell holds the answers to its column's inputs, given after its row's.\n"
            "  ok  err     the callin was allowed; it was not\n"
            "  quiet       a wait brought no callback\n"
            "  outside     outside the purpose, so never tried\n"
            "  choice      the environment picks; a column wait=NAME says whether NAME can come\n"
            "  s2  =s2     the row of a state; a longer row that answers like that state\n"
            "  new         it answers like no state so far, so it becomes one\n"
            "  +  ·        just filled in; not known yet\n"
            "  (blank)     never asked, since the other cells already show the row's state\n",
};
