#include "purpose/names.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "purpose/outputs.h"

enum {
    MOST_LISTED = 12 /* right names in a message, which then still fits a few lines */
};

static struct known_output *add_output(struct names *names, Sym name, Sym result_of)
{
    VEC_FOREACH (output, &names->outputs)
        if (output->name == name && output->result_of == result_of && !output->gone_by)
            return output;
    VEC_PUSH(&names->outputs, (struct known_output){.name = name, .result_of = result_of});
    return &VEC_LAST(&names->outputs);
}

void names_init(struct names *names, const Inputs *inputs, const struct signature *signature,
                const struct seen *seen)
{
    *names = (struct names){inputs, seen, .declared = signature->callbacks.len};
    VEC_FOREACH (callback, &signature->callbacks)
        add_output(names, *callback, SYM_NONE);
    VEC_FOREACH (sighting, &seen->sightings) {
        if (sighting->is_callback) {
            struct known_output *output = add_output(names, sighting->name, SYM_NONE);
            VEC_PUSH(&output->sightings, sighting);
        }
        VEC_FOREACH (end, &sighting->ends)
            add_output(names, *end, SYM_NONE);
    }
}

void names_free(struct names *names)
{
    VEC_FOREACH (output, &names->outputs)
        VEC_FREE(&output->sightings);
    VEC_FREE(&names->outputs);
}

static bool unknown(const struct line *line, const char *what, const char *typo, SymVec *right,
                    struct error *error)
{
    Sym nearest = symvec_nearest(right, typo);
    bool cut = right->len > MOST_LISTED;
    right->len = MIN(right->len, MOST_LISTED);
    AUTO_FREE char *list = symvec_join(right, ", ");
    if (nearest)
        line_blame(line, error, "there is no %s `%s`; did you mean `%s`?", what, typo,
                   sym_name(nearest));
    else if (right->len)
        line_blame(line, error, "there is no %s `%s`; there are: %s%s", what, typo, list,
                   cut ? " and more" : "");
    else
        line_blame(line, error, "there is no %s `%s`, nor any other so far", what, typo);
    return false;
}

static bool contradicts(const struct line *line, Sym name, const struct line *earlier,
                        struct error *error)
{
    return line_refuse(line, error,
                       "this contradicts what `%s`%s%s%s did to `%s`; take that line back, or "
                       "use the names that it leaves",
                       earlier->text, *earlier->where ? " (" : "", earlier->where,
                       *earlier->where ? ")" : "", sym_name(name));
}

/* The output that it is, or else the closest one that it is a value of. */
static struct known_output *look_up(const struct names *names, Sym name)
{
    struct known_output *best = NULL;
    VEC_FOREACH (output, &names->outputs) {
        bool matches = output->name == name || ((output->split_by || output->gone_by) &&
                                                outputs_within(name, output->name));
        if (matches && (!best || strlen(sym_name(output->name)) >= strlen(sym_name(best->name))))
            best = output;
    }
    return best;
}

bool names_is_output(const struct names *names, Sym name)
{
    const struct known_output *output = look_up(names, name);
    return output && !(output->result_of && output->name == name && output->split_by);
}

/* Explains a name that once was a callin's. */
static bool check_former(const struct names *names, const struct line *line, Sym name,
                         struct error *error)
{
    VEC_FOREACH (input, names->inputs) {
        if (input->ignored && input_is_named(input, name))
            return line_refuse(line, error, "an earlier line ignores `%s`; take that line back",
                               sym_name(name));
        if (symvec_find(&input->former, name) >= 0)
            return line_refuse(line, error, "an earlier line merged `%s`; it is `%s` now",
                               sym_name(name), sym_name(input->name));
    }
    return true;
}

bool names_check_callin(const struct names *names, const struct line *line, Sym name,
                        struct error *error)
{
    if (inputs_have(names->inputs, name))
        return true;
    if (!check_former(names, line, name, error))
        return false;
    if (names_is_output(names, name))
        return line_refuse(line, error, "`%s` is a callback, and this needs a callin: `%s`",
                           sym_name(name), command_of(line->verb)->usage);
    AUTO_VEC SymVec right = {0};
    inputs_names(names->inputs, &right);
    return unknown(line, "callin", sym_name(name), &right, error);
}

/* A value that has not come may still do so, unless it has just been mistyped. */
static bool check_value(const struct names *names, const struct line *line,
                        const struct known_output *output, Sym name, struct error *error)
{
    const char *value = sym_name(name) + strlen(sym_name(output->name)) + 1;
    if (names->strictness != STRICTNESS_TYPED || strchr(value, '/'))
        return true;
    AUTO_VEC SymVec right = {0};
    bool open = false;
    VEC_FOREACH (sighting, &output->sightings) {
        VEC_FOREACH (key, &(*sighting)->keys) {
            open |= key->more;
            VEC_FOREACH (seen, &key->values)
                symvec_add(&right, *seen);
        }
    }
    Sym nearest = symvec_nearest(&right, value);
    bool fine = open || !nearest || nearest == sym_intern(value) || isdigit((unsigned char)*value);
    return fine || line_refuse(line, error, "there is no `%s`; did you mean `%s/%s`?",
                               sym_name(name), sym_name(output->name), sym_name(nearest));
}

static struct known_output *doubt(struct names *names, const struct line *line, Sym name,
                                  struct error *error)
{
    if (!check_former(names, line, name, error))
        return NULL;
    const char *slash = strchr(sym_name(name), '/');
    Sym family = slash ? sym_intern_n(sym_name(name), (size_t)(slash - sym_name(name))) : name;
    if (inputs_have(names->inputs, name) || name == SYM_QUIET || name == SYM_ERR ||
        name == SYM_WAIT) {
        line_blame(line, error, "`%s` is not a callback or an observed result: `%s`",
                   sym_name(name), command_of(line->verb)->usage);
        return NULL;
    }
    if (slash && look_up(names, family)) {
        line_blame(line, error, "`%s` has no values yet; put `split %s by KEY` before this",
                   sym_name(family), sym_name(family));
        return NULL;
    }
    AUTO_VEC SymVec right = {0};
    VEC_FOREACH (output, &names->outputs)
        if (!output->gone_by && (names->declared || output->sightings.len))
            symvec_add(&right, output->name);
    if (line->verb == VERB_IGNORE || line->verb == VERB_MERGE || line->verb == VERB_SPLIT ||
        line->verb == VERB_EXPECT)
        inputs_names(names->inputs, &right);
    /* An expectation may well be typed about a callback that never comes. */
    Sym nearest = symvec_nearest(&right, sym_name(name));
    if (names->declared || inputs_have(names->inputs, family) ||
        (names->strictness == STRICTNESS_TYPED && (nearest || line->verb != VERB_EXPECT))) {
        unknown(line, "symbol", sym_name(name), &right, error);
        return NULL;
    }
    VEC_PUSH(&names->doubts, (struct doubt){line, family, nearest});
    return add_output(names, name, SYM_NONE);
}

struct known_output *names_find_output(struct names *names, const struct line *line, Sym name,
                                       struct error *error)
{
    struct known_output *output = look_up(names, name);
    if (!output)
        return doubt(names, line, name, error);
    if (output->gone_by) {
        contradicts(line, name, output->gone_by, error);
        return NULL;
    }
    return output->name == name || check_value(names, line, output, name, error) ? output : NULL;
}

/* Whether the name is a callin, or a callin with a slash and a result after it. */
static bool begins_with_callin(const struct names *names, const char *name)
{
    for (size_t len = 1; len <= strlen(name); len++)
        if ((!name[len] || name[len] == '/') && inputs_have(names->inputs, sym_intern_n(name, len)))
            return true;
    return false;
}

static bool check_event(struct names *names, const struct line *line, const char *text,
                        bool needs_callin, struct error *error)
{
    bool only_callin = text_ends_with(text, "?"), only_callback = text_ends_with(text, "!");
    Sym name = sym_intern_n(text, strlen(text) - (only_callin || only_callback));
    if (!only_callback && begins_with_callin(names, sym_name(name)))
        return true;
    if (needs_callin || only_callin)
        return names_check_callin(names, line, name, error);
    /* A callback that has not come yet may share its name with a callin. */
    return (!names->declared && begins_with_callin(names, sym_name(name))) ||
           names_find_output(names, line, name, error);
}

bool names_check_expectation(struct names *names, const struct line *line, struct error *error)
{
    const struct expectation *it = &line->expectation;
    const SymVec *const lists[] = {&it->names, &it->after, &it->until, &it->unless};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        VEC_FOREACH (name, lists[i])
            if (!check_event(names, line, sym_name(*name), !i && it->form == EXPECT_ALLOWED, error))
                return false;
    return true;
}

/* Like names_find_output(), for a line that changes it: a value gets an entry of its own. */
static struct known_output *claim(struct names *names, const struct line *line, Sym name,
                                  struct error *error)
{
    struct known_output *output = names_find_output(names, line, name, error);
    if (!output)
        return NULL;
    VEC_FOREACH (other, &names->outputs) {
        if (other->chosen_by && outputs_within(other->name, name)) {
            contradicts(line, other->name, other->chosen_by, error);
            return NULL;
        }
    }
    if (output->name == name)
        return output;
    size_t family = (size_t)(output - names->outputs.at);
    struct known_output *value = add_output(names, name, output->result_of);
    VEC_FOREACH (sighting, &names->outputs.at[family].sightings)
        VEC_PUSH(&value->sightings, *sighting);
    return value;
}

static bool check_key(const struct names *names, const struct line *line,
                      const struct known_output *output, struct error *error)
{
    AUTO_VEC SymVec right = {0};
    VEC_FOREACH (sighting, &output->sightings)
        VEC_FOREACH (key, &(*sighting)->keys)
            symvec_add(&right, key->key);
    if (!output->sightings.len || symvec_find(&right, line->target) >= 0 ||
        (names->strictness == STRICTNESS_EARLY && !symvec_nearest(&right, sym_name(line->target))))
        return true;
    return unknown(line, "key", sym_name(line->target), &right, error);
}

bool names_split_by(struct names *names, const struct line *line, struct error *error)
{
    Sym name = line->names.at[0];
    if (inputs_have(names->inputs, name) && !names_is_output(names, name)) {
        struct known_output *results = add_output(names, name, name);
        VEC_FOREACH (input, names->inputs) {
            const struct sighting *sighting = seen_find(names->seen, input->step, false);
            if (sighting && input_is_named(input, name))
                VEC_PUSH(&results->sightings, sighting);
        }
    }
    struct known_output *output = claim(names, line, name, error);
    if (!output)
        return false;
    output->split_by = line;
    return check_key(names, line, output, error);
}

bool names_remove(struct names *names, const struct line *line, Sym name, struct error *error)
{
    struct known_output *output = claim(names, line, name, error);
    if (!output)
        return false;
    if (output->result_of && line->verb != VERB_MERGE)
        return line_refuse(line, error, "`%s` is a callin's result, and this needs a callback",
                           sym_name(name));
    output->gone_by = line;
    return true;
}

bool names_merge(struct names *names, const struct line *line, struct error *error)
{
    struct known_output merged = {.name = line->target};
    bool ok = true;
    for (size_t i = 0; ok && i < line->names.len; i++) {
        ok = names_remove(names, line, line->names.at[i], error);
        const struct known_output *part = ok ? look_up(names, line->names.at[i]) : NULL;
        if (!part)
            break;
        if (i && part->result_of != merged.result_of)
            ok = line_refuse(line, error, "merge only callbacks, or only one callin's results");
        merged.result_of = part->result_of;
        VEC_FOREACH (sighting, &part->sightings)
            VEC_PUSH(&merged.sightings, *sighting);
    }
    const struct known_output *taken = look_up(names, line->target);
    if (ok && taken && !taken->gone_by && taken->name == line->target)
        ok = line_refuse(line, error, "there is an output `%s` already; pick another name",
                         sym_name(line->target));
    VEC_PUSH(&names->outputs, merged);
    return ok;
}
