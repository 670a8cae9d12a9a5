#include "format/typestate_text.h"

#include <string.h>
#include <unistd.h>

#include "format/differences.h"
#include "format/overview_words.h"
#include "format/prose.h"

enum {
    WIDTH = 100,
    INDENT = 4,
    WIDEST_LABEL = 48, /* a wider one pushes its own target aside, and not the others' */
    LONGEST_LIST = 80, /* lines, which are about two screens */
    MOST_COLUMNS = 14, /* of a table that still fits the width */
    MOST_RACES = 20,
};

/* "title: a, b, c" on as many lines as it takes. Frees the words. */
static void add_wrapped(struct strbuf *out, int indent, const char *title, SymVec words)
{
    size_t width = MIN(prose_terminal_width(STDOUT_FILENO), WIDTH) - (size_t)indent;
    AUTO_VEC SymVec lines = prose_wrap(sym_name(sym_format("%s:", title)), &words, width, INDENT);
    VEC_FOREACH (line, &lines)
        prose_linef(out, "%*s%s", line == lines.at ? indent : indent + INDENT, "", sym_name(*line));
    VEC_FREE(&words);
}

static size_t label_width(const struct section *section)
{
    size_t width = 0;
    VEC_FOREACH (move, &section->moves)
        if (move->edge.to != MOVE_STAYS && !move->race)
            width = MAX(width, prose_width(sym_name(resting_move_text(move))));
    return MIN(width, WIDEST_LABEL);
}

static bool is_in_feature(const struct chart *chart, const struct section *section)
{
    return chart->groups.at[section->group].kind == GROUP_FEATURE;
}

static void add_section(struct strbuf *out, const struct chart *chart,
                        const struct section *section, size_t width)
{
    int indent = is_in_feature(chart, section) ? INDENT : 0;
    if (section->kind == GROUP_SHARED)
        add_wrapped(out, 0, "in each of", overview_words_members(chart, section, true));
    else
        prose_linef(out, "%*s%s", indent, "", sym_name(overview_words_title(chart, section)));
    indent += INDENT;
    VEC_FOREACH (move, &section->moves) {
        if (move->edge.to == MOVE_STAYS)
            continue;
        strbuf_addf(out, "%*s", indent, "");
        prose_column(out, sym_name(resting_move_text(move)), width);
        prose_linef(out, " -> %s", sym_name(chart->nodes.at[move->edge.to].name));
    }
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++)
        add_wrapped(out, indent, overview_words_kind(kind), overview_words_staying(section, kind));
}

/* Unfolded labels are much alike in length, so their targets line up from top to bottom. */
static void add_list(struct strbuf *out, const struct chart *chart, bool folded)
{
    size_t width = 0;
    VEC_FOREACH (node, &chart->nodes)
        width = MAX(width, label_width(node));
    bool in_groups = true;
    VEC_FOREACH (section, &chart->order) {
        if (in_groups && (*section)->kind == SECTION_NODE && !is_in_feature(chart, *section)) {
            strbuf_add(out, out->len ? "\n" : "");
            in_groups = false;
        }
        add_section(out, chart, *section, folded ? label_width(*section) : width);
    }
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
        if (walk_input(&move->edge) != input || move->kind == MOVE_CALLBACK_FIRST)
            continue;
        strbuf_join(&cell, "/",
                    move->edge.to == MOVE_STAYS ? marks[move->kind]
                                                : sym_name(sym_format("%u", move->edge.to + 1)));
        const char *note = sym_name(resting_move_text(move));
        if (move->edge.kind != EDGE_CALLBACK) /* The column's heading has the input. */
            note += strlen(sym_name(input)) +
                    (move->kind == MOVE_ALLOWED && move->edge.kind == EDGE_CALLIN);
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
static SymVec columns_of(const struct overview *view, const struct chart *chart)
{
    SymVec used = {0}, columns = {0};
    VEC_FOREACH (section, &chart->order)
        VEC_FOREACH (move, &(*section)->moves)
            if ((*section)->kind != GROUP_ALL)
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

static void add_table(struct strbuf *out, const struct chart *chart, const SymVec *columns)
{
    SymVec cells = {0}, notes = {0};
    bool raced = false;
    VEC_PUSH(&cells, SYM_NONE);
    VEC_FOREACH (input, columns)
        VEC_PUSH(&cells, *input);
    for (uint32_t place = 0; place < chart->resting.len; place++) {
        const struct resting_state *state = &chart->resting.at[place];
        raced |= state->raced;
        VEC_PUSH(&cells, sym_format("%2u %s%s", place + 1, sym_name(chart->nodes.at[place].name),
                                    state->raced ? " *" : ""));
        VEC_FOREACH (input, columns)
            VEC_PUSH(&cells, cell_of(&state->moves, *input, &notes));
    }
    if (chart->groups.at[0].moves.len)
        add_section(out, chart, chart->groups.at, label_width(chart->groups.at));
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

/* A list; or, where that of a folded view would be long, a table with a row for each state. */
static void add_states(struct strbuf *out, const struct overview *view, const struct chart *chart)
{
    CLEANUP(strbuf_free) struct strbuf list = {0};
    add_list(&list, chart, view->folded);
    size_t lines = 0;
    for (size_t i = 0; i < list.len; i++)
        lines += list.at[i] == '\n';
    AUTO_VEC SymVec columns = columns_of(view, chart);
    bool product = VEC_LAST(&chart->groups).kind == GROUP_FEATURE;
    if (view->folded && lines > LONGEST_LIST && columns.len <= MOST_COLUMNS && !product)
        add_table(out, chart, &columns);
    else
        strbuf_add(out, strbuf_text(&list));
}

void typestate_text_races(struct strbuf *out, const struct overview *view)
{
    CLEANUP(findings_free) Findings races = overview_words_races(view);
    strbuf_add(out, races.len ? "\nRaces:\n" : "");
    for (size_t i = 0; i < MIN(races.len, MOST_RACES); i++)
        prose_linef(out, "  - %s", sym_name(races.at[i].text));
    if (races.len > MOST_RACES)
        strbuf_addf(out, "  and %zu more, which -o FILE.md lists\n", races.len - MOST_RACES);
}

void typestate_text_view(struct strbuf *out, const struct overview *view)
{
    const struct typestate *typestate = view->whole;
    if (typestate->unchecked)
        prose_origin_line(out, typestate, NULL);
    prose_addf(out, "%s: ", typestate->name);
    prose_size(out, typestate);
    strbuf_addc(out, '\n');
    if (!typestate->unchecked)
        prose_origin_line(out, typestate, NULL);
    CLEANUP(chart_free) struct chart chart = overview_list(view);
    AUTO_VEC SymVec scope = overview_words_scope(view, &chart);
    VEC_FOREACH (sentence, &scope)
        prose_linef(out, "%s", sym_name(*sentence));
    strbuf_addc(out, '\n');
    add_states(out, view, &chart);
    typestate_text_races(out, view);
    const struct guarantee *guarantee = &typestate->guarantee;
    if (guarantee->bound) {
        strbuf_addc(out, '\n');
        prose_bound(out, typestate, "\n");
        strbuf_addc(out, '\n');
    }
    if (guarantee->lines.len) {
        strbuf_add(out, "Under the purpose's lines: ");
        prose_lines(out, &guarantee->lines);
        strbuf_addc(out, '\n');
    }
}

void typestate_text_listing(struct strbuf *out, const struct typestate *typestate)
{
    CLEANUP(overview_free) struct overview view = overview_of(typestate, NULL);
    typestate_text_view(out, &view);
}

bool typestate_text_diff(struct strbuf *out, const struct typestate *a, const char *a_name,
                         const struct typestate *b, const char *b_name)
{
    CLEANUP(differences_free) struct differences differences = differences_of(a, a_name, b, b_name);
    differences_text(out, &differences);
    return differences.worded.len;
}
