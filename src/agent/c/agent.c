/* The harness's side of the link protocol, version 1. It needs only POSIX and the C library. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "callstar.h"
#include "loop.h"
#include "wire.h"

/* A harness's own definitions replace these. macOS cannot link a weak name that nobody defines. */
__attribute__((weak)) void harness_setup(void)
{
}

__attribute__((weak)) void harness_teardown(void)
{
}

static const char separators[] = " \r\n";
static const char reenter[] = "@reenter/";

static struct callstar_callin *callins;           /* in the order of the source */
static struct callstar_line system_line;          /* for the greeting */
static _Thread_local struct callstar_line detail; /* of the reply to the running callin */
static bool has_object;

void callstar_register(struct callstar_callin *callin)
{
    struct callstar_callin **place = &callins;
    while (*place && (*place)->line <= callin->line)
        place = &(*place)->next;
    callin->next = *place;
    *place = callin;
}

void callstar_system(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    system_line.len = 0;
    callstar_wire_add_text(&system_line, "system ", format, args);
    va_end(args);
}

bool callstar_ok_with(const char *const *strings, size_t count)
{
    detail.len = 0;
    callstar_wire_add_pairs(&detail, strings, count);
    return true;
}

bool callstar_err(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    detail.len = 0;
    callstar_wire_add_text(&detail, " ", format, args);
    va_end(args);
    return false;
}

static void greet(void)
{
    callstar_wire_say("hello 1", "");
    if (!callins)
        callstar_fail("the harness defines no CALLIN");
    harness_setup();
    callstar_loop_clear();
    if (system_line.len)
        callstar_wire_send(&system_line);
    for (const struct callstar_callin *callin = callins; callin; callin = callin->next) {
        struct callstar_line line = {0};
        callstar_wire_add(&line, "callin ", callin->name);
        for (const char *const *variant = callin->variants; *variant; variant++)
            callstar_wire_add(&line, " ", *variant);
        callstar_wire_send(&line);
    }
    callstar_wire_say("ready @inline=1 @order=1 @reenter=1 @run=1", "");
}

static void end_run(void)
{
    callstar_loop_disarm();
    if (has_object)
        harness_teardown();
    has_object = false;
    callstar_loop_clear();
}

static void reset(void)
{
    end_run();
    has_object = true;
    harness_reset();
    callstar_wire_say("ok", "");
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_step(const char *step, const char *name, const char *variant)
{
    struct callstar_line spelled = {0};
    callstar_wire_add(&spelled, "", name);
    if (variant)
        callstar_wire_add(&spelled, "/", variant);
    bool same = strcmp(spelled.text, step) == 0;
    free(spelled.text);
    return same;
}

/* A call may come inside another, which keeps its own detail. */
static struct callstar_line make_call(const struct callstar_call *call)
{
    struct callstar_line outer = detail, reply = {0};
    detail = (struct callstar_line){0};
    callstar_wire_add(&reply, call->callin->call(call->variant) ? "ok" : "err", "");
    callstar_wire_add(&reply, detail.len ? detail.text : "", "");
    free(detail.text);
    detail = outer;
    return reply;
}

static struct callstar_call find_call(const char *step)
{
    for (const struct callstar_callin *callin = callins; callin; callin = callin->next)
        for (size_t i = 0; i == 0 || (callin->variants[0] && callin->variants[i]); i++)
            if (is_step(step, callin->name, callin->variants[i]))
                return (struct callstar_call){make_call, callin, callin->variants[i]};
    callstar_fail("there is no callin %s", step);
}

static bool call_step(const char *step)
{
    struct callstar_call call = find_call(step);
    callstar_loop_begin_callin();
    struct callstar_line result = make_call(&call), reply = {0};
    bool ok = starts_with(result.text, "ok");
    /* The keys follow the words of an `ok`, but stand before the text of an `err`. */
    bool keys_last = ok || starts_with(result.text, "err @crash");
    callstar_wire_add(&reply, keys_last ? result.text : "err", "");
    callstar_loop_end_callin(&reply);
    callstar_wire_add(&reply, keys_last ? "" : result.text + strlen("err"), "");
    callstar_wire_send(&reply);
    free(result.text);
    return ok;
}

/* Takes CALLBACK/STEP. */
static void arm(char *names)
{
    char *step = strchr(names, '/');
    if (!step)
        callstar_fail("@reenter needs a callback and a callin");
    *step++ = '\0';
    callstar_loop_arm(names, find_call(step));
    callstar_wire_say("ok", "");
}

/* Returns false if callstar has hung up. */
static bool run_steps(char **rest)
{
    char *word = strtok_r(NULL, separators, rest);
    if (!word || !has_object)
        callstar_fail("do needs a timeout, and a reset before it");
    long timeout_ms = strtol(word, NULL, 10);
    while ((word = strtok_r(NULL, separators, rest))) {
        if (strcmp(word, "wait") == 0) {
            if (!callstar_loop_wait(timeout_ms))
                return false;
        } else if (starts_with(word, reenter)) {
            arm(word + strlen(reenter));
        } else if (!call_step(word)) {
            break;
        }
    }
    return true;
}

/* Says whether to go on. */
static bool run_command(char *line)
{
    char *rest;
    const char *command = strtok_r(line, separators, &rest);
    if (!command)
        return true;
    if (strcmp(command, "do") == 0)
        return run_steps(&rest);
    if (strcmp(command, "run") == 0) {
        reset();
        return run_steps(&rest);
    }
    if (strcmp(command, "bye") == 0)
        return false;
    if (strcmp(command, "hello") == 0)
        greet();
    else if (strcmp(command, "reset") == 0)
        reset();
    else
        callstar_fail("there is no command %s", command);
    return true;
}

int main(void)
{
    callstar_wire_open();
    callstar_loop_open();
    setvbuf(stdout, NULL, _IOLBF, 0);
    /* Crashes are expected here, by the hundred. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});

    struct callstar_line command = {0};
    while (callstar_wire_read(&command) && run_command(command.text))
        continue;
    free(command.text);
    end_run();
    return 0;
}
