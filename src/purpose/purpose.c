#include "purpose/purpose.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/words.h"

enum {
    MOST_LINES = 10000
};

struct purpose *purpose_new(void)
{
    struct purpose *purpose = xmalloc(sizeof *purpose);
    *purpose = (struct purpose){
        .timeout_ms = 500,
        .patience_ms = PURPOSE_PATIENCE_MS,
        .bound = 2,
        .jobs = 1,
        .confidence = LINE_ALL * 99 / 100,
    };
    return purpose;
}

void purpose_free(struct purpose *purpose)
{
    if (!purpose)
        return;
    VEC_FOREACH (line, &purpose->lines)
        line_free(line);
    VEC_FREE(&purpose->lines);
    strvec_free(&purpose->needs);
    strvec_free(&purpose->permissions);
    free(purpose->java_harness);
    free(purpose);
}

static bool has_word(const StrVec *words, const char *word)
{
    VEC_FOREACH (other, words)
        if (strcmp(*other, word) == 0)
            return true;
    return false;
}

static void add_permissions(struct purpose *purpose, const StrVec *names)
{
    VEC_FOREACH (name, names) {
        AUTO_FREE char *full =
            xasprintf("%s%s", strchr(*name, '.') ? "" : "android.permission.", *name);
        if (!has_word(&purpose->permissions, full))
            strvec_push(&purpose->permissions, full);
    }
}

static void apply_setting(struct purpose *purpose, const struct line *line)
{
    uint32_t *const settings[VERB_COUNT] = {
        [VERB_SDK] = &purpose->sdk,
        [VERB_TIMEOUT] = &purpose->timeout_ms,
        [VERB_SETTLE] = &purpose->settle_ms,
        [VERB_PATIENCE] = &purpose->patience_ms,
        [VERB_JOBS] = &purpose->jobs,
        [VERB_TOLERATE] = &purpose->tolerance,
        [VERB_CONFIDENCE] = &purpose->confidence,
        [VERB_OVERLAP] = &purpose->overlap,
    };
    purpose->has_inline |= line->verb == VERB_INLINE;
    purpose->reenters |= line->verb == VERB_REENTER;
    purpose->catches |= line->verb == VERB_CATCH;
    purpose->expects |= line->verb == VERB_EXPECT;
    purpose->limits_overlap |= line->verb == VERB_OVERLAP;
    if (settings[line->verb]) {
        *settings[line->verb] = line->amount;
    } else if (line->verb == VERB_NEEDS) {
        strvec_extend(&purpose->needs, &line->words);
    } else if (line->verb == VERB_CLOCK) {
        purpose->clock = line->amount ? sym_name(sym_format("%u", line->amount)) : "next";
    } else if (line->verb == VERB_APP) {
        purpose->has_app = true;
        add_permissions(purpose, &line->words);
    } else if (line->verb == VERB_BOUND || line->verb == VERB_STATES) {
        purpose->most_states = line->verb == VERB_STATES ? line->amount : 0;
        purpose->bound = line->amount - (line->verb == VERB_STATES);
    }
}

static bool is_jvm_source(const char *file)
{
    return text_ends_with(file, ".java") || text_ends_with(file, ".kt");
}

/* Takes the words of a whole `link` line. */
static void name_java_harness(const struct purpose *purpose, StrVec *words)
{
    if (!purpose->java_harness || words->len < 2 || strcasecmp(words->at[1], "adb") != 0 ||
        has_word(words, "--app") || (words->len > 2 && is_jvm_source(words->at[2])))
        return;
    strvec_push(words, purpose->java_harness);
    char *file = VEC_LAST(words);
    memmove(words->at + 3, words->at + 2, (words->len - 3) * sizeof *words->at);
    words->at[2] = file;
}

bool purpose_add(struct purpose *purpose, const char *text, const char *where, struct error *error)
{
    CLEANUP(strvec_free) StrVec words = {0};
    enum verb verb = VERB_COUNT;
    bool ok = words_split(text, &words, error) &&
              (!words.len || command_find(words.at[0], false, &verb, error));
    if (ok && words.len && purpose->lines.len == MOST_LINES)
        ok = error_set(error, STATUS_USAGE, "a purpose has at most %d lines", MOST_LINES);
    if (!ok && *where)
        error_put(error, STATUS_USAGE, "%s: %s", where, error->message);
    if (!ok || !words.len)
        return ok;
    if (verb == VERB_LINK)
        name_java_harness(purpose, &words);
    struct line line;
    if (!line_parse(&line, verb, &words, where, error)) {
        line_free(&line);
        return false;
    }
    apply_setting(purpose, &line);
    VEC_PUSH(&purpose->lines, line);
    return true;
}

struct purpose *purpose_parse(const char *name, const char *text, struct error *error)
{
    struct purpose *purpose = purpose_new();
    for (size_t number = 1; *text; number++) {
        size_t len = strcspn(text, "\n"), before = purpose->lines.len;
        AUTO_FREE char *line = xstrndup(text, len), *where = xasprintf("%s:%zu", name, number);
        if (!purpose_add(purpose, line, where, error)) {
            purpose_free(purpose);
            return NULL;
        }
        if (purpose->lines.len > before)
            VEC_LAST(&purpose->lines).number = number;
        text += len + (text[len] != '\0');
    }
    return purpose;
}

void purpose_drop_links(struct purpose *purpose)
{
    size_t kept = 0;
    VEC_FOREACH (line, &purpose->lines) {
        if (line->verb != VERB_LINK) {
            purpose->lines.at[kept++] = *line;
            continue;
        }
        if (!purpose->java_harness && is_jvm_source(line->words.at[1]))
            purpose->java_harness = xstrdup(line->words.at[1]);
        line_free(line);
    }
    purpose->lines.len = kept;
}

const struct line *purpose_find(const struct purpose *purpose, const char *text)
{
    for (size_t i = purpose->lines.len; i--;)
        if (strcmp(purpose->lines.at[i].text, text) == 0)
            return &purpose->lines.at[i];
    return NULL;
}

bool purpose_is_superseded(const struct purpose *purpose, const struct line *line)
{
    VEC_FOREACH (other, &purpose->lines)
        if (other > line && other->verb == line->verb &&
            (line->verb == VERB_OVERLAP || line->verb == VERB_CLOCK))
            return true;
    return false;
}
