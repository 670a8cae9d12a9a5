#include "cli/console.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/duration.h"
#include "base/text.h"
#include "format/prose.h"

enum {
    LOG_EVERY_SECONDS = 15,
    DEFAULT_COLUMNS = 80,
};

static struct {
    bool on_screen;
    unsigned logged_phases;
    Sym logged_text;
    double logged_at;
} progress_line;

static int output_error;

void console_end_progress(void)
{
    if (progress_line.on_screen)
        fputs("\r\033[K", stderr);
    progress_line.on_screen = false;
}

int console_output_error(void)
{
    if ((fflush(stdout) != 0 || ferror(stdout)) && !output_error)
        output_error = errno ? errno : EIO;
    return output_error;
}

void console_print(struct strbuf *text)
{
    console_end_progress();
    fputs(strbuf_text(text), stdout);
    console_output_error();
    strbuf_free(text);
}

void console_say(const char *format, ...)
{
    AUTO_FREE char *text = XASPRINTF_ARGS(format), *clean = text_clean_lines(text);
    console_end_progress();
    fprintf(stderr, "%s%s", clean, text_ends_with(clean, "\n") ? "" : "\n");
}

void console_complain(struct error *error)
{
    if (error->message)
        console_say("callstar: %s", error->message);
    error_clear(error);
}

/* The session's own sentence is for the screen. Here it would push the counts off the line. */
static void describe(struct strbuf *line, const char *text, const struct progress *progress)
{
    static const char *const phases[PHASE_LEARNED + 1] = {
        [PHASE_REPLAYING] = "replaying stored runs",
        [PHASE_FILLING] = "filling the table",
        [PHASE_CHECKING] = "checking the bound",
        [PHASE_PROBING] = "probing with long runs",
        [PHASE_TESTING] = "testing further",
        [PHASE_REFINING] = "analysing a counterexample",
        [PHASE_DIAGNOSING] = "looking for the cause",
    };
    if (!progress || !phases[progress->phase]) {
        prose_addf(line, "%s", text);
        return;
    }
    strbuf_add(line, phases[progress->phase]);
    if (progress->total)
        strbuf_addf(line, " %llu/%llu", (unsigned long long)progress->done,
                    (unsigned long long)progress->total);
    strbuf_addf(line, " (%llu state%s, %llu run%s", (unsigned long long)progress->states,
                text_plural(progress->states), (unsigned long long)progress->runs,
                text_plural(progress->runs));
    if (progress->seconds_left >= 2)
        strbuf_addf(line, ", about %s left", duration_roughly(progress->seconds_left).text);
    strbuf_addc(line, ')');
}

/* A line that wrapped could not be overwritten. */
static void show(struct strbuf *line)
{
    size_t columns = prose_terminal_width(STDERR_FILENO);
    columns = columns == SIZE_MAX ? DEFAULT_COLUMNS : columns;
    while (line->len && prose_width(line->at) >= columns) {
        size_t len = MIN(line->len - 1, 4 * columns);
        while (len && (line->at[len] & 0xc0) == 0x80)
            len--;
        strbuf_truncate(line, len);
    }
    fprintf(stderr, "\r%s\033[K", strbuf_text(line));
    progress_line.on_screen = true;
}

/* Each phase gets a line once, and so does each step of getting ready. */
static bool is_worth_logging(const char *text, const struct progress *progress)
{
    enum phase phase = progress ? progress->phase : PHASE_CONNECTING;
    double since = duration_now() - progress_line.logged_at;
    Sym step = phase == PHASE_CONNECTING ? sym_intern(text) : SYM_NONE;
    bool changed = !(progress_line.logged_phases >> phase & 1) ||
                   (step && step != progress_line.logged_text && since >= 1);
    if (!changed && since < LOG_EVERY_SECONDS)
        return false;
    progress_line.logged_phases |= 1U << phase;
    progress_line.logged_text = step;
    progress_line.logged_at += since;
    return true;
}

void console_listen(void *context, enum session_event event, const char *text,
                    const struct progress *progress)
{
    (void)context;
    if (event == SESSION_NOTICE) {
        console_say("%s", text);
        return;
    }
    if (progress && progress->phase != PHASE_CONNECTING &&
        (phase_is_idle(progress->phase) || (!progress->runs && !progress->total)))
        return;
    const char *terminal = getenv("TERM");
    CLEANUP(strbuf_free) struct strbuf line = {0};
    describe(&line, text, progress);
    if (isatty(STDERR_FILENO) && terminal && strcmp(terminal, "dumb") != 0)
        show(&line);
    else if (is_worth_logging(text, progress))
        console_say("%s", strbuf_text(&line));
}
