#include "format/verdict_text.h"

#include "base/text.h"
#include "format/log_read.h"
#include "format/prose.h"
#include "model/state_names.h"
#include "model/verify.h"

enum {
    MOST_NOTES = 5
};

struct check {
    struct verifier verifier;
    const char *file;
    struct strbuf *out;
    struct error *error;
    enum status status;
    size_t events, ignored, notes;
    const struct typestate
        *typestate; /* without the states inside callins, which the verifier adds */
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
    VEC_FOREACH (state, &check->verifier.states) {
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

static void refuse_unknown(struct check *check, const struct event *event)
{
    const struct vocabulary *vocabulary = &check->verifier.vocabulary;
    struct nearest nearest = {.typo = event->name};
    VEC_FOREACH (callin, &vocabulary->callins)
        text_nearest_offer(&nearest, sym_name(*callin));
    VEC_FOREACH (callback, &vocabulary->callbacks)
        text_nearest_offer(&nearest, sym_name(*callback));
    const char *kind = event->kind == EVENT_CALLIN     ? "callin"
                       : event->kind == EVENT_CALLBACK ? "callback"
                                                       : "callin or callback";
    bool callin = nearest.best && symvec_find(&vocabulary->callins, sym_intern(nearest.best)) >= 0;
    char *cure = nearest.best ? xasprintf("did you mean the %s %s?", callin ? "callin" : "callback",
                                          nearest.best)
                              : xstrdup("`callstar show` lists its names");
    error_put(check->error, STATUS_USAGE, "%s:%zu: the typestate has no %s `%.200s`; %s",
              check->file, event->line, kind, event->name, cure);
    free(cure);
    check->status = STATUS_USAGE;
}

static void add_line(const struct check *check, const struct event *event, const char *title,
                     const char *text)
{
    prose_addf(check->out, "%s:%zu: %s: %s %s", check->file, event->line, title, event->name, text);
    strbuf_addc(check->out, '\n');
}

static bool take(void *context, const struct event *event)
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
        [VERDICT_CALLBACK] = {"unexpected callback", "does not come here in the typestate"},
        [VERDICT_RESULT] = {"unexpected result", "gives another one here in the typestate"},
    };
    struct check *check = context;
    enum verdict verdict = verify_event(&check->verifier, event);
    check->events++;
    check->ignored += verdict == VERDICT_IGNORED;
    if (verdict == VERDICT_IF_LATE && check->notes++ < MOST_NOTES)
        add_line(check, event, "note",
                 "fits only if a whole timeout passed before it, which the log does not show");
    if (verdict == VERDICT_UNKNOWN) {
        refuse_unknown(check, event);
    } else if (faults[verdict].title) {
        add_line(check, event, faults[verdict].title, faults[verdict].text);
        add_situation(check);
        check->status = STATUS_DIFFERENT;
    }
    return check->status == STATUS_OK;
}

enum status verdict_text_check(struct strbuf *out, const struct typestate *typestate,
                               const char *name, const char *bytes, size_t len, struct error *error)
{
    struct check check = {verify_begin(typestate), name, out, error, STATUS_OK, 0, 0, 0, typestate};
    prose_origin_line(out, typestate, NULL);
    if (!log_read_bytes(name, bytes, len, take, &check, error))
        check.status = STATUS_USAGE;
    if (check.status == STATUS_OK) {
        prose_addf(out, "%s: %zu event%s, and %s", name, check.events, text_plural(check.events),
                   check.events ? "all of the log fits the typestate" : "so nothing to check");
        if (check.ignored)
            strbuf_addf(out, " (the purpose ignores %zu)", check.ignored);
        strbuf_add(out, ".\n");
    }
    verify_end(&check.verifier);
    return check.status;
}
