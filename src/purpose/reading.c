#include "purpose/reading.h"

#include <string.h>

#include "base/caps.h"
#include "base/percent.h"
#include "model/answer.h"

enum {
    LONGEST_NOTE = 160,            /* two lines of a terminal */
    MOST_CACHED_ANSWERS = 1 << 14, /* details with a counter or an address in them never repeat */
};

/* For a callin, how many callbacks its reply lists. For a wait, whether its callback was listed. */
static size_t count_listed(const struct alphabet *alphabet, const struct run *run, size_t step)
{
    if (!alphabet->letters.has_inline || !run->steps[step].detail)
        return 0;
    return run_count_key(run_detail(run, step), RUN_KEY_INLINE) +
           run_count_key(run_detail(run, step), RUN_KEY_BEFORE);
}

/* Whether the step is a wait for a callback that has been read with a callin already. */
static bool repeats_listed(const struct alphabet *alphabet, const struct run *run, size_t step)
{
    const struct step *it = &run->steps[step];
    return it->input == SYM_WAIT && it->answer != SYM_ERR && it->answer != SYM_QUIET &&
           count_listed(alphabet, run, step);
}

static struct output step_output(struct alphabet *alphabet, const struct run *run, size_t step)
{
    const struct step *it = &run->steps[step];
    if (it->answer == SYM_ERR || it->answer == SYM_QUIET)
        return (struct output){0};
    if (repeats_listed(alphabet, run, step))
        return (struct output){.name = it->answer, .ignored = true};
    if (it->input == SYM_WAIT)
        return outputs_apply(&alphabet->outputs, it->answer, run_detail(run, step));
    const struct input *input = alphabet->meanings.at[alphabet_letter(alphabet, it->input)].input;
    return outputs_result(&alphabet->outputs, input->result_name, run_detail(run, step));
}

char *reading_move_detail(const struct run *run, const struct move *move)
{
    return xstrdup(move->before ? sym_name(move->detail) : run_detail(run, move->step));
}

struct output reading_move_output(struct alphabet *alphabet, const struct run *run,
                                  const struct move *move)
{
    return move->before ? outputs_apply(&alphabet->outputs, move->callback, sym_name(move->detail))
                        : step_output(alphabet, run, move->step);
}

/* The result with the inline callbacks that are not ignored, or SYM_ERR if one reports misuse. */
static Sym add_inline_callbacks(struct alphabet *alphabet, Sym result, const char *detail)
{
    AUTO_VEC SymVec came = {0}, kept = {0};
    CLEANUP(strvec_free) StrVec details = {0};
    bool error = false;
    run_listed_callbacks(detail, RUN_KEY_INLINE, &came, &details);
    for (size_t i = 0; i < came.len; i++) {
        struct output output = outputs_apply(&alphabet->outputs, came.at[i], details.at[i]);
        error |= output.error;
        if (!output.ignored)
            VEC_PUSH(&kept, output.name);
    }
    return error ? SYM_ERR : answer_join(result, &kept);
}

/* The answer of a callin under `catch` that has thrown. */
static Sym caught_answer(struct alphabet *alphabet, const char *detail)
{
    AUTO_FREE char *keys = xstrndup(detail, (size_t)(run_error_text(detail) - detail));
    AUTO_FREE char *type = run_value(keys, RUN_KEY_EXCEPTION);
    Sym result = type && *type ? sym_format(EDGE_THROWS "/%.*s", CAP_NAME_BYTES, type)
                               : sym_intern(EDGE_THROWS);
    return alphabet->letters.has_inline ? add_inline_callbacks(alphabet, result, keys) : result;
}

static Sym callin_answer(struct alphabet *alphabet, const struct run *run, size_t step,
                         Letter letter)
{
    const struct input *input = alphabet->meanings.at[letter].input;
    const char *detail = run_detail(run, step);
    if (run->steps[step].answer == SYM_ERR)
        return input->caught && !run_step_is(run, step, RUN_CRASH) &&
                       !run_step_is(run, step, RUN_BLOCKS)
                   ? caught_answer(alphabet, detail)
                   : SYM_ERR;
    if (!*detail || (!alphabet->outputs.lines.len && !strchr(detail, '@')))
        return SYM_OK;
    /* Most steps repeat one of a few details, so those are interned and their answers kept. */
    bool caches = alphabet->results.len < MOST_CACHED_ANSWERS;
    uint64_t key = hash_pair(letter, caches ? sym_intern(detail) : SYM_NONE);
    Sym answer = hash_get(&alphabet->results, key);
    if (answer)
        return answer;
    answer = outputs_answer(input->result_name, step_output(alphabet, run, step).name);
    if (alphabet->letters.has_inline)
        answer = add_inline_callbacks(alphabet, answer, detail);
    if (caches)
        hash_put(&alphabet->results, key, answer);
    return answer;
}

/* Reads the concrete waits from `*step` on that make up one wait, and leaves `*step` on the last.
 * Ignored callbacks use up the timeout: once it has passed, the wait was quiet. */
static enum reading_end read_wait(struct alphabet *alphabet, const struct run *run,
                                  uint32_t timeout_ms, uint32_t *step, struct output *output)
{
    uint64_t waited = 0;
    for (size_t ignored = 0; ignored <= CAP_ENDLESS_CALLBACKS; ignored++) {
        const struct step *it = &run->steps[*step];
        *output = (struct output){.name = SYM_QUIET};
        if (it->answer == SYM_QUIET)
            return run->timeout_ms < timeout_ms ? READING_CUT : READING_WHOLE;
        if (it->answer == SYM_ERR) { /* a crash */
            output->name = SYM_ERR;
            return READING_WHOLE;
        }
        waited += it->ms;
        if (run->timeout_ms > timeout_ms && waited > timeout_ms)
            return READING_CUT;
        struct output callback = step_output(alphabet, run, *step);
        if (!callback.ignored)
            *output = callback;
        if (!callback.ignored || waited >= timeout_ms)
            return READING_WHOLE;
        if (*step + 1 == run->len)
            return READING_OPEN;
        if (run->steps[++*step].input != SYM_WAIT)
            return READING_CUT;
    }
    return READING_ENDLESS;
}

/* The place of the last callin among the moves, or their number. */
static size_t last_callin(const struct reading *reading, const struct alphabet *alphabet)
{
    for (size_t i = reading->moves.len; i--;)
        if (!letters_is_wait(&alphabet->letters, reading->moves.at[i].letter))
            return i;
    return reading->moves.len;
}

/* Settles the last callin, if this wait's output does. Returns false if it ends the reading. */
static bool judge_callin(struct reading *reading, const struct alphabet *alphabet,
                         const struct output *output, uint32_t step)
{
    size_t callin = last_callin(reading, alphabet);
    if (callin == reading->moves.len || !reading->moves.at[callin].unsure)
        return true;
    struct move *move = &reading->moves.at[callin];
    if (output->error) {
        *move = (struct move){move->letter, .answer = SYM_ERR, .step = step};
        reading->moves.len = callin + 1;
    } else if (output->name == SYM_QUIET || output->name == SYM_ERR ||
               reading->moves.len - callin >= READING_LONGEST_DRAIN) {
        move->unsure = false;
    }
    return !output->error;
}

/* Takes a move with its base letter. These three return false if the reading ends there. */
static bool add_move(struct reading *reading, const struct alphabet *alphabet, struct move move)
{
    Letter base = move.letter;
    if (alphabet->outcomes.len)
        move.letter = alphabet_expecting(alphabet, base, move.answer);
    move.unsure = alphabet->has_errors && base != alphabet->letters.wait && move.letter == base &&
                  move.answer != SYM_ERR;
    VEC_PUSH(&reading->moves, move);
    if (alphabet->restricts && move.answer != SYM_ERR)
        monitor_step(&reading->monitor, alphabet, base, move.answer);
    return move.answer != SYM_ERR;
}

static bool add_wait(struct reading *reading, const struct alphabet *alphabet,
                     const struct output *output, struct move move)
{
    move.letter = alphabet->letters.wait;
    move.answer = output->name;
    return (!alphabet->has_errors || judge_callin(reading, alphabet, output, move.step)) &&
           add_move(reading, alphabet, move);
}

/* Adds a wait for each callback that came before the callin of this step. Under `first` the run
 * begins with its callin, so what came before that is no part of it. */
static bool add_callbacks_before(struct reading *reading, struct alphabet *alphabet,
                                 const struct run *run, uint32_t step)
{
    if (!run_count_key(run_detail(run, step), RUN_KEY_BEFORE) ||
        !monitor_allows(&reading->monitor, alphabet, alphabet->letters.wait))
        return true;
    AUTO_VEC SymVec names = {0};
    CLEANUP(strvec_free) StrVec details = {0};
    run_listed_callbacks(run_detail(run, step), RUN_KEY_BEFORE, &names, &details);
    for (size_t i = 0; i < names.len; i++) {
        struct output output = outputs_apply(&alphabet->outputs, names.at[i], details.at[i]);
        struct move move = {.before = true,
                            .on_thread = run_count_key(details.at[i], RUN_KEY_THREAD),
                            .callback = names.at[i],
                            .detail = sym_intern(details.at[i]),
                            .step = step};
        if (!output.ignored && !add_wait(reading, alphabet, &output, move))
            return false;
    }
    return true;
}

/* Whether the step was made under the harness's present clock, or does not depend on one. */
static bool has_present_clock(const struct alphabet *alphabet, const struct run *run, size_t step)
{
    const struct step *it = &run->steps[step];
    const char *clock = it->detail ? strstr(run_detail(run, step), RUN_KEY_CLOCK "=") : NULL;
    if (it->answer == SYM_ERR || (!clock && it->input != SYM_WAIT))
        return true;
    clock = clock ? clock + strlen(RUN_KEY_CLOCK "=") : "";
    size_t len = strcspn(clock, " ");
    return len == strlen(sym_name(alphabet->clock)) &&
           strncmp(clock, sym_name(alphabet->clock), len) == 0;
}

void reading_of(struct reading *reading, struct alphabet *alphabet, const struct run *run,
                uint32_t timeout_ms)
{
    reading->moves.len = 0;
    reading->monitor = (struct monitor){0};
    reading->end = READING_WHOLE;
    reading->ruled_out = UINT32_MAX;
    reading->unreported = 0;
    bool goes_on = true;
    for (uint32_t step = 0; goes_on && step < run->len; step++) {
        if (reading->unreported && repeats_listed(alphabet, run, step)) {
            reading->unreported--;
            continue;
        }
        Letter letter = alphabet_letter(alphabet, run->steps[step].input);
        if (letter == LETTER_NONE || !has_present_clock(alphabet, run, step)) {
            reading->end = READING_CUT;
            return;
        }
        bool waits = letter == alphabet->letters.wait;
        size_t listed = waits ? 0 : count_listed(alphabet, run, step);
        reading->unreported += listed;
        if (listed && !add_callbacks_before(reading, alphabet, run, step))
            return;
        if (alphabet->restricts && !monitor_allows(&reading->monitor, alphabet, letter)) {
            reading->end = READING_CUT;
            reading->ruled_out = step;
            return;
        }
        if (waits) {
            struct output output;
            alphabet->interleaves |= reading->unreported;
            reading->end = read_wait(alphabet, run, timeout_ms, &step, &output);
            goes_on = reading->end == READING_WHOLE &&
                      add_wait(reading, alphabet, &output, (struct move){.step = step});
        } else {
            Sym answer = callin_answer(alphabet, run, step, letter);
            goes_on =
                add_move(reading, alphabet, (struct move){letter, .answer = answer, .step = step});
        }
    }
}

void reading_free(struct reading *reading)
{
    VEC_FREE(&reading->moves);
}

Word reading_word(const struct reading *reading, const struct alphabet *alphabet, size_t len)
{
    Word word = {0};
    for (size_t i = 0; i < MIN(len, reading->moves.len); i++)
        VEC_PUSH(&word, reading->moves.at[i].letter);
    if (word.len)
        VEC_LAST(&word) = alphabet->letters.at[VEC_LAST(&word)].base;
    return word;
}

Sym reading_note(struct alphabet *alphabet, const struct run *run, const struct move *move)
{
    const struct step *step = &run->steps[move->step];
    if (move->before)
        return sym_format("came before %s", sym_name(run_input_name(step->input)));
    if (step->answer == SYM_ERR) {
        const char *detail = run_error_text(run_detail(run, move->step));
        AUTO_FREE char *text = percent_decode(detail, strnlen(detail, CAP_NAME_BYTES));
        size_t len = strcspn(text, "\n"), cut = MIN(len, LONGEST_NOTE);
        while (cut < len && cut > LONGEST_NOTE / 2 && text[cut] != ' ')
            cut--;
        return sym_format("%.*s%s", (int)cut, text, cut < len ? " ..." : "");
    }
    if (step->input != SYM_WAIT || move->answer == SYM_QUIET)
        return SYM_NONE;
    struct output output = step_output(alphabet, run, move->step);
    return output.error ? output.name : output.unmerged;
}

void reading_trace(const struct reading *reading, struct alphabet *alphabet, const struct run *run,
                   size_t len, struct trace *trace)
{
    trace->run = run->id;
    for (size_t i = 0; i < MIN(len, reading->moves.len); i++) {
        const struct move *move = &reading->moves.at[i];
        const struct input *input = alphabet->meanings.at[move->letter].input;
        VEC_PUSH(&trace->steps, (struct trace_step){alphabet->letters.at[move->letter].name,
                                                    input ? input->variant : SYM_NONE, move->answer,
                                                    reading_note(alphabet, run, move)});
    }
}
