/* The symbols, with their variants and the values seen. A split or a merge is written at the
 * prompt, so that the user sees it, and can change it, before it becomes part of the purpose. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/words.h"
#include "ui/prompt.h"
#include "ui/screen.h"
#include "ui/term/charset.h"

/* A line: a symbol, or one of its keys. */
struct alphabet_line {
    const struct symbol_view *symbol;
    const struct key_view *key;
};

struct alphabet_pane {
    VEC(struct alphabet_line) entries; /* of the newest snapshot */
    SymVec marked;
    struct scroll scroll;
};

static void update(struct view *self, struct screen *screen, const struct snapshot *before)
{
    struct alphabet_pane *pane = self->state;
    (void)before;
    pane->entries.len = 0;
    VEC_FOREACH (symbol, &screen->snapshot->symbols) {
        VEC_PUSH(&pane->entries, (struct alphabet_line){symbol, NULL});
        VEC_FOREACH (key, &symbol->keys)
            VEC_PUSH(&pane->entries, (struct alphabet_line){symbol, key});
    }
}

static void paint_list(struct area line, int x, const SymVec *names, bool more)
{
    AUTO_FREE char *joined = symvec_join(names, " | "),
                   *text = xasprintf("%s%s", joined, more ? " | …" : "");
    area_fit(line, x, 0, line.width - x, STYLE_PLAIN, text);
}

static void paint_symbol(struct alphabet_pane *pane, struct area line,
                         const struct symbol_view *symbol, int names_width)
{
    bool callin = symbol->kind == SYMBOL_CALLIN;
    Style style = STYLE_BOLD | (callin ? STYLE_PLAIN : STYLE_CALLBACK);
    if (symbol->ignored)
        style = STYLE_FAINT;
    if (symvec_find(&pane->marked, symbol->name) >= 0)
        area_text(line, 1, 0, STYLE_ACCENT | STYLE_BOLD, "*");
    int x = area_fit(line, 2, 0, names_width, style, sym_name(symbol->name));
    area_text(line, x, 0, style, callin ? "?" : "!");
    x = area_format(line, names_width + 4, 0, STYLE_FAINT, "%4" PRIu64 "× ", symbol->seen);
    x = area_text(line, x, 0, STYLE_FAINT, symbol->ignored ? "ignored " : "");
    x = area_text(line, x, 0, STYLE_BAD, symbol->error ? "error " : "");
    x = area_text(line, x, 0, STYLE_ACCENT, symbol->choice ? "choice " : "");
    x = area_text(line, x, 0, STYLE_ACCENT, symbol->neutral ? "neutral " : "");
    x = area_text(line, x, 0, STYLE_ACCENT, symbol->final ? "final " : "");
    paint_list(line, x, &symbol->variants, false);
}

/* Shows the purpose's lines that bear on all symbols, and returns what is left of the area. */
static struct area paint_general_lines(const struct snapshot *snapshot, struct area area)
{
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    if (snapshot->has_inline)
        strbuf_join(&lines, "; ", "inline");
    if (snapshot->reenters)
        strbuf_join(&lines, "; ", "reenter");
    if (snapshot->limits_overlap)
        strbuf_join(&lines, "; ", sym_name(sym_format("overlap %u", snapshot->overlap)));
    if (!lines.len)
        return area;
    area_format(area, 2, area.height - 1, STYLE_FAINT, "under %s", lines.at);
    return area_part(area, 0, 0, area.width, area.height - 1);
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct alphabet_pane *pane = self->state;
    int count = (int)pane->entries.len, names_width = 0;
    if (!count)
        wrap_paint(area, 1, 0, STYLE_FAINT, "The harness has not named its callins yet.");
    area = paint_general_lines(screen->snapshot, area);
    if (count && screen_active(screen) == self && !screen->snapshot->location.model) {
        area_text(area, 2, area.height - 1, STYLE_FAINT, "e adds a callin to the harness");
        area = area_part(area, 0, 0, area.width, area.height - 1);
    }
    int end = scroll_follow(&pane->scroll, count, area.height, &self->note);
    for (int i = pane->scroll.top; i < end; i++) {
        int width = charset_width(sym_name(pane->entries.at[i].symbol->name));
        names_width = MAX(names_width, MIN(width, area.width * 3 / 5));
    }
    for (int i = pane->scroll.top; i < end; i++) {
        struct alphabet_line entry = pane->entries.at[i];
        struct area line = area_part(area, 0, i - pane->scroll.top, area.width, 1);
        if (entry.key)
            paint_list(line,
                       area_format(line, 4, 0, STYLE_FAINT, "%s = ", sym_name(entry.key->key)),
                       &entry.key->values, entry.key->more);
        else
            paint_symbol(pane, line, entry.symbol, names_width);
        if (i == pane->scroll.cursor && screen_active(screen) == self) {
            area_text(line, 0, 0, STYLE_ACCENT | STYLE_BOLD, "▸");
            area_mark(line, 2, 0, names_width + 1, STYLE_REVERSE);
        }
    }
}

static void split(struct screen *screen, struct alphabet_line entry)
{
    const struct symbol_view *symbol = entry.symbol;
    bool by_variant = !entry.key && symbol->kind == SYMBOL_CALLIN && symbol->variants.len;
    if (!by_variant && !symbol->keys.len) {
        screen_tell_error(screen, "%s has neither variants nor arguments to split it by.",
                          sym_name(symbol->name));
        return;
    }
    CLEANUP(strbuf_free) struct strbuf line = {0};
    words_append(&line, "split");
    words_append(&line, sym_name(symbol->name));
    if (!by_variant) {
        words_append(&line, "by");
        words_append(&line, sym_name(entry.key ? entry.key->key : symbol->keys.at[0].key));
    }
    prompt_command(screen, line.at);
}

static void merge(struct alphabet_pane *pane, struct screen *screen, Sym current)
{
    if (pane->marked.len == 1)
        symvec_add(&pane->marked, current);
    if (pane->marked.len < 2) {
        screen_tell_error(screen, "First mark the symbols to merge, with x.");
        return;
    }
    CLEANUP(strbuf_free) struct strbuf line = {0};
    words_append(&line, "merge");
    VEC_FOREACH (name, &pane->marked)
        words_append(&line, sym_name(*name));
    strbuf_add(&line, " as ");
    prompt_command(screen, line.at);
    pane->marked.len = 0;
}

static void toggle_ignored(struct screen *screen, const struct symbol_view *symbol)
{
    if (symbol->kind != SYMBOL_CALLIN) {
        screen_tell_error(screen, "%s is a callback; `:ignore` leaves one out.",
                          sym_name(symbol->name));
        return;
    }
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, symbol->ignored ? "undo ignore" : "ignore");
    words_append(&line, sym_name(symbol->name));
    screen_queue_command(screen, "%s", line.at);
}

static void toggle_mark(struct alphabet_pane *pane, Sym name)
{
    int place = symvec_find(&pane->marked, name);
    if (place < 0)
        VEC_PUSH(&pane->marked, name);
    else
        pane->marked.at[place] = pane->marked.at[--pane->marked.len];
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct alphabet_pane *pane = self->state;
    if (pane->scroll.cursor >= (int)pane->entries.len)
        return false;
    struct alphabet_line entry = pane->entries.at[pane->scroll.cursor];
    if (key == PRESS_ENTER)
        split(screen, entry);
    else if (key == 't')
        toggle_ignored(screen, entry.symbol);
    else if (key == 'x')
        toggle_mark(pane, entry.symbol->name);
    else if (key == 'm')
        merge(pane, screen, entry.symbol->name);
    else
        return scroll_move(&pane->scroll, key, (int)pane->entries.len);
    return true;
}

static void free_pane(struct view *self)
{
    struct alphabet_pane *pane = self->state;
    VEC_FREE(&pane->entries);
    VEC_FREE(&pane->marked);
}

const struct view_ops view_alphabet = {
    .tile = TILE_MIDDLE_LEFT,
    .state_size = sizeof(struct alphabet_pane),
    .title = "Alphabet",
    .update = update,
    .paint = paint,
    .key = press,
    .hints = "t in/out\tenter split\tx mark\tm merge",
    .free = free_pane,
    .help = "Alphabet\n"
            "  neutral     the callin is assumed to change no state, so it has no rows\n"
            "  final       only waits follow the callin\n"
            "  enter       split the callin into its variants, or the symbol by the key\n"
            "  t           take the callin out, with an `ignore` line, or back in; a method that "
            "is not listed has to be added to the harness, with e\n"
            "  x  m        mark symbols; merge the marked ones\n",
};
