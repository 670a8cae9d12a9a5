/* The newest hypothesis or the learned typestate, as a drawing or as a list, unless the user has
 * gone back or has selected a counterexample. A large one is folded to its resting states. */
#include <limits.h>
#include <stdlib.h>

#include "ui/graph/layout_cache.h"
#include "ui/graph/paint.h"
#include "ui/screen.h"
#include "ui/views/hypothesis_marks.h"
#include "ui/views/outline_list.h"
#include "ui/views/transitions.h"

enum {
    PAN_COLUMNS = 8,
    PAN_LINES = 3,
    LEAST_PERCENT_SHOWING = 90, /* of a drawing that is folded, or in a pane that is not zoomed */
};

struct hypothesis_pane {
    bool mode_chosen, as_list;
    struct outline_cache outline_cache; /* of a hypothesis; the screen has the learned one */
    struct layout_cache layout_cache;
    struct point pan;
    struct scroll scroll;

    /* As of the last frame. */
    const struct hypothesis_view *shown;
    const struct outline *outline;   /* NULL while there is none */
    const struct typestate *learned; /* if that shows instead of the hypothesis */
    bool folded;
    struct marks added;
    const struct drawing *drawing; /* NULL if there was a list */
    const struct box *visited;     /* the box that it has panned to */
};

/* Its index among the hypotheses; NULL stands for the newest. */
static size_t place_of(const struct snapshot *snapshot, const struct hypothesis_view *hypothesis)
{
    size_t count = snapshot->hypotheses.len;
    return (hypothesis ? MIN(hypothesis->number, count) : count) - 1;
}

/* A running session replaces a very large hypothesis too soon for folding to pay. */
static const struct outline *outline_for(struct hypothesis_pane *pane, const struct screen *screen,
                                         const struct hypothesis_view *hypothesis)
{
    const struct snapshot *snapshot = screen->snapshot;
    if (screen->selection.counterexample)
        return NULL;
    if (snapshot->learned && !screen->chosen)
        return screen->learned;
    bool stays = screen->chosen || snapshot->paused;
    return stays || outline_is_quick(hypothesis)
               ? outline_cache_get(&pane->outline_cache, hypothesis, NULL)
               : NULL;
}

static void choose(struct hypothesis_pane *pane, const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    const struct counterexample_view *counterexample = screen->selection.counterexample;
    size_t place = place_of(snapshot, counterexample ? counterexample->refuted : screen->chosen);
    const struct hypothesis_view *hypothesis =
        counterexample ? counterexample->refuted : snapshot->hypotheses.at[place];
    pane->outline = outline_for(pane, screen, hypothesis);
    const struct typestate *learned = pane->outline ? pane->outline->learned : NULL;
    bool folded = pane->outline && pane->outline->overview.folded && !screen->unfolded;
    if (hypothesis == pane->shown && learned == pane->learned && folded == pane->folded)
        return;
    marks_free(&pane->added);
    if (place && !learned)
        pane->added = hypothesis_marks_changes(snapshot->hypotheses.at[place - 1], hypothesis);
    if (folded)
        pane->added.edges.len = 0;
    if (learned != pane->learned || folded != pane->folded)
        pane->scroll = (struct scroll){0};
    layout_cache_forget(&pane->layout_cache);
    pane->shown = hypothesis;
    pane->learned = learned;
    pane->folded = folded;
    pane->drawing = NULL;
}

static const struct typestate *shown_typestate(const struct hypothesis_pane *pane)
{
    return pane->folded    ? pane->outline->resting
           : pane->learned ? pane->outline->overview.typestate
                           : pane->shown->typestate;
}

/* In the numbers of shown_typestate(). */
static uint32_t selected_state(struct hypothesis_pane *pane, const struct screen *screen)
{
    if (screen->selection.epoch != pane->shown->epoch)
        return SCREEN_NO_STATE;
    return pane->learned ? outline_state(pane->outline, screen->selection.state)
                         : screen->selection.state;
}

/* Its `entries` are NULL where the names are short enough for a list of transitions. */
static struct outline_list outline_list_of(struct hypothesis_pane *pane,
                                           const struct screen *screen)
{
    struct outline_list list = {pane->outline, .selected = selected_state(pane, screen)};
    if (pane->folded)
        list.entries = &pane->outline->folded;
    else if (pane->learned && pane->outline->overview.folded)
        list.entries = &pane->outline->unfolded;
    return list;
}

/* Keeps the offset such that from..from + size shows, where it can. */
static int reveal(int offset, int from, int size, int window)
{
    return MIN(from, MAX(offset, from + size - window));
}

static void paint_picture(struct hypothesis_pane *pane, struct area area, uint32_t selected,
                          const struct marks *path, struct strbuf *note)
{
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
    paint_drawing(area_scrolled(area, pane->pan.x, pane->pan.y), drawing, selected, path);
    scroll_arrows(note, pane->pan.x > 0, pane->pan.y > 0, pane->pan.y < bottom,
                  pane->pan.x < right);
}

/* Names the states on the path in the last line, and returns what is left of the area. */
static struct area paint_path(struct hypothesis_pane *pane, struct area area,
                              const struct marks *path)
{
    if (!path->states.len)
        return area;
    CLEANUP(strbuf_free) struct strbuf text = {0};
    VEC_FOREACH (state, &path->states)
        strbuf_join(&text, "→", sym_name(typestate_state_name(pane->shown->typestate, *state)));
    int x = area_text(area, 1, area.height - 1, STYLE_FAINT, "expected path ");
    area_fit(area, x, area.height - 1, area.width - x, STYLE_ACCENT, text.at);
    return area_part(area, 0, 0, area.width, area.height - 1);
}

static bool mostly_shows(const struct drawing *drawing, struct area area)
{
    return 100 * MIN(drawing->width, area.width) * MIN(drawing->height, area.height) >=
           LEAST_PERCENT_SHOWING * drawing->width * drawing->height;
}

/* Says in the last lines what folding has left out, and returns what is left of the area. */
static struct area paint_caption(struct hypothesis_pane *pane, const struct outline_list *list,
                                 struct area area)
{
    if (!list->entries)
        return area;
    const struct overview *view = &pane->outline->overview;
    size_t all = view->typestate->states.len;
    CLEANUP(strbuf_free) struct strbuf text = {0};
    if (!pane->folded)
        strbuf_addf(&text, "All %zu states; f folds them.", all);
    else if (list->selected < all && !outline_list_has_selected(list))
        strbuf_addf(&text, "▸ %s is not at rest; f shows it.",
                    sym_name(typestate_state_name(view->typestate, list->selected)));
    else if (resting_count(view->typestate) == all)
        strbuf_addf(&text, "%zu states; f shows all edges.", all);
    else
        strbuf_addf(&text, "%zu of %zu states at rest; f shows all.",
                    resting_count(view->typestate), all);
    int top = area.height - wrap_paint((struct area){.width = area.width}, 1, 0, 0, text.at);
    wrap_paint(area, 1, top, STYLE_FAINT, text.at);
    return area_part(area, 0, 0, area.width, top);
}

/* What the list of a folded typestate has, and its drawing lacks. */
static char *undrawn(const struct hypothesis_pane *pane)
{
    struct strbuf text = {0};
    if (!pane->folded)
        return NULL;
    size_t raced = 0;
    VEC_FOREACH (state, &pane->outline->overview.resting)
        raced += state->raced;
    if (pane->outline->staying)
        strbuf_addf(&text, "In every state ↺ %s. ", sym_name(pane->outline->staying));
    if (raced)
        strbuf_addf(&text, "Only a race leads to %zu more; t lists them.", raced);
    return text.len ? strbuf_take(&text) : NULL;
}

/* Paints the drawing if there is one and it serves, and says whether it did. */
static bool paint_if_drawn(struct view *self, const struct screen *screen, struct area area,
                           int height, const struct marks *path)
{
    struct hypothesis_pane *pane = self->state;
    AUTO_FREE char *rest = undrawn(pane);
    int lines = rest ? wrap_paint((struct area){.width = area.width}, 1, 0, 0, rest) : 0;
    lines = MIN(lines, area.height / 3);
    struct area above = area_part(area, 0, 0, area.width, area.height - lines);
    const struct drawing *drawing = layout_cache_drawing(&pane->layout_cache, shown_typestate(pane),
                                                         &pane->added, area.width, height - lines);
    bool cramped = drawing && (pane->folded || !screen->zoomed) && !mostly_shows(drawing, above);
    pane->as_list = pane->mode_chosen ? pane->as_list : cramped;
    pane->drawing = pane->as_list ? NULL : drawing;
    if (pane->layout_cache.job.busy)
        strbuf_add(&self->note, "drawing…");
    else if (!pane->drawing && !(pane->mode_chosen && pane->as_list))
        strbuf_add(&self->note, !drawing       ? "too big to draw"
                                : pane->folded ? "t draws it"
                                               : "z draws it");
    if (!pane->drawing)
        return false;
    paint_picture(pane, above, selected_state(pane, screen), path, &self->note);
    if (rest)
        wrap_paint(area, 1, above.height, STYLE_PLAIN, rest);
    return true;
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
    strbuf_addf(&self->title, " %u", pane->shown->number);
    if (pane->shown->number != VEC_LAST(&snapshot->hypotheses)->number)
        strbuf_addf(&self->title, " of %u", VEC_LAST(&snapshot->hypotheses)->number);
    else if (pane->learned)
        strbuf_add(&self->title, ", final");

    const struct counterexample_view *counterexample = screen->selection.counterexample;
    CLEANUP(marks_free)
    struct marks path = counterexample ? hypothesis_marks_path(counterexample) : (struct marks){0};
    area = paint_path(pane, area, &path);
    struct outline_list list = outline_list_of(pane, screen);
    /* The caption changes with the selection, which must not start a new arrangement. */
    int height = area.height - (list.entries != NULL);
    area = paint_caption(pane, &list, area);
    if (paint_if_drawn(self, screen, area, height, &path))
        return;
    struct transitions transitions = {shown_typestate(pane), &pane->added, &path, list.selected};
    if (list.entries)
        outline_list_paint(&list, area, &pane->scroll, &self->note);
    else
        transitions_paint(&transitions, area, &pane->scroll, &self->note);
}

static void browse(struct hypothesis_pane *pane, struct screen *screen, int by)
{
    const struct snapshot *snapshot = screen->snapshot;
    /* The final typestate comes after the last hypothesis, though both have one index. */
    int place = (int)place_of(snapshot, pane->shown) + (pane->learned && by < 0 ? 0 : by);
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
    screen->selection.state =
        pane->learned && state != SCREEN_NO_STATE ? pane->outline->row_of[state] : state;
    screen->selection.epoch = pane->shown->epoch;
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
        uint32_t state = selected_state(pane, screen);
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
    struct transitions transitions = {.typestate = shown_typestate(pane)};
    struct outline_list list = outline_list_of(pane, screen);
    if (key == '[' || key == ']') {
        browse(pane, screen, key == '[' ? -1 : 1);
    } else if (key == 't') {
        pane->as_list = !pane->as_list;
        pane->mode_chosen = pane->as_list || pane->folded || !screen->zoomed;
    } else if (pane->drawing) {
        return press_on_picture(pane, screen, key);
    } else if (list.entries && outline_list_move(&list, &pane->scroll, key)) {
        select_state(pane, screen, list.selected);
    } else if (!list.entries && transitions_move(&transitions, &pane->scroll, key)) {
        select_state(pane, screen, transitions.selected);
    } else {
        return false;
    }
    return true;
}

static void free_pane(struct view *self)
{
    struct hypothesis_pane *pane = self->state;
    layout_cache_free(&pane->layout_cache);
    outline_cache_free(&pane->outline_cache);
    marks_free(&pane->added);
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
            "  t           switch between the drawing and a list of transitions\n",
};
