#include "purpose/script.h"

#include <string.h>
#include <strings.h>

#include "purpose/reading.h"

/* How much of the word the moves have used up, or SIZE_MAX if they have left it. */
static size_t position_after(const struct script *script, const struct reading *reading)
{
    const struct letters *letters = &script->alphabet->letters;
    const Word *word = &script->word;
    size_t at = 0;
    VEC_FOREACH (move, &reading->moves) {
        if (at == word->len)
            break;
        Letter wanted = word->at[at++];
        if (move->answer == SYM_ERR || (letters->at[wanted].expects && wanted != move->letter))
            return SIZE_MAX;
        while (move->answer == SYM_QUIET && !script->literal && at < word->len &&
               letters_is_wait(letters, word->at[at]))
            at++;
    }
    return at;
}

static bool ends_unsure(const struct script *script, const struct reading *reading)
{
    for (size_t i = reading->moves.len; i--;)
        if (!letters_is_wait(&script->alphabet->letters, reading->moves.at[i].letter))
            return reading->moves.at[i].unsure;
    return false;
}

static void send_from(const struct script *script, size_t at, struct monitor monitor, SymVec *steps)
{
    const struct alphabet *alphabet = script->alphabet;
    const struct letters *letters = &alphabet->letters;
    for (; at < script->word.len; at++) {
        Letter letter = script->word.at[at];
        if (alphabet->restricts) {
            if (!monitor_allows(&monitor, alphabet, letter))
                return;
            monitor_assume(&monitor, alphabet, letter);
        }
        VEC_PUSH(steps, letters->at[letter].step);
        /* A second wait is not worth its timeout unless the first brings a callback. */
        if (letters_is_wait(letters, letter) &&
            (alphabet->adaptive ||
             (at + 1 < script->word.len && letters_is_wait(letters, script->word.at[at + 1]))))
            return;
    }
}

void script_next(const struct script *script, const struct run_draft *so_far, SymVec *steps)
{
    if (!so_far->steps.len) {
        send_from(script, 0, (struct monitor){0}, steps);
        return;
    }
    if (!script->alphabet->adaptive && so_far->steps.len == script->word.len)
        return;
    struct run *run = run_from_draft(so_far);
    struct reading reading = {0};
    run->timeout_ms = script->timeout_ms;
    reading_of(&reading, script->alphabet, run, script->timeout_ms);
    size_t at = position_after(script, &reading);
    if (reading.end == READING_WHOLE && at != SIZE_MAX)
        send_from(script, at, reading.monitor, steps);
    if (reading.end == READING_OPEN ||
        (reading.end == READING_WHOLE && !steps->len && ends_unsure(script, &reading)))
        VEC_PUSH(steps, SYM_WAIT);
    reading_free(&reading);
    free(run);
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
    SymVec right = {0};
    inputs_names(&alphabet->inputs, &right);
    if (alphabet->letters.wait != LETTER_NONE)
        VEC_PUSH(&right, SYM_WAIT);
    Sym nearest = symvec_nearest(&right, typo);
    char *list = symvec_join(&right, ", ");
    if (nearest)
        error_put(error, STATUS_USAGE, "there is no input `%s`; did you mean `%s`?", typo,
                  sym_name(nearest));
    else
        error_put(error, STATUS_USAGE, "there is no input `%s`; there are: %s", typo, list);
    free(list);
    VEC_FREE(&right);
    return false;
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
