#include "purpose/outputs.h"

#include <string.h>

#include "base/caps.h"
#include "model/run.h"

bool outputs_within(Sym name, Sym family)
{
    size_t len = strlen(sym_name(family));
    return name == family ||
           (strncmp(sym_name(name), sym_name(family), len) == 0 && sym_name(name)[len] == '/');
}

bool outputs_within_any(Sym name, const SymVec *families)
{
    VEC_FOREACH (family, families)
        if (outputs_within(name, *family))
            return true;
    return false;
}

struct output outputs_apply(struct outputs *outputs, Sym name, const char *detail)
{
    if (name < outputs->cache.len && outputs->cache.at[name].name)
        return outputs->cache.at[name];
    struct output output = {.name = name};
    for (size_t i = 0; i < outputs->lines.len && !output.ignored && !output.error; i++) {
        const struct line *line = outputs->lines.at[i];
        if (!outputs_within_any(output.name, &line->names))
            continue;
        if (line->verb == VERB_SPLIT) {
            AUTO_FREE char *value = run_value(detail, sym_name(line->target));
            if (value)
                output.name = sym_format("%s/%.*s", sym_name(output.name), CAP_NAME_BYTES, value);
            output.split_by = line;
        } else if (line->verb == VERB_MERGE) {
            output.unmerged = output.name;
            output.name = line->target;
            output.merged_by = line;
        }
        output.ignored = line->verb == VERB_IGNORE;
        output.error = line->verb == VERB_ERROR;
    }
    if (!output.split_by) {
        while (outputs->cache.len <= name)
            VEC_PUSH(&outputs->cache, (struct output){0});
        outputs->cache.at[name] = output;
    }
    return output;
}

struct output outputs_result(struct outputs *outputs, Sym result_name, const char *detail)
{
    AUTO_FREE char *value =
        strstr(detail, RUN_KEY_RESULT) ? run_value(detail, RUN_KEY_RESULT) : NULL;
    Sym name = value ? sym_format("%s/%s", sym_name(result_name), value) : result_name;
    struct output output = outputs_apply(outputs, name, detail);
    /* A line about a callback of the same name is not about the callin. */
    return output.split_by || name != result_name ? output : (struct output){.name = name};
}

Sym outputs_answer(Sym result_name, Sym name)
{
    if (name == result_name)
        return SYM_OK;
    if (!outputs_within(name, result_name))
        return name;
    Sym value = sym_intern(sym_name(name) + strlen(sym_name(result_name)) + 1);
    /* A result that is spelled `err` is still no error. */
    return value == SYM_NONE || value == SYM_ERR || value == SYM_QUIET
               ? sym_format("'%s'", sym_name(value))
               : value;
}

void outputs_free(struct outputs *outputs)
{
    VEC_FREE(&outputs->lines);
    VEC_FREE(&outputs->cache);
}
