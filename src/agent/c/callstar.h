/* What a harness in C is written with. The agent has main(). callstar-c(3) is the manual. */
#ifndef CALLSTAR_H
#define CALLSTAR_H

#include <stdbool.h>
#include <stddef.h>

/* The harness defines this one, which makes a fresh object for each run. */
void harness_reset(void);

/* It may define these. */
void harness_setup(void);    /* once, before the greeting */
void harness_teardown(void); /* after each run */
void harness_poll(int ms);   /* during a wait: runs the library's own loop for at most so long */

/* `CALLIN(start) { ... }` or `CALLIN(open, "good", "missing") { ... }` defines a callin. Its body
 * sees `const char *variant`, and returns callstar_ok() or callstar_err(), or plain true or false.
 */
#define CALLIN(...) CALLSTAR_DEFINE(__VA_ARGS__, NULL)

/* The optional arguments of these two are strings: a key, its value, a key, its value. */
#define callstar_ok(...) callstar_ok_with(CALLSTAR_STRINGS(__VA_ARGS__))
/* Reports a callback by name, from any thread. */
#define callstar_report(...) callstar_report_with(CALLSTAR_STRINGS(__VA_ARGS__))

/* A whole number as a string, which lasts until the end of the enclosing block. */
#define callstar_number(number) callstar_number_into((char[24]){0}, (long long)(number))

/* Returns false: the class does not allow this callin now. */
__attribute__((format(printf, 1, 2))) bool callstar_err(const char *format, ...);

/* The harness itself is broken, so the run is no observation. Ends the process. */
__attribute__((format(printf, 1, 2), noreturn)) void callstar_fail(const char *format, ...);

/* In harness_setup(): says what is being tested, for the saved typestate. */
__attribute__((format(printf, 1, 2))) void callstar_system(const char *format, ...);

/* The event loop, for the main thread. Handlers run only during a wait, one at a time, and the end
 * of a run drops them all. */
void callstar_watch(int fd, void (*on_readable)(void *data), void *data);
void callstar_unwatch(int fd);
void callstar_after(int ms, void (*on_time)(void *data), void *data);

/* The rest is here for the macros above, and is not for harnesses. */

struct callstar_callin {
    const char *name;
    const char *const *variants;
    bool (*call)(const char *variant);
    int line;
    struct callstar_callin *next;
};

void callstar_register(struct callstar_callin *callin);
bool callstar_ok_with(const char *const *strings, size_t count);
void callstar_report_with(const char *const *strings, size_t count);
const char *callstar_number_into(char *buffer, long long number);

#define CALLSTAR_STRINGS(...)                     \
    (const char *const[]){NULL, __VA_ARGS__} + 1, \
        sizeof((const char *const[]){NULL, __VA_ARGS__}) / sizeof(char *) - 1

#define CALLSTAR_DEFINE(name, ...)                                                               \
    static bool callstar_call_##name(const char *variant);                                       \
    __attribute__((constructor)) static void callstar_register_##name(void)                      \
    {                                                                                            \
        static const char *const variants[] = {__VA_ARGS__};                                     \
        static struct callstar_callin callin = {#name, variants, callstar_call_##name, __LINE__, \
                                                NULL};                                           \
        callstar_register(&callin);                                                              \
    }                                                                                            \
    static bool callstar_call_##name(__attribute__((unused)) const char *variant)

#endif
