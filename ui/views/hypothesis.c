/* A hypothesis, as a drawing or as a list. It shows the newest, unless the user has gone back or
 * has selected a counterexample. */
#include <limits.h>
#include <stdlib.h>

#include "ui/graph/layout_cache.h"
#include "ui/graph/paint.h"
#include "ui/screen.h"
#include "ui/views/hypothesis_marks.h"
#include "ui/views/transitions.h"

enum {
    PAN_COLUMNS = 8,
    PAN_LINES = 3,
    LEAST_PERCENT_SHOWING = 90, /* of a drawing in a pane that is not zoomed */
};

struct hypothesis_pane {
    const struct hypothesis_view *chosen; /* NULL for the newest */
    bool mode_chosen, as_list;
    struct layout_cache layout_cache;
    struct point pan;
    struct scroll scroll;

    /* As of the last frame. */
    const struct hypothesis_view *shown;
    struct marks added;
    bool final;
    const struct drawing *drawing; /* NULL if there was a list */
    const struct box *visited;     /* the box that it has panned to */
};

/* Its index among the hypotheses; NULL stands for the newest. */
static size_t place_of(const struct snapshot *snapshot, const struct hypothesis_view *hypothesis)
{
    size_t count = snapshot->hypotheses.len;
    return (hypothesis ? MIN(hypothesis->number, count) : count) - 1;
}

/* Once the session has its result, the last hypothesis is shown without its changes. */
static void choose(struct hypothesis_pane *pane, const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    const struct counterexample_view *counterexample = screen->selection.counterexample;
    size_t place = place_of(snapshot, counterexample ? counterexample->refuted : pane->chosen);
    const struct hypothesis_view *hypothesis =
        counterexample ? counterexample->refuted : snapshot->hypotheses.at[place];
    bool final = snapshot->learned && !pane->chosen && !counterexample;
    if (hypothesis == pane->shown && final == pane->final)
        return;
    marks_free(&pane->added);
    if (place && !final)
        pane->added = hypothesis_marks_changes(snapshot->hypotheses.at[place - 1], hypothesis);
    if (hypothesis == pane->shown)
        layout_cache_forget(&pane->layout_cache);
    pane->shown = hypothesis;
    pane->final = final;
    pane->drawing = NULL;
}

static uint32_t selected_state(struct hypothesis_pane *pane, const struct screen *screen)
{
    return screen->selection.epoch == pane->shown->epoch ? screen->selection.state
                                                         : SCREEN_NO_STATE;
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
    else if (pane->final)
        strbuf_add(&self->title, ", final");

    const struct counterexample_view *counterexample = screen->selection.counterexample;
    CLEANUP(marks_free)
    struct marks path = counterexample ? hypothesis_marks_path(counterexample) : (struct marks){0};
    area = paint_path(pane, area, &path);
    const struct typestate *typestate = pane->shown->typestate;
    const struct drawing *drawing =
        layout_cache_drawing(&pane->layout_cache, typestate, &pane->added, area.width, area.height);
    bool cramped = drawing && !screen->zoomed && !mostly_shows(drawing, area);
    pane->as_list = pane->mode_chosen ? pane->as_list : cramped;
    pane->drawing = pane->as_list ? NULL : drawing;
    if (pane->layout_cache.job.busy)
        strbuf_add(&self->note, "drawing…");
    else if (!pane->drawing && !(pane->mode_chosen && pane->as_list))
        strbuf_add(&self->note, drawing ? "z draws it" : "too big to draw");

    if (pane->drawing) {
        paint_picture(pane, area, selected_state(pane, screen), &path, &self->note);
    } else {
        struct transitions list = {typestate, &pane->added, &path, selected_state(pane, screen)};
        transitions_paint(&list, area, &pane->scroll, &self->note);
    }
}

static void browse(struct hypothesis_pane *pane, struct screen *screen, int by)
{
    const struct snapshot *snapshot = screen->snapshot;
    /* The final typestate comes after the last hypothesis, though both have one index. */
    int place = (int)place_of(snapshot, pane->shown) + (pane->final && by < 0 ? 0 : by);
    int newest = (int)snapshot->hypotheses.len - !snapshot->learned;
    pane->chosen = place >= newest ? NULL : snapshot->hypotheses.at[MAX(place, 0)];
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
    screen->selection.state = state;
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
    struct transitions list = {.typestate = pane->shown->typestate};
    if (key == '[' || key == ']') {
        browse(pane, screen, key == '[' ? -1 : 1);
    } else if (key == 't') {
        pane->as_list = !pane->as_list;
        pane->mode_chosen = pane->as_list || !screen->zoomed;
    } else if (pane->drawing) {
        return press_on_picture(pane, screen, key);
    } else if (transitions_move(&list, &pane->scroll, key)) {
        select_state(pane, screen, list.selected);
    } else {
        return false;
    }
    return true;
}

static void free_pane(struct view *self)
{
    struct hypothesis_pane *pane = self->state;
    layout_cache_free(&pane->layout_cache);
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
            "  ↺  +        it stays in the state; new since the hypothesis before\n"
            "  [  ]        the hypothesis before, the one after\n"
            "  H J K L     pan; the arrows select a state, and mark its row in the Table\n"
            "  t           switch between the drawing and a list of transitions\n",
};
