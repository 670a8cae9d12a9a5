#include "model/run.h"

#include <string.h>

#include "base/percent.h"
#include "base/text.h"

/* A step's `detail` is 0 for none, or else one more than an offset into the details. */
static const char *detail_of(const struct step *step, const char *details)
{
    return step->detail ? details + step->detail - 1 : "";
}

const char *run_detail(const struct run *run, size_t step)
{
    return detail_of(&run->steps[step], (const char *)(run->steps + run->len));
}

const char *run_draft_detail(const struct run_draft *draft, size_t step)
{
    return detail_of(&draft->steps.at[step], draft->details.at);
}

/* Decodes the pair at `*at` and moves past it. */
static bool next_pair(const char **at, char **key, char **value)
{
    const char *word = *at + strspn(*at, " ");
    size_t len = strcspn(word, " "), key_len = strcspn(word, "= ");
    if (!len)
        return false;
    size_t skip = MIN(key_len + 1, len);
    *key = percent_decode(word, key_len);
    *value = percent_decode(word + skip, len - skip);
    *at = word + len;
    return true;
}

char *run_value(const char *detail, const char *key)
{
    for (char *name, *value; next_pair(&detail, &name, &value); free(value)) {
        bool found = strcmp(name, key) == 0;
        free(name);
        if (found)
            return value;
    }
    return NULL;
}

void run_pairs(const char *detail, StrVec *keys, StrVec *values)
{
    for (char *key, *value; next_pair(&detail, &key, &value);) {
        if (key[0] == '@') {
            free(key);
            free(value);
        } else {
            strvec_take(keys, key);
            strvec_take(values, value);
        }
    }
}

void run_listed_callbacks(const char *detail, const char *key, SymVec *names, StrVec *details)
{
    for (char *name, *value; next_pair(&detail, &name, &value); free(name), free(value)) {
        size_t len = strcspn(value, " ");
        if (strcmp(name, key) != 0 || !len)
            continue;
        AUTO_FREE char *callback = percent_decode(value, len);
        VEC_PUSH(names, sym_intern(callback));
        strvec_push(details, value + len + strspn(value + len, " "));
    }
}

bool run_step_is(const struct run *run, size_t step, const char *mark)
{
    return run->steps[step].answer == SYM_ERR && text_starts_with(run_detail(run, step), mark);
}

size_t run_count_key(const char *detail, const char *key)
{
    size_t count = 0;
    for (const char *at = detail; (at = strstr(at, key)); at++)
        count += (at == detail || at[-1] == ' ') && at[strlen(key)] == '=';
    return count;
}

void run_ends(const char *detail, SymVec *names)
{
    if (!strstr(detail, RUN_KEY_ENDS "="))
        return;
    for (char *key, *value; next_pair(&detail, &key, &value); free(key), free(value))
        if (strcmp(key, RUN_KEY_ENDS) == 0 && *value)
            symvec_add(names, sym_intern(value));
}

const char *run_error_text(const char *detail)
{
    while (*detail == '@' && detail[strcspn(detail, "= ")] == '=') {
        detail += strcspn(detail, " ");
        detail += strspn(detail, " ");
    }
    return detail;
}

Sym run_input_name(Sym input)
{
    const char *spelled = sym_name(input);
    AUTO_FREE char *name = percent_decode(spelled, strlen(spelled));
    return sym_intern(name);
}

void run_draft_add(struct run_draft *draft, Sym input, Sym answer, uint32_t ms, const char *detail)
{
    struct step step = {input, answer, ms, 0};
    if (detail && *detail) {
        step.detail = (uint32_t)draft->details.len + 1;
        strbuf_addn(&draft->details, detail, strlen(detail) + 1);
    }
    VEC_PUSH(&draft->steps, step);
}

void run_draft_clear(struct run_draft *draft)
{
    draft->steps.len = 0;
    strbuf_truncate(&draft->details, 0);
}

void run_draft_free(struct run_draft *draft)
{
    VEC_FREE(&draft->steps);
    strbuf_free(&draft->details);
}

struct run *run_from_draft(const struct run_draft *draft)
{
    size_t step_bytes = draft->steps.len * sizeof(struct step);
    struct run *run = xmalloc(sizeof *run + step_bytes + draft->details.len);
    *run = (struct run){.len = (uint32_t)draft->steps.len};
    if (step_bytes)
        memcpy(run->steps, draft->steps.at, step_bytes);
    if (draft->details.len)
        memcpy(run->steps + run->len, draft->details.at, draft->details.len);
    return run;
}
