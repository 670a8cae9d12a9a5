#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/duration.h"
#include "base/file.h"
#include "base/job.h"
#include "base/percent.h"
#include "base/proc.h"
#include "base/rng.h"
#include "base/sym.h"
#include "base/text.h"
#include "base/textfile.h"
#include "base/words.h"
#include "t/unit/unit.h"

static void assert_text(char *actual, const char *expected)
{
    ck_assert_pstr_eq(actual, expected);
    free(actual);
}

START_TEST(no_text_interns_to_an_answer_of_our_own)
{
    ck_assert_uint_eq(sym_intern("err"), SYM_ERR);
    ck_assert_uint_ne(sym_intern("outside"), SYM_OUTSIDE);
    ck_assert_uint_eq(sym_intern("open"), sym_intern_n("opened", 4));
    ck_assert_str_eq(sym_name(sym_format("s%d", 7)), "s7");
}
END_TEST

START_TEST(any_word_survives_quoting_and_escaping)
{
    static const char letters[] = "a '\"\\#%/=\t$";
    struct rng rng = {1};
    for (int i = 0; i < 500; i++) {
        char word[8] = "";
        for (size_t len = rng_below(&rng, sizeof word); len--;)
            word[len] = letters[rng_below(&rng, sizeof letters - 1)];
        struct strbuf line = {0}, escaped = {0};
        StrVec words = {0};
        words_append(&line, word);
        ck_assert(words_split(line.at, &words, &(struct error){0}));
        ck_assert_uint_eq(words.len, 1);
        ck_assert_str_eq(words.at[0], word);
        percent_encode(&escaped, word);
        ck_assert_ptr_null(strpbrk(strbuf_text(&escaped), " /=\t"));
        assert_text(percent_decode(strbuf_text(&escaped), escaped.len), word);
        strvec_free(&words);
        strbuf_free(&line);
        strbuf_free(&escaped);
    }
}
END_TEST

START_TEST(times_are_read_as_people_write_them)
{
    static const struct {
        const char *text;
        uint32_t ms;
    } good[] = {{"500ms", 500}, {"20 MS", 20}, {"0.5s", 500},
                {".1s", 100},   {"0", 0},      {"1.1s", 1100}};
    static const char *const bad[] = {"", "5", "ms", "1,5s", "-1s", "2 days", "9999999999s"};
    struct error error = {0};
    uint32_t ms;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        ck_assert(duration_parse(good[i].text, &ms, &error));
        ck_assert_uint_eq(ms, good[i].ms);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_msg(!duration_parse(bad[i], &ms, &error), "`%s` was accepted", bad[i]);
    error_clear(&error);
}
END_TEST

START_TEST(cleaned_text_has_no_control_characters)
{
    assert_text(text_clean("a\x1b[2J\xc2\x9b\xff\n\xc3\xa9"), "a\\x1b[2J\\x9b\\xff\\x0a\xc3\xa9");
    assert_text(text_clean_lines("a\n\tb\r"), "a\n b\\x0d");
}
END_TEST

#define DECODED(bytes) textfile_decode("f", bytes, sizeof(bytes) - 1, &error)

START_TEST(every_way_to_save_a_file_reads_alike)
{
    struct error error = {0};
    assert_text(DECODED("\xef\xbb\xbfx\r\n\xc3\xa9"), "x\n\xc3\xa9");
    assert_text(DECODED("x\r\xe9"), "x\n\xc3\xa9");
    assert_text(DECODED("\xff\xfex\0\r\0\n\0\xe9\0"), "x\n\xc3\xa9");
    assert_text(DECODED("\0x\0\n\0\xe9"), "x\n\xc3\xa9");
    assert_text(DECODED("PK\3\4\0\0\0"), NULL);
    ck_assert_ptr_nonnull(strstr(error.message, "not a text file"));
    error_clear(&error);
}
END_TEST

START_TEST(a_typo_finds_its_word_and_nonsense_finds_none)
{
    SymVec words = {(Sym[]){sym_intern("timeout"), sym_intern("tolerate")}, 2, 2};
    ck_assert_uint_eq(symvec_nearest(&words, "Timeuot"), words.at[0]);
    ck_assert_uint_eq(symvec_nearest(&words, "banana"), SYM_NONE);
}
END_TEST

START_TEST(a_replaced_file_keeps_its_link)
{
    char folder[] = "/tmp/callstar-test-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(folder));
    char *real = xasprintf("%s/real", folder), *link = xasprintf("%s/link", folder);
    struct error error = {0};
    struct strbuf bytes = {0};
    StrVec names = {0};
    ck_assert(file_write(real, "old", 3, &error));
    ck_assert_int_eq(symlink(real, link), 0);
    ck_assert(file_write(link, "new", 3, &error));
    ck_assert(file_read(real, 3, &bytes, &error));
    ck_assert_str_eq(bytes.at, "new");
    ck_assert(!file_read(real, 2, &bytes, &error));
    ck_assert(file_list(folder, &names, &error));
    ck_assert_uint_eq(names.len, 2);
    file_remove_tree(folder);
    ck_assert(!file_exists(folder));
    strvec_free(&names);
    strbuf_free(&bytes);
    error_clear(&error);
    free(real);
    free(link);
}
END_TEST

START_TEST(a_job_gets_its_input_and_is_ended_when_it_overruns)
{
    struct error error = {0};
    struct proc_job job = {.spec.argv = (char *[]){"sh", "-c", "cat; echo oh >&2; exit 3", NULL},
                           .input = "hello",
                           .input_len = 5};
    ck_assert(proc_run(&job, &error));
    ck_assert_str_eq(job.out.at, "hello");
    ck_assert_str_eq(job.err.at, "oh\n");
    ck_assert_int_eq(job.exit_code, 3);
    proc_job_free(&job);

    job = (struct proc_job){.spec.argv = (char *[]){"sleep", "1000", NULL}, .timeout_ms = 1};
    ck_assert(!proc_run(&job, &error));
    ck_assert_int_eq(error.status, STATUS_LIMIT);
    job = (struct proc_job){.spec.argv = (char *[]){"/no/such/program", NULL}};
    ck_assert(!proc_run(&job, &error));
    ck_assert_int_eq(error.status, STATUS_LINK);
    error_clear(&error);
}
END_TEST

START_TEST(versions_are_ordered_by_their_numbers)
{
    const char *const ordered[] = {"9.0.0", "34.0.0", "35.0.0", "35.0.2", "35.0.10", "100", "a"};
    for (size_t i = 0; i < COUNT_OF(ordered); i++)
        for (size_t j = 0; j < COUNT_OF(ordered); j++) {
            int order = text_compare_versions(ordered[i], ordered[j]);
            ck_assert_int_eq((order > 0) - (order < 0), (i > j) - (i < j));
        }
}
END_TEST

static void make_descriptors(void *stop)
{
    for (int ends[2]; !atomic_load((atomic_bool *)stop) && descriptor_pipe(ends);) {
        close(descriptor_socket(AF_INET));
        close(ends[0]);
        close(ends[1]);
    }
}

static char *descriptors_of_a_child(void)
{
    struct error error = {0};
    CLEANUP(proc_job_free) struct proc_job job = {.spec.argv = (char *[]){"ls", "/dev/fd", NULL}};
    ck_assert(proc_run(&job, &error));
    return strbuf_take(&job.out);
}

START_TEST(no_child_inherits_what_another_thread_is_opening)
{
    AUTO_FREE char *alone = descriptors_of_a_child();
    atomic_bool stop = false;
    struct job job;
    struct wakeup none = {0};
    job_start(&job, make_descriptors, &stop, &none);
    for (int i = 0; i < 50; i++)
        assert_text(descriptors_of_a_child(), alone);
    stop = true;
    job_wait(&job);
}
END_TEST

static int calls;
#define COUNTED(value) (calls++, (value))

START_TEST(macros_evaluate_each_argument_once)
{
    ck_assert(MIN(MAX(COUNTED(1), COUNTED(2.5)), MAX(COUNTED(3), COUNTED(0))) == 2.5);
    ck_assert_int_eq(calls, 4);
    VEC(size_t) vec = {0};
    VEC_RESERVE(COUNTED(&vec), COUNTED(1));
    VEC_PUSH(COUNTED(&vec), COUNTED(vec.len));
    while (vec.len < 100)
        VEC_PUSH(&vec, VEC_LAST(&vec) + vec.len);
    ck_assert_uint_eq(VEC_LAST(COUNTED(&vec)), 4950);
    size_t sum = 0;
    VEC_FOREACH (item, COUNTED(&vec)) {
        if (*item == 10)
            break;
        sum += *item;
    }
    ck_assert_uint_eq(sum, 0 + 1 + 3 + 6);
    VEC_FREE(COUNTED(&vec));
    ck_assert_int_eq(calls, 11);
}
END_TEST

UNIT_MAIN("base", versions_are_ordered_by_their_numbers,
          no_child_inherits_what_another_thread_is_opening, macros_evaluate_each_argument_once,
          no_text_interns_to_an_answer_of_our_own, any_word_survives_quoting_and_escaping,
          times_are_read_as_people_write_them, cleaned_text_has_no_control_characters,
          every_way_to_save_a_file_reads_alike, a_typo_finds_its_word_and_nonsense_finds_none,
          a_replaced_file_keeps_its_link, a_job_gets_its_input_and_is_ended_when_it_overruns)
