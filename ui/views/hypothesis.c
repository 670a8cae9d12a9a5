/* The newest hypothesis or the learned typestate, as a drawing or as a list, unless the user has
 * gone back or has selected a counterexample. A large one is folded to its resting states. */
#include <limits.h>
#include <stdlib.h>

#include "ui/graph/layout_cache.h"
#include "ui/graph/paint.h"
#include "ui/screen.h"
#include "ui/views/chart_list.h"
#include "ui/views/hypothesis_marks.h"

enum {
    PAN_COLUMNS = 8,
    PAN_LINES = 3,
    LEAST_PERCENT_SHOWING = 90, /* of a drawing that is folded, or in a pane that is not zoomed */
};

struct hypothesis_pane {
    bool mode_chosen, as_list;
    struct charts_cache charts_cache; /* the screen has those of the folded learned typestate */
    struct layout_cache layout_cache;
    struct point pan;
    struct chart_list list;

    /* As of the last frame. */
    const struct charts *charts;
    struct charts_request shown;
    const struct counterexample_view *counterexample;
    struct hash_map marks;
    Sym path;                      /* words on the way that is marked, or SYM_NONE */
    const struct drawing *drawing; /* NULL if there was a list */
    const struct box *visited;     /* the box that it has panned to */
};

/* Its index among the hypotheses; NULL stands for the newest. */
static size_t place_of(const struct snapshot *snapshot, const struct hypothesis_view *hypothesis)
{
    size_t count = snapshot->hypotheses.len;
    return (hypothesis ? MIN(hypothesis->number, count) : count) - 1;
}

static const struct charts *charts_for(struct hypothesis_pane *pane, const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    const struct counterexample_view *counterexample = screen->selection.counterexample;
    const struct charts *learned = screen->chosen || counterexample ? NULL : screen->learned;
    if (learned && !(screen->unfolded && learned->overview.folded))
        return learned;
    struct charts_request request = {snapshot->hypotheses.at[place_of(snapshot, screen->chosen)],
                                     learned ? learned->of.learned : NULL, screen->unfolded};
    if (counterexample)
        request = (struct charts_request){counterexample->refuted, .full = true};
    /* A running session replaces a very large hypothesis too soon for folding to pay. */
    request.full |= !charts_are_quick(request) && !screen->chosen && !snapshot->paused;
    const struct charts *charts = charts_cache_get(&pane->charts_cache, request);
    request.full = true;
    return charts ? charts : charts_cache_get(&pane->charts_cache, request);
}

static const struct hash_map *marks_of(const struct hypothesis_pane *pane)
{
    return pane->shown.learned ? &pane->charts->overview.marks : &pane->marks;
}

static void choose(struct hypothesis_pane *pane, const struct screen *screen)
{
    const struct charts *charts = charts_for(pane, screen);
    const struct counterexample_view *counterexample = screen->selection.counterexample;
    bool selected = screen->selection.epoch == charts->of.hypothesis->epoch;
    pane->list.selected =
        selected ? charts_state(charts, screen->selection.state) : SCREEN_NO_STATE;
    if (charts == pane->charts && charts_same_request(charts->of, pane->shown) &&
        counterexample == pane->counterexample)
        return;
    hash_free(&pane->marks);
    size_t place = place_of(screen->snapshot, charts->of.hypothesis);
    if (place && !charts->of.learned)
        hypothesis_marks_changes(&pane->marks, screen->snapshot->hypotheses.at[place - 1],
                                 charts->of.hypothesis, !charts->overview.folded);
    pane->path = counterexample ? hypothesis_marks_path(&pane->marks, counterexample) : SYM_NONE;
    if (charts->overview.marks.len)
        pane->path = sym_intern("The marked way breaks an `expect` line; 8 says how.");
    if (charts->of.learned != pane->shown.learned || charts->of.full != pane->shown.full)
        pane->list.scroll = (struct scroll){0};
    layout_cache_forget(&pane->layout_cache);
    pane->charts = charts;
    pane->shown = charts->of;
    pane->counterexample = counterexample;
    pane->drawing = NULL;
    chart_list_fill(&pane->list, &charts->listed, marks_of(pane));
}

/* Keeps the offset such that from..from + size shows, where it can. */
static int reveal(int offset, int from, int size, int window)
{
    return MIN(from, MAX(offset, from + size - window));
}

static void paint_picture(struct hypothesis_pane *pane, struct area area, struct strbuf *note)
{
    uint32_t selected = pane->list.selected;
    const struct drawing *drawing = pane->drawing;
    const struct box *box = drawing_box(drawing, selected == SCREEN_NO_STATE ? 0 : selected);
    if (box && box != pane->visited) {
        pane->pan.x = reveal(pane->pan.x, box->at.x - DRAWING_ENTRY_WIDTH,
                             box->at.width + 2 * DRAWING_ENTRY_WIDTH, area.width);
        pane->pan.y = reveal(pane->pan.y, box->at.y - 1, box->at.height + 2, area.height);
    }
    pane->visited = box;
    int right = drawing->width - area.width, bottom = drawing->height - area.height;
    pane->pan.x = right < 0 ? right / 2 : MAX(0, MIN(pane->pan.x, right));
    pane->pan.y = bottom < 0 ? bottom / 2 : MAX(0, MIN(pane->pan.y, bottom));
    paint_drawing(area_scrolled(area, pane->pan.x, pane->pan.y), drawing, selected);
    scroll_arrows(note, pane->pan.x > 0, pane->pan.y > 0, pane->pan.y < bottom,
                  pane->pan.x < right);
}

static bool mostly_shows(const struct drawing *drawing, struct area area)
{
    return 100 * MIN(drawing->width, area.width) * MIN(drawing->height, area.height) >=
           LEAST_PERCENT_SHOWING * drawing->width * drawing->height;
}

static bool has_race(const struct chart *chart)
{
    VEC_FOREACH (state, &chart->resting)
        VEC_FOREACH (move, &state->moves)
            if (move->race)
                return true;
    return false;
}

/* What stands in the last lines: a counterexample's path, or what folding has left out. */
static Sym caption_of(const struct hypothesis_pane *pane)
{
    const struct charts *charts = pane->charts;
    const struct typestate *typestate = charts->overview.typestate;
    size_t all = typestate->states.len;
    if (pane->path)
        return pane->path;
    if (!charts->overview.large)
        return SYM_NONE;
    if (!charts->overview.folded)
        return sym_format("All %zu states; f folds them.", all);
    if (pane->list.selected < all && chart_list_find_selected(&pane->list) < 0)
        return sym_format("▸ %s is not at rest; f shows it.",
                          sym_name(typestate_state_name(typestate, pane->list.selected)));
    if (pane->drawing &&
        (charts->listed.resting.len > charts->drawn.resting.len || has_race(&charts->listed)))
        return sym_intern("What only a race brings is left out; t lists it.");
    if (resting_count(typestate) == all)
        return sym_format("%zu states; f shows all edges.", all);
    return sym_format("%zu of %zu states at rest; f shows all.", resting_count(typestate), all);
}

/* Sets `drawing` if there is one and it serves, and otherwise says why not. */
static void choose_drawing(struct view *self, const struct screen *screen, struct area area)
{
    struct hypothesis_pane *pane = self->state;
    bool folded = pane->charts->overview.folded;
    const struct drawing *drawing = layout_cache_drawing(&pane->layout_cache, &pane->charts->drawn,
                                                         marks_of(pane), area.width, area.height);
    bool cramped = drawing && (folded || !screen->zoomed) && !mostly_shows(drawing, area);
    /* Only the list has the callbacks that take a race. */
    if (!pane->mode_chosen)
        pane->as_list = cramped || (drawing && has_race(&pane->charts->listed));
    pane->drawing = pane->as_list ? NULL : drawing;
    if (pane->layout_cache.job.busy)
        strbuf_add(&self->note, "drawing…");
    else if (!drawing && !pane->as_list)
        strbuf_add(&self->note, "too big to draw");
    else if (pane->as_list && !pane->mode_chosen)
        strbuf_add(&self->note, folded ? "t draws it" : "z draws it");
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct hypothesis_pane *pane = self->state;
    const struct snapshot *snapshot = screen->snapshot;
    if (!snapshot->hypotheses.len) {
        wrap_paint(area, 1, 0, STYLE_FAINT, "None yet. The first comes when no row is new.");
        return;
    }
    choose(pane, screen);
    uint32_t number = pane->shown.hypothesis->number,
             last = VEC_LAST(&snapshot->hypotheses)->number;
    if (pane->shown.learned && snapshot->is_widening)
        strbuf_add(&self->title, ", the widest exact one so far");
    else if (number != last)
        strbuf_addf(&self->title, " %u of %u", number, last);
    else
        strbuf_addf(&self->title, " %u%s", number, pane->shown.learned ? ", final" : "");

    /* The caption changes with the selection, which must not start a new arrangement. */
    int height = area.height - (pane->path || pane->charts->overview.large);
    choose_drawing(self, screen, area_part(area, 0, 0, area.width, height));
    const char *caption = sym_name(caption_of(pane));
    int lines = wrap_paint((struct area){.width = area.width}, 1, 0, 0, caption);
    height = area.height - MIN(lines, MAX(1, area.height / 3));
    wrap_paint(area, 1, height, pane->path ? STYLE_ACCENT : STYLE_FAINT, caption);
    area = area_part(area, 0, 0, area.width, height);
    if (pane->drawing)
        paint_picture(pane, area, &self->note);
    else
        chart_list_paint(&pane->list, area, &self->note);
}

static void browse(struct hypothesis_pane *pane, struct screen *screen, int by)
{
    const struct snapshot *snapshot = screen->snapshot;
    /* The final typestate comes after the last hypothesis, though both have one index. */
    int place =
        (int)place_of(snapshot, pane->shown.hypothesis) + (pane->shown.learned && by < 0 ? 0 : by);
    int newest = (int)snapshot->hypotheses.len - !snapshot->learned;
    screen->chosen = place >= newest ? NULL : snapshot->hypotheses.at[MAX(place, 0)];
    screen->selection.counterexample = NULL;
    choose(pane, screen);
}

/* The nearest state that way, with those straight ahead preferred. */
static const struct box *neighbour(struct hypothesis_pane *pane, const struct box *from,
                                   struct point way)
{
    const struct box *best = NULL;
    int least = INT_MAX;
    VEC_FOREACH (box, &pane->drawing->boxes) {
        int x = box->slot.x - from->slot.x, y = box->slot.y - from->slot.y;
        int ahead = x * way.x + y * way.y, distance = ahead + 4 * abs(x * way.y + y * way.x);
        if (box->state != DRAWING_NO_STATE && ahead > 0 && distance < least) {
            best = box;
            least = distance;
        }
    }
    return best;
}

static void select_state(struct hypothesis_pane *pane, struct screen *screen, uint32_t state)
{
    screen->selection.state = state == SCREEN_NO_STATE ? state : pane->charts->row_of[state];
    screen->selection.epoch = pane->shown.hypothesis->epoch;
}

/* An arrow selects the next state, and pans where there is none. */
static bool press_on_picture(struct hypothesis_pane *pane, struct screen *screen, int key)
{
    static const struct {
        int key, pan_key;
        struct point way;
    } moves[] = {
        {PRESS_LEFT, 'H', {-1, 0}},
        {PRESS_DOWN, 'J', {0, 1}},
        {PRESS_UP, 'K', {0, -1}},
        {PRESS_RIGHT, 'L', {1, 0}},
        {PRESS_NONE, PRESS_PAGE_UP, {0, -3}},
        {PRESS_NONE, PRESS_PAGE_DOWN, {0, 3}},
    };
    for (size_t i = 0; i < COUNT_OF(moves); i++) {
        if (key != moves[i].key && key != moves[i].pan_key)
            continue;
        uint32_t state = pane->list.selected;
        const struct box *from =
            state == SCREEN_NO_STATE ? NULL : drawing_box(pane->drawing, state);
        const struct box *to = from ? neighbour(pane, from, moves[i].way) : pane->drawing->boxes.at;
        if (key == moves[i].key && to) {
            select_state(pane, screen, to->state);
        } else {
            pane->pan.x += PAN_COLUMNS * moves[i].way.x;
            pane->pan.y += PAN_LINES * moves[i].way.y;
        }
        return true;
    }
    return false;
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct hypothesis_pane *pane = self->state;
    if (!screen->snapshot->hypotheses.len)
        return false;
    choose(pane, screen);
    if (key == '[' || key == ']') {
        browse(pane, screen, key == '[' ? -1 : 1);
    } else if (key == 't') {
        pane->as_list = !pane->as_list;
        pane->mode_chosen = pane->as_list || pane->charts->overview.folded || !screen->zoomed;
    } else if (pane->drawing) {
        return press_on_picture(pane, screen, key);
    } else if (chart_list_move(&pane->list, key)) {
        select_state(pane, screen, pane->list.selected);
    } else {
        return false;
    }
    return true;
}

static void free_pane(struct view *self)
{
    struct hypothesis_pane *pane = self->state;
    layout_cache_free(&pane->layout_cache);
    charts_cache_free(&pane->charts_cache);
    hash_free(&pane->marks);
    VEC_FREE(&pane->list.entries);
}

const struct view_ops view_hypothesis = {
    .tile = TILE_TOP_RIGHT,
    .state_size = sizeof(struct hypothesis_pane),
    .title = "Hypothesis",
    .paint = paint,
    .key = press,
    .hints = "[] browse\tt list",
    .free = free_pane,
    .help = "Hypothesis\n"
            "  ──open?─▶   a callin; one without an arrow is not allowed in that state\n"
            "  ══done!═▶   a callback\n"
            "  ╌╌wait╌╌▶   time alone changes the state\n"
            "  a? b!       the callback b comes inside the callin a\n"
            "  a? then b!  b comes later; a large typestate shows only the states at rest\n"
            "  blocks      the callin does not return in that state\n"
            "  ↺  +        it stays in the state; new since the hypothesis before\n"
            "  [  ]        the hypothesis before, the one after\n"
            "  H J K L     pan; the arrows select a state, and mark its row in the Table\n"
            "  t           switch between the drawing and a list\n",
};
