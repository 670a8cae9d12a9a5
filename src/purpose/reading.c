#include "purpose/reading.h"

#include <string.h>

#include "base/caps.h"
#include "base/percent.h"
#include "model/answer.h"

enum {
    LONGEST_NOTE = 160,            /* two lines of a terminal */
    MOST_CACHED_ANSWERS = 1 << 14, /* details with a counter or an address in them never repeat */
};

/* Whether the step is a wait for a callback that has been read as part of a callin's answer. */
static bool repeats_inline(const struct alphabet *alphabet, const struct run *run, size_t step)
{
    const struct step *it = &run->steps[step];
    return alphabet->letters.has_inline && it->input == SYM_WAIT && it->answer != SYM_ERR &&
           it->answer != SYM_QUIET && run_count_inline(run_detail(run, step));
}

struct output reading_output(struct alphabet *alphabet, const struct run *run, size_t step)
{
    const struct step *it = &run->steps[step];
    if (it->answer == SYM_ERR || it->answer == SYM_QUIET)
        return (struct output){0};
    if (repeats_inline(alphabet, run, step))
        return (struct output){.name = it->answer, .ignored = true};
    if (it->input == SYM_WAIT)
        return outputs_apply(&alphabet->outputs, it->answer, run_detail(run, step));
    const struct input *input = alphabet->meanings.at[alphabet_letter(alphabet, it->input)].input;
    return outputs_result(&alphabet->outputs, input->result_name, run_detail(run, step));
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

static Sym callin_answer(struct alphabet *alphabet, const struct run *run, size_t step,
                         Letter letter)
{
    const struct step *it = &run->steps[step];
    if (it->answer == SYM_ERR || !it->detail)
        return it->answer;
    const char *detail = run_detail(run, step);
    if (!alphabet->outputs.lines.len && !strchr(detail, '@'))
        return SYM_OK;
    /* Most steps repeat one of a few details, so those are interned and their answers kept. */
    bool caches = alphabet->results.len < MOST_CACHED_ANSWERS;
    uint64_t key = hash_pair(letter, caches ? sym_intern(detail) : SYM_NONE);
    Sym answer = hash_get(&alphabet->results, key);
    if (answer)
        return answer;
    answer = outputs_answer(alphabet->meanings.at[letter].input->result_name,
                            reading_output(alphabet, run, step).name);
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
        struct output callback = reading_output(alphabet, run, *step);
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

void reading_of(struct reading *reading, struct alphabet *alphabet, const struct run *run,
                uint32_t timeout_ms)
{
    reading->moves.len = 0;
    reading->monitor = (struct monitor){0};
    reading->end = READING_WHOLE;
    reading->ruled_out = UINT32_MAX;
    size_t unreported = 0; /* the inline callbacks that no wait has brought yet */
    for (uint32_t step = 0; step < run->len; step++) {
        if (unreported && repeats_inline(alphabet, run, step)) {
            unreported--;
            continue;
        }
        Letter letter = alphabet_letter(alphabet, run->steps[step].input);
        if (letter == LETTER_NONE ||
            (alphabet->restricts && !monitor_allows(&reading->monitor, alphabet, letter))) {
            reading->end = READING_CUT;
            reading->ruled_out = letter == LETTER_NONE ? UINT32_MAX : step;
            return;
        }
        struct move move = {.letter = letter};
        if (letter == alphabet->letters.wait) {
            struct output output;
            reading->end = read_wait(alphabet, run, timeout_ms, &step, &output);
            if (reading->end != READING_WHOLE ||
                (alphabet->has_errors && !judge_callin(reading, alphabet, &output, step)))
                return;
            move.answer = output.name;
        } else {
            move.answer = callin_answer(alphabet, run, step, letter);
            unreported +=
                alphabet->letters.has_inline ? run_count_inline(run_detail(run, step)) : 0;
        }
        if (alphabet->outcomes.len)
            move.letter = alphabet_expecting(alphabet, letter, move.answer);
        move.step = step;
        move.unsure = alphabet->has_errors && letter != alphabet->letters.wait &&
                      move.letter == letter && move.answer != SYM_ERR;
        VEC_PUSH(&reading->moves, move);
        if (move.answer == SYM_ERR)
            return;
        if (alphabet->restricts)
            monitor_step(&reading->monitor, alphabet, letter, move.answer);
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
    if (step->answer == SYM_ERR) {
        const char *detail = run_error_text(run_detail(run, move->step));
        char *text = percent_decode(detail, strnlen(detail, CAP_NAME_BYTES));
        size_t len = strcspn(text, "\n"), cut = MIN(len, LONGEST_NOTE);
        while (cut < len && cut > LONGEST_NOTE / 2 && text[cut] != ' ')
            cut--;
        Sym note = sym_format("%.*s%s", (int)cut, text, cut < len ? " ..." : "");
        free(text);
        return note;
    }
    if (step->input != SYM_WAIT || move->answer == SYM_QUIET)
        return SYM_NONE;
    struct output output = reading_output(alphabet, run, move->step);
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
