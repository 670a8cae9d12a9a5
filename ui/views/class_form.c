#include "ui/views/class_form.h"

#include <string.h>

#include "scaffold/scaffold.h"
#include "ui/prompt.h"
#include "ui/views/trial.h"

enum form_line {
    FORM_CLASS,
    FORM_KIND,
    FORM_NEEDS,
    FORM_PROJECT,
    FORM_FROM,
    FORM_NAME,
    FORM_TRY, /* the line after the fields */
};

enum {
    OPTION_COLUMN = 13,
    VALUE_COLUMN = 24,
};

/* The scaffold's messages name the options, so the form shows them too. */
static const struct {
    const char *label, *option;
    struct prompt_field prompt;
} fields[FORM_TRY] = {
    [FORM_CLASS] = {"Class",
                    "--class",
                    {"Class: ",
                     "The class with its package or module, such as java.util.Timer, "
                     "concurrent.futures.Future or stream.Writable.",
                     false}},
    [FORM_KIND] = {"Language",
                   "--kind",
                   {NULL, "Enter goes through java, android, python and node.", false}},
    [FORM_NEEDS] = {"Library",
                    "--needs",
                    {"Library: ",
                     "For Java and Android: the library that has the class, as "
                     "GROUP:ARTIFACT:VERSION or as the path of a jar.",
                     true}},
    [FORM_PROJECT] = {"Project",
                      "--project",
                      {"Project: ",
                       "For Java and Android: the folder of the Maven or Gradle project that has "
                       "the class.",
                       true}},
    [FORM_FROM] = {"Object",
                   "--from",
                   {"Object: ", "An expression that gives an object, where no constructor does.",
                    false}},
    [FORM_NAME] = {"Purpose",
                   "",
                   {"Purpose: ", "The folder to write the purpose and its harness in.", true}},
};

/* The first leaves the language to the scaffold. */
static const char *const kinds[] = {NULL, "java", "android", "python", "node"};

struct class_form {
    char *entries[FORM_TRY]; /* NULL where nothing was typed */
    size_t kind;             /* an index into `kinds` */
    StrVec needs;            /* of the last request */
    struct error failure;    /* of the last request */
    struct scroll scroll;
};

/* The entry, or else its default, or else NULL. */
static const char *value_of(const struct class_form *form, enum form_line field)
{
    const char *class = form->entries[FORM_CLASS];
    if (field == FORM_KIND) {
        CLEANUP(error_clear) struct error unknown = {0};
        struct scaffold_request request = {
            .name = class, .kind = kinds[form->kind], .class_name = class};
        return request.kind ? request.kind : request_check(&request, &unknown);
    }
    if (field == FORM_NAME && !form->entries[field] && class) {
        const char *simple = class + strlen(class);
        while (simple > class && !strchr(".$/:", simple[-1]))
            simple--;
        return *simple ? simple : class;
    }
    return form->entries[field];
}

static void paint_line(const struct class_form *form, struct area area, enum form_line line)
{
    bool selected = (int)line == form->scroll.cursor;
    area_text(area, 1, 0, STYLE_ACCENT | STYLE_BOLD, selected ? "▸" : "");
    area_text(area, 3, 0, selected ? STYLE_ACCENT | STYLE_BOLD | STYLE_REVERSE : STYLE_BOLD,
              line == FORM_TRY ? "Try the class" : fields[line].label);
    if (line == FORM_TRY)
        return;
    area_text(area, OPTION_COLUMN, 0, STYLE_FAINT, fields[line].option);
    const char *value = value_of(form, line);
    int x = area_fit(area, VALUE_COLUMN, 0, area.width - VALUE_COLUMN - 1, STYLE_PLAIN,
                     value ? value : "");
    if (value && line == FORM_KIND && !form->kind)
        area_text(area, x, 0, STYLE_FAINT, " (a guess)");
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct class_form *form = self->state;
    (void)screen;
    int y = 0, end = scroll_follow(&form->scroll, FORM_TRY + 1, area.height, &self->note);
    for (int i = form->scroll.top; i < end; i++)
        paint_line(form, area_part(area, 0, y++, area.width, 1), (enum form_line)i);
    area_repeat(area, 1, y++, area.width - 2, STYLE_FAINT, "╌");
    area.width--;
    if (form->failure.message)
        wrap_paint(area, 1, y, STYLE_BAD, form->failure.message);
    else if (!prompt_is_open())
        wrap_paint(area, 1, y, STYLE_PLAIN,
                   form->scroll.cursor == FORM_TRY
                       ? "A short trial finds the methods that matter. You choose among them "
                         "before anything is written."
                       : fields[form->scroll.cursor].prompt.advice);
}

static void take_entry(struct view *self, const char *line)
{
    struct class_form *form = self->state;
    char **entry = &form->entries[form->scroll.cursor];
    line += strspn(line, " ");
    size_t len = strlen(line);
    while (len && line[len - 1] == ' ')
        len--;
    free(*entry);
    *entry = len ? xstrndup(line, len) : NULL;
    if (*entry)
        form->scroll.cursor = FORM_TRY;
}

static void edit_field(struct view *self, enum form_line field)
{
    struct class_form *form = self->state;
    form->scroll.cursor = (int)field;
    prompt_field(&fields[field].prompt, form->entries[field], take_entry, self);
}

/* The request points into the form. */
static struct scaffold_request make_request(struct class_form *form)
{
    strvec_free(&form->needs);
    if (form->entries[FORM_NEEDS])
        strvec_push(&form->needs, form->entries[FORM_NEEDS]);
    return (struct scaffold_request){.name = value_of(form, FORM_NAME),
                                     .kind = kinds[form->kind],
                                     .class_name = form->entries[FORM_CLASS],
                                     .from = form->entries[FORM_FROM],
                                     .project = form->entries[FORM_PROJECT],
                                     .needs = form->needs};
}

static void answer_warning(struct screen *screen, void *context, int key, const char *argument)
{
    struct class_form *form = context;
    (void)argument;
    struct scaffold_request request = make_request(form);
    if (key == 'y')
        trial_show(screen, &request, &form->failure);
}

static void warn(struct class_form *form, struct screen *screen)
{
    struct scaffold_request request = make_request(form);
    error_clear(&form->failure);
    if (request_check(&request, &form->failure))
        screen_ask(screen, xstrdup(SCAFFOLD_WARNING " Go on?"), "y run it\tn not now",
                   answer_warning, form, NULL);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct class_form *form = self->state;
    if (key != PRESS_ENTER)
        return scroll_move(&form->scroll, key, FORM_TRY + 1);
    if (form->scroll.cursor == FORM_KIND)
        form->kind = (form->kind + 1) % COUNT_OF(kinds);
    else if (form->scroll.cursor != FORM_TRY)
        edit_field(self, (enum form_line)form->scroll.cursor);
    else if (!form->entries[FORM_CLASS])
        edit_field(self, FORM_CLASS);
    else
        warn(form, screen);
    return true;
}

static void free_form(struct view *self)
{
    struct class_form *form = self->state;
    for (size_t i = 0; i < COUNT_OF(form->entries); i++)
        free(form->entries[i]);
    strvec_free(&form->needs);
    error_clear(&form->failure);
}

const struct view_ops view_class_form = {
    .kind = VIEW_OVERLAY,
    .state_size = sizeof(struct class_form),
    .title = "A class of your own",
    .guidance = "A class needs only its name, and its language unless that is Java or Android. "
                "callstar writes the harness.",
    .paint = paint,
    .key = press,
    .hints = "▲▼ choose\tenter change the entry, or try the class\t? help",
    .free = free_form,
    .help = "A class of your own, the first entry in the list of purposes\n"
            "  enter       change an entry of the form; on its last line, try the class\n"
            "  esc         cancel the trial; so does Ctrl-C\n"
            "  space       after the trial, tick a method to make it a callin\n"
            "  enter       write the purpose with the ticked methods, and learn it\n",
};

void class_form_show(struct screen *screen)
{
    struct view *self = screen_open_overlay(screen, &view_class_form);
    const struct class_form *form = self->state;
    if (!form->entries[FORM_CLASS])
        edit_field(self, FORM_CLASS);
}
