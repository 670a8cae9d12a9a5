#include "cli/options.h"

#include <string.h>
#include <strings.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"

/* What an option does. INTO() picks one of the first four; each of the others has its own code. */
enum option_action {
    SET_TRUE,
    SET_TEXT,
    ADD_TEXT,
    SET_NUMBER,
    OVERRIDE_NUMBER, /* in the purpose line that has the option's name */
    OVERRIDE_TIMEOUT,
    ADD_LINK,
    ADD_NAMES,
    SET_ID,
    SET_EFFORT,
    SET_WITHIN,
    SET_FRESH,
    SET_REUSE,
    SET_SDK,
};

/* For an option that only fills in a field of struct options, in the way that suits its type. */
/* clang-format off */
#define INTO(field)                                                       \
    .offset = offsetof(struct options, field),                            \
    .action = _Generic(((struct options *)NULL)->field,                   \
        bool: SET_TRUE, const char *: SET_TEXT, StrVec: ADD_TEXT,         \
        int64_t: SET_NUMBER, uint64_t: SET_NUMBER)
/* clang-format on */

static const struct flag {
    const char *name, *letter, *value;
    unsigned group;
    const char *summary;
    uint64_t least, most; /* of a value that is a number */
    size_t offset;
    enum option_action action;
} flags[] = {
    {"--output", "-o", "FILE", OPTIONS_OUTPUT, "write the format that the ending names; repeatable",
     INTO(outputs)},
    {"--mealy", NULL, "FILE", OPTIONS_MEALY, "write the Mealy machine as DOT", INTO(mealy)},
    {"--only", NULL, "NAME,...", OPTIONS_VIEW, "show it as seen through these callins",
     .action = ADD_NAMES},
    {"--full", NULL, NULL, OPTIONS_VIEW, "show every state, unfolded", INTO(view.full)},
    {"--id", NULL, "KEY", OPTIONS_VERIFY, "tell objects apart by KEY=VALUE", .action = SET_ID},
    {"--skip-unknown", NULL, NULL, OPTIONS_VERIFY,
     "count and skip lines that are no event of the typestate", INTO(log.skip_unknown)},
    {"--pattern", NULL, "REGEX", OPTIONS_VERIFY,
     "the event is the first group; skip lines that do not match", INTO(log.pattern)},
    {"--report", NULL, "FILE", OPTIONS_REPORT, "write how it went as JSON, whatever the outcome",
     INTO(report)},
    {"--bound", NULL, "N", OPTIONS_LEARN, "any two states differ within N inputs", 1, CAP_BOUND,
     .action = OVERRIDE_NUMBER},
    {"--states", NULL, "N", OPTIONS_LEARN, "there are at most N states", 1, CAP_BOUND + 1,
     .action = OVERRIDE_NUMBER},
    {"--timeout", NULL, "TIME", OPTIONS_LINK, "how long to wait for a callback: 500ms, 2s",
     .action = OVERRIDE_TIMEOUT},
    {"--link", NULL, "'SPEC'", OPTIONS_LINK, "use this link, not the purpose's; repeatable",
     .action = ADD_LINK},
    {"--jobs", "-j", "N", OPTIONS_LINK, "run N harnesses at once", 1, CAP_JOBS,
     .action = OVERRIDE_NUMBER},
    {"--probe", NULL, "N", OPTIONS_LEARN, "make N long runs after the bound check; 0 for none", 0,
     CAP_TESTS, INTO(session.probes)},
    {"--effort", NULL, "TIME", OPTIONS_LEARN, "test a finished hypothesis for about so long: 60s",
     .action = SET_EFFORT},
    {"--seed", NULL, "N", OPTIONS_SEED, "seed what is picked at random", 0, UINT64_MAX,
     INTO(session.seed)},
    {"--max-states", NULL, "N", OPTIONS_LEARN, "give up beyond N states", 1, UINT32_MAX,
     INTO(session.max_states)},
    {"--max-runs", NULL, "N", OPTIONS_LEARN, "give up beyond N runs", 1, INT64_MAX,
     INTO(session.max_runs)},
    {"--accept", NULL, NULL, OPTIONS_PURPOSE, "add the best suggestion to purpose.conf and go on",
     INTO(session.accept)},
    {"--within", NULL, "TIME", OPTIONS_WITHIN,
     "give the widest exact result in about so long; implies --accept", .action = SET_WITHIN},
    {"--save", NULL, NULL, OPTIONS_PURPOSE, "write typestate.dot and commit the purpose's folder",
     INTO(save)},
    {"--fresh", NULL, NULL, OPTIONS_PURPOSE, "ignore the stored runs", .action = SET_FRESH},
    {"--reuse", NULL, NULL, OPTIONS_PURPOSE, "use the stored runs although their session finished",
     .action = SET_REUSE},
    {"--step", NULL, NULL, OPTIONS_SCREEN, "start the screen paused", INTO(session.paused)},
    {"--real-time", NULL, NULL, OPTIONS_SERVE, "let a quiet wait take its whole timeout",
     INTO(real_time)},
    {"--kind", NULL, "KIND", OPTIONS_NEW, "java, android, python, node, c or script",
     INTO(scaffold.kind)},
    {"--class", NULL, "CLASS", OPTIONS_NEW, "try this class's methods, and write a harness for it",
     INTO(scaffold.class_name)},
    {"--from", NULL, "EXPRESSION", OPTIONS_NEW, "how to get an object of the class",
     INTO(scaffold.from)},
    {"--project", NULL, "FOLDER", OPTIONS_NEW, "a Maven or Gradle project that the class is in",
     INTO(scaffold.project)},
    {"--jar", NULL, "FILE", OPTIONS_NEW, "a jar that the class is in; repeatable",
     INTO(scaffold.jars)},
    {"--needs", NULL, "G:A:V", OPTIONS_NEW, "a Maven library that the class is in; repeatable",
     INTO(scaffold.needs)},
    {"--sdk", NULL, "N", OPTIONS_NEW, "the Android API level", 1, 999, .action = SET_SDK},
    {"--help", "-h", NULL, OPTIONS_ALWAYS, "show this help", INTO(help)},
    {"--version", NULL, NULL, OPTIONS_ALWAYS, "show the version", INTO(version)},
};

static bool read_time(const struct flag *flag, const char *value, uint32_t *ms, struct error *error)
{
    return duration_parse(value, ms, error) ||
           error_set(error, STATUS_USAGE, "%s: %s", flag->name, error->message);
}

static bool add_link(struct options *options, const char *value, struct error *error)
{
    CLEANUP(strvec_free) StrVec words = {0};
    strvec_push(&options->links, value);
    if (!words_split(value, &words, error))
        return error_set(error, STATUS_USAGE, "--link: %s", error->message);
    return words.len ||
           error_set(error, STATUS_USAGE, "--link is empty; write it like 'exec ./harness'");
}

static bool add_only(struct options *options, const char *value, struct error *error)
{
    for (const char *at = value;; at++) {
        size_t len = strcspn(at, ",");
        if (!len)
            return error_set(error, STATUS_USAGE,
                             "--only has an empty name; write it like open,close");
        symvec_add(&options->view.only, sym_intern_n(at, len));
        at += len;
        if (!*at)
            return true;
    }
}

static bool apply(struct options *options, const struct flag *flag, const char *value,
                  uint64_t number, struct error *error)
{
    struct session_options *session = &options->session;
    void *field = (char *)options + flag->offset;
    uint32_t ms;
    switch (flag->action) {
    case SET_TRUE:
        *(bool *)field = true;
        break;
    case SET_TEXT:
        *(const char **)field = value;
        break;
    case ADD_TEXT:
        strvec_push(field, value);
        break;
    case SET_NUMBER:
        *(uint64_t *)field = number;
        break;
    case OVERRIDE_NUMBER:
        strvec_take(&session->overrides,
                    xasprintf("%s %u", flag->name + strlen("--"), (unsigned)number));
        break;
    case OVERRIDE_TIMEOUT:
        if (!read_time(flag, value, &ms, error))
            return false;
        strvec_take(&session->overrides, xasprintf("timeout %s", duration_format(ms).text));
        break;
    case ADD_LINK:
        return add_link(options, value, error);
    case ADD_NAMES:
        return add_only(options, value, error);
    case SET_ID:
        options->log.id = value;
        return *value || error_set(error, STATUS_USAGE, "--id is empty; give the key of the ids");
    case SET_EFFORT:
        if (!read_time(flag, value, &ms, error))
            return false;
        session->effort_ms = ms;
        break;
    case SET_WITHIN:
        session->accept = true;
        return read_time(flag, value, &options->within_ms, error) &&
               (options->within_ms ||
                error_set(error, STATUS_USAGE, "--within needs a time above 0; write it like 60s"));
    case SET_FRESH:
    case SET_REUSE:
        session->stored = flag->action == SET_FRESH ? STORED_FRESH : STORED_REUSE;
        break;
    case SET_SDK:
        options->scaffold.sdk = (unsigned)number;
        break;
    }
    return true;
}

/* The option whose name or letter is the first `len` bytes of the word, or NULL. */
static const struct flag *find_flag(const char *word, size_t len)
{
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        const char *name = word[1] == '-' ? flag->name : flag->letter;
        if (name && strlen(name) == len && strncmp(name, word, len) == 0)
            return flag;
    }
    return NULL;
}

static bool is_given(const struct options *options, const char *name)
{
    return options->given >> (find_flag(name, strlen(name)) - flags) & 1;
}

static bool refuse_unknown(const char *word, struct error *error)
{
    AUTO_FREE char *name = xstrndup(word, strcspn(word, "="));
    struct nearest nearest = {.typo = name + strspn(name, "-")};
    for (size_t id = 0; id < COUNT_OF(flags); id++)
        text_nearest_offer(&nearest, flags[id].name + strlen("--"));
    if (nearest.best)
        return error_set(error, STATUS_USAGE, "there is no option %s; did you mean --%s?", name,
                         nearest.best);
    return error_set(error, STATUS_USAGE, "there is no option %s; see `callstar --help`", name);
}

/* Reads `--name`, `--name=VALUE`, `-x` or `-xVALUE`.
 * Moves `*argv` past a value that is a word of its own. */
static bool parse_flag(struct options *options, char ***argv, struct error *error)
{
    const char *word = **argv;
    bool is_long = word[1] == '-';
    size_t len = is_long ? strcspn(word, "=") : strlen("-x");
    const struct flag *flag = find_flag(word, len);
    if (!flag)
        return refuse_unknown(word, error);
    const char *name = is_long ? flag->name : flag->letter;
    const char *value = word[len] ? word + len + is_long : NULL;
    options->given |= UINT64_C(1) << (flag - flags);
    if (value && !flag->value)
        return error_set(error, STATUS_USAGE, "%s takes no value", name);
    if (!value && flag->value && (!(*argv)[1] || text_starts_with((*argv)[1], "--")))
        return error_set(error, STATUS_USAGE, "%s needs a value: %s %s", name, name, flag->value);
    if (!value)
        value = flag->value ? *++*argv : "";
    uint64_t number = 0;
    if (flag->most && (!text_to_count(value, flag->most, &number) || number < flag->least))
        return error_set(error, STATUS_USAGE, "%s takes a whole number from %llu to %llu, not `%s`",
                         name, (unsigned long long)flag->least, (unsigned long long)flag->most,
                         value);
    return apply(options, flag, value, number, error);
}

static bool check_apart(const struct options *options, const char *a, const char *b,
                        struct error *error)
{
    return !is_given(options, a) || !is_given(options, b) ||
           error_set(error, STATUS_USAGE, "%s and %s contradict each other; give one", a, b);
}

bool options_parse(struct options *options, char **argv, struct error *error)
{
    *options = (struct options){.session = session_default_options()};
    CLEANUP(error_clear) struct error later = {0};
    bool ok = true, ended = false;
    for (; *argv; argv++) {
        if (ended || (*argv)[0] != '-' || !(*argv)[1])
            strvec_push(&options->arguments, *argv);
        else if (strcmp(*argv, "--") == 0)
            ended = true;
        else if (!parse_flag(options, &argv, ok ? error : &later))
            ok = false;
    }
    return ok && check_apart(options, "--fresh", "--reuse", error) &&
           check_apart(options, "--probe", "--effort", error) &&
           check_apart(options, "--bound", "--states", error);
}

bool options_check(const struct options *options, unsigned groups, const char *command,
                   struct error *error)
{
    for (size_t id = 0; id < COUNT_OF(flags); id++)
        if (options->given >> id & 1 && !(flags[id].group & (groups | OPTIONS_ALWAYS)))
            return error_set(error, STATUS_USAGE, "%s is not for %s; see `callstar %s%s--help`",
                             flags[id].letter ? flags[id].letter : flags[id].name,
                             *command ? command : "the screen", command, *command ? " " : "");
    return true;
}

static bool is_only_here(const char *word, const struct location *location)
{
    AUTO_FREE char *there = location ? paths_join(location->folder, word) : NULL;
    return strpbrk(word, "/.") && *word != '/' && file_exists(word) &&
           !(there && file_exists(there));
}

void options_add_links(struct options *options, const struct location *location)
{
    AUTO_FREE char *here = paths_absolute(".");
    VEC_FOREACH (link, &options->links) {
        CLEANUP(strvec_free) StrVec words = {0};
        words_split(*link, &words, NULL);
        struct strbuf line = {0};
        if (strcasecmp(words.at[0], "link") != 0)
            strbuf_add(&line, "link");
        VEC_FOREACH (word, &words) {
            AUTO_FREE char *path =
                is_only_here(*word, location) ? paths_join(here, *word) : xstrdup(*word);
            words_append(&line, path);
        }
        strvec_take(&options->session.overrides, strbuf_take(&line));
    }
}

void options_keep_bound(struct options *options, uint32_t bound)
{
    if (!is_given(options, "--bound") && !is_given(options, "--states"))
        strvec_take(&options->session.overrides, xasprintf("bound %u", MIN(bound, CAP_BOUND)));
}

void options_describe(unsigned groups, FILE *to)
{
    for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if (!(flag->group & groups))
            continue;
        AUTO_FREE char *form =
            xasprintf("%s%s%s %s", flag->letter ? flag->letter : "", flag->letter ? ", " : "",
                      flag->name, flag->value ? flag->value : "");
        fprintf(to, "  %-19s%s\n", form, flag->summary);
    }
}

void options_free(struct options *options)
{
    strvec_free(&options->arguments);
    strvec_free(&options->outputs);
    strvec_free(&options->links);
    VEC_FREE(&options->view.only);
    strvec_free(&options->session.overrides);
    strvec_free(&options->scaffold.jars);
    strvec_free(&options->scaffold.needs);
}
