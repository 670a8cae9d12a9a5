#include "ui/prompt.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "base/file.h"
#include "base/paths.h"
#include "ui/complete.h"
#include "ui/term/charset.h"

enum {
    HISTORY_LINES = 500,
    MOST_MATCHES_SHOWN = 40,
    ESCAPE_DELAY_MS = 25,
    DELETE = 0x7f,
};

/* This is static because readline passes no context to its callbacks. */
static struct {
    bool open;
    struct screen *screen;
    const struct prompt_field *field; /* NULL for a command */
    void (*accept)(struct view *view, const char *line);
    struct view *view;
    int byte; /* the one that readline is about to read, or PRESS_NONE */
    struct strbuf matches, usage;
    StrVec candidates; /* of the completion under way */
    size_t next;
    char *history_file;
} prompt;

/* readline asks for more than it was fed only inside an escape sequence or a character. */
static int give_byte(FILE *stream)
{
    (void)stream;
    int byte = prompt.byte;
    prompt.byte = PRESS_NONE;
    if (byte == PRESS_NONE && terminal_has_byte(ESCAPE_DELAY_MS))
        byte = terminal_byte();
    return byte == PRESS_NONE ? CTRL('g') : byte;
}

static int has_byte(void)
{
    return prompt.byte != PRESS_NONE;
}

static void display_nothing(void)
{
}

static void keep_matches(char **matches, int count, int longest)
{
    (void)longest;
    for (int i = 1; i <= MIN(count, MOST_MATCHES_SHOWN); i++)
        strbuf_join(&prompt.matches, "   ", matches[i]);
    if (count > MOST_MATCHES_SHOWN)
        strbuf_addf(&prompt.matches, "   and %d more", count - MOST_MATCHES_SHOWN);
}

static char *next_match(const char *typed, int index)
{
    if (!index) {
        AUTO_FREE char *before = xstrndup(rl_line_buffer, (size_t)rl_point - strlen(typed));
        prompt.candidates = complete_word(prompt.screen->snapshot, before, typed);
        prompt.next = 0;
    }
    if (prompt.next < prompt.candidates.len)
        return xstrdup(prompt.candidates.at[prompt.next++]);
    strvec_free(&prompt.candidates);
    return NULL;
}

/* Where this finds nothing and allows it, readline completes a file's name. */
static char **complete(const char *typed, int start, int end)
{
    (void)end;
    rl_attempted_completion_over =
        prompt.field ? !prompt.field->takes_path : !start || !complete_takes_path(rl_line_buffer);
    return prompt.field ? NULL : rl_completion_matches(typed, next_match);
}

static void prepare(void)
{
    rl_readline_name = "callstar";
    rl_catch_signals = rl_catch_sigwinch = rl_change_environment = 0;
    rl_prep_term_function = NULL;
    rl_deprep_term_function = NULL;
    rl_outstream = fdopen(open("/dev/null", O_WRONLY | O_CLOEXEC), "w");
    rl_getc_function = give_byte;
    rl_input_available_hook = has_byte;
    rl_redisplay_function = display_nothing;
    rl_completion_display_matches_hook = keep_matches;
    rl_attempted_completion_function = complete;
    rl_completer_word_break_characters = " ";
    /* The user's inputrc is read after this, and may say otherwise. */
    rl_variable_bind("show-all-if-ambiguous", "on");
    rl_variable_bind("bell-style", "none");
    rl_bind_keyseq("\033[1~", rl_beg_of_line);
    rl_bind_keyseq("\033[3~", rl_delete);
    rl_bind_keyseq("\033[4~", rl_end_of_line);
    prompt.history_file = paths_state("history");
    using_history();
    stifle_history(HISTORY_LINES);
    read_history(prompt.history_file);
}

/* A history that cannot be kept is not worth an interruption. */
static void remember(const char *line)
{
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (!*line || (last && strcmp(last->line, line) == 0))
        return;
    add_history(line);
    AUTO_FREE char *folder = paths_parent(prompt.history_file);
    CLEANUP(error_clear) struct error ignored = {0};
    if (file_make_folder(folder, &ignored) && append_history(1, prompt.history_file) != 0)
        write_history(prompt.history_file);
    history_truncate_file(prompt.history_file, HISTORY_LINES);
}

static void take_line(char *line)
{
    prompt_close();
    if (line && !prompt.field) {
        remember(line);
        screen_queue_command(prompt.screen, "%s", line);
    } else if (line) {
        AUTO_FREE char *text = prompt.field->takes_path ? tilde_expand(line) : xstrdup(line);
        prompt.accept(prompt.view, text);
    }
    free(line);
}

static void open_prompt(const struct prompt_field *field, const char *start)
{
    if (!prompt.history_file)
        prepare();
    prompt.open = true;
    prompt.field = field;
    prompt.byte = PRESS_NONE;
    rl_callback_handler_install(field ? field->label : ":", take_line);
    using_history();
    rl_insert_text(start);
}

void prompt_command(struct screen *screen, const char *start)
{
    prompt.screen = screen;
    open_prompt(NULL, start);
}

void prompt_field(const struct prompt_field *field, const char *start,
                  void (*accept)(struct view *view, const char *line), struct view *view)
{
    prompt.accept = accept;
    prompt.view = view;
    open_prompt(field, start ? start : "");
}

bool prompt_is_open(void)
{
    return prompt.open;
}

void prompt_close(void)
{
    if (!prompt.open)
        return;
    prompt.open = false;
    rl_free_line_state();
    rl_callback_sigcleanup();
    rl_callback_handler_remove();
    strbuf_free(&prompt.matches);
    strbuf_free(&prompt.usage);
}

/* Escape on its own leaves the prompt, unless readline has a use for it; so does Backspace on an
 * empty line, where it seems to delete a label of one character. */
static bool closes_prompt(int byte)
{
    if (RL_ISSTATE(RL_STATE_ISEARCH | RL_STATE_NSEARCH | RL_STATE_MULTIKEY))
        return false;
    if (byte == PRESS_ESCAPE)
        return rl_get_keymap() != vi_insertion_keymap && !terminal_has_byte(ESCAPE_DELAY_MS);
    return (byte == DELETE || byte == '\b') && !rl_end && strlen(rl_prompt) == 1;
}

void prompt_feed(int byte)
{
    strbuf_free(&prompt.matches);
    if (closes_prompt(byte)) {
        prompt_close();
        return;
    }
    prompt.byte = byte;
    rl_callback_read_char();
}

const char *prompt_advice(void)
{
    if (prompt.matches.len)
        return prompt.matches.at;
    if (prompt.field)
        return prompt.field->advice;
    AUTO_FREE char *word = xstrndup(rl_line_buffer, strcspn(rl_line_buffer, " "));
    enum verb verb = complete_verb(word);
    strbuf_truncate(&prompt.usage, 0);
    if (verb != VERB_COUNT)
        strbuf_addf(&prompt.usage, "%s: %s", command_of(verb)->usage, command_of(verb)->summary);
    else
        strbuf_add(&prompt.usage, "Tab completes, Up brings back earlier lines, Escape leaves.");
    return prompt.usage.at;
}

int prompt_paint(struct area area)
{
    AUTO_FREE char *before = xstrndup(rl_line_buffer, (size_t)rl_point);
    int start = charset_width(rl_display_prompt), cursor = start + charset_width(before);
    int hidden = MAX(0, cursor - area.width + 2);
    area = area_scrolled(area, hidden, 0);
    area_text(area, 0, 0, STYLE_ACCENT | STYLE_BOLD, rl_display_prompt);
    area_text(area, start, 0, STYLE_PLAIN, rl_line_buffer);
    return cursor - hidden;
}
