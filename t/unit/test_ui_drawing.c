#include <stdatomic.h>

#include "base/rng.h"
#include "model/overview.h"
#include "t/unit/unit.h"
#include "ui/graph/arrange.h"
#include "ui/graph/grid.h"
#include "ui/term/charset.h"
#include "ui/term/wrap.h"

static const atomic_bool never = false, at_once = true;

static void use_locale(const char *name)
{
    setenv("LC_ALL", name, 1);
    charset_init();
}

/* Each state leads to the next, so all are reachable. */
static struct typestate *random_typestate(uint64_t seed, uint32_t states)
{
    static const char *const names[] = {"go", "open", "setDataSource", "開く", "x"};
    struct rng rng = {seed};
    struct typestate *typestate = typestate_new("random");
    for (uint32_t state = 0; state < states; state++)
        typestate_add_state(typestate, SYM_NONE);
    for (uint32_t state = 0; state < states; state++)
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            uint32_t to = i ? (uint32_t)rng_below(&rng, states) : (state + 1) % states;
            enum edge_kind kind = i == 1 ? EDGE_CALLBACK : EDGE_CALLIN;
            if (!i || rng_below(&rng, 3) == 0)
                typestate_add_edge(typestate, state,
                                   (struct edge){kind, sym_intern(names[i]), .to = to});
        }
    return typestate;
}

static struct drawing *draw(const struct typestate *typestate)
{
    CLEANUP(overview_free)
    struct overview view = overview_of(typestate, &(struct overview_options){.full = true});
    CLEANUP(chart_free) struct chart chart = overview_chart(&view, RESTING_ALL, SHARE_NOTHING);
    return drawing_new(&chart, &(struct hash_map){0});
}

static size_t count_labels(const struct arrow *arrow)
{
    size_t count = 0;
    VEC_FOREACH (line, &arrow->label)
        for (const char *at = sym_name(*line); *at; at++)
            count += *at == '?' || *at == '!';
    return count;
}

static void check_arrow(const struct drawing *drawing, const struct arrow *arrow)
{
    ck_assert(rect_contains(drawing->boxes.at[arrow->from].at, arrow->path.at[0]));
    ck_assert(rect_contains(drawing->boxes.at[arrow->to].at, VEC_LAST(&arrow->path)));
    bool labelled = false;
    for (size_t i = 1; i + 1 < arrow->path.len; i++) {
        struct point p = arrow->path.at[i], next = arrow->path.at[i + 1];
        ck_assert_int_eq(abs(p.x - next.x) + abs(p.y - next.y), 1);
        ck_assert(rect_contains((struct rect){0, 0, drawing->width, drawing->height}, p));
        labelled |= rect_contains(arrow->label_at, p);
        int obstacles = 0;
        VEC_FOREACH (box, &drawing->boxes)
            obstacles += rect_contains(box->at, p);
        VEC_FOREACH (other, &drawing->arrows)
            obstacles += other != arrow && rect_contains(other->label_at, p);
        ck_assert_int_eq(obstacles, 0);
    }
    ck_assert(labelled);
}

START_TEST(every_edge_gets_an_unbroken_arrow_through_its_own_label)
{
    use_locale("C.UTF-8");
    for (uint32_t states = 1; states <= 7; states++) {
        struct typestate *typestate = random_typestate(states, states);
        struct drawing *drawing = draw(typestate);
        ck_assert(arrange_drawing(drawing, 78, 18, &never));
        size_t edges = 0;
        VEC_FOREACH (state, &typestate->states)
            edges += state->edges.len;
        VEC_FOREACH (arrow, &drawing->arrows) {
            check_arrow(drawing, arrow);
            edges -= count_labels(arrow);
        }
        VEC_FOREACH (box, &drawing->boxes)
            VEC_FOREACH (loop, &box->loops)
                edges -= count_labels(loop);
        ck_assert_uint_eq(edges, 0);
        drawing_free(drawing);
        typestate_free(typestate);
    }
}
END_TEST

START_TEST(a_large_typestate_is_refused_and_a_search_can_be_cancelled)
{
    struct typestate *large = random_typestate(1, 200), *small = random_typestate(1, 12);
    ck_assert_ptr_null(draw(large));
    struct drawing *drawing = draw(small);
    ck_assert(!arrange_drawing(drawing, 78, 18, &at_once));
    drawing_free(drawing);
    typestate_free(large);
    typestate_free(small);
}
END_TEST

static void check_line(const struct canvas *canvas, const wchar_t *expected)
{
    for (int x = 0; x < canvas->width; x++)
        ck_assert_uint_eq(canvas->cells[x].code, expected[x] == '_' ? 0 : (uint32_t)expected[x]);
}

START_TEST(half_of_a_wide_character_is_never_left)
{
    use_locale("C.UTF-8");
    struct canvas canvas = {0};
    struct area area = canvas_reset(&canvas, 8, 1);
    ck_assert_int_eq(area_text(area, -1, 0, STYLE_PLAIN, "一二三四五"), 9);
    check_line(&canvas, L" 二_三_四_ ");
    area_text(area, 2, 0, STYLE_PLAIN, "ab");
    check_line(&canvas, L"  ab 四_ ");
    ck_assert_int_eq(area_fit(area, 0, 0, 4, STYLE_PLAIN, "一二三"), 4);
    check_line(&canvas, L"一_ … 四_ ");
    canvas_free(&canvas);
}
END_TEST

START_TEST(text_is_cleaned_and_spelled_in_ascii)
{
    use_locale("C");
    struct canvas canvas = {0};
    area_text(canvas_reset(&canvas, 14, 1), 0, 0, STYLE_PLAIN, "\033c→é│");
    check_line(&canvas, L"\\x1bc->\\u00e9|");
    canvas_free(&canvas);
}
END_TEST

START_TEST(wrapped_text_goes_on_under_its_last_column)
{
    use_locale("C.UTF-8");
    static const char *const expected[] = {
        "  q  leaves", "     at once", "", "一二三四五六", "七",
    };
    StrVec lines = {0};
    wrap_lines("  q  leaves at once\n\n一二三四五六七", 13, &lines);
    ck_assert_uint_eq(lines.len, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        ck_assert_str_eq(lines.at[i], expected[i]);
    strvec_free(&lines);
}
END_TEST

UNIT_MAIN("ui_drawing", every_edge_gets_an_unbroken_arrow_through_its_own_label,
          a_large_typestate_is_refused_and_a_search_can_be_cancelled,
          half_of_a_wide_character_is_never_left, text_is_cleaned_and_spelled_in_ascii,
          wrapped_text_goes_on_under_its_last_column)
