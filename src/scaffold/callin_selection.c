#include "scaffold/callin_selection.h"

#include <stdbool.h>
#include <string.h>

#include "base/xalloc.h"

#define LIFE_CYCLE                                                                       \
    "abort begin cancel close commit complete connect disconnect dispose end enqueue "   \
    "execute finish open pause prepare quit release reset resume run schedule shutdown " \
    "start stop submit subscribe "

enum {
    MOST_CALLINS = 6,
    ENOUGH_CALLINS = 3, /* with so many, the less likely ones stay off */
    BEST_RANK = 6,
};

static bool is_void(const struct java_method *method)
{
    return strcmp(method->result, "void") == 0;
}

static enum method_role role_of(const struct call *call)
{
    const struct java_method *method = call->method;
    if (call->gaps)
        return ROLE_INCOMPLETE;
    if (strstr(method->thrown, "InterruptedException") || strstr(method->name, "Await") ||
        members_begins_with(method->name, "await join loop take wait ") ||
        (*method->thrown && members_begins_with(method->name, "accept receive select ")))
        return ROLE_BLOCKS;
    if (call->listeners && method->types.len == 1 && !method->discouraged &&
        members_begins_with(method->name, "set add register ") &&
        !strstr(method->name, "UncaughtException")) /* The agent reports those itself. */
        return ROLE_REGISTERS;
    if (!is_void(method) && (!call->listeners || members_begins_with(method->name, "is has ")) &&
        members_begins_with(method->name, "get is has can to as contains size length peek "))
        return ROLE_READS;
    return ROLE_SPARE;
}

/* 0 for a method that is never switched on. */
static int rank(const struct call *call)
{
    const struct java_method *method = call->method;
    if (method->discouraged || members_begins_with(method->name, "set on dump print for "))
        return 0;
    if (members_is_among(method->name, LIFE_CYCLE))
        return BEST_RANK;
    if (members_begins_with(method->name, LIFE_CYCLE))
        return method->types.len > 2 ? 3 : 5;
    if (call->listeners)
        return members_begins_with(method->name, "remove unregister ") ? 1 : 4;
    return is_void(method) && !method->types.len ? 2 : 1;
}

static void enter(CallinSelection *selection, struct call call)
{
    VEC_FOREACH (candidate, selection) {
        if (strcmp(candidate->call.method->name, call.method->name) == 0) {
            call_offer(&candidate->call, call);
            return;
        }
    }
    VEC_PUSH(selection, (struct callin_candidate){call, ROLE_SPARE});
}

/* Beside start(), a public run() is the body of a thread, and not for clients. */
static void spare_run(CallinSelection *selection)
{
    bool starts = false;
    VEC_FOREACH (candidate, selection)
        starts |= members_is_among(candidate->call.method->name, "start execute ");
    VEC_FOREACH (candidate, selection) {
        if (starts && candidate->role == ROLE_SPARE &&
            strcmp(candidate->call.method->name, "run") == 0)
            candidate->role = ROLE_BLOCKS;
    }
}

static void switch_on(CallinSelection *selection)
{
    size_t count = 0;
    for (int wanted = BEST_RANK; wanted >= 0; wanted--) {
        /* Where the class has nothing better, even its setters and getters will do. */
        if ((!wanted && count) || (wanted == 1 && count >= ENOUGH_CALLINS))
            return;
        VEC_FOREACH (candidate, selection) {
            bool may = candidate->role == ROLE_SPARE || (!wanted && candidate->role == ROLE_READS);
            if (may && rank(&candidate->call) >= wanted && count < MOST_CALLINS) {
                candidate->role = ROLE_CALLIN;
                count++;
            }
        }
    }
}

CallinSelection callin_selection_make(const struct javap *javap, const struct java_class *class,
                                      const MethodVec *callbacks)
{
    CallinSelection selection = {0};
    MethodVec all = members_all(javap, class);
    VEC_FOREACH (method, &all) {
        bool is_callin = (*method)->flags & JAVA_PUBLIC;
        VEC_FOREACH (callback, callbacks)
            is_callin = is_callin && *callback != *method;
        if (is_callin)
            enter(&selection, call_plan(javap, class, *method));
    }
    VEC_FREE(&all);
    VEC_FOREACH (candidate, &selection)
        candidate->role = role_of(&candidate->call);
    spare_run(&selection);
    switch_on(&selection);
    return selection;
}

const struct call *callin_selection_closer(const CallinSelection *selection)
{
    static const char *const names[] = {"shutdownNow", "close",      "release", "dispose",
                                        "quit",        "disconnect", "cancel",  "stop"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        VEC_FOREACH (candidate, selection) {
            const struct call *call = &candidate->call;
            if (strcmp(call->method->name, names[i]) == 0 && !call->gaps &&
                !call->method->discouraged && candidate->role != ROLE_BLOCKS)
                return call;
        }
    }
    return NULL;
}
