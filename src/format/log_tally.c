#include "format/log_tally.h"

#include "base/text.h"
#include "format/prose.h"

enum {
    MOST_NAMES = 10 /* in one list, which then still fits two lines */
};

static uint32_t count_name(struct name_tally *tally, Sym name)
{
    uint32_t count = hash_get(&tally->counts, name) + 1;
    if (count == 1)
        VEC_PUSH(&tally->names, name);
    hash_put(&tally->counts, name, count);
    tally->total++;
    return count;
}

bool log_tally_note_source(void *context, const struct log_line *line)
{
    struct log_tally *tally = context;
    if (line->kind != LOG_EVENT || !line->tag)
        return line->kind != LOG_EVENT; /* It is no logcat, so the pass can stop. */
    hash_put(&tally->sources, hash_pair(line->process, line->tag), 1);
    uint32_t most = hash_get(&tally->tags.counts, tally->main_tag);
    if (count_name(&tally->tags, line->tag) > most)
        tally->main_tag = line->tag;
    return true;
}

bool log_tally_is_stranger(const struct log_tally *tally, const struct log_line *line)
{
    return line->tag && tally->main_tag &&
           !hash_get(&tally->sources, hash_pair(line->process, tally->main_tag));
}

void log_tally_add(struct log_tally *tally, const struct log_line *line, const char *id)
{
    const struct event *event = &line->event;
    if (line->kind == LOG_TEXT)
        tally->texts++;
    else if (line->kind == LOG_UNKNOWN)
        count_name(&tally->unknown, sym_intern(event->name));
    else if (line->kind != LOG_EVENT)
        tally->headers++;
    else if (log_tally_is_stranger(tally, line))
        count_name(&tally->strangers, line->tag);
    else if (event->receiver && !id)
        count_name(&tally->receivers, sym_intern(event->receiver));
    bool plain = line->message == line->text && !event->is_call && !event->receiver && !id;
    if (line->kind == LOG_EVENT && !plain && !tally->example.len)
        prose_addf(&tally->example, "  line %zu, `%.200s`, as %.200s%s%.200s%s%.200s", event->line,
                   line->text, event->name, event->result ? " with the result " : "",
                   event->result ? event->result : "", id ? " of " : "", id ? id : "");
}

static void add_names(struct strbuf *out, const char *title, const struct name_tally *tally)
{
    for (size_t i = 0; i < MIN(tally->names.len, (size_t)MOST_NAMES); i++)
        prose_addf(out, "%s%.200s (%u)", i ? ", " : title, sym_name(tally->names.at[i]),
                   hash_get(&tally->counts, tally->names.at[i]));
    strbuf_add(out, tally->names.len > MOST_NAMES ? ", and others" : "");
    strbuf_add(out, tally->total ? "\n" : "");
}

void log_tally_describe(struct strbuf *out, const struct log_tally *tally)
{
    if (!tally->example.len && !tally->unknown.total && !tally->texts && !tally->headers)
        return;
    strbuf_addf(out, "How the lines were read:\n%s%s", strbuf_text(&tally->example),
                tally->example.len ? "\n" : "");
    add_names(out,
              tally->receivers.names.len > 1 ? "  as one object, unless you give `--id .`: "
                                             : "  as one object: ",
              &tally->receivers);
    if (tally->tags.names.len > 1)
        add_names(out, "  note: events come under several tags, of which --pattern can pick: ",
                  &tally->tags);
    add_names(out, "  skipped, as events of other programs: ", &tally->strangers);
    add_names(out, "  skipped, since the typestate does not have them: ", &tally->unknown);
    if (tally->texts)
        strbuf_addf(out, "  skipped: %zu line%s of other text\n", tally->texts,
                    text_plural(tally->texts));
    if (tally->headers)
        strbuf_addf(out, "  skipped: %zu line%s of the logger's own, or outside --pattern\n",
                    tally->headers, text_plural(tally->headers));
}

void log_tally_free(struct log_tally *tally)
{
    struct name_tally *const lists[] = {&tally->receivers, &tally->unknown, &tally->tags,
                                        &tally->strangers};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        VEC_FREE(&lists[i]->names);
        hash_free(&lists[i]->counts);
    }
    hash_free(&tally->sources);
    strbuf_free(&tally->example);
}
