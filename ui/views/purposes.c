/* The known purposes, to choose one from. A class of the user's own comes first, and then
 * the tutorials. */
#include <string.h>

#include "purpose/catalogue.h"
#include "ui/screen.h"
#include "ui/term/charset.h"
#include "ui/views/class_form.h"
#include "ui/views/pager.h"

enum {
    DESCRIPTION_HEIGHT = 3
};

static const char first_tutorial[] = "DatabaseTutorial";

static const struct catalogue_entry own_class = {
    .name = "A class of your own",
    .group = "new",
    .description = "Name a class in Java, Android, Python or Node. callstar tries its methods, and "
                   "writes a purpose with those that you tick.",
};

struct purpose_list {
    Catalogue catalogue;
    VEC(const struct catalogue_entry *) lines; /* NULL before each group, for its heading */
    struct scroll scroll;
};

static bool is_tutorial(const struct catalogue_entry *entry)
{
    return strcmp(entry->group, "tutorial") == 0;
}

static void add_lines(struct purpose_list *list, bool tutorials)
{
    VEC_FOREACH (entry, &list->catalogue) {
        if (is_tutorial(entry) != tutorials)
            continue;
        if (strcmp(VEC_LAST(&list->lines)->group, entry->group) != 0)
            VEC_PUSH(&list->lines, NULL);
        if (tutorials && strcmp(entry->name, first_tutorial) == 0)
            list->scroll.cursor = (int)list->lines.len;
        VEC_PUSH(&list->lines, entry);
    }
}

static void load(struct purpose_list *list)
{
    if (list->lines.len)
        return;
    list->catalogue = catalogue_list();
    list->scroll.cursor = 1;
    VEC_PUSH(&list->lines, NULL);
    VEC_PUSH(&list->lines, &own_class);
    add_lines(list, true);
    add_lines(list, false);
}

static void paint_line(struct purpose_list *list, struct area line, int index, int names_width)
{
    const struct catalogue_entry *entry = list->lines.at[index];
    if (!entry) {
        entry = list->lines.at[index + 1];
        int x = area_text(line, 1, 0, STYLE_STATE | STYLE_BOLD, entry->group);
        area_text(line, x, 0, STYLE_FAINT, is_tutorial(entry) ? "  start here" : "");
        return;
    }
    bool selected = index == list->scroll.cursor;
    area_text(line, 1, 0, STYLE_ACCENT | STYLE_BOLD, selected ? "▸" : "");
    area_fit(line, 3, 0, names_width,
             selected ? STYLE_ACCENT | STYLE_BOLD | STYLE_REVERSE : STYLE_BOLD, entry->name);
    int x = names_width + 5;
    area_fit(line, x, 0, line.width - x - 1, STYLE_PLAIN, entry->description);
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct purpose_list *list = self->state;
    (void)screen;
    load(list);
    int count = (int)list->lines.len, names_width = 0;
    VEC_FOREACH (entry, &list->lines) {
        int width = *entry ? charset_width((*entry)->name) : 0;
        names_width = MAX(names_width, MIN(width, area.width / 3));
    }
    int height = MAX(1, area.height - DESCRIPTION_HEIGHT);
    list->scroll.top = list->scroll.cursor == 1 ? 0 : list->scroll.top;
    int end = scroll_follow(&list->scroll, count, height, &self->note);
    for (int i = list->scroll.top; i < end; i++)
        paint_line(list, area_part(area, 0, i - list->scroll.top, area.width, 1), i, names_width);
    area_repeat(area, 1, height, area.width - 2, STYLE_FAINT, "╌");
    wrap_paint(area, 1, height + 1, STYLE_PLAIN, list->lines.at[list->scroll.cursor]->description);
}

static void open_purpose(struct screen *screen, const struct catalogue_entry *entry, bool stepping)
{
    CLEANUP(error_clear) struct error error = {0};
    screen->options.paused |= stepping;
    if (entry == &own_class)
        class_form_show(screen);
    else if (!screen_start_session(screen, entry->folder, &error))
        pager_report(screen, entry->name, error.message, true);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct purpose_list *list = self->state;
    load(list);
    if (key == PRESS_ENTER || key == 'n') {
        open_purpose(screen, list->lines.at[list->scroll.cursor], key == 'n');
        return true;
    }
    if (!scroll_move(&list->scroll, key, (int)list->lines.len))
        return false;
    if (!list->lines.at[list->scroll.cursor])
        list->scroll.cursor += key == PRESS_UP && list->scroll.cursor ? -1 : 1;
    return true;
}

static void free_list(struct view *self)
{
    struct purpose_list *list = self->state;
    catalogue_free(&list->catalogue);
    VEC_FREE(&list->lines);
}

const struct view_ops view_purposes = {
    .kind = VIEW_START,
    .state_size = sizeof(struct purpose_list),
    .title = "Purposes",
    .paint = paint,
    .key = press,
    .hints = "▲▼ choose\tenter learn it\tn step by step",
    .free = free_list,
};
