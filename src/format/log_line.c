#include "format/log_line.h"

#include <pthread.h>
#include <regex.h>
#include <stdlib.h>

#define WORD "[^ ]+"
#define NUMBER "[0-9]+"
#define TIME "[-+0-9:. ]+"
#define USER "( *[a-z0-9_]+:)?" /* of `logcat -v uid` */
#define PRIORITY "[VDIWEFA]"

/* The first that matches counts. `process` and `tag` are numbers of groups, or 0. */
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
};

/* What logcat, journald and syslog say in place of lines that they left out. */
static const struct {
    const char *pattern;
    enum log_line_kind kind;
} notices[] = {
    {"^ *uid=.* expire " NUMBER " lines?$|^Suppressed " NUMBER " messages from |"
     " messages lost due to rate-limiting",
     LOG_DROPPED},
    {"^ *uid=.* identical " NUMBER " lines?$|message repeated " NUMBER " times", LOG_REPEATED},
};

enum {
    MOST_GROUPS = 5
};

/* Compiling takes longer than reading most logs, so it is done once, when a line first needs it. */
static regex_t compiled_forms[COUNT_OF(forms)], compiled_notices[COUNT_OF(notices)];

static void compile(void)
{
    int failed = 0;
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        failed |= regcomp(&compiled_forms[i], forms[i].pattern, REG_EXTENDED);
    for (size_t i = 0; i < COUNT_OF(notices); i++)
        failed |= regcomp(&compiled_notices[i], notices[i].pattern, REG_EXTENDED | REG_NOSUB);
    if (failed)
        abort(); /* The patterns are fixed, so the memory has run out. */
}

static Sym group(const char *text, const regmatch_t *groups, int number)
{
    if (!number || groups[number].rm_so < 0)
        return SYM_NONE;
    return sym_intern_n(text + groups[number].rm_so,
                        (size_t)(groups[number].rm_eo - groups[number].rm_so));
}

void log_line_read_source(struct log_line *line)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile);
    regmatch_t groups[MOST_GROUPS];
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (regexec(&compiled_forms[i], line->message, MOST_GROUPS, groups, 0) != 0)
            continue;
        line->process = group(line->message, groups, forms[i].process);
        line->tag = group(line->message, groups, forms[i].tag);
        line->message += groups[0].rm_eo;
        line->kind = *line->message ? forms[i].kind : LOG_HEADER;
        break;
    }
    for (size_t i = 0; i < COUNT_OF(notices); i++)
        if (regexec(&compiled_notices[i], line->message, 0, NULL, 0) == 0)
            line->kind = notices[i].kind;
}
