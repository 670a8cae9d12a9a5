/* All that differs between Linux and macOS. Everything else is written against POSIX. */
#ifndef CALLSTAR_BASE_SYSTEM_H
#define CALLSTAR_BASE_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <time.h>

/* POSIX leaves it to the program to declare this. */
extern char **environ; /* NOLINT(readability-redundant-declaration) */

/* "LC_ALL=" and a locale that is always there and has UTF-8. */
extern char system_utf8_setting[];

/* Where Android Studio puts the SDK, below the home folder. */
extern const char system_android_sdk[];

/* Where packages are installed that the compiler does not find by itself, or NULL. */
extern const char *const system_package_prefix;

/* The program that prints the default JDK's folder, where /usr/bin/javac is a stub; or NULL. */
extern const char *const system_java_home_program;

extern const bool system_is_apple_silicon;

/* The path of the running program without links, for the caller to free; or NULL. */
char *system_executable(void);

/* When a file's contents were last changed. */
struct timespec system_modified(const struct stat *status);

/* qsort() with a context. Elements that compare equal end up in any order. */
void system_sort(void *at, size_t count, size_t size,
                 int (*compare)(const void *a, const void *b, void *context), void *context);

/* Makes room for the pipes of many harnesses, where the usual limit on open files is too low. */
void system_raise_file_limit(void);

/* Both are safe after fork(). A process cannot change its name on macOS. */
void system_close_from(int lowest);
void system_name_process(const char *name);

#endif
