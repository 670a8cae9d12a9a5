/* The learner against machines in memory, with a check of its proof that shares no code with it. */
#include <string.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/rng.h"
#include "folders.h"
#include "format/dot_read.h"
#include "learn/learner.h"
#include "learn/overlap.h"
#include "t/unit/unit.h"

enum {
    MOST_BOUND = 4,
    LONGEST_TEST = 32, /* with its forced waits */
};

/* A teacher that answers from `truth` and keeps every run. */
struct school {
    struct letters letters;
    struct mealy *truth;
    struct tree tree;
    struct teacher teacher;
    VEC(Word) runs;
    size_t timeouts, check_runs, hypotheses;
};

static void run_word(struct school *school, const Word *word)
{
    Word run = {0};
    Node node = NODE_ROOT;
    uint32_t state = 0;
    for (size_t i = 0; i < word->len && state != MEALY_END; i++) {
        Letter letter = word->at[i];
        if (letter == school->letters.wait && tree_answer(&school->tree, node) == SYM_QUIET)
            continue;
        const struct transition *step = mealy_at(school->truth, state, letter);
        Node child = tree_child(&school->tree, node, letter);
        if (child == NODE_OUTSIDE)
            break;
        node = child ? child : tree_grow(&school->tree, node, letter);
        if (!tree_vote(&school->tree, node, step->answer, 0))
            ck_abort_msg("the teacher contradicts itself");
        school->timeouts += step->answer == SYM_QUIET;
        VEC_PUSH(&run, letter);
        state = step->to;
    }
    if (school->letters.limits_overlap)
        overlap_decide(&school->tree, run.at, run.len);
    VEC_PUSH(&school->runs, run);
}

static bool post(void *context, const struct query *query)
{
    struct school *school = context;
    while (!teacher_knows(&school->tree, query)) {
        Word word = word_copy(query->word->at, query->word->len);
        if (school->letters.limits_overlap && !query->assumed)
            word.len = overlap_decided_len(&school->tree, &word);
        if (word.len < query->word->len)
            VEC_PUSH(&word, school->letters.wait);
        run_word(school, &word);
        VEC_FREE(&word);
        school->check_runs += query->reason == RUN_CHECK;
    }
    return true;
}

static bool await(void *context, bool *idle)
{
    (void)context;
    *idle = true;
    return true;
}

static bool tell(void *context, const struct learner_event *event)
{
    struct school *school = context;
    if (event->kind == LEARNER_HYPOTHESIS) {
        school->hypotheses++;
        school->check_runs = 0;
    }
    return true;
}

static bool no_challenge(void *context, const struct mealy *hypothesis, Word *word)
{
    (void)context, (void)hypothesis, (void)word;
    return false;
}

static bool misses_none(void *context)
{
    (void)context;
    return false;
}

static bool plan_nothing(void *context, struct test_plan *plan)
{
    (void)context;
    *plan = (struct test_plan){0};
    return true;
}

static bool spend_nothing(void *context, struct budget *spent)
{
    (void)context, (void)spent;
    return false;
}

/* The last letter is the wait. */
static void school_init(struct school *school, size_t callins, uint32_t states)
{
    *school = (struct school){.letters = {.wait = (Letter)callins, .chains = true}};
    for (size_t i = 0; i <= callins; i++) {
        Sym name = i < callins ? sym_format("c%zu", i) : SYM_WAIT;
        VEC_PUSH(&school->letters,
                 (struct letter){name, name, SYM_NONE, (Letter)i, .base = (Letter)i});
    }
    school->truth = mealy_new(&school->letters, states);
    for (uint32_t state = 0; state < states; state++) {
        for (size_t i = 0; i < callins; i++)
            *mealy_at(school->truth, state, (Letter)i) = (struct transition){MEALY_END, SYM_ERR};
        *mealy_at(school->truth, state, (Letter)callins) = (struct transition){state, SYM_QUIET};
    }
    tree_init(&school->tree, &school->letters);
    school->teacher =
        (struct teacher){&school->tree, 1,           SIZE_MAX,     post,          await, tell,
                         no_challenge,  misses_none, plan_nothing, spend_nothing, school};
}

static void school_free(struct school *school)
{
    VEC_FOREACH (run, &school->runs)
        VEC_FREE(run);
    VEC_FREE(&school->runs);
    tree_free(&school->tree);
    mealy_free(school->truth);
    VEC_FREE(&school->letters);
}

static struct learner *learn(struct school *school, uint32_t bound, int64_t probes)
{
    struct learner *learner =
        learner_new(&school->teacher, &(struct learner_config){.bound = bound, .probes = probes});
    learner_run(learner);
    return learner;
}

/* Returns whether time alone changes some state. */
static bool random_school(struct school *school, struct rng *rng)
{
    size_t callins = 1 + rng_below(rng, 4);
    uint32_t states = 1 + (uint32_t)rng_below(rng, 9);
    size_t allowed = 50 + rng_below(rng, 50);
    school_init(school, callins, states);
    Letter wait = school->letters.wait;
    for (uint32_t state = 0; state < states; state++)
        for (Letter letter = 0; letter <= wait; letter++)
            if (rng_below(rng, 100) < (letter == wait ? 35 : allowed))
                *mealy_at(school->truth, state, letter) = (struct transition){
                    (uint32_t)rng_below(rng, states),
                    letter == wait ? sym_format("on%zu", rng_below(rng, 2)) : SYM_OK};
    uint32_t from = (uint32_t)rng_below(rng, states), to = (uint32_t)rng_below(rng, states);
    bool drifts = from != to && mealy_at(school->truth, from, wait)->answer == SYM_QUIET &&
                  mealy_at(school->truth, to, wait)->answer == SYM_QUIET;
    if (drifts)
        mealy_at(school->truth, from, wait)->to = to;
    return drifts;
}

static bool equivalent(const struct mealy *a, const struct mealy *b)
{
    VEC(uint64_t) pairs = {0};
    struct hash_map met = {0};
    bool same = true;
    VEC_PUSH(&pairs, 0);
    for (size_t i = 0; same && i < pairs.len; i++) {
        for (size_t letter = 0; same && letter < a->letters->len; letter++) {
            const struct transition *x = mealy_at(a, (uint32_t)(pairs.at[i] >> 32), (Letter)letter);
            const struct transition *y = mealy_at(b, (uint32_t)pairs.at[i], (Letter)letter);
            same = x->answer == y->answer;
            if (same && x->to != MEALY_END && !hash_get(&met, hash_pair(x->to, y->to))) {
                hash_put(&met, hash_pair(x->to, y->to), 1);
                VEC_PUSH(&pairs, hash_pair(x->to, y->to));
            }
        }
    }
    VEC_FREE(&pairs);
    hash_free(&met);
    return same;
}

/* The audit knows no ranks and no plan. It starts from the states' own words, and proves a
 * transition once the runs show it, and its target, followed by every word up to the bound, each
 * time after a way that is proved already. It passes over a neutral letter in a run, and wants one
 * only at the end of a word. It does not count a wait that has to be made before the next callin.
 */
struct audit {
    const struct mealy *mealy;
    uint32_t bound;
    bool *proved;
    struct hash_map shown; /* a state, and the letters that followed it */
};

static uint64_t then(uint64_t key, Letter letter)
{
    return hash_mix(key + letter + 1);
}

static void note_runs(struct audit *audit, const struct school *school, size_t runs)
{
    const struct mealy *mealy = audit->mealy;
    for (const Word *run = school->runs.at; run < school->runs.at + runs; run++) {
        uint32_t state = 0;
        for (size_t at = 0; at < run->len; at++) {
            uint64_t key = hash_mix(~(uint64_t)state);
            for (size_t i = at, len = 0; i < run->len && len <= LONGEST_TEST; i++) {
                hash_put(&audit->shown, then(key, run->at[i]), 1);
                if (!mealy->letters->at[run->at[i]].neutral) {
                    key = then(key, run->at[i]);
                    len++;
                }
            }
            const struct transition *step = mealy_at(mealy, state, run->at[at]);
            if (!audit->proved[step - mealy->transitions] || step->to == MEALY_END)
                break;
            state = step->to;
        }
    }
}

/* Whether the purpose allows nothing but waits from here until it allows a callin again. */
static bool must_wait(const struct mealy *mealy, uint32_t state)
{
    for (uint32_t waits = 0; waits <= mealy->states; waits++) {
        if (mealy_at(mealy, state, 0)->answer != SYM_OUTSIDE)
            return waits > 0;
        state = mealy_at(mealy, state, mealy->letters->wait)->to;
    }
    return false;
}

static bool all_shown(const struct audit *audit, uint64_t key, uint32_t state, uint32_t depth,
                      bool after_quiet)
{
    const struct letters *letters = audit->mealy->letters;
    for (size_t i = 0; depth && state != MEALY_END && i < letters->len; i++) {
        Letter letter = (Letter)i;
        const struct transition *step = mealy_at(audit->mealy, state, letter);
        if ((letter == letters->wait && after_quiet) || step->answer == SYM_OUTSIDE)
            continue;
        uint32_t left = letters->at[letter].neutral ? 0 : depth - !must_wait(audit->mealy, state);
        if (!hash_get(&audit->shown, then(key, letter)) ||
            !all_shown(audit, then(key, letter), step->to, left, step->answer == SYM_QUIET))
            return false;
    }
    return true;
}

static bool ends_quietly(const struct mealy *mealy, uint32_t state)
{
    const struct origin *origin = &mealy->origins[state];
    return state && mealy_at(mealy, origin->parent, origin->letter)->answer == SYM_QUIET;
}

static bool is_provable(const struct audit *audit, uint32_t state, Letter letter)
{
    const struct mealy *mealy = audit->mealy;
    const struct transition *step = mealy_at(mealy, state, letter);
    uint64_t key = then(hash_mix(~(uint64_t)state), letter);
    if (letter == mealy->letters->wait && ends_quietly(mealy, state))
        return step->to == state;
    if (step->answer == SYM_OUTSIDE)
        return true;
    return hash_get(&audit->shown, key) &&
           (step->to == MEALY_END || mealy->letters->at[letter].neutral ||
            (all_shown(audit, key, step->to, audit->bound, step->answer == SYM_QUIET) &&
             all_shown(audit, hash_mix(~(uint64_t)step->to), step->to, audit->bound,
                       ends_quietly(mealy, step->to))));
}

/* Whether the first `runs` runs prove every transition. */
static bool audit_passes(const struct school *school, const struct mealy *mealy, uint32_t bound,
                         size_t runs)
{
    size_t letters = mealy->letters->len, left = mealy->states * letters - (mealy->states - 1);
    struct audit audit = {mealy, bound, xcalloc(mealy->states * letters, sizeof(bool)), {0}};
    for (uint32_t state = 1; state < mealy->states; state++)
        audit.proved[mealy->origins[state].parent * letters + mealy->origins[state].letter] = true;
    for (size_t before = 0; left && left != before;) {
        before = left;
        note_runs(&audit, school, runs);
        for (size_t i = 0; i < mealy->states * letters; i++) {
            if (!audit.proved[i] &&
                is_provable(&audit, (uint32_t)(i / letters), (Letter)(i % letters))) {
                audit.proved[i] = true;
                left--;
            }
        }
    }
    free(audit.proved);
    hash_free(&audit.shown);
    return !left;
}

START_TEST(random_typestates_are_learned_exactly_and_proved)
{
    size_t deep = 0, drifting = 0, refined = 0, learned = 0;
    for (struct rng rng = {1}; learned < 600;) {
        struct school school;
        bool drifts = random_school(&school, &rng);
        uint32_t bound = mealy_bound_needed(school.truth, NULL);
        if (bound <= MOST_BOUND) {
            struct learner *learner = learn(&school, bound, 0);
            const struct mealy *result = learner->hypothesis;
            ck_assert_int_eq(learner->result, LEARNING_LEARNED);
            ck_assert_msg(equivalent(result, school.truth), "machine %zu is wrong", learned);
            ck_assert_msg(audit_passes(&school, result, bound, school.runs.len),
                          "machine %zu is not proved", learned);
            size_t limit = result->states;
            for (uint32_t i = 0; i <= bound; i++)
                limit *= school.letters.len;
            ck_assert_uint_le(school.check_runs, limit);
            deep += mealy_bound_needed(result, NULL) >= 3;
            drifting += drifts;
            refined += school.hypotheses > 1;
            learned++;
            learner_free(learner);
        }
        school_free(&school);
    }
    ck_assert_uint_ge(deep, 30);
    ck_assert_uint_ge(drifting, 30);
    ck_assert_uint_ge(refined, 100);
}
END_TEST

/* The class as `overlap 0` shows it: no callin is allowed while a callback is due. */
static struct mealy *without_overlap(const struct mealy *truth)
{
    size_t letters = truth->letters->len;
    struct mealy *seen = mealy_new(truth->letters, truth->states);
    for (size_t i = 0; i < truth->states * letters; i++) {
        bool due =
            mealy_at(truth, (uint32_t)(i / letters), truth->letters->wait)->answer != SYM_QUIET;
        seen->transitions[i] = due && i % letters != truth->letters->wait
                                   ? (struct transition){MEALY_END, SYM_OUTSIDE}
                                   : truth->transitions[i];
    }
    return seen;
}

/* Makes the first callin a getter, which fails in some states and tells others apart. */
static void add_neutral_callin(struct school *school, struct rng *rng)
{
    school->letters.at[0].neutral = true;
    for (uint32_t state = 0; state < school->truth->states; state++) {
        size_t value = rng_below(rng, 4);
        *mealy_at(school->truth, state, 0) =
            value ? (struct transition){state, sym_format("%zu", value / 3)}
                  : (struct transition){MEALY_END, SYM_ERR};
    }
}

/* A third of the machines get `overlap 0`, a third `neutral`, and a third both. */
START_TEST(the_runs_prove_the_result_under_overlap_and_neutral)
{
    size_t deep = 0, weakened = 0, learned = 0;
    for (struct rng rng = {4}; learned < 900;) {
        struct school school;
        random_school(&school, &rng);
        if (learned % 3 != 0)
            add_neutral_callin(&school, &rng);
        school.letters.limits_overlap = learned % 3 != 1;
        tree_free(&school.tree);
        tree_init(&school.tree, &school.letters);
        struct mealy *expected =
            school.letters.limits_overlap ? without_overlap(school.truth) : NULL;
        uint32_t bound = mealy_bound_needed(expected ? expected : school.truth, NULL);
        if (bound <= MOST_BOUND) {
            struct learner *learner = learn(&school, bound, 0);
            const struct mealy *result = learner->hypothesis;
            ck_assert_int_eq(learner->result, LEARNING_LEARNED);
            ck_assert_msg(equivalent(result, expected ? expected : school.truth),
                          "machine %zu is wrong", learned);
            ck_assert_msg(audit_passes(&school, result, bound, school.runs.len),
                          "machine %zu is not proved", learned);
            weakened += !audit_passes(&school, result, bound, school.runs.len / 2);
            deep += mealy_bound_needed(result, NULL) >= 2;
            learned++;
            learner_free(learner);
        }
        mealy_free(expected);
        school_free(&school);
    }
    ck_assert_uint_ge(deep, 100);
    ck_assert_uint_ge(weakened, 450);
}
END_TEST

/* Few answers make the states alike, and time alone changes many of them. */
static void large_school(struct school *school, struct rng *rng)
{
    uint32_t states = 24 + (uint32_t)rng_below(rng, 16);
    school_init(school, 4, states);
    Letter wait = school->letters.wait;
    for (uint32_t state = 0; state < states; state++) {
        /* No transition leaves the second half, so there is more than one component. */
        uint32_t first = state < states / 2 ? 0 : states / 2;
        for (Letter letter = 0; letter <= wait; letter++)
            if (rng_below(rng, 100) < (letter == wait ? 30 : 80))
                *mealy_at(school->truth, state, letter) =
                    (struct transition){first + (uint32_t)rng_below(rng, states - first),
                                        letter == wait ? sym_intern("done") : SYM_OK};
    }
    for (uint32_t state = 0; state + 1 < states; state += 2)
        if (mealy_at_rest(school->truth, state) && mealy_at_rest(school->truth, state + 1))
            mealy_at(school->truth, state, wait)->to = state + 1;
}

static bool has_unasked_cell(struct table *table)
{
    for (uint32_t row = 0; row < table->rows.len; row++)
        for (size_t column = 0; column < table->columns.len; column++)
            if (!table_cell(table, row, column))
                return true;
    return false;
}

START_TEST(a_large_table_leaves_cells_out_and_is_still_proved)
{
    size_t sparse = 0, learned = 0;
    for (struct rng rng = {5}; learned < 60;) {
        struct school school;
        large_school(&school, &rng);
        uint32_t bound = mealy_bound_needed(school.truth, NULL);
        if (bound <= 3) {
            struct learner *learner = learn(&school, bound, 0);
            ck_assert_int_eq(learner->result, LEARNING_LEARNED);
            ck_assert_msg(equivalent(learner->hypothesis, school.truth), "machine %zu is wrong",
                          learned);
            ck_assert_msg(audit_passes(&school, learner->hypothesis, bound, school.runs.len),
                          "machine %zu is not proved", learned);
            sparse += has_unasked_cell(&learner->table);
            learned++;
            learner_free(learner);
        }
        school_free(&school);
    }
    ck_assert_uint_ge(sparse, 10);
}
END_TEST

START_TEST(the_audit_misses_a_run_that_is_left_out)
{
    size_t audited = 0;
    for (struct rng rng = {2}; audited < 50;) {
        struct school school;
        random_school(&school, &rng);
        struct learner *learner = learn(&school, 2, 0);
        if (school.check_runs > 10) {
            ck_assert(!audit_passes(&school, learner->hypothesis, 2, school.runs.len / 2));
            audited++;
        }
        learner_free(learner);
        school_free(&school);
    }
}
END_TEST

/* Whether some run answers differently on the two machines. */
static bool runs_tell_apart(const struct school *school, const struct mealy *a,
                            const struct mealy *b)
{
    VEC_FOREACH (run, &school->runs) {
        uint32_t x = 0, y = 0;
        VEC_FOREACH (letter, run) {
            if (mealy_at(a, x, *letter)->answer != mealy_at(b, y, *letter)->answer)
                return true;
            x = mealy_at(a, x, *letter)->to;
            y = mealy_at(b, y, *letter)->to;
        }
    }
    return false;
}

/* The guarantee itself: no other class within the bound could have given these runs, not even one
 * with a state more. The mutant copies a state, sends one transition to the copy, and changes it.
 */
START_TEST(the_runs_rule_out_every_mutant_within_the_bound)
{
    size_t tried = 0;
    for (struct rng rng = {3}; tried < 20000;) {
        struct school school;
        random_school(&school, &rng);
        struct learner *learner = learn(&school, 2, 0);
        const struct mealy *result = learner->hypothesis;
        size_t letters = school.letters.len, size = result->states * letters;
        for (int i = 0; i < 400; i++) {
            struct mealy *mutant = mealy_new(&school.letters, result->states + 1);
            memcpy(mutant->transitions, result->transitions, size * sizeof *result->transitions);
            struct transition *entry = &mutant->transitions[rng_below(&rng, size)];
            if (entry->to != MEALY_END && entry->answer != SYM_QUIET) {
                memcpy(mutant->transitions + size, mealy_at(result, entry->to, 0),
                       letters * sizeof *entry);
                entry->to = result->states;
                *mealy_at(mutant, entry->to, (Letter)rng_below(&rng, letters - 1)) =
                    (struct transition){(uint32_t)rng_below(&rng, mutant->states), SYM_OK};
                if (mealy_bound_needed(mutant, NULL) <= 2 && !equivalent(mutant, result)) {
                    tried++;
                    if (!runs_tell_apart(&school, mutant, result))
                        ck_abort_msg("mutant %zu survives", tried);
                }
            }
            mealy_free(mutant);
        }
        learner_free(learner);
        school_free(&school);
    }
}
END_TEST

/* A queue of requests, each of which gets one response. */
static void queue_school(struct school *school, uint32_t capacity)
{
    school_init(school, 1, capacity + 1);
    for (uint32_t queued = 0; queued <= capacity; queued++) {
        *mealy_at(school->truth, queued, 0) =
            (struct transition){MIN(queued + 1, capacity), SYM_OK};
        if (queued)
            *mealy_at(school->truth, queued, 1) =
                (struct transition){queued - 1, sym_intern("done")};
    }
}

START_TEST(only_probes_see_that_a_protocol_counts)
{
    struct school school;
    queue_school(&school, 500);
    struct learner *blind = learn(&school, 2, 0);
    ck_assert_int_eq(blind->result, LEARNING_LEARNED);
    ck_assert_uint_eq(blind->hypothesis->states, 3);
    struct learner *learner = learn(&school, 2, PROBE_DEFAULT);
    ck_assert_int_eq(learner->result, LEARNING_COUNTING);
    ck_assert_uint_eq(learner->counting.request, 0);
    ck_assert_uint_eq(learner->counting.responses.len, 1);
    learner_free(blind);
    learner_free(learner);
    school_free(&school);
}
END_TEST

START_TEST(a_bounded_queue_is_learned_past_the_bound)
{
    for (uint32_t capacity = 3; capacity <= 12; capacity++) {
        struct school school;
        queue_school(&school, capacity);
        struct learner *learner = learn(&school, 2, PROBE_DEFAULT);
        ck_assert_int_eq(learner->result, LEARNING_LEARNED);
        ck_assert(equivalent(learner->hypothesis, school.truth));
        ck_assert_uint_eq(mealy_bound_needed(learner->hypothesis, NULL), capacity);
        learner_free(learner);
        school_free(&school);
    }
}
END_TEST

static void school_of(struct school *school, const struct typestate *model)
{
    school_init(school, model->callins.len, (uint32_t)model->states.len);
    for (uint32_t state = 0; state < model->states.len; state++) {
        VEC_FOREACH (edge, &model->states.at[state].edges) {
            int callin = symvec_find(&model->callins, edge->symbol);
            Sym answer = edge->kind == EDGE_WAIT ? SYM_QUIET : edge->symbol;
            if (edge->kind == EDGE_CALLIN)
                *mealy_at(school->truth, state, (Letter)callin) =
                    (struct transition){edge->to, SYM_OK};
            else
                *mealy_at(school->truth, state, school->letters.wait) =
                    (struct transition){edge->to, answer};
        }
    }
}

static void check_runs_prove_model(const char *folder, const char *name, unsigned bound)
{
    char *path = xasprintf("%s/%s.dot", folder, name);
    struct error error = {0};
    struct typestate *model = dot_read_file(path, &error);
    free(path);
    ck_assert_pstr_eq(error.message, NULL);
    struct school school;
    school_of(&school, model);
    struct learner *learner = learn(&school, bound, 0);
    ck_assert(equivalent(learner->hypothesis, school.truth));
    ck_assert(audit_passes(&school, learner->hypothesis, bound, school.runs.len));
    learner_free(learner);
    school_free(&school);
    typestate_free(model);
}

START_TEST(the_runs_prove_the_projects_models)
{
    check_runs_prove_model(FOLDER_SOURCE "/t/models", "Doorbell", 2);
    check_runs_prove_model(FOLDER_SOURCE "/t/models", "Printer", 2);
    check_runs_prove_model(FOLDER_SOURCE "/t/models", "Lift", 2);
    check_runs_prove_model(FOLDER_SOURCE "/t/models", "Washer", 3);
}
END_TEST

START_TEST(the_runs_prove_the_outside_models)
{
    static const char *const models[] = {
        "phone/AsyncTask",        "phone/CountDownTimer",   "phone/FileObserver",
        "phone/SQLiteOpenHelper", "phone/SpeechRecognizer", "phone/SpellCheckerSession",
        "models/MediaPlayer",
    };
    const char *folder = getenv("CALLSTAR_OUTSIDE_MODELS");
    if (!folder || !*folder)
        folder = FOLDER_SOURCE "/../shared";
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        char *path = xasprintf("%s/%s.dot", folder, models[i]);
        bool present = file_exists(path);
        free(path);
        if (!present)
            UNIT_SKIP("an outside model is absent; see t/bench/README.md");
        check_runs_prove_model(folder, models[i], 2);
    }
}
END_TEST

UNIT_MAIN("learner", random_typestates_are_learned_exactly_and_proved,
          the_runs_prove_the_result_under_overlap_and_neutral,
          a_large_table_leaves_cells_out_and_is_still_proved,
          the_audit_misses_a_run_that_is_left_out, the_runs_rule_out_every_mutant_within_the_bound,
          only_probes_see_that_a_protocol_counts, a_bounded_queue_is_learned_past_the_bound,
          the_runs_prove_the_projects_models, the_runs_prove_the_outside_models)
