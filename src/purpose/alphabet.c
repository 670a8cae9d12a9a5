#include "purpose/alphabet.h"

#include <math.h>

#include "base/caps.h"
#include "model/answer.h"

static void mark_input(struct input *input, const struct line *line, uint32_t counter)
{
    input->needs_wait |= line->verb == VERB_FOLLOW;
    input->may_begin |= line->verb == VERB_FIRST;
    input->final |= line->verb == VERB_FINAL;
    input->neutral |= line->verb == VERB_NEUTRAL;
    input->caught |= line->verb == VERB_CATCH;
    input->counters |= counter;
}

/* `counter` is the bit of a `limit` or `pending` line, and 0 for the others. */
static bool mark_callins(struct alphabet *alphabet, struct names *names, const struct line *line,
                         uint32_t counter, struct error *error)
{
    VEC_FOREACH (name, &line->names) {
        if (!names_check_callin(names, line, *name, error))
            return false;
        inputs_set_apart(&alphabet->inputs, *name);
        VEC_FOREACH (input, &alphabet->inputs)
            if (input_is_named(input, *name))
                mark_input(input, line, counter);
    }
    alphabet->has_first |= line->verb == VERB_FIRST;
    alphabet->restricts |= command_of(line->verb)->kind == COMMAND_RESTRICTION;
    return true;
}

static bool add_release(struct alphabet *alphabet, const struct line *line, Sym callin,
                        uint32_t counter, struct error *error)
{
    inputs_set_apart(&alphabet->inputs, callin);
    VEC_FOREACH (input, &alphabet->inputs) {
        if (!input_is_named(input, callin))
            continue;
        if (input->counters & counter)
            return line_refuse(line, error, "`%s` stands on both sides of `until`; keep it on one",
                               sym_name(callin));
        input->releases |= counter;
    }
    return true;
}

static bool refuse_synchronous(const struct line *line, struct error *error)
{
    return line_refuse(line, error, "this system has no wait and no callbacks; remove the line");
}

static bool add_counter(struct alphabet *alphabet, struct names *names, const struct line *line,
                        bool synchronous, struct error *error)
{
    if (alphabet->counters.len == ALPHABET_MOST_COUNTERS)
        return line_refuse(line, error, "a purpose has at most %d `limit` and `pending` lines",
                           ALPHABET_MOST_COUNTERS);
    uint32_t counter = 1U << alphabet->counters.len;
    VEC_PUSH(&alphabet->counters, (struct counter){.most = line->amount});
    if (!mark_callins(alphabet, names, line, counter, error))
        return false;
    VEC_FOREACH (response, &line->responses) {
        if (inputs_have(&alphabet->inputs, *response) && !names_is_output(names, *response)) {
            if (!add_release(alphabet, line, *response, counter, error))
                return false;
            continue;
        }
        if (synchronous)
            return refuse_synchronous(line, error);
        const struct known_output *output = names_find_output(names, line, *response, error);
        if (!output)
            return false;
        if (output->result_of)
            return line_refuse(line, error, "`%s` is not a callback or a callin",
                               sym_name(*response));
        VEC_PUSH(&VEC_LAST(&alphabet->counters).responses, *response);
    }
    return true;
}

static bool split(struct alphabet *alphabet, struct names *names, const struct line *line,
                  struct error *error)
{
    Sym name = line->names.at[0];
    if (!line->target)
        return names_check_callin(names, line, name, error) &&
               inputs_split(&alphabet->inputs, line, error);
    bool of_callin = !names_is_output(names, name);
    if (!names_split_by(names, line, error))
        return false;
    VEC_FOREACH (input, &alphabet->inputs)
        if (of_callin && input_is_named(input, name) && !outputs_within(input->result_name, name))
            input->result_name = name;
    VEC_PUSH(&alphabet->outputs.lines, line);
    return true;
}

static bool merge(struct alphabet *alphabet, struct names *names, const struct line *line,
                  struct error *error)
{
    if (line->target < SYM_RESERVED)
        return line_refuse(line, error, "`%s` is reserved; pick another name",
                           sym_name(line->target));
    bool any_callin = false, all_callins = true;
    VEC_FOREACH (name, &line->names) {
        any_callin |= inputs_have(&alphabet->inputs, *name) && !names_is_output(names, *name);
        all_callins &= inputs_have(&alphabet->inputs, *name);
    }
    if (any_callin || all_callins) {
        VEC_FOREACH (name, &line->names)
            if (!names_check_callin(names, line, *name, error))
                return false;
        return inputs_merge(&alphabet->inputs, line, error);
    }
    VEC_FOREACH (counter, &alphabet->counters) {
        bool answers = false;
        VEC_FOREACH (name, &line->names)
            answers |= outputs_within_any(*name, &counter->responses);
        if (answers)
            symvec_add(&counter->responses, line->target);
    }
    VEC_PUSH(&alphabet->outputs.lines, line);
    return names_merge(names, line, error);
}

static bool leave_out(struct alphabet *alphabet, struct names *names, const struct line *line,
                      struct error *error)
{
    bool callbacks = false;
    VEC_FOREACH (name, &line->names) {
        if (line->verb == VERB_IGNORE && inputs_have(&alphabet->inputs, *name)) {
            VEC_FOREACH (input, &alphabet->inputs)
                input->ignored |= input_is_named(input, *name);
        } else if (names_remove(names, line, *name, error)) {
            callbacks = true;
        } else {
            return false;
        }
    }
    if (callbacks)
        VEC_PUSH(&alphabet->outputs.lines, line);
    alphabet->adaptive |= callbacks;
    alphabet->has_errors |= line->verb == VERB_ERROR;
    return true;
}

static bool add_choice(struct alphabet *alphabet, struct names *names, const struct line *line,
                       struct error *error)
{
    size_t group = alphabet->outcomes.len;
    Sym result_of = SYM_NONE;
    VEC_FOREACH (name, &line->names) {
        const struct known_output *output = names_find_output(names, line, *name, error);
        if (!output)
            return false;
        if (output->name == *name && output->split_by)
            return line_refuse(line, error, "`%s` is split; name its values, as in `%s/VALUE`",
                               sym_name(*name), sym_name(*name));
        if (name > line->names.at && output->result_of != result_of)
            return line_refuse(line, error, "a choice is among callbacks, or one callin's results");
        result_of = output->result_of;
        VEC_PUSH(&names->outputs,
                 (struct known_output){.name = *name, .result_of = result_of, .chosen_by = line});

        size_t joined = SIZE_MAX;
        VEC_FOREACH (outcome, &alphabet->outcomes)
            if (outcome->name == *name)
                joined = outcome->group;
        VEC_FOREACH (outcome, &alphabet->outcomes)
            if (outcome->group == joined)
                outcome->group = group;
        if (joined == SIZE_MAX)
            VEC_PUSH(&alphabet->outcomes, (struct outcome){*name, result_of, group, line});
    }
    alphabet->adaptive = true;
    return true;
}

static bool check_state_line(struct names *names, const struct line *line, struct error *error)
{
    VEC_FOREACH (name, &line->names)
        if (*name != SYM_WAIT && !names_is_output(names, *name) &&
            !names_check_callin(names, line, *name, error))
            return false;
    return true;
}

static bool apply(struct alphabet *alphabet, struct names *names, const struct line *line,
                  const struct signature *signature, struct error *error)
{
    if (signature->synchronous &&
        (line->verb == VERB_FOLLOW || line->verb == VERB_ERROR || line->verb == VERB_OVERLAP ||
         line->verb == VERB_INLINE || line->verb == VERB_REENTER))
        return refuse_synchronous(line, error);
    switch (line->verb) {
    case VERB_SPLIT:
        return split(alphabet, names, line, error);
    case VERB_MERGE:
        return merge(alphabet, names, line, error);
    case VERB_CHOICE:
        return add_choice(alphabet, names, line, error);
    case VERB_IGNORE:
    case VERB_ERROR:
        return leave_out(alphabet, names, line, error);
    case VERB_LIMIT:
    case VERB_PENDING:
        return add_counter(alphabet, names, line, signature->synchronous, error);
    case VERB_FOLLOW:
    case VERB_FIRST:
    case VERB_FINAL:
    case VERB_NEUTRAL:
    case VERB_CATCH:
        return mark_callins(alphabet, names, line, 0, error);
    case VERB_INLINE:
        return signature->tells_inline ||
               line_refuse(line, error,
                           "the harness does not say which callbacks come inside a callin; give it "
                           "the key @inline of callstar-protocol(5), or remove the line");
    case VERB_REENTER:
        return signature->reenters ||
               line_refuse(line, error,
                           "the harness cannot make a callin from inside a callback; give it the "
                           "step @reenter of callstar-protocol(5), or remove the line");
    default:
        return true;
    }
}

static void add_letter(struct alphabet *alphabet, struct letter letter, struct meaning meaning)
{
    letter.primary = (Letter)alphabet->letters.len;
    for (size_t i = alphabet->letters.len; i--;)
        if (alphabet->letters.at[i].name == letter.name &&
            alphabet->letters.at[i].expects == letter.expects)
            letter.primary = (Letter)i;
    VEC_PUSH(&alphabet->letters, letter);
    VEC_PUSH(&alphabet->meanings, meaning);
}

/* A callin that a restriction keeps track of changes what is allowed, so it gets the full tests. */
static bool is_neutral(const struct input *input)
{
    return input && input->neutral && !input->counters && !input->releases && !input->needs_wait &&
           !input->may_begin && !input->final;
}

/* Adds the base letter of an input, or of the wait, and its expecting letters. */
static void add_letters(struct alphabet *alphabet, const struct input *input)
{
    struct letter letter = {.name = input ? input->name : SYM_WAIT,
                            .step = input ? input->step : SYM_WAIT,
                            .base = (Letter)alphabet->letters.len,
                            .neutral = is_neutral(input)};
    while (alphabet->by_step.len <= letter.step)
        VEC_PUSH(&alphabet->by_step, LETTER_NONE);
    alphabet->by_step.at[letter.step] = letter.base;
    add_letter(alphabet, letter, (struct meaning){input, NULL});
    VEC_FOREACH (outcome, &alphabet->outcomes) {
        bool is_result = input && outcome->result_of == input->result_name;
        bool is_callback = !outcome->result_of && (!input || alphabet->letters.has_inline);
        if (!is_result && !is_callback)
            continue;
        letter.expects =
            is_result ? outputs_answer(input->result_name, outcome->name) : outcome->name;
        add_letter(alphabet, letter, (struct meaning){input, outcome});
    }
}

static bool make_letters(struct alphabet *alphabet, bool synchronous, struct error *error)
{
    if ((alphabet->inputs.len + 1) * (alphabet->outcomes.len + 1) > (size_t)CAP_INPUTS * 8)
        return error_set(error, STATUS_USAGE, "the choices have too many outcomes; merge some");
    alphabet->letters.has_inline = alphabet->purpose->has_inline;
    alphabet->letters.has_clock = alphabet->purpose->clock;
    alphabet->letters.limits_overlap = alphabet->purpose->limits_overlap;
    alphabet->letters.overlap = alphabet->purpose->overlap;
    VEC_FOREACH (input, &alphabet->inputs)
        if (!input->ignored)
            add_letters(alphabet, input);
    alphabet->letters.wait = synchronous ? LETTER_NONE : (Letter)alphabet->letters.len;
    if (!synchronous)
        add_letters(alphabet, NULL);
    alphabet->letters.chains = !alphabet->outcomes.len && !alphabet->has_errors;
    return alphabet->letters.len ||
           error_set(error, STATUS_USAGE, "the purpose leaves no input; ignore fewer callins");
}

struct alphabet *alphabet_new(const struct purpose *purpose, const struct signature *signature,
                              const struct seen *seen, enum strictness strictness,
                              struct error *error)
{
    struct alphabet *alphabet = xcalloc(1, sizeof *alphabet);
    alphabet->purpose = purpose;
    alphabet->clock = signature->clock;
    alphabet->repeats = (uint32_t)ceil(log(1 - (double)purpose->confidence / LINE_ALL) /
                                       log(1 - 1.0 / ALPHABET_RAREST_BRANCH));
    inputs_init(&alphabet->inputs, signature);
    struct names names;
    names_init(&names, &alphabet->inputs, signature, seen);
    bool ok = true;
    VEC_FOREACH (line, &purpose->lines) {
        names.strictness = *line->where ? strictness : STRICTNESS_TYPED;
        ok = ok && apply(alphabet, &names, line, signature, error);
    }
    /* `expect` and `state` lines speak of the final names, wherever they stand. */
    VEC_FOREACH (line, &purpose->lines) {
        names.strictness = *line->where ? strictness : STRICTNESS_TYPED;
        ok = ok && (line->verb != VERB_EXPECT || names_check_expectation(&names, line, error));
    }
    names.strictness = STRICTNESS_TYPED;
    VEC_FOREACH (line, &purpose->lines)
        if (line->verb == VERB_STATE && (!*line->where || strictness == STRICTNESS_TYPED))
            ok = ok && check_state_line(&names, line, error);
    alphabet->doubts = names.doubts;
    names_free(&names);
    if (ok && make_letters(alphabet, signature->synchronous, error))
        return alphabet;
    alphabet_free(alphabet);
    return NULL;
}

void alphabet_free(struct alphabet *alphabet)
{
    if (!alphabet)
        return;
    inputs_free(&alphabet->inputs);
    outputs_free(&alphabet->outputs);
    VEC_FOREACH (counter, &alphabet->counters)
        VEC_FREE(&counter->responses);
    VEC_FREE(&alphabet->counters);
    VEC_FREE(&alphabet->outcomes);
    VEC_FREE(&alphabet->doubts);
    VEC_FREE(&alphabet->letters);
    VEC_FREE(&alphabet->meanings);
    VEC_FREE(&alphabet->by_step);
    hash_free(&alphabet->results);
    free(alphabet);
}

static Letter find_expecting(const struct letters *letters, Letter base, Sym outcome)
{
    for (size_t i = base + 1U; i < letters->len && letters->at[i].base == base; i++)
        if (letters->at[i].expects == outcome)
            return (Letter)i;
    return base;
}

Letter alphabet_expecting(const struct alphabet *alphabet, Letter base, Sym answer)
{
    const struct letters *letters = &alphabet->letters;
    if (!letters->has_inline || base == letters->wait)
        return find_expecting(letters, base, answer);
    AUTO_VEC SymVec callbacks = {0};
    Letter letter = find_expecting(letters, base, answer_split(answer, &callbacks));
    for (size_t i = 0; letter == base && i < callbacks.len; i++)
        letter = find_expecting(letters, base, callbacks.at[i]);
    return letter;
}

uint64_t alphabet_shape(const struct alphabet *alphabet)
{
    uint64_t hash = 0;
    VEC_FOREACH (letter, &alphabet->letters)
        hash = hash_text(hash_text(hash, sym_name(letter->step)), sym_name(letter->expects));
    VEC_FOREACH (line, &alphabet->purpose->lines)
        if (line->verb == VERB_IGNORE || line->verb == VERB_ERROR || line->verb == VERB_INLINE ||
            line->verb == VERB_NEUTRAL || line->verb == VERB_CATCH || line->verb == VERB_CLOCK ||
            command_of(line->verb)->kind == COMMAND_RESTRICTION)
            hash = hash_text(hash, line->text);
    return hash;
}
