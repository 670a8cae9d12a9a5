#include "ui/views/candidates.h"

#include <string.h>

#include "base/caps.h"
#include "base/paths.h"
#include "base/textfile.h"
#include "ui/term/charset.h"
#include "ui/views/pager.h"

enum {
    NAME_COLUMN = 7,
    CALL_HEIGHT = 3, /* a rule, and the selected method's call */
};

struct candidate_list {
    struct scaffold *scaffold;
    const struct scaffold_request *request;
    const Verdicts *verdicts;
    int names_width;
    struct scroll scroll;
};

static int paint_candidate(const void *context, int index, struct area area)
{
    const struct candidate_list *list = context;
    const struct method_verdict *verdict = &list->verdicts->at[index];
    bool selected = index == list->scroll.cursor;
    Style style = verdict->usable ? STYLE_PLAIN : STYLE_FAINT;
    area_text(area, 1, 0, STYLE_ACCENT | STYLE_BOLD, selected ? "▸" : "");
    if (verdict->usable)
        area_text(area, 3, 0, verdict->chosen ? STYLE_GOOD : style,
                  verdict->chosen ? "[x]" : "[ ]");
    area_fit(area, NAME_COLUMN, 0, list->names_width,
             selected ? STYLE_ACCENT | STYLE_BOLD | STYLE_REVERSE : style | STYLE_BOLD,
             sym_name(verdict->method));
    area.width--;
    return MAX(1, wrap_paint(area, NAME_COLUMN + list->names_width + 2, 0, style,
                             sym_name(verdict->reason)));
}

static size_t count_ticks(const struct candidate_list *list)
{
    size_t count = 0;
    VEC_FOREACH (verdict, list->verdicts)
        count += verdict->chosen;
    return count;
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct candidate_list *list = self->state;
    (void)screen;
    list->names_width = 0;
    VEC_FOREACH (verdict, list->verdicts) {
        int width = charset_width(sym_name(verdict->method));
        list->names_width = MAX(list->names_width, MIN(width, area.width / 3));
    }
    strbuf_addf(&self->title, " %s", list->request->class_name);
    strbuf_addf(&self->note, "%zu of %zu ticked", count_ticks(list), list->verdicts->len);
    int height = MAX(1, area.height - CALL_HEIGHT);
    scroll_paint(&list->scroll, (int)list->verdicts->len, area_part(area, 0, 0, area.width, height),
                 paint_candidate, list, &self->note);
    area_repeat(area, 1, height, area.width - 2, STYLE_FAINT, "╌");
    if (list->verdicts->len && list->verdicts->at[list->scroll.cursor].candidate)
        wrap_paint(area, 1, height + 1, STYLE_PLAIN,
                   list->verdicts->at[list->scroll.cursor].candidate->call);
}

static void toggle(struct screen *screen, struct method_verdict *verdict)
{
    if (verdict->usable)
        verdict->chosen = !verdict->chosen;
    else
        screen_tell_error(screen, "%s cannot be a callin: it %s.", sym_name(verdict->method),
                          sym_name(verdict->reason));
}

static void show_written(struct screen *screen, const char *folder, const char *news)
{
    CLEANUP(error_clear) struct error error = {0};
    AUTO_FREE char *path = paths_join(folder, "purpose.conf");
    AUTO_FREE char *lines = textfile_read(path, CAP_PURPOSE_BYTES, &error);
    AUTO_FREE char *text = xasprintf("%sEnter goes to the session. There, e opens the harness, "
                                     "whose arguments are samples: look them over.\n\n%s",
                                     news, lines ? lines : error.message);
    pager_show(screen, "The new purpose", text, PAGER_PLAIN);
}

static void write_and_start(const struct candidate_list *list, struct screen *screen)
{
    CLEANUP(strbuf_free) struct strbuf news = {0};
    CLEANUP(error_clear) struct error error = {0};
    /* A bare name could be taken for a bundled purpose. */
    const char *name = list->request->name;
    AUTO_FREE char *folder = xasprintf("%s%s", strchr(name, '/') ? "" : "./", name);
    if (!scaffold_write(list->scaffold, &news, NULL, &error)) {
        pager_report(screen, "Nothing was written", error.message, true);
        return;
    }
    screen->overlays.len = 0;
    if (screen_start_session(screen, folder, &error))
        show_written(screen, folder, strbuf_text(&news));
    else
        pager_show(screen, "The purpose was written, but does not open", error.message,
                   PAGER_PLAIN);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct candidate_list *list = self->state;
    if (key == ' ' && list->verdicts->len)
        toggle(screen, &list->verdicts->at[list->scroll.cursor]);
    else if (key == PRESS_ENTER && !count_ticks(list))
        screen_tell_error(screen, "No method is ticked. Tick one with Space, or go back with q "
                                  "and say how to get a better object.");
    else if (key == PRESS_ENTER)
        write_and_start(list, screen);
    else
        return scroll_move(&list->scroll, key, (int)list->verdicts->len);
    return true;
}

const struct view_ops view_candidates = {
    .kind = VIEW_OVERLAY,
    .state_size = sizeof(struct candidate_list),
    .title = "Callins of",
    .guidance = "The ticked methods become the callins. Each one more makes the learning longer. "
                "A method without a box cannot be one.",
    .paint = paint,
    .key = press,
    .hints = "▲▼ choose\tspace tick\tenter write the purpose and learn it",
};

void candidates_show(struct screen *screen, struct scaffold *scaffold,
                     const struct scaffold_request *request)
{
    struct candidate_list *list = screen_open_overlay(screen, &view_candidates)->state;
    *list = (struct candidate_list){
        .scaffold = scaffold, .request = request, .verdicts = scaffold_verdicts(scaffold)};
}
