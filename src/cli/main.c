#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/options.h"
#include "cli/results.h"

enum {
    LEARNING = OPTIONS_OUTPUT | OPTIONS_MEALY | OPTIONS_LINK | OPTIONS_SEED | OPTIONS_LEARN |
               OPTIONS_REPORT
};

/* The first is what a command line without any of the names means. */
static const struct subcommand {
    const char *name, *arguments;
    size_t least, most;
    unsigned groups;
    Subcommand *run;
    const char *summary;
} subcommands[] = {
    {"", "[PURPOSE]", 0, 1, LEARNING | OPTIONS_PURPOSE | OPTIONS_SCREEN, cli_screen,
     "learn on the screen, or pick a purpose"},
    {"learn", "PURPOSE", 1, 1, LEARNING | OPTIONS_PURPOSE | OPTIONS_WITHIN, cli_learn,
     "learn, and print the typestate"},
    {"query", "PURPOSE INPUT...", 2, INT_MAX, OPTIONS_LINK | OPTIONS_SEED, cli_query,
     "run one query, and print its answers"},
    {"check", "PURPOSE", 1, 1, LEARNING, cli_check, "test the class against its saved typestate"},
    {"diff", "A B", 2, 2, OPTIONS_OUTPUT | OPTIONS_REPORT, cli_diff, "compare two typestates"},
    {"verify", "TYPESTATE TRACE", 2, 2, OPTIONS_VERIFY, cli_verify,
     "check a client's log against a typestate"},
    {"show", "TYPESTATE", 1, 1, OPTIONS_OUTPUT | OPTIONS_MEALY | OPTIONS_VIEW, cli_show,
     "print or export a typestate"},
    {"log", "PURPOSE", 1, 1, 0, cli_log, "print a purpose's history"},
    {"list", "", 0, 0, 0, cli_list, "print the known purposes"},
    {"new", "NAME", 1, 1, OPTIONS_NEW, cli_new, "start a purpose from a template or a class"},
    {"serve", "MODEL.dot", 1, 1, OPTIONS_SERVE | OPTIONS_SEED, cli_serve,
     "be a harness that simulates a model"},
};

static const struct subcommand *const screen = &subcommands[0];

static const char operands[] =
    "PURPOSE is a folder with a purpose.conf, a name from `callstar list`, or a .dot\n"
    "model. A TYPESTATE, A or B is a .dot file, a purpose, or PURPOSE@REVISION.\n";

static const struct subcommand *find_subcommand(const char *word)
{
    for (size_t i = 1; word && i < COUNT_OF(subcommands); i++)
        if (strcmp(word, subcommands[i].name) == 0)
            return &subcommands[i];
    return screen;
}

static void help(const struct subcommand *command)
{
    if (command != screen) {
        printf("Usage: callstar %s %s%s\n  %s\n\n", command->name, command->arguments,
               command->groups ? " [OPTION...]" : "", command->summary);
        if (command->least && !(command->groups & (OPTIONS_NEW | OPTIONS_SERVE)))
            printf("%s\n", operands);
        options_describe(command->groups | OPTIONS_ALWAYS, stdout);
        return;
    }
    printf("callstar learns, by testing, in which order a class with callbacks may be used.\n\n"
           "Usage:\n");
    for (const struct subcommand *each = screen; each < screen + COUNT_OF(subcommands); each++) {
        AUTO_FREE char *form =
            xasprintf("%s%s%s", each->name, *each->name ? " " : "", each->arguments);
        printf("  callstar %-24s%s\n", form, each->summary);
    }
    printf("\n%s\nOptions for learning (`callstar COMMAND --help` has each command's own):\n",
           operands);
    options_describe(screen->groups | OPTIONS_ALWAYS, stdout);
    printf("\nExit status: 0 done, 1 a difference, 2 wrong usage or a bad file,\n"
           "3 nondeterminism, 4 not regular or a limit, 5 the link failed, 130 interrupted.\n\n"
           "Try `callstar AsyncTask`. The manual begins at callstar(1).\n");
}

/* A first word that is no purpose may be a misspelled command. */
static bool check_first_word(const char *word, bool more_words, struct error *error)
{
    struct nearest nearest = {.typo = word};
    for (size_t i = 1; i < COUNT_OF(subcommands); i++)
        text_nearest_offer(&nearest, subcommands[i].name);
    struct location location;
    if (location_find(&location, word, error)) {
        location_free(&location);
        return true;
    }
    if (nearest.best)
        error_put(error, STATUS_USAGE, "%s is no command or purpose; did you mean `callstar %s`?",
                  word, nearest.best);
    else if (more_words)
        error_put(error, STATUS_USAGE, "%s is no command; see `callstar --help`", word);
    return false;
}

static enum status dispatch(struct options *options, bool parsed, struct error *error)
{
    static char *none[] = {NULL};
    char **words = options->arguments.len ? options->arguments.at : none;
    bool help_word = *words && strcmp(*words, "help") == 0;
    const struct subcommand *command = find_subcommand(words[help_word]);
    if (options->help || help_word || (parsed && options->version)) {
        if (options->version)
            puts(PACKAGE_STRING);
        else
            help(command);
        error_clear(error);
        return STATUS_OK;
    }
    size_t count = options->arguments.len - (command != screen);
    if (!parsed || (command == screen && count && !check_first_word(*words, count > 1, error)) ||
        !options_check(options, command->groups, command->name, error))
        return results_refuse(options, error);
    if (count < command->least || count > command->most) {
        error_put(error, STATUS_USAGE, "too %s arguments\nUsage: callstar %s%s%s",
                  count < command->least ? "few" : "many", command->name, *command->name ? " " : "",
                  command->arguments);
        return results_refuse(options, error);
    }
    return command->run(words + (command != screen), options, error);
}

int main(int argc, char **argv)
{
    setlocale(LC_CTYPE, "");
    /* A closed pipe and a file over its size limit are errors to report, not reasons to die. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    struct options options;
    CLEANUP(error_clear) struct error error = {0};
    bool parsed = options_parse(&options, argv + (argc > 0), &error);
    enum status status = dispatch(&options, parsed, &error);
    if (status != STATUS_OK)
        console_complain(&error);
    int lost = console_output_error();
    if (lost && lost != EPIPE) {
        error_put(&error, STATUS_USAGE, "cannot write to standard output: %s", strerror(lost));
        console_complain(&error);
        status = status > STATUS_DIFFERENT ? status : STATUS_USAGE;
    }
    options_free(&options);
    return (int)status;
}
