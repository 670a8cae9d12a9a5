#include "session/user_query.h"

#include "base/text.h"
#include "format/trace_text.h"
#include "purpose/script.h"
#include "session/symbols.h"

enum {
    MOST_LISTED = 200 /* stored runs in a reply, which is as many as anyone scrolls through */
};

bool user_query_parse(const struct workspace *workspace, const StrVec *inputs, size_t first,
                      Word *word, struct error *error)
{
    if (!workspace->alphabet)
        return error_set(error, STATUS_USAGE, "no harness is connected yet");
    AUTO_VEC SymVec callbacks = symbols_callbacks(workspace);
    return script_parse(workspace->alphabet, &callbacks, inputs, first, word, error);
}

/* An error callback is pinned on a callin only by a run that ends with that callin. */
static const struct run *run_to_first_error(struct runner *runner, const Word *word,
                                            struct reading *reading)
{
    const struct letters *letters = &runner->workspace->alphabet->letters;
    for (size_t len = 1;; len++) {
        if (len < word->len &&
            (!runner->workspace->alphabet->has_errors || letters_is_wait(letters, word->at[len])))
            continue;
        const struct run *run = runner_once(runner, &(Word){word->at, len, len}, NULL, RUN_USER);
        if (run)
            workspace_read(runner->workspace, run, reading);
        if (!run || len == word->len || reading->moves.len < len ||
            VEC_LAST(&reading->moves).answer == SYM_ERR)
            return run;
    }
}

bool user_query_run(struct runner *runner, const Word *word, struct trace *trace)
{
    struct alphabet *alphabet = runner->workspace->alphabet;
    CLEANUP(reading_free) struct reading reading = {0};
    const struct run *run = NULL;
    *trace = (struct trace){.count = 1};
    if (word->len && monitor_allows(&reading.monitor, alphabet, word->at[0]))
        run = run_to_first_error(runner, word, &reading);
    size_t moves = 0, at = 0;
    for (; at < word->len && moves < reading.moves.len; moves++)
        at += !reading.moves.at[moves].before;
    if (run)
        reading_trace(&reading, alphabet, run, moves, trace);
    bool failed = moves && reading.moves.at[moves - 1].answer == SYM_ERR;
    for (size_t i = at; i < word->len; i++) {
        bool outside =
            i == at && !failed && !monitor_allows(&reading.monitor, alphabet, word->at[i]);
        VEC_PUSH(&trace->steps, (struct trace_step){.input = alphabet->letters.at[word->at[i]].name,
                                                    .answer = outside ? SYM_OUTSIDE : SYM_NONE});
    }
    return !runner->control->stop;
}

static bool answers(struct alphabet *alphabet, const struct reading *reading, const Word *word)
{
    struct script script = {alphabet, .word = *word};
    size_t at = 0;
    for (size_t i = 0; i < reading->moves.len && at < word->len; i++) {
        struct move move = reading->moves.at[i];
        move.before = false; /* it answers a wait like any other */
        at = script_advance(&script, at, &move);
        if (move.answer == SYM_ERR)
            return at != SIZE_MAX;
    }
    return at == word->len;
}

void user_query_look_up(struct workspace *workspace, const Word *word, struct strbuf *text)
{
    const struct run_store *run_store = &workspace->run_store;
    CLEANUP(reading_free) struct reading reading = {0};
    CLEANUP(strbuf_free) struct strbuf list = {0};
    size_t count = 0;
    for (size_t index = run_store->first; index < run_store->len; index++) {
        const struct run *run = run_store_at(run_store, index);
        workspace_read(workspace, run, &reading);
        if (!answers(workspace->alphabet, &reading, word) || count++ >= MOST_LISTED)
            continue;
        strbuf_addf(&list, "\n%4u ", run->id);
        trace_text_run(&list, run);
        strbuf_add(&list, run_store->discarded.at[index] ? " (set aside)" : "");
    }
    if (count)
        strbuf_addf(text, "%zu stored run%s answer%s this%s:%s", count, text_plural(count),
                    count == 1 ? "s" : "", count > MOST_LISTED ? "; the first ones" : "", list.at);
    else
        strbuf_add(text,
                   "No stored run answers this: it is not asked yet, or outside the purpose.");
}
