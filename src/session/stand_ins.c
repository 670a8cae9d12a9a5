#include "session/stand_ins.h"

#include <string.h>

#include "base/strbuf.h"

/* Each key's value has names with commas between them. */
static const struct {
    const char *key, *heading;
} kinds[] = {
    {"@simulated", "; simulated: "},
    {"@standin", "; stand-ins for: "},
};

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void gather(const struct run *run, const char *key, StrVec *names)
{
    for (size_t i = 0; i < run->len; i++) {
        const char *detail = run_detail(run, i);
        AUTO_FREE char *list = strstr(detail, key) ? run_value(detail, key) : NULL;
        for (char *rest = list, *name; (name = strsep(&rest, ","));)
            strvec_push(names, name);
    }
}

char *stand_ins_describe(const char *system, const struct run_store *run_store)
{
    if (!system)
        return NULL;
    struct strbuf text = {0};
    strbuf_add(&text, system);
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        CLEANUP(strvec_free) StrVec names = {0};
        for (size_t i = run_store->first; i < run_store->len; i++)
            gather(run_store_at(run_store, i), kinds[kind].key, &names);
        if (names.len)
            qsort(names.at, names.len, sizeof *names.at, compare_names);
        for (size_t i = 0; i < names.len; i++)
            if (i == 0 || strcmp(names.at[i], names.at[i - 1]) != 0)
                strbuf_addf(&text, "%s%s", i ? ", " : kinds[kind].heading, names.at[i]);
    }
    return strbuf_take(&text);
}
