#include "scaffold/verbs.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

enum {
    BEGINNINGS = 13 /* how many of the first verbs also count at the start of a longer name */
};

/* The most important come first. */
static const char *const verbs[] = {
    "start",     "open",    "connect",    "show",        "stop",     "close",   "cancel",
    "write",     "send",    "end",        "read",        "complete", "publish", "listen",
    "bind",      "submit",  "execute",    "schedule",    "enqueue",  "post",    "next",
    "emit",      "put",     "push",       "get",         "take",     "add",     "feed",
    "acquire",   "release", "finish",     "error",       "set",      "dismiss", "destroy",
    "shutdown",  "dispose", "abort",      "kill",        "begin",    "commit",  "rollback",
    "terminate", "quit",    "disconnect", "unsubscribe", "load",     "prepare", "play",
    "pause",     "resume",  "reset",      "clear",       "restart",
};

static bool is_only_suffix(const char *rest)
{
    return !*rest || strcmp(rest, "Async") == 0 || strcmp(rest, "_async") == 0 ||
           strcmp(rest, "Now") == 0;
}

int verbs_find(Sym method)
{
    const char *name = sym_name(method);
    for (int i = 0; i < (int)COUNT_OF(verbs); i++) {
        if (!text_starts_with(name, verbs[i]))
            continue;
        const char *rest = name + strlen(verbs[i]);
        if (is_only_suffix(rest) || (i < BEGINNINGS && !islower((unsigned char)*rest)))
            return i + 1;
    }
    return 0;
}

bool verbs_is_plain(Sym method)
{
    int verb = verbs_find(method);
    return verb && is_only_suffix(sym_name(method) + strlen(verbs[verb - 1]));
}

bool verbs_is_failure(Sym method)
{
    const char *name = sym_name(method);
    return strcasestr(name, "exception") || strcasestr(name, "error") || strcasestr(name, "fail");
}

static bool begins_with_any(const char *name, const char *const *words)
{
    for (; *words; words++)
        if (text_starts_with(name, *words) && !islower((unsigned char)name[strlen(*words)]))
            return true;
    return false;
}

bool verbs_is_hook(Sym method)
{
    return begins_with_any(sym_name(method), (const char *[]){"on", "dispatch", NULL});
}

bool verbs_is_registration(Sym method)
{
    const char *name = sym_name(method);
    return begins_with_any(name, (const char *[]){"subscribe", "observe", "on", NULL}) ||
           (begins_with_any(name, (const char *[]){"set", "add", "register", NULL}) &&
            (strcasestr(name, "listener") || strcasestr(name, "observer") ||
             strstr(name, "Callback")));
}

bool verbs_is_removal(Sym method)
{
    return begins_with_any(sym_name(method),
                           (const char *[]){"remove", "unregister", "unsubscribe", "disconnect",
                                            "delete", "detach", "off", NULL});
}
