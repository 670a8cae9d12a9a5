#include "session/resume.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "learn/memo.h"

enum {
    MOST_SPOT_CHECKS =
        5, /* a few seconds on a device, and runs that differ cover much in so many */
    RUNS_PER_SPOT_CHECK = 40, /* of a finished session, whose reuse is meant to be nearly free */
    MOST_CANDIDATES = 2000, /* that each pick reads, so that a large journal still opens at once */
};

static uint64_t number_note(struct resume *resume, const char *key)
{
    AUTO_FREE char *text = run_store_note(&resume->workspace->run_store, key);
    uint64_t number = 0;
    return text && text_to_count(text, UINT64_MAX, &number) ? number : 0;
}

static bool set_note(struct resume *resume, const char *key, const char *text)
{
    return run_store_set_note(&resume->workspace->run_store, key, text, &resume->control->error) ||
           control_fail(resume->control);
}

static bool set_number_note(struct resume *resume, const char *key, uint64_t number)
{
    AUTO_FREE char *text = xasprintf("%" PRIu64, number);
    return set_note(resume, key, text);
}

/* The place in the journal, from 1, from which on the runs tell their inline callbacks; or 0. */
static uint64_t first_telling_run(const struct run_store *run_store)
{
    if (run_store->untold == SIZE_MAX)
        return 0;
    return MAX(run_store->untold, run_store->first) - run_store->first + 1;
}

bool resume_save(struct resume *resume, bool finished)
{
    const struct checkpoint *checkpoint = &resume->checkpoint;
    /* Until the old runs have been replayed, they stay marked with the old fingerprint. The note
     * "probed" adds 2, since 0 means "not probed" and the default number of probes is -1. */
    return set_number_note(resume, "finished", finished) &&
           set_note(resume, "clock", sym_name(resume->clock)) &&
           (resume->must_replay ||
            set_number_note(resume, "fingerprint", resume->connection->fingerprint)) &&
           set_number_note(resume, "probed",
                           checkpoint->probed ? (uint64_t)checkpoint->probes + 2 : 0) &&
           set_number_note(resume, "shape", checkpoint->shape) &&
           set_number_note(resume, "inline", first_telling_run(&resume->workspace->run_store)) &&
           set_number_note(resume, "order", resume->has_order) &&
           set_note(resume, "memo", checkpoint->memo);
}

static uint64_t situation(const struct resume *resume)
{
    uint64_t hash = hash_mix(resume->connection->fingerprint + resume->workspace->run_store.len);
    for (size_t index = 0; index < resume->workspace->run_store.len; index++)
        if (resume->workspace->run_store.discarded.at[index])
            hash = hash_mix(hash + index + 1);
    VEC_FOREACH (line, &resume->workspace->purpose->lines)
        if (line->verb != VERB_JOBS)
            hash = hash_text(hash, line->text);
    return hash;
}

bool resume_keep_suggestion(struct resume *resume, const struct suggestion *suggestion)
{
    AUTO_FREE char *lines = words_join(&suggestion->lines, 0);
    return set_number_note(resume, "situation", 0) && set_note(resume, "suggestion", lines) &&
           set_note(resume, "why", suggestion->why) &&
           set_number_note(resume, "situation", situation(resume));
}

bool resume_kept_suggestion(struct resume *resume, struct suggestion *suggestion)
{
    if (number_note(resume, "situation") != situation(resume))
        return false;
    AUTO_FREE char *lines = run_store_note(&resume->workspace->run_store, "suggestion");
    CLEANUP(error_clear) struct error unreadable = {0};
    suggestion->why = run_store_note(&resume->workspace->run_store, "why");
    return lines && suggestion->why && words_split(lines, &suggestion->lines, &unreadable) &&
           suggestion->lines.len;
}

void resume_checkpoint(struct resume *resume, const struct learner *learner, bool probed)
{
    /* One that is still catching up knows less than the memo. */
    if (!learner || (resume->checkpoint.memo && !learner->hypothesis))
        return;
    probed |= learner->result == LEARNING_LEARNED || learner->config.probed;
    char *memo = memo_write(&learner->table, probed);
    free(resume->checkpoint.memo);
    resume->checkpoint = (struct checkpoint){memo, alphabet_shape(resume->workspace->alphabet),
                                             resume->workspace->options.probes, probed};
}

static bool load(struct resume *resume, uint64_t *fingerprint)
{
    struct run_store *run_store = &resume->workspace->run_store;
    if (run_store->journal && resume->workspace->location.read_only)
        progress_notice(resume->tracker,
                        "The purpose is read-only, so its runs are kept under XDG_STATE_HOME.");
    if (number_note(resume, "finished") && resume->workspace->options.stored != STORED_REUSE)
        return run_store_forget(run_store, &resume->control->error);
    uint64_t probed = number_note(resume, "probed");
    *fingerprint = number_note(resume, "fingerprint");
    resume->checkpoint =
        (struct checkpoint){run_store_note(run_store, "memo"), number_note(resume, "shape"),
                            (int64_t)probed - 2, probed};
    if (!run_store_load(run_store, &resume->control->error))
        return false;
    uint64_t telling = number_note(resume, "inline");
    run_store->untold = telling ? (size_t)telling - 1 : SIZE_MAX;
    resume->has_order = number_note(resume, "order");
    AUTO_FREE char *clock = run_store_note(run_store, "clock");
    resume->clock = sym_intern(clock ? clock : "");
    resume->reused = run_store->len;
    if (run_store->len)
        progress_notice(resume->tracker, "Going on from %zu stored run%s; --fresh starts over.",
                        run_store->len, text_plural(run_store->len));
    return true;
}

bool resume_after_connect(struct resume *resume, uint64_t old_fingerprint)
{
    struct run_store *run_store = &resume->workspace->run_store;
    if (!resume->loaded && !load(resume, &old_fingerprint))
        return control_fail(resume->control);
    resume->loaded = true;
    run_store->doubtful = run_store->len;
    /* Under another clock, callbacks came in another order even in a run with no wait. */
    if ((resume->workspace->signature.tells_order && !resume->has_order) ||
        resume->workspace->signature.clock != resume->clock)
        run_store->untold = SIZE_MAX;
    resume->has_order = resume->workspace->signature.tells_order;
    resume->clock = resume->workspace->signature.clock;
    run_store->untold = resume->workspace->signature.tells_inline
                            ? MIN(run_store->untold, run_store->len)
                            : SIZE_MAX;
    resume->must_replay = run_store->len > run_store->first;
    resume->harness_changed |=
        resume->must_replay && old_fingerprint != resume->connection->fingerprint;
    resume->has_stale_runs |= resume->harness_changed;
    return true;
}

/* The reading's pairs of neighbouring moves that are not in `covered` yet. */
static size_t count_uncovered(const struct reading *reading, struct hash_map *covered, bool cover)
{
    size_t count = 0;
    uint64_t before = 0;
    VEC_FOREACH (move, &reading->moves) {
        uint64_t here = hash_mix(hash_pair(move->letter, move->answer));
        count += !hash_get(covered, before * 3 + here);
        if (cover)
            hash_put(covered, before * 3 + here, 1);
        before = here;
    }
    return count;
}

static void read_stored(struct resume *resume, size_t index, struct reading *reading)
{
    workspace_read(resume->workspace, run_store_at(&resume->workspace->run_store, index), reading);
    if (resume->workspace->run_store.discarded.at[index])
        reading->moves.len = 0;
}

static bool replay(struct resume *resume, const struct reading *reading)
{
    AUTO_VEC Word word = reading_word(reading, resume->workspace->alphabet, SIZE_MAX);
    return !word.len ||
           runner_post(resume->runner, &(struct query){&word, RUN_REPLAY, .mode = ASK_LITERALLY});
}

/* Each pick is the run that shows the most behaviour which the earlier picks do not. */
static bool spot_check(struct resume *resume, struct reading *reading)
{
    const struct run_store *run_store = &resume->workspace->run_store;
    size_t stored = run_store->doubtful - run_store->first, stride = stored / MOST_CANDIDATES + 1;
    size_t picks = MIN(stored, MOST_SPOT_CHECKS);
    if (resume->checkpoint.probed)
        picks = MIN(picks, MAX(stored / RUNS_PER_SPOT_CHECK, 1));
    CLEANUP(hash_free) struct hash_map covered = {0};
    bool ok = true;
    for (size_t pick = 0; ok && pick < picks; pick++) {
        size_t best = 0, most = 0;
        for (size_t index = run_store->first; index < run_store->doubtful; index += stride) {
            read_stored(resume, index, reading);
            size_t uncovered = count_uncovered(reading, &covered, false);
            best = uncovered > most ? index : best;
            most = MAX(most, uncovered);
        }
        if (!most)
            break;
        read_stored(resume, best, reading);
        count_uncovered(reading, &covered, true);
        progress_count(resume->tracker, (double)pick, (double)picks);
        ok = replay(resume, reading);
    }
    return ok;
}

/* The table's runs try every transition and tell its target from the other states. */
static bool replay_table(struct resume *resume, struct reading *reading)
{
    const struct run_store *run_store = &resume->workspace->run_store;
    progress_notice(resume->tracker,
                    "The harness has changed, so the table's runs are made again to see "
                    "whether the others still hold.");
    for (size_t index = run_store->first; index < run_store->doubtful; index++) {
        uint8_t reason = run_store_at(run_store, index)->reason;
        if (reason != RUN_TABLE && reason != RUN_COUNTEREXAMPLE)
            continue;
        read_stored(resume, index, reading);
        progress_count(resume->tracker, (double)(index - run_store->first),
                       (double)(run_store->doubtful - run_store->first));
        if (!replay(resume, reading))
            return false;
    }
    return true;
}

bool resume_replay(struct resume *resume)
{
    progress_phase(resume->tracker, PHASE_REPLAYING);
    progress_say(resume->tracker,
                 "Some stored runs are made again, to see that the class is the same.");
    CLEANUP(reading_free) struct reading reading = {0};
    bool ok = spot_check(resume, &reading) &&
              (!resume->harness_changed || replay_table(resume, &reading));
    for (bool idle = false; ok && !idle;)
        ok = runner_await(resume->runner, &idle);
    if (ok)
        resume->must_replay = resume->harness_changed = false;
    return ok;
}

bool resume_forget(struct resume *resume)
{
    workspace_unproject(resume->workspace);
    size_t dropped = resume->workspace->run_store.doubtful - resume->workspace->run_store.first;
    progress_notice(resume->tracker,
                    "The class no longer answers as it did, so %zu stored run%s dropped.", dropped,
                    dropped == 1 ? " is" : "s are");
    resume_free(resume);
    resume->must_replay = resume->harness_changed = resume->has_stale_runs = false;
    resume->reused = 0;
    return (run_store_forget(&resume->workspace->run_store, &resume->control->error) ||
            control_fail(resume->control)) &&
           resume_save(resume, false);
}

void resume_free(struct resume *resume)
{
    free(resume->checkpoint.memo);
    resume->checkpoint = (struct checkpoint){0};
}
