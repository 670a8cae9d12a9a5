#include "purpose/inputs.h"

#include <string.h>

void inputs_init(Inputs *inputs, const struct signature *signature)
{
    VEC_FOREACH (callin, &signature->callins) {
        for (size_t i = 0; i < callin->steps.len; i++) {
            Sym variant = i < callin->variants.len ? callin->variants.at[i] : SYM_NONE;
            VEC_PUSH(inputs, (struct input){.step = callin->steps.at[i],
                                            .own_variant = variant,
                                            .name = callin->name,
                                            .variant = variant,
                                            .result_name = callin->name});
        }
    }
}

void inputs_free(Inputs *inputs)
{
    VEC_FOREACH (input, inputs) {
        VEC_FREE(&input->families);
        VEC_FREE(&input->former);
    }
    VEC_FREE(inputs);
}

static Sym full_name(const struct input *input)
{
    return sym_format("%s/%s", sym_name(input->name), sym_name(input->variant));
}

bool input_is_named(const struct input *input, Sym name)
{
    if (input->name == name || symvec_find(&input->families, name) >= 0)
        return true;
    return input->variant && strchr(sym_name(name), '/') && full_name(input) == name;
}

bool inputs_have(const Inputs *inputs, Sym name)
{
    VEC_FOREACH (input, inputs)
        if (!input->ignored && input_is_named(input, name))
            return true;
    return false;
}

void inputs_names(const Inputs *inputs, SymVec *names)
{
    VEC_FOREACH (input, inputs) {
        if (input->ignored)
            continue;
        symvec_add(names, input->name);
        VEC_FOREACH (family, &input->families)
            symvec_add(names, *family);
        if (input->variant)
            symvec_add(names, full_name(input));
    }
}

static bool split_symbol(Inputs *inputs, Sym name)
{
    bool any = false;
    VEC_FOREACH (input, inputs) {
        if (input->name != name || !input->variant)
            continue;
        VEC_PUSH(&input->families, name);
        input->name = full_name(input);
        input->variant = input->variant == input->own_variant ? SYM_NONE : input->own_variant;
        input->own_variant = input->variant;
        input->merged_by = NULL;
        any = true;
    }
    return any;
}

bool inputs_split(Inputs *inputs, const struct line *line, struct error *error)
{
    Sym name = line->names.at[0];
    if (split_symbol(inputs, name))
        return true;
    VEC_FOREACH (input, inputs)
        if (symvec_find(&input->families, name) >= 0)
            return true; /* a restriction on one of its variants has done it */
    return line_refuse(line, error,
                       "`%s` has no variants; give it some in the harness, or observe its result "
                       "with `split %s by KEY`",
                       sym_name(name), sym_name(name));
}

void inputs_set_apart(Inputs *inputs, Sym name)
{
    VEC_FOREACH (input, inputs)
        if (input->variant && full_name(input) == name)
            split_symbol(inputs, input->name);
}

static bool is_merged(const struct input *input, const struct line *line)
{
    VEC_FOREACH (name, &line->names)
        if (!input->ignored && input_is_named(input, *name))
            return true;
    return false;
}

static bool restricted_alike(const struct input *a, const struct input *b)
{
    return a->counters == b->counters && a->needs_wait == b->needs_wait &&
           a->may_begin == b->may_begin && a->releases == b->releases && a->final == b->final &&
           a->neutral == b->neutral && a->caught == b->caught;
}

bool inputs_merge(Inputs *inputs, const struct line *line, struct error *error)
{
    const struct input *first = NULL;
    VEC_FOREACH (input, inputs) {
        if (!is_merged(input, line)) {
            if (input_is_named(input, line->target))
                return line_refuse(line, error, "there is a callin `%s` already; pick another name",
                                   sym_name(line->target));
        } else if (!first) {
            first = input;
        } else if (!restricted_alike(first, input)) {
            return line_refuse(
                line, error,
                "earlier lines restrict `%s` and `%s` differently; merge them first, "
                "and restrict `%s`",
                sym_name(first->name), sym_name(input->name), sym_name(line->target));
        }
    }
    VEC_FOREACH (input, inputs) {
        if (!is_merged(input, line))
            continue;
        bool whole = !input->variant || symvec_find(&line->names, full_name(input)) < 0;
        input->variant = whole ? input->name : full_name(input);
        input->own_variant = whole ? input->own_variant : SYM_NONE;
        VEC_PUSH(&input->former, input->variant);
        VEC_FOREACH (family, &input->families)
            VEC_PUSH(&input->former, *family);
        input->families.len = 0;
        input->name = line->target;
        input->merged_by = line;
    }
    return true;
}
