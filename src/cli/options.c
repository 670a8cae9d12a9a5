#include "cli/options.h"

#include <string.h>
#include <strings.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"

enum option_id {
    OPT_OUTPUT,
    OPT_MEALY,
    OPT_ONLY,
    OPT_FULL,
    OPT_ID,
    OPT_SKIP_UNKNOWN,
    OPT_PATTERN,
    OPT_REPORT,
    OPT_BOUND,
    OPT_STATES,
    OPT_TIMEOUT,
    OPT_LINK,
    OPT_JOBS,
    OPT_PROBE,
    OPT_EFFORT,
    OPT_SEED,
    OPT_MAX_STATES,
    OPT_MAX_RUNS,
    OPT_ACCEPT,
    OPT_WITHIN,
    OPT_SAVE,
    OPT_FRESH,
    OPT_REUSE,
    OPT_STEP,
    OPT_REAL_TIME,
    OPT_KIND,
    OPT_CLASS,
    OPT_FROM,
    OPT_PROJECT,
    OPT_JAR,
    OPT_NEEDS,
    OPT_SDK,
    OPT_HELP,
    OPT_VERSION,
    OPT_COUNT,
};

static const struct flag {
    const char *name, *letter, *value;
    unsigned group;
    const char *summary;
    uint64_t least, most; /* of a value that is a number */
} flags[OPT_COUNT] = {
    [OPT_OUTPUT] = {"--output", "-o", "FILE", OPTIONS_OUTPUT,
                    "write the format that the ending names; repeatable", 0, 0},
    [OPT_MEALY] = {"--mealy", NULL, "FILE", OPTIONS_MEALY, "write the Mealy machine as DOT", 0, 0},
    [OPT_ONLY] = {"--only", NULL, "NAME,...", OPTIONS_VIEW, "show it as seen through these callins",
                  0, 0},
    [OPT_FULL] = {"--full", NULL, NULL, OPTIONS_VIEW, "show every state, unfolded", 0, 0},
    [OPT_ID] = {"--id", NULL, "KEY", OPTIONS_VERIFY, "tell objects apart by KEY=VALUE", 0, 0},
    [OPT_SKIP_UNKNOWN] = {"--skip-unknown", NULL, NULL, OPTIONS_VERIFY,
                          "count and skip lines that are no event of the typestate", 0, 0},
    [OPT_PATTERN] = {"--pattern", NULL, "REGEX", OPTIONS_VERIFY,
                     "the event is the first group; skip lines that do not match", 0, 0},
    [OPT_REPORT] = {"--report", NULL, "FILE", OPTIONS_REPORT,
                    "write how it went as JSON, whatever the outcome", 0, 0},
    [OPT_BOUND] = {"--bound", NULL, "N", OPTIONS_LEARN, "any two states differ within N inputs", 1,
                   CAP_BOUND},
    [OPT_STATES] = {"--states", NULL, "N", OPTIONS_LEARN, "there are at most N states", 1,
                    CAP_BOUND + 1},
    [OPT_TIMEOUT] = {"--timeout", NULL, "TIME", OPTIONS_LINK,
                     "how long to wait for a callback: 500ms, 2s", 0, 0},
    [OPT_LINK] = {"--link", NULL, "'SPEC'", OPTIONS_LINK,
                  "use this link, not the purpose's; repeatable", 0, 0},
    [OPT_JOBS] = {"--jobs", "-j", "N", OPTIONS_LINK, "run N harnesses at once", 1, CAP_JOBS},
    [OPT_PROBE] = {"--probe", NULL, "N", OPTIONS_LEARN,
                   "make N long runs after the bound check; 0 for none", 0, CAP_TESTS},
    [OPT_EFFORT] = {"--effort", NULL, "TIME", OPTIONS_LEARN,
                    "test a finished hypothesis for about so long: 60s", 0, 0},
    [OPT_SEED] = {"--seed", NULL, "N", OPTIONS_SEED, "seed what is picked at random", 0,
                  UINT64_MAX},
    [OPT_MAX_STATES] = {"--max-states", NULL, "N", OPTIONS_LEARN, "give up beyond N states", 1,
                        UINT32_MAX},
    [OPT_MAX_RUNS] = {"--max-runs", NULL, "N", OPTIONS_LEARN, "give up beyond N runs", 1,
                      INT64_MAX},
    [OPT_ACCEPT] = {"--accept", NULL, NULL, OPTIONS_PURPOSE,
                    "add the best suggestion to purpose.conf and go on", 0, 0},
    [OPT_WITHIN] = {"--within", NULL, "TIME", OPTIONS_WITHIN,
                    "give the widest exact result in about so long; implies --accept", 0, 0},
    [OPT_SAVE] = {"--save", NULL, NULL, OPTIONS_PURPOSE,
                  "write typestate.dot and commit the purpose's folder", 0, 0},
    [OPT_FRESH] = {"--fresh", NULL, NULL, OPTIONS_PURPOSE, "ignore the stored runs", 0, 0},
    [OPT_REUSE] = {"--reuse", NULL, NULL, OPTIONS_PURPOSE,
                   "use the stored runs although their session finished", 0, 0},
    [OPT_STEP] = {"--step", NULL, NULL, OPTIONS_SCREEN, "start the screen paused", 0, 0},
    [OPT_REAL_TIME] = {"--real-time", NULL, NULL, OPTIONS_SERVE,
                       "let a quiet wait take its whole timeout", 0, 0},
    [OPT_KIND] = {"--kind", NULL, "KIND", OPTIONS_NEW, "java, android, python, node, c or script",
                  0, 0},
    [OPT_CLASS] = {"--class", NULL, "CLASS", OPTIONS_NEW,
                   "try this class's methods, and write a harness for it", 0, 0},
    [OPT_FROM] = {"--from", NULL, "EXPRESSION", OPTIONS_NEW, "how to get an object of the class", 0,
                  0},
    [OPT_PROJECT] = {"--project", NULL, "FOLDER", OPTIONS_NEW,
                     "a Maven or Gradle project that the class is in", 0, 0},
    [OPT_JAR] = {"--jar", NULL, "FILE", OPTIONS_NEW, "a jar that the class is in; repeatable", 0,
                 0},
    [OPT_NEEDS] = {"--needs", NULL, "G:A:V", OPTIONS_NEW,
                   "a Maven library that the class is in; repeatable", 0, 0},
    [OPT_SDK] = {"--sdk", NULL, "N", OPTIONS_NEW, "the Android API level", 1, 999},
    [OPT_HELP] = {"--help", "-h", NULL, OPTIONS_ALWAYS, "show this help", 0, 0},
    [OPT_VERSION] = {"--version", NULL, NULL, OPTIONS_ALWAYS, "show the version", 0, 0},
};

static bool add_timeout(struct options *options, const char *value, struct error *error)
{
    uint32_t ms;
    if (!duration_parse(value, &ms, error))
        return error_set(error, STATUS_USAGE, "--timeout: %s", error->message);
    strvec_take(&options->session.overrides, xasprintf("timeout %s", duration_format(ms).text));
    return true;
}

static bool set_effort(struct options *options, const char *value, struct error *error)
{
    uint32_t ms;
    if (!duration_parse(value, &ms, error))
        return error_set(error, STATUS_USAGE, "--effort: %s", error->message);
    options->session.effort_ms = ms;
    return true;
}

static bool set_within(struct options *options, const char *value, struct error *error)
{
    if (!duration_parse(value, &options->within_ms, error))
        return error_set(error, STATUS_USAGE, "--within: %s", error->message);
    options->session.accept = true;
    return options->within_ms ||
           error_set(error, STATUS_USAGE, "--within needs a time above 0; write it like 60s");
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

static bool apply(struct options *options, enum option_id id, const char *value, uint64_t number,
                  struct error *error)
{
    struct session_options *session = &options->session;
    switch (id) {
    case OPT_OUTPUT:
        strvec_push(&options->outputs, value);
        break;
    case OPT_MEALY:
        options->mealy = value;
        break;
    case OPT_ONLY:
        return add_only(options, value, error);
    case OPT_FULL:
        options->view.full = true;
        break;
    case OPT_ID:
        options->log.id = value;
        return *value || error_set(error, STATUS_USAGE, "--id is empty; give the key of the ids");
    case OPT_SKIP_UNKNOWN:
        options->log.skip_unknown = true;
        break;
    case OPT_PATTERN:
        options->log.pattern = value;
        break;
    case OPT_REPORT:
        options->report = value;
        break;
    case OPT_BOUND:
    case OPT_STATES:
    case OPT_JOBS:
        strvec_take(&session->overrides,
                    xasprintf("%s %u", flags[id].name + strlen("--"), (unsigned)number));
        break;
    case OPT_TIMEOUT:
        return add_timeout(options, value, error);
    case OPT_LINK:
        return add_link(options, value, error);
    case OPT_PROBE:
        session->probes = (int64_t)number;
        break;
    case OPT_EFFORT:
        return set_effort(options, value, error);
    case OPT_SEED:
        session->seed = number;
        break;
    case OPT_MAX_STATES:
        session->max_states = number;
        break;
    case OPT_MAX_RUNS:
        session->max_runs = number;
        break;
    case OPT_ACCEPT:
        session->accept = true;
        break;
    case OPT_WITHIN:
        return set_within(options, value, error);
    case OPT_SAVE:
        options->save = true;
        break;
    case OPT_FRESH:
    case OPT_REUSE:
        session->stored = id == OPT_FRESH ? STORED_FRESH : STORED_REUSE;
        break;
    case OPT_STEP:
        session->paused = true;
        break;
    case OPT_REAL_TIME:
        options->real_time = true;
        break;
    case OPT_KIND:
        options->scaffold.kind = value;
        break;
    case OPT_CLASS:
        options->scaffold.class_name = value;
        break;
    case OPT_FROM:
    case OPT_PROJECT:
        *(id == OPT_FROM ? &options->scaffold.from : &options->scaffold.project) = value;
        break;
    case OPT_JAR:
    case OPT_NEEDS:
        strvec_push(id == OPT_JAR ? &options->scaffold.jars : &options->scaffold.needs, value);
        break;
    case OPT_SDK:
        options->scaffold.sdk = (unsigned)number;
        break;
    case OPT_HELP:
        options->help = true;
        break;
    default:
        options->version = true;
    }
    return true;
}

/* `--name`, `--name=VALUE`, `-x` or `-xVALUE`. Gives OPT_COUNT for an unknown one. */
static enum option_id find_flag(const char *word, const char **attached)
{
    size_t len = word[1] == '-' ? strcspn(word, "=") : strlen("-x");
    *attached = word[len] ? word + len + (word[1] == '-') : NULL;
    enum option_id id = 0;
    for (; id < OPT_COUNT; id++) {
        const char *name = word[1] == '-' ? flags[id].name : flags[id].letter;
        if (name && strlen(name) == len && strncmp(name, word, len) == 0)
            break;
    }
    return id;
}

static bool refuse_unknown(const char *word, struct error *error)
{
    AUTO_FREE char *name = xstrndup(word, strcspn(word, "="));
    struct nearest nearest = {.typo = name + strspn(name, "-")};
    for (enum option_id id = 0; id < OPT_COUNT; id++)
        text_nearest_offer(&nearest, flags[id].name + strlen("--"));
    if (nearest.best)
        return error_set(error, STATUS_USAGE, "there is no option %s; did you mean --%s?", name,
                         nearest.best);
    return error_set(error, STATUS_USAGE, "there is no option %s; see `callstar --help`", name);
}

/* Moves `*argv` past a value that is a word of its own. */
static bool parse_flag(struct options *options, char ***argv, struct error *error)
{
    const char *word = **argv, *value;
    enum option_id id = find_flag(word, &value);
    if (id == OPT_COUNT)
        return refuse_unknown(word, error);
    const struct flag *flag = &flags[id];
    const char *name = word[1] == '-' ? flag->name : flag->letter;
    options->given |= UINT64_C(1) << id;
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
    return apply(options, id, value, number, error);
}

static bool check_apart(const struct options *options, enum option_id a, enum option_id b,
                        struct error *error)
{
    return !(options->given >> a & options->given >> b & 1) ||
           error_set(error, STATUS_USAGE, "%s and %s contradict each other; give one",
                     flags[a].name, flags[b].name);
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
    return ok && check_apart(options, OPT_FRESH, OPT_REUSE, error) &&
           check_apart(options, OPT_PROBE, OPT_EFFORT, error) &&
           check_apart(options, OPT_BOUND, OPT_STATES, error);
}

bool options_check(const struct options *options, unsigned groups, const char *command,
                   struct error *error)
{
    for (enum option_id id = 0; id < OPT_COUNT; id++)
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
        struct error checked = {0};
        words_split(*link, &words, &checked);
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
    if (!(options->given & (1UL << OPT_BOUND | 1UL << OPT_STATES)))
        strvec_take(&options->session.overrides, xasprintf("bound %u", MIN(bound, CAP_BOUND)));
}

void options_describe(unsigned groups, FILE *to)
{
    for (const struct flag *flag = flags; flag < flags + OPT_COUNT; flag++) {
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
