#include "format/log_line.h"

#include <pthread.h>
#include <regex.h>
#include <stdlib.h>

#define WORD "[^ ]+"
#define NUMBER "[0-9]+"
#define TIME "[-+0-9:. ]+"
#define USER "( *[a-z0-9_]+:)?" /* of `logcat -v uid` */
#define PRIORITY "[VDIWEFA]"

/* Each is tried on what those before it left of the line. `process` and `tag` are numbers of
 * groups, or 0. */
static const struct {
    const char *pattern;
    enum log_line_kind kind;
    int process, tag;
} forms[] = {
    /* logcat's threadtime, brief and long formats, and Android Studio's two. */
    {"^" TIME "( " WORD "){0,2} +(" NUMBER ") +" NUMBER " " PRIORITY
     " (([^:]|:+[^: ])*[^: ]) *:+( |$)",
     LOG_TEXT, 2, 3},
    {"^(" TIME ")?" PRIORITY "/([^(]*[^( ]) *\\(" USER " *(" NUMBER ")\\):", LOG_TEXT, 4, 2},
    {"^\\[ " TIME " " USER " *(" NUMBER "): *" WORD " " PRIORITY "/(.*[^ ]) +]$", LOG_HEADER, 2, 3},
    {"^" TIME " (" NUMBER ")-" NUMBER " +(" WORD ") +" WORD " +" PRIORITY " ", LOG_TEXT, 1, 2},
    {"^(" TIME " (" NUMBER ")-" WORD " )?" PRIORITY "/([^:]*[^: ]) *:( |$)", LOG_TEXT, 2, 3},
    /* logcat's process and thread formats, and syslog's `host program[process]:`. */
    {"^" PRIORITY "\\( *(" NUMBER ")[^)]*\\) ", LOG_TEXT, 1, 0},
    {"^[^(]{0,30}[0-9]{2}[]Z]? [a-z0-9]" WORD " [^] []+\\[(" NUMBER ")]: ", LOG_TEXT, 1, 0},
    /* The rules of logcat, Android Studio and journalctl, and java.util.logging's first line. */
    {"^(-{9} (beginning of|switch to) |-+ PROCESS |-- .* --$)", LOG_HEADER, 0, 0},
    {"^[[:alpha:].]{3,5} " NUMBER ", [0-9]{4} [0-9:]+[^:]*$", LOG_HEADER, 0, 0},
    /* What logcat, journald and syslog say in place of lines that they left out. */
    {"^ *uid=.* expire " NUMBER " lines?$", LOG_DROPPED, 0, 0},
    {"^Suppressed " NUMBER " messages from ", LOG_DROPPED, 0, 0},
    {" messages lost due to rate-limiting", LOG_DROPPED, 0, 0},
    {"^ *uid=.* identical " NUMBER " lines?$", LOG_REPEATED, 0, 0},
    {"message repeated " NUMBER " times", LOG_REPEATED, 0, 0},
};

enum {
    MOST_GROUPS = 5
};

/* Compiling takes longer than reading most logs, so it is done once, when a line first needs it. */
static regex_t compiled[COUNT_OF(forms)];

static void compile(void)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (regcomp(&compiled[i], forms[i].pattern, REG_EXTENDED) != 0)
            abort(); /* The patterns are fixed, so the memory has run out. */
}

static void take_group(const char *text, const regmatch_t *groups, int number, Sym *into)
{
    regmatch_t group = groups[number];
    if (number && group.rm_so >= 0)
        *into = sym_intern_n(text + group.rm_so, (size_t)(group.rm_eo - group.rm_so));
}

void log_line_read_source(struct log_line *line)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile);
    regmatch_t groups[MOST_GROUPS];
    const char *start = line->message;
    for (size_t i = 0; i < COUNT_OF(forms) && line->kind == LOG_TEXT; i++) {
        bool second_source = forms[i].kind == LOG_TEXT && line->message != start;
        if (second_source || regexec(&compiled[i], line->message, MOST_GROUPS, groups, 0) != 0)
            continue;
        take_group(line->message, groups, forms[i].process, &line->process);
        take_group(line->message, groups, forms[i].tag, &line->tag);
        line->message += groups[0].rm_eo;
        line->kind = forms[i].kind == LOG_TEXT && !*line->message ? LOG_HEADER : forms[i].kind;
    }
}
