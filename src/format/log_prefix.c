#include "format/log_prefix.h"

#include <pthread.h>
#include <regex.h>
#include <stdlib.h>

#include "base/vec.h"
#include "base/xalloc.h"

#define GAP "[ \t]+"
#define WORD "[^ \t]+"
#define NUMBER "[0-9]+"
#define MONTH "[[:alpha:]]{3,4}\\.?"
#define DATE \
    "(" NUMBER "[-/.](" NUMBER "|" MONTH ")([-/.]" NUMBER ")?|" NUMBER " " MONTH " " NUMBER ")"
#define CLOCK NUMBER ":[0-9]{2}:[0-9]{2}([.,:]" NUMBER ")?( ?(Z|UTC|[+-][0-9]{2}:?[0-9]{2}))?"
#define TIME "((" DATE "(T|,? ))?" CLOCK "|" NUMBER "\\." NUMBER ")"
#define PRIORITY "[VDIWEFA]"
#define TAG "([^:]|:+[^: ])*:+( |$)"
#define LEVEL \
    "(TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|SEVERE|CRITICAL|FATAL|CONFIG|FINE|FINER|FINEST)"
#define NAME "[[:alpha:]_][[:alnum:]_$/-]*"

/* The first that matches counts, so whole formats come before the parts that others consist of. */
static const struct {
    const char *what, *pattern;
    enum log_prefix_kind kind;
} forms[] = {
    {"logcat", "^-{9} (beginning of|switch to) [a-z]+$", PREFIX_HEADER},
    {"logcat", "^\\[ +" TIME "[^]/]* " PRIORITY "/.* ]$", PREFIX_HEADER},
    {"logcat", "^" TIME "( +" WORD ")? +" NUMBER " +" NUMBER " " PRIORITY " " TAG, PREFIX_PLAIN},
    {"logcat", "^(" TIME ":? +(" NUMBER "-" WORD " +)?)?" PRIORITY "/" TAG, PREFIX_PLAIN},
    {"logcat", "^" TIME " +" NUMBER "-" NUMBER " +" WORD " +" WORD " +" PRIORITY " ", PREFIX_PLAIN},
    {"logcat", "^" PRIORITY "\\( *" NUMBER ": *[0-9a-fx]+\\) ", PREFIX_PLAIN},
    {"logcat", "^" PRIORITY "\\( *" NUMBER "\\) ", PREFIX_TAG_AFTER},
    {"journald", "^-- (Logs begin|Journal begins|Boot|Reboot|No entries).* --$", PREFIX_HEADER},
    {"java.util.logging", "^" MONTH " " NUMBER ", [0-9]{4} " CLOCK "[^:]*$", PREFIX_HEADER},
    {"syslog", "^(<" NUMBER ">)?" MONTH " +" NUMBER " " CLOCK " " WORD " " WORD ": ", PREFIX_PLAIN},
    {"syslog", "^(" TIME "|\\[ *" TIME "]) " WORD " [^] []+\\[" NUMBER "]: ", PREFIX_PLAIN},
    {"syslog", "^" DATE "T" CLOCK " [[:lower:]][[:alnum:].-]* [[:alnum:]_.-]+: ", PREFIX_PLAIN},
    {"syslog", "^<" NUMBER ">1( " WORD "){5} (-|(\\[[^]]*])+) ", PREFIX_PLAIN},
    {"Python's logging", "^" LEVEL ":[^: ]+:", PREFIX_PLAIN},
    {"a time", "^" TIME ":?" GAP, PREFIX_PLAIN},
    {"a level", "^" LEVEL ":?" GAP, PREFIX_PLAIN},
    {"a field in brackets", "^\\[[^]]*]:?", PREFIX_PLAIN},
    {"a number", "^" NUMBER GAP, PREFIX_PLAIN},
    {"KEY=VALUE", "^" NAME "=[^ \t\"']+" GAP, PREFIX_PLAIN},
    {NULL, "^(-+|[:|])" GAP, PREFIX_PLAIN},
    {"a logger's name", "^" NAME "(\\." NAME ")*(:" NAME ")?(:" NUMBER ")?(:| +(-+|[:|]))" GAP,
     PREFIX_NAME},
    {"a logger's name", "^" NAME "(\\." NAME ")+(:" NUMBER ")?" GAP, PREFIX_NAME},
};

/* Compiling takes longer than reading most logs, so it is done once, when a line first needs it. */
static regex_t compiled[COUNT_OF(forms)];

static void compile(void)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (regcomp(&compiled[i], forms[i].pattern, REG_EXTENDED) != 0)
            abort(); /* The patterns are fixed, so the memory has run out. */
}

struct log_prefix log_prefix_find(const char *text)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile);
    regmatch_t match;
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (regexec(&compiled[i], text, 1, &match, 0) == 0)
            return (struct log_prefix){(size_t)match.rm_eo, forms[i].what, forms[i].kind};
    return (struct log_prefix){0};
}
