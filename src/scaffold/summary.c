#include "scaffold/summary.h"

#include "base/strbuf.h"
#include "base/text.h"
#include "base/xalloc.h"

enum {
    MOST_REASONS = 16, /* so that the summary fits on a screen */
    MOST_NAMES = 5,    /* for one reason */
};

static void add_names(struct strbuf *text, const char *label, const SymVec *names)
{
    AUTO_FREE char *list = symvec_join(names, " ");
    strbuf_addf(text, "  %-10s %s\n", label, names->len ? list : "none found");
}

static bool is_callin(const struct method_verdict *verdict)
{
    return verdict->chosen && verdict->usable;
}

/* One line for the methods from `first` on that are left out for the same reason. */
static void add_group(struct strbuf *text, const Verdicts *verdicts,
                      const struct method_verdict *first)
{
    size_t count = 0;
    strbuf_add(text, "\n ");
    VEC_FOREACH (verdict, verdicts)
        if (!is_callin(verdict) && verdict->reason == first->reason && count++ < MOST_NAMES)
            strbuf_addf(text, " %s", sym_name(verdict->method));
    if (count > MOST_NAMES)
        strbuf_addf(text, " and %zu more", count - MOST_NAMES);
    strbuf_addf(text, ": %s", sym_name(first->reason));
}

char *summary_write(const struct trial_result *result, const struct draft *draft)
{
    const Verdicts *verdicts = &result->verdicts;
    struct strbuf text = {0};
    add_names(&text, "callins:", &draft->callins);
    add_names(&text, "callbacks:", &draft->callbacks);
    if (draft->resting_states)
        strbuf_addf(&text, "A first session with these ended with %zu resting state%s.\n",
                    draft->resting_states, text_plural(draft->resting_states));
    else if (result->failure)
        strbuf_addf(&text, "A first session did not end: %s\n", sym_name(result->failure));
    strbuf_addf(&text, "Chosen of %zu method%s, in %zu runs:", verdicts->len,
                text_plural(verdicts->len), result->runs);
    VEC_FOREACH (verdict, verdicts)
        if (is_callin(verdict))
            strbuf_addf(&text, "\n  %s: %s", sym_name(verdict->method), sym_name(verdict->reason));
    SymVec reasons = {0};
    VEC_FOREACH (verdict, verdicts) {
        if (is_callin(verdict) || !symvec_add(&reasons, verdict->reason))
            continue;
        strbuf_add(&text, reasons.len == 1 ? "\nLeft out:" : "");
        if (reasons.len <= MOST_REASONS)
            add_group(&text, verdicts, verdict);
    }
    if (reasons.len > MOST_REASONS)
        strbuf_add(&text, "\n  and more");
    VEC_FREE(&reasons);
    return strbuf_take(&text);
}
