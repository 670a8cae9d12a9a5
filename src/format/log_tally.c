#include "format/log_tally.h"

#include <string.h>

#include "base/text.h"
#include "format/prose.h"

enum {
    MOST_NAMES = 10
};

static void count_name(struct name_tally *tally, const char *name)
{
    tally->total++;
    VEC_FOREACH (entry, &tally->entries) {
        if (strcmp(entry->name, name) == 0) {
            entry->count++;
            return;
        }
    }
    if (tally->entries.len < MOST_NAMES)
        VEC_PUSH(&tally->entries, (struct tally_entry){xstrdup(name), 1});
}

static void add_event(struct log_tally *tally, const struct log_line *line, const char *id)
{
    const struct event *event = &line->event;
    AUTO_FREE char *prefixes = symvec_join(&line->prefixes, " + ");
    if (line->prefixes.len)
        count_name(&tally->prefixes, prefixes);
    if (event->receiver && !id)
        count_name(&tally->receivers, event->receiver);
    tally->calls += event->is_call;
    if (tally->example.len || !(line->prefixes.len || event->is_call || event->receiver || id))
        return;
    prose_addf(&tally->example, "line %zu, `%.200s`, as %.200s%s%.200s%s%.200s", event->line,
               line->text, event->name, event->result ? " with the result " : "",
               event->result ? event->result : "", id ? " of " : "", id ? id : "");
}

void log_tally_add(struct log_tally *tally, const struct log_line *line, const char *id)
{
    tally->headers += line->kind == LOG_HEADER;
    tally->texts += line->kind == LOG_TEXT;
    if (line->kind == LOG_UNKNOWN)
        count_name(&tally->unknown, line->event.name);
    else if (line->kind == LOG_EVENT)
        add_event(tally, line, id);
}

static void add_names(struct strbuf *out, const char *title, const struct name_tally *tally)
{
    size_t left = tally->total;
    VEC_FOREACH (entry, &tally->entries) {
        prose_addf(out, "%s%.200s (%zu)", left == tally->total ? title : ", ", entry->name,
                   entry->count);
        left -= entry->count;
    }
    if (left)
        strbuf_addf(out, ", others (%zu)", left);
    strbuf_add(out, tally->total ? "\n" : "");
}

void log_tally_describe(struct strbuf *out, const struct log_tally *tally)
{
    if (!tally->example.len && !tally->unknown.total && !tally->texts && !tally->headers)
        return;
    strbuf_add(out, "How the lines were read:\n");
    if (tally->example.len)
        strbuf_addf(out, "  %s\n", tally->example.at);
    add_names(out, "  prefixes taken off: ", &tally->prefixes);
    if (tally->calls)
        strbuf_addf(out, "  %zu call%s, of whose arguments only KEY=VALUE counts\n", tally->calls,
                    text_plural(tally->calls));
    add_names(out,
              tally->receivers.entries.len > 1 ? "  as one object, unless you give `--id .`: "
                                               : "  as one object: ",
              &tally->receivers);
    add_names(out, "  skipped, since the typestate does not have them: ", &tally->unknown);
    if (tally->texts)
        strbuf_addf(out, "  skipped: %zu line%s of other text\n", tally->texts,
                    text_plural(tally->texts));
    if (tally->headers)
        strbuf_addf(out, "  skipped: %zu line%s of the logger's own\n", tally->headers,
                    text_plural(tally->headers));
}

void log_tally_free(struct log_tally *tally)
{
    struct name_tally *const lists[] = {&tally->prefixes, &tally->receivers, &tally->unknown};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        VEC_FOREACH (entry, &lists[i]->entries)
            free(entry->name);
        VEC_FREE(&lists[i]->entries);
    }
    strbuf_free(&tally->example);
}
