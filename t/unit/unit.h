/* The main() of a Check suite: `UNIT_MAIN("name", test_one, test_two)`. */
#ifndef CALLSTAR_T_UNIT_H
#define CALLSTAR_T_UNIT_H

#include <check.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* Only there to end a hung test: generous enough for sanitizers on a busy machine. */
enum {
    UNIT_PATIENCE_SECONDS = 300
};

/* Ends a test that cannot run here. Check takes it for passed, so t/run counts these lines. */
#define UNIT_SKIP(reason)                  \
    do {                                   \
        printf("skipped: %s\n", (reason)); \
        fflush(stdout);                    \
        return;                            \
    } while (0)

static inline int unit_run(const char *name, const TTest *const *tests, size_t count)
{
    signal(SIGPIPE, SIG_IGN);
    Suite *suite = suite_create(name);
    TCase *tcase = tcase_create(name);
    tcase_set_timeout(tcase, UNIT_PATIENCE_SECONDS);
    for (size_t i = 0; i < count; i++)
        tcase_add_test(tcase, tests[i]);
    suite_add_tcase(suite, tcase);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

#define UNIT_MAIN(name, ...)                                                \
    int main(void)                                                          \
    {                                                                       \
        const TTest *tests[] = {__VA_ARGS__};                               \
        return unit_run(name, tests, sizeof tests / sizeof(const TTest *)); \
    }

#endif
