#include "purpose/script.h"

#include <string.h>
#include <strings.h>

static bool drains(const struct script *script, size_t at)
{
    return script->drains_after && at > script->drains_after;
}

size_t script_advance(const struct script *script, size_t at, const struct move *move)
{
    const struct letters *letters = &script->alphabet->letters;
    const Word *word = &script->word;
    if (move->before)
        return script->literal ? at : SIZE_MAX;
    if (word->at[at] != move->letter && word->at[at] != letters->at[move->letter].base)
        return SIZE_MAX;
    if (drains(script, at) && letters_is_wait(letters, move->letter) && move->answer != SYM_QUIET)
        return at;
    at++;
    while (move->answer == SYM_QUIET && !script->literal && at < word->len &&
           letters_is_wait(letters, word->at[at]))
        at++;
    return at;
}

/* How much of the word the moves have used up, or SIZE_MAX if they have left it or failed. */
static size_t position_after(const struct script *script, const struct reading *reading)
{
    size_t at = 0;
    for (size_t i = 0; i < reading->moves.len && at < script->word.len; i++)
        at = reading->moves.at[i].answer == SYM_ERR
                 ? SIZE_MAX
                 : script_advance(script, at, &reading->moves.at[i]);
    return at;
}

static bool ends_unsure(const struct script *script, const struct reading *reading)
{
    for (size_t i = reading->moves.len; i--;)
        if (!letters_is_wait(&script->alphabet->letters, reading->moves.at[i].letter))
            return reading->moves.at[i].unsure;
    return false;
}

/* Under `inline` a wait first brings the callbacks that callins have listed. Their number is known
 * for the callins before this `do`, so their waits are sent along, unless other callbacks may stand
 * among them. Otherwise the `do` ends, and the wait is repeated until it has an answer. */
static void send_from(const struct script *script, size_t at, const struct reading *reading,
                      SymVec *steps)
{
    const struct alphabet *alphabet = script->alphabet;
    const struct letters *letters = &alphabet->letters;
    struct monitor monitor = reading->monitor;
    bool counts = !script->literal && !alphabet->interleaves, has_callin = false;
    size_t unreported = counts ? reading->unreported : 0;
    for (; at < script->word.len; at++) {
        Letter letter = script->word.at[at];
        bool waits = letters_is_wait(letters, letter);
        if (alphabet->restricts) {
            if (!monitor_allows(&monitor, alphabet, letter))
                return;
            monitor_assume(&monitor, alphabet, letter);
        }
        has_callin |= !waits;
        for (; waits && unreported; unreported--)
            VEC_PUSH(steps, SYM_WAIT);
        VEC_PUSH(steps, letters->at[letter].step);
        /* A second wait is not worth its timeout unless the first brings a callback. */
        if (waits && ((letters->has_inline && (has_callin || !counts)) || alphabet->adaptive ||
                      drains(script, at) ||
                      (!script->waits_are_free && at + 1 < script->word.len &&
                       letters_is_wait(letters, script->word.at[at + 1]))))
            return;
    }
}

bool script_is_fixed(const struct script *script)
{
    const struct alphabet *alphabet = script->alphabet;
    return !alphabet->adaptive && !alphabet->letters.has_inline && !script->drains_after;
}

void script_next(const struct script *script, const struct run_draft *so_far, SymVec *steps)
{
    CLEANUP(reading_free) struct reading reading = {0};
    if (!so_far->steps.len) {
        send_from(script, 0, &reading, steps);
        return;
    }
    if (script_is_fixed(script) && so_far->steps.len == script->word.len)
        return;
    CLEANUP(run_free) struct run *run = run_from_draft(so_far);
    run->timeout_ms = script->timeout_ms;
    reading_of(&reading, script->alphabet, run, script->timeout_ms);
    size_t at = position_after(script, &reading);
    if (reading.end == READING_WHOLE && at != SIZE_MAX)
        send_from(script, at, &reading, steps);
    if (reading.end == READING_OPEN ||
        (reading.end == READING_WHOLE && !steps->len && ends_unsure(script, &reading)))
        VEC_PUSH(steps, SYM_WAIT);
}

static Letter find_letter(struct alphabet *alphabet, const SymVec *callbacks, Sym name)
{
    const struct letters *letters = &alphabet->letters;
    for (size_t i = 0; i < letters->len; i++)
        if (letters_label(letters, (Letter)i) == name)
            return (Letter)i;
    for (size_t i = 0; i < letters->len; i++) {
        const struct input *input = alphabet->meanings.at[i].input;
        if (input && (input_is_named(input, name) || run_input_name(input->step) == name))
            return (Letter)i;
    }
    if (letters->wait == LETTER_NONE)
        return LETTER_NONE;
    Letter wait = alphabet_expecting(alphabet, letters->wait, name);
    if (wait != letters->wait || strcasecmp(sym_name(name), "wait") == 0)
        return wait;
    VEC_FOREACH (callback, callbacks)
        if (outputs_within(name, *callback) ||
            outputs_apply(&alphabet->outputs, *callback, "").name == name)
            return wait;
    return LETTER_NONE;
}

static bool unknown_input(const struct alphabet *alphabet, const char *typo, struct error *error)
{
    AUTO_VEC SymVec right = {0};
    inputs_names(&alphabet->inputs, &right);
    if (alphabet->letters.wait != LETTER_NONE)
        VEC_PUSH(&right, SYM_WAIT);
    Sym nearest = symvec_nearest(&right, typo);
    AUTO_FREE char *list = symvec_join(&right, ", ");
    if (nearest)
        return error_set(error, STATUS_USAGE, "there is no input `%s`; did you mean `%s`?", typo,
                         sym_name(nearest));
    return error_set(error, STATUS_USAGE, "there is no input `%s`; there are: %s", typo, list);
}

bool script_parse(struct alphabet *alphabet, const SymVec *callbacks, const StrVec *inputs,
                  size_t first, Word *word, struct error *error)
{
    for (size_t i = first; i < inputs->len; i++) {
        const char *text = inputs->at[i];
        size_t len = strlen(text);
        Letter letter = find_letter(alphabet, callbacks, sym_intern(text));
        if (letter == LETTER_NONE && len > 1 && strchr("?!", text[len - 1]))
            letter = find_letter(alphabet, callbacks, sym_intern_n(text, len - 1));
        if (letter == LETTER_NONE)
            return unknown_input(alphabet, text, error);
        VEC_PUSH(word, letter);
    }
    return true;
}
