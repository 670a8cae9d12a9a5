#include "base/system.h"

#include <stdlib.h>
#include <unistd.h>

#ifdef __APPLE__

#include <limits.h>
#include <mach-o/dyld.h>
#include <sys/resource.h>

enum {
    OPEN_FILES = 1024 /* as on Linux; macOS starts with 256 */
};

char system_utf8_setting[] = "LC_ALL=en_US.UTF-8";
const char system_android_sdk[] = "Library/Android/sdk";
const char *const system_java_home_program = "/usr/libexec/java_home";
#ifdef __aarch64__
const char *const system_package_prefix = "/opt/homebrew";
const bool system_is_apple_silicon = true;
#else
const char *const system_package_prefix = "/usr/local";
const bool system_is_apple_silicon = false;
#endif

char *system_executable(void)
{
    char path[PATH_MAX];
    uint32_t size = sizeof path;
    return _NSGetExecutablePath(path, &size) == 0 ? realpath(path, NULL) : NULL;
}

struct timespec system_modified(const struct stat *status)
{
    return status->st_mtimespec;
}

struct comparison {
    int (*compare)(const void *a, const void *b, void *context);
    void *context;
};

static int compare_context_first(void *context, const void *a, const void *b)
{
    const struct comparison *comparison = context;
    return comparison->compare(a, b, comparison->context);
}

void system_sort(void *at, size_t count, size_t size,
                 int (*compare)(const void *a, const void *b, void *context), void *context)
{
    if (count)
        qsort_r(at, count, size, &(struct comparison){compare, context}, compare_context_first);
}

void system_raise_file_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= OPEN_FILES)
        return;
    limit.rlim_cur = limit.rlim_max < OPEN_FILES ? limit.rlim_max : OPEN_FILES;
    setrlimit(RLIMIT_NOFILE, &limit);
}

void system_close_from(int lowest)
{
    for (int fd = lowest, end = getdtablesize(); fd < end; fd++)
        close(fd);
}

void system_name_process(const char *name)
{
    (void)name;
}

#else

#include <sys/prctl.h>

char system_utf8_setting[] = "LC_ALL=C.UTF-8";
const char system_android_sdk[] = "Android/Sdk";
const char *const system_java_home_program = NULL;
const char *const system_package_prefix = NULL;
const bool system_is_apple_silicon = false;

char *system_executable(void)
{
    return realpath("/proc/self/exe", NULL);
}

struct timespec system_modified(const struct stat *status)
{
    return status->st_mtim;
}

void system_sort(void *at, size_t count, size_t size,
                 int (*compare)(const void *a, const void *b, void *context), void *context)
{
    if (count)
        qsort_r(at, count, size, compare, context);
}

void system_raise_file_limit(void)
{
}

void system_close_from(int lowest)
{
    closefrom(lowest);
}

void system_name_process(const char *name)
{
    prctl(PR_SET_NAME, name);
}

#endif
