#include "format/overview_text.h"

#include <string.h>

#include "format/overview_words.h"
#include "format/prose.h"
#include "model/walk.h"

enum {
    WIDTH = 100,
    INDENT = 4,
    WIDEST_LABEL = 48,
    LONGEST_LIST = 80, /* lines */
    MOST_COLUMNS = 14,
    MOST_RACES = 20,
};

/* "title: a, b, c" on as many lines as it takes. Frees the words. */
static void add_wrapped(struct strbuf *out, int indent, const char *title, SymVec words)
{
    size_t column = (size_t)indent + prose_width(title) + 1;
    if (words.len)
        prose_addf(out, "%*s%s:", indent, "", title);
    VEC_FOREACH (word, &words) {
        size_t width = prose_width(sym_name(*word)) + strlen(", ");
        if (word > words.at && column + width > WIDTH) {
            column = (size_t)indent + INDENT - 1;
            strbuf_addf(out, "\n%*s", (int)column, "");
        }
        prose_addf(out, " %s", sym_name(*word));
        strbuf_addc(out, word == &VEC_LAST(&words) ? '\n' : ',');
        column += width;
    }
    VEC_FREE(&words);
}

static void add_moves(struct strbuf *out, const struct overview *view, const Moves *moves,
                      int indent)
{
    size_t width = 0;
    VEC_FOREACH (move, moves)
        if (move->edge.to != MOVE_STAYS)
            width = MAX(width, prose_width(sym_name(overview_words_label(move))));
    VEC_FOREACH (move, moves) {
        if (move->edge.to == MOVE_STAYS)
            continue;
        strbuf_addf(out, "%*s", indent, "");
        prose_column(out, sym_name(overview_words_label(move)), MIN(width, WIDEST_LABEL));
        prose_addf(out, " -> %s", sym_name(overview_node_name(view, move->edge.to)));
        strbuf_addc(out, '\n');
    }
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++)
        add_wrapped(out, indent, overview_words_kind(kind), overview_words_staying(moves, kind));
}

static void add_node(struct strbuf *out, const struct overview *view, uint32_t number, int indent)
{
    const struct chart_node *node = &view->chart.nodes.at[number];
    uint32_t place = node->places.at[0];
    prose_addf(out, "%*s%s%s", indent, "", sym_name(overview_node_name(view, number)),
               view->resting.at[place].raced ? " (only after a race)" : "");
    strbuf_addf(out, "%s\n", place ? "" : prose_initial_mark(overview_node_name(view, number)));
    add_moves(out, view, &node->moves, indent + INDENT);
}

static void add_group(struct strbuf *out, const struct overview *view, uint32_t number)
{
    const struct chart *chart = &view->chart;
    const struct chart_group *group = &chart->groups.at[number];
    if (group->kind == GROUP_SHARED && number) {
        SymVec members = {0};
        for (uint32_t node = 0; node < chart->nodes.len; node++)
            if (chart_contains(chart, number, node))
                VEC_PUSH(&members, overview_node_name(view, node));
        add_wrapped(out, 0, "in each of", members);
    } else if (number || group->moves.len) {
        prose_addf(out, "%s",
                   number ? sym_name(overview_words_group(view, number)) : "in every state");
        strbuf_addc(out, '\n');
    }
    add_moves(out, view, &group->moves, INDENT);
    for (uint32_t node = 0; group->kind == GROUP_FEATURE && node < chart->nodes.len; node++)
        if (chart->nodes.at[node].group == number)
            add_node(out, view, node, INDENT);
}

static void add_list(struct strbuf *out, const struct overview *view)
{
    const struct chart *chart = &view->chart;
    for (uint32_t group = 0; group < chart->groups.len; group++)
        add_group(out, view, group);
    strbuf_add(out, out->len ? "\n" : "");
    for (uint32_t node = 0; node < chart->nodes.len; node++)
        if (chart->groups.at[chart->nodes.at[node].group].kind != GROUP_FEATURE)
            add_node(out, view, node, 0);
}

/* a to z, then aa and so on. */
static Sym note_letters(size_t number)
{
    Sym letters = SYM_NONE;
    for (number++; number; number = (number - 1) / 26)
        letters = sym_format("%c%s", (int)('a' + (number - 1) % 26), sym_name(letters));
    return letters;
}

/* The row that the input leads to, and the letter of a note on what comes with it. */
static Sym cell_of(const Moves *moves, Sym input, SymVec *notes)
{
    static const char *const marks[MOVE_KINDS] = {".", "-", "X", "B", "-?", "?"};
    CLEANUP(strbuf_free) struct strbuf cell = {0};
    VEC_FOREACH (move, moves) {
        if (walk_input(&move->edge) != input)
            continue;
        strbuf_join(&cell, "/",
                    move->edge.to == MOVE_STAYS ? marks[move->kind]
                                                : sym_name(sym_format("%u", move->edge.to + 1)));
        const char *note = sym_name(overview_words_label(move));
        if (move->edge.kind != EDGE_CALLBACK)
            note += strlen(sym_name(input)) + (move->edge.kind == EDGE_CALLIN);
        if (*note) {
            Sym text = sym_intern(note + (*note == ' '));
            symvec_add(notes, text);
            strbuf_add(&cell, sym_name(note_letters((size_t)symvec_find(notes, text))));
        }
    }
    /* A callin with no move is one that --only hides. */
    return sym_intern(cell.len || input != SYM_WAIT ? strbuf_text(&cell) : marks[MOVE_ALLOWED]);
}

/* The inputs that do not do the same in every state. */
static SymVec columns_of(const struct overview *view)
{
    SymVec used = {0}, columns = {0};
    const struct chart *chart = &view->chart;
    VEC_FOREACH (node, &chart->nodes)
        VEC_FOREACH (move, &node->moves)
            symvec_add(&used, walk_input(&move->edge));
    for (size_t group = 1; group < chart->groups.len; group++)
        VEC_FOREACH (move, &chart->groups.at[group].moves)
            symvec_add(&used, walk_input(&move->edge));
    VEC_FOREACH (callin, &view->whole->callins)
        if (symvec_find(&used, *callin) >= 0)
            VEC_PUSH(&columns, *callin);
    if (symvec_find(&used, SYM_WAIT) >= 0)
        VEC_PUSH(&columns, SYM_WAIT);
    VEC_FREE(&used);
    return columns;
}

/* `cells` has the rows one after another. */
static void add_cells(struct strbuf *out, const SymVec *cells, size_t columns)
{
    size_t *widths = xcalloc(columns, sizeof *widths);
    for (size_t i = 0; i < cells->len; i++)
        widths[i % columns] = MAX(widths[i % columns], prose_width(sym_name(cells->at[i])) + 1);
    for (size_t i = 0; i < cells->len; i++) {
        bool last = (i + 1) % columns == 0;
        prose_column(out, sym_name(cells->at[i]), last ? 0 : widths[i % columns]);
        strbuf_add(out, last ? "\n" : "");
    }
    free(widths);
}

static void add_table(struct strbuf *out, const struct overview *view, const SymVec *columns)
{
    SymVec cells = {0}, notes = {0};
    bool raced = false;
    VEC_PUSH(&cells, SYM_NONE);
    VEC_FOREACH (input, columns)
        VEC_PUSH(&cells, *input);
    for (uint32_t place = 0; place < view->resting.len; place++) {
        const struct resting_state *state = &view->resting.at[place];
        raced |= state->raced;
        VEC_PUSH(&cells,
                 sym_format("%2u %s%s", place + 1, sym_name(overview_resting_name(view, place)),
                            state->raced ? " *" : ""));
        VEC_FOREACH (input, columns)
            VEC_PUSH(&cells, cell_of(&state->moves, *input, &notes));
    }
    add_group(out, view, 0);
    add_cells(out, &cells, columns->len + 1);
    strbuf_add(out, "A number is the row that the input leads to; 1 is the initial state.");
    strbuf_add(out, raced ? " Only a race leads to a row with *.\n" : "\n");
    strbuf_add(out, "Marks: . stays, - not allowed, X crashes, B blocks, ? outside the purpose");
    bool fails = symvec_find(&cells, sym_intern("-?")) >= 0;
    strbuf_add(out, fails ? ", -? not allowed where tried\n" : "\n");
    for (size_t i = 0; i < notes.len; i++)
        notes.at[i] = sym_format("%s = %s", sym_name(note_letters(i)), sym_name(notes.at[i]));
    add_wrapped(out, 0, "Letters", notes);
    VEC_FREE(&cells);
}

void overview_text_states(struct strbuf *out, const struct overview *view)
{
    CLEANUP(strbuf_free) struct strbuf list = {0};
    add_list(&list, view);
    size_t lines = 0;
    for (size_t i = 0; i < list.len; i++)
        lines += list.at[i] == '\n';
    SymVec columns = columns_of(view);
    bool product = VEC_LAST(&view->chart.groups).kind == GROUP_FEATURE;
    if (lines > LONGEST_LIST && columns.len <= MOST_COLUMNS && !product)
        add_table(out, view, &columns);
    else
        strbuf_add(out, strbuf_text(&list));
    VEC_FREE(&columns);
}

void overview_text_races(struct strbuf *out, const struct overview *view)
{
    strbuf_add(out, view->races.len ? "\nRaces:\n" : "");
    for (size_t i = 0; i < MIN(view->races.len, MOST_RACES); i++) {
        prose_addf(out, "  - %s", sym_name(overview_words_race(&view->races.at[i])));
        strbuf_addc(out, '\n');
    }
    if (view->races.len > MOST_RACES)
        strbuf_addf(out, "  and %zu more, which -o FILE.md lists\n", view->races.len - MOST_RACES);
}
