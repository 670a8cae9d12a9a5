/* The diagnosis, on a made-up class that answers at random. */
#include <string.h>

#include "base/rng.h"
#include "diagnosis/diagnosis.h"
#include "t/unit/unit.h"

struct flaky {
    struct rng rng;
    struct alphabet *alphabet;
    size_t fails_one_in;
    bool down;
    VEC(struct run *) runs;
};

/* A wait brings either callback, unless it comes first. From the third step on, any step may fail.
 * For spells of several runs, every word that long fails at its first step. */
static const struct run *run_flaky(void *context, const Word *word,
                                   const struct conditions *conditions)
{
    struct flaky *flaky = context;
    struct run_draft draft = {0};
    if (!rng_below(&flaky->rng, 8))
        flaky->down = !flaky->down;
    bool is_down = flaky->down && word->len > 2;
    Sym answer = SYM_OK;
    for (size_t i = 0; i < word->len && answer != SYM_ERR; i++) {
        bool waits = letters_is_wait(&flaky->alphabet->letters, word->at[i]);
        answer = waits ? sym_intern(rng_below(&flaky->rng, 2) ? "onDone" : "onFail") : SYM_OK;
        if (waits && i == 0)
            answer = SYM_QUIET;
        if (is_down || (i >= 2 && !rng_below(&flaky->rng, flaky->fails_one_in)))
            answer = SYM_ERR;
        run_draft_add(&draft, waits ? SYM_WAIT : sym_intern("open"), answer, 1, NULL);
    }
    struct run *run = run_from_draft(&draft);
    run->timeout_ms = conditions->timeout_ms;
    run_draft_free(&draft);
    VEC_PUSH(&flaky->runs, run);
    return run;
}

static const struct run *nothing_before(void *context, const struct run *run)
{
    (void)context, (void)run;
    return NULL;
}

static bool accept_all(void *context, const StrVec *lines)
{
    (void)context, (void)lines;

    return true;
}

START_TEST(a_flaky_class_gets_advice_whatever_it_answers)
{
    struct signature signature = {0};
    signature_add_callin(&signature, sym_intern("open"), NULL);
    VEC_PUSH(&signature.callbacks, sym_intern("onDone"));
    VEC_PUSH(&signature.callbacks, sym_intern("onFail"));
    struct error error = {0};
    struct purpose *purpose = purpose_parse("p", "bound 3", &error);
    struct seen seen = {0};
    struct alphabet *alphabet = alphabet_new(purpose, &signature, &seen, STRICTNESS_LATE, &error);
    Word word = {(Letter[]){alphabet_letter(alphabet, sym_intern("open")), alphabet->letters.wait},
                 2, 2};
    size_t choices = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        struct flaky flaky = {{seed}, alphabet, .fails_one_in = 1 + seed % 4};
        struct run_source source = {run_flaky, nothing_before, accept_all, .context = &flaky};
        bool changed;
        struct evidence evidence = {SYMPTOM_CONFLICT,
                                    .conflict = &(struct conflict){.words = {word, word}}};
        struct advice *advice = diagnosis_explain(alphabet, &evidence, &source, seed, &changed);
        ck_assert(advice && advice->suggestions.len);
        ck_assert_uint_le(flaky.runs.len, DIAGNOSIS_MOST_RUNS);
        VEC_FOREACH (suggestion, &advice->suggestions) {
            const char *line = suggestion->lines.len ? suggestion->lines.at[0] : "";
            choices += strcmp(line, "choice onDone onFail") == 0;
            ck_assert_ptr_null(strstr(line, "ignore"));
        }
        advice_free(advice);
        VEC_FOREACH (run, &flaky.runs)
            free(*run);
        VEC_FREE(&flaky.runs);
    }
    ck_assert_uint_gt(choices, 180);
    alphabet_free(alphabet);
    purpose_free(purpose);
    signature_free(&signature);
}
END_TEST

UNIT_MAIN("diagnosis", a_flaky_class_gets_advice_whatever_it_answers)
