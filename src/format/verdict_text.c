#include "format/verdict_text.h"

#include <ctype.h>

#include "base/text.h"
#include "format/log_read.h"
#include "format/log_tally.h"
#include "format/prose.h"
#include "model/state_names.h"
#include "model/verify.h"

enum {
    MOST_NOTES = 5
};

struct check {
    const struct typestate *typestate; /* without the states that the verifier adds */
    struct log_options options;
    const char *file;
    struct strbuf *out;
    struct error *error;
    struct verifier verifier;
    struct log_tally tally;
    bool differs; /* an event does not fit */
    size_t events, waits, ignored, notes, doubts;
    size_t with_id, without_id; /* the last such event's line, or 0 */
    size_t last_event;          /* its line */
    bool dropped;               /* the logger left out lines, so checking has stopped */
};

static void add_list(struct strbuf *out, const char *title, SymVec *names, const char *conjunction)
{
    strbuf_addf(out, "  %s: %s", title, names->len ? "" : "none");
    prose_list(out, names, conjunction);
    strbuf_addc(out, '\n');
    VEC_FREE(names);
}

static void add_situation(const struct check *check)
{
    const struct typestate *typestate = check->verifier.typestate;
    struct typestate *named = state_names_give(check->typestate);
    SymVec states = {0}, callins = {0}, callbacks = {0};
    VEC_FOREACH (state, &check->verifier.objects.at[check->verifier.current].states) {
        VEC_PUSH(&states,
                 typestate_state_name(*state < named->states.len ? named : typestate, *state));
        VEC_FOREACH (edge, &typestate->states.at[*state].edges) {
            if (edge->kind == EDGE_CALLBACK)
                symvec_add(&callbacks, edge->symbol);
            else if (edge->kind == EDGE_CALLIN && edge->result)
                symvec_add(&callins, sym_format("%s (gives %s)", sym_name(edge->symbol),
                                                sym_name(edge->result)));
            else if (edge->kind == EDGE_CALLIN)
                symvec_add(&callins, edge->symbol);
        }
    }
    typestate_free(named);
    add_list(check->out, "state", &states, "or");
    add_list(check->out, "callins allowed there", &callins, NULL);
    if (!typestate->synchronous)
        add_list(check->out, "callbacks that may come", &callbacks, NULL);
}

static bool refuse_unknown(const struct check *check, const struct event *event, bool can_skip)
{
    const struct vocabulary *vocabulary = &check->verifier.vocabulary;
    struct nearest nearest = {.typo = event->name};
    VEC_FOREACH (callin, &vocabulary->callins)
        text_nearest_offer(&nearest, sym_name(*callin));
    VEC_FOREACH (callback, &vocabulary->callbacks)
        text_nearest_offer(&nearest, sym_name(*callback));
    static const char *const kinds[] = {[EVENT_EITHER] = "callin or callback",
                                        [EVENT_CALLIN] = "callin",
                                        [EVENT_CALLBACK] = "callback"};
    bool callin = nearest.best && symvec_find(&vocabulary->callins, sym_intern(nearest.best)) >= 0;
    AUTO_FREE char *cure = nearest.best ? xasprintf("did you mean the %s %s?",
                                                    callin ? "callin" : "callback", nearest.best)
                                        : xstrdup("`callstar show` lists its names");
    return error_set(check->error, STATUS_USAGE, "%s:%zu: the typestate has no %s `%.200s`; %s%s",
                     check->file, event->line, kinds[event->kind], event->name, cure,
                     can_skip ? "\n--skip-unknown counts and skips such lines." : "");
}

static void add_line(const struct check *check, const struct event *event, const char *id,
                     const char *title, const char *text)
{
    prose_addf(check->out, "%s:%zu: %s: %s%s%s %s", check->file, event->line, title, event->name,
               id ? " of " : "", id ? id : "", text);
    strbuf_addc(check->out, '\n');
}

static bool judge(struct check *check, const struct event *event, const char *id)
{
    static const struct {
        const char *title, *text;
    } faults[] = {
        [VERDICT_MISUSE] = {"misuse", "is not allowed here"},
        [VERDICT_CRASH] = {"misuse", "is not allowed here, and crashes"},
        [VERDICT_BLOCKS] = {"misuse", "is not allowed here, and never returns"},
        [VERDICT_REPORTED] = {"misuse", "is how the class says that an earlier callin was wrong"},
        [VERDICT_OUTSIDE] = {"outside the purpose",
                             "was never tried here, so the rest of the log cannot be judged"},
        [VERDICT_RULED_OUT] = {"outside the purpose",
                               "is ruled out after these events, so the rest of the log cannot be "
                               "judged; it did fail where other events led to this state"},
        [VERDICT_IF_TRIED] =
            {"perhaps outside the purpose",
             "failed in this state where it was tried, though the purpose may have kept it from "
             "being tried after these very events; the rest of the log cannot be judged"},
        [VERDICT_CALLBACK] = {"unexpected callback", "does not come here in the typestate"},
        [VERDICT_RESULT] = {"unexpected result", "gives another one here in the typestate"},
    };
    enum verdict verdict = verify_event(&check->verifier, event);
    check->ignored += verdict == VERDICT_IGNORED;
    if (verdict == VERDICT_IF_LATE && check->notes++ < MOST_NOTES)
        add_line(check, event, id, "note",
                 "fits only if a whole timeout passed before it, which the log does not show");
    if (verdict == VERDICT_UNKNOWN)
        return refuse_unknown(check, event, false);
    check->differs = faults[verdict].title;
    if (check->differs) {
        add_line(check, event, id, faults[verdict].title, faults[verdict].text);
        add_situation(check);
    }
    return !check->differs;
}

/* An event with no id could be any object's, so ids are on all events or on none. */
static bool take_event(struct check *check, const struct log_line *line, const char *id)
{
    const struct event *event = &line->event;
    check->last_event = event->line;
    check->events++;
    check->waits += event->kind == EVENT_WAIT;
    if (event->kind == EVENT_WAIT && !id) {
        verify_wait_all(&check->verifier);
        return true;
    }
    *(id ? &check->with_id : &check->without_id) = event->line;
    if (check->without_id && (check->with_id || check->options.id)) {
        AUTO_FREE char *why = check->options.id
                                  ? xasprintf("`--id %s` asks for one", check->options.id)
                                  : xasprintf("line %zu has one", check->with_id);
        return error_set(
            check->error, STATUS_USAGE,
            "%s:%zu: this event has no object's id, though %s; log the id with every event",
            check->file, check->without_id, why);
    }
    if (id || line->process)
        verify_select(&check->verifier, line->process, id ? sym_intern(id) : SYM_NONE);
    return judge(check, event, id);
}

/* The first word of the text that the typestate has, or NULL. The caller frees it. */
static char *find_mention(const struct vocabulary *vocabulary, const char *text)
{
    for (size_t len; *text; text += MAX(len, 1U)) {
        for (len = 0; isalnum((unsigned char)text[len]) || text[len] == '_';)
            len++;
        char *word = xstrndup(text, len);
        if (len && vocabulary_knows(vocabulary, word))
            return word;
        free(word);
    }
    return NULL;
}

static void skip(struct check *check, const struct log_line *line)
{
    AUTO_FREE char *name = find_mention(&check->verifier.vocabulary, line->message);
    if (!name || check->doubts++ >= MOST_NOTES)
        return;
    prose_addf(check->out, "%s:%zu: note: skipped, although it mentions %s: `%.200s`", check->file,
               line->event.line, name, line->message);
    strbuf_addc(check->out, '\n');
}

static bool refuse(const struct check *check, const struct log_line *line)
{
    if (line->fault.message)
        return error_set(check->error, STATUS_USAGE, "%s:%zu: %s", check->file, line->event.line,
                         line->fault.message);
    if (line->kind == LOG_UNKNOWN)
        return refuse_unknown(check, &line->event, true);
    return error_set(
        check->error, STATUS_USAGE,
        "%s:%zu: `%.200s` is no callin or callback of the typestate; "
        "callstar-typestate(5) has the forms\n--skip-unknown counts and skips such lines.",
        check->file, line->event.line, line->message);
}

static bool take(void *context, const struct log_line *line)
{
    struct check *check = context;
    bool own = !log_tally_is_stranger(&check->tally, line);
    bool repeats_event = line->kind == LOG_REPEATED && check->last_event + 1 == line->event.line;
    if (own && (line->kind == LOG_DROPPED || repeats_event)) {
        prose_addf(check->out, "%s:%zu: %s dropped lines here, so the rest of the log is unknown",
                   check->file, line->event.line, line->tag ? "logcat" : "the logger");
        strbuf_addc(check->out, '\n');
        check->dropped = true;
        return false;
    }
    bool foreign = line->kind == LOG_UNKNOWN || line->kind == LOG_TEXT;
    if (foreign && !check->options.skip_unknown)
        return refuse(check, line);
    AUTO_FREE char *id = line->kind == LOG_EVENT ? log_read_id(line, check->options.id) : NULL;
    log_tally_add(&check->tally, line, id);
    if (foreign)
        skip(check, line);
    return line->kind != LOG_EVENT || !own || take_event(check, line, id);
}

static void conclude(struct check *check)
{
    size_t skipped = check->tally.unknown.total + check->tally.texts + check->tally.strangers.total;
    size_t objects = check->verifier.objects.len - 1;
    if (check->events == check->waits && (skipped || check->tally.headers || check->dropped)) {
        error_put(check->error, STATUS_USAGE,
                  "%s: no line is a callin or callback of the typestate, so nothing was checked; "
                  "callstar-typestate(5) has the forms",
                  check->file);
        return;
    }
    prose_addf(check->out, "%s: %zu event%s", check->file, check->events,
               text_plural(check->events));
    if (check->with_id || objects > 1)
        strbuf_addf(check->out, " of %zu object%s", objects, text_plural(objects));
    if (check->dropped)
        strbuf_add(check->out, " before that, and all fit the typestate");
    else if (skipped)
        strbuf_addf(check->out, ", and all fit the typestate; %zu line%s skipped", skipped,
                    skipped == 1 ? " was" : "s were");
    else
        strbuf_add(check->out, check->events ? ", and all of the log fits the typestate"
                                             : ", and so nothing to check");
    if (check->ignored)
        strbuf_addf(check->out, " (the purpose ignores %zu)", check->ignored);
    strbuf_add(check->out, ".\n");
}

static bool compile(regex_t *pattern, const char *text, struct error *error)
{
    char reason[128] = "it has no group; put parentheses round the event";
    int code = regcomp(pattern, text, REG_EXTENDED);
    if (!code && pattern->re_nsub)
        return true;
    if (code)
        regerror(code, pattern, reason, sizeof reason);
    else
        regfree(pattern);
    return error_set(error, STATUS_USAGE, "--pattern `%s`: %s", text, reason);
}

enum status verdict_text_check(struct strbuf *out, const struct typestate *typestate,
                               struct log_options options, const char *name, const char *bytes,
                               size_t len, struct error *error)
{
    regex_t pattern;
    if (options.pattern && !compile(&pattern, options.pattern, error))
        return STATUS_USAGE;
    struct check check = {typestate, options, name,
                          out,       error,   .verifier = verify_begin(typestate)};
    prose_origin_line(out, typestate, NULL);
    struct log log = {name, bytes, len, &check.verifier.vocabulary,
                      options.pattern ? &pattern : NULL};
    if (log_read(&log, log_tally_note_source, &check.tally, error) &&
        log_read(&log, take, &check, error) && !check.differs && !error->status)
        conclude(&check);
    log_tally_describe(out, &check.tally);
    if (check.doubts > MOST_NOTES)
        strbuf_addf(out, "  %zu of the skipped lines mention a name of the typestate\n",
                    check.doubts);
    log_tally_free(&check.tally);
    verify_end(&check.verifier);
    if (options.pattern)
        regfree(&pattern);
    return check.differs ? STATUS_DIFFERENT : error->status;
}
