#include "session/resume.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "learn/memo.h"
#include "session/progress.h"
#include "session/runner.h"

enum {
    MOST_SPOT_CHECKS = 5,
    RUNS_PER_SPOT_CHECK = 40, /* of a finished session, whose reuse is meant to be nearly free */
    MOST_CANDIDATES = 2000,
};

static uint64_t number_note(struct session *session, const char *key)
{
    char *text = run_store_note(&session->run_store, key);
    uint64_t number = 0;
    if (text && !text_to_count(text, UINT64_MAX, &number))
        number = 0;
    free(text);
    return number;
}

static bool set_number_note(struct session *session, const char *key, uint64_t number)
{
    char *text = xasprintf("%" PRIu64, number);
    bool ok = run_store_set_note(&session->run_store, key, text, &session->error);
    free(text);
    return ok;
}

bool resume_save(struct session *session, bool finished)
{
    const struct checkpoint *checkpoint = &session->checkpoint;
    /* Until the old runs have been replayed, they stay marked with the old fingerprint. */
    return (set_number_note(session, "finished", finished) &&
            (session->must_replay ||
             set_number_note(session, "fingerprint", session->fingerprint)) &&
            set_number_note(session, "probed",
                            checkpoint->probed ? (uint64_t)checkpoint->probes + 2 : 0) &&
            set_number_note(session, "shape", checkpoint->shape) &&
            run_store_set_note(&session->run_store, "memo", checkpoint->memo, &session->error)) ||
           core_fail(session);
}

static uint64_t situation(const struct session *session)
{
    uint64_t hash = hash_mix(session->fingerprint + session->run_store.len);
    VEC_FOREACH (line, &session->purpose->lines)
        if (line->verb != VERB_JOBS)
            hash = hash_text(hash, line->text);
    return hash;
}

bool resume_keep_suggestion(struct session *session, const struct suggestion *suggestion)
{
    char *lines = words_join(&suggestion->lines, 0);
    bool ok = set_number_note(session, "situation", 0) &&
              run_store_set_note(&session->run_store, "suggestion", lines, &session->error) &&
              run_store_set_note(&session->run_store, "why", suggestion->why, &session->error) &&
              set_number_note(session, "situation", situation(session));
    free(lines);
    return ok || core_fail(session);
}

bool resume_kept_suggestion(struct session *session, struct suggestion *suggestion)
{
    if (number_note(session, "situation") != situation(session))
        return false;
    char *lines = run_store_note(&session->run_store, "suggestion");
    struct error unreadable = {0};
    suggestion->why = run_store_note(&session->run_store, "why");
    bool ok = lines && suggestion->why && words_split(lines, &suggestion->lines, &unreadable);
    free(lines);
    error_clear(&unreadable);
    return ok && suggestion->lines.len;
}

void resume_remember(struct session *session)
{
    const struct learner *learner = session->learner;
    /* One that is still catching up knows less than the memo. */
    if (!learner || (session->checkpoint.memo && !learner->hypothesis))
        return;
    bool proved = learner->result == LEARNING_LEARNED;
    char *memo = memo_write(&learner->table, proved || learner->config.probed);
    free(session->checkpoint.memo);
    session->checkpoint =
        (struct checkpoint){memo, alphabet_shape(session->alphabet), session->options.probes,
                            proved || learner->config.probed};
}

static bool load(struct session *session, uint64_t *fingerprint)
{
    struct run_store *run_store = &session->run_store;
    if (run_store->journal && session->location.read_only)
        progress_notice(session,
                        "The purpose is read-only, so its runs are kept under XDG_STATE_HOME.");
    if (number_note(session, "finished") && session->options.stored != STORED_REUSE)
        return run_store_forget(run_store, &session->error);
    uint64_t probed = number_note(session, "probed");
    *fingerprint = number_note(session, "fingerprint");
    session->checkpoint =
        (struct checkpoint){run_store_note(run_store, "memo"), number_note(session, "shape"),
                            (int64_t)probed - 2, probed};
    if (!run_store_load(run_store, &session->error))
        return false;
    session->report.reused = run_store->len;
    if (run_store->len)
        progress_notice(session, "Going on from %zu stored run%s; --fresh starts over.",
                        run_store->len, text_plural(run_store->len));
    return true;
}

bool resume_take_stock(struct session *session, uint64_t old_fingerprint)
{
    struct run_store *run_store = &session->run_store;
    if (!session->loaded && !load(session, &old_fingerprint))
        return core_fail(session);
    session->loaded = true;
    run_store->doubtful = run_store->len;
    session->must_replay = run_store->len > run_store->first;
    session->harness_changed |= session->must_replay && old_fingerprint != session->fingerprint;
    return true;
}

/* The reading's pairs of neighbouring moves that are not in `covered` yet. */
static size_t news_in(const struct reading *reading, struct hash_map *covered, bool cover)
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

static void read_stored(struct session *session, size_t index, struct reading *reading)
{
    reading_of(reading, session->alphabet, run_store_at(&session->run_store, index),
               session->purpose->timeout_ms);
    if (session->run_store.discarded.at[index])
        reading->moves.len = 0;
}

static bool replay(struct session *session, const struct reading *reading)
{
    Word word = reading_word(reading, session->alphabet, SIZE_MAX);
    bool ok = !word.len ||
              runner_post(session, &(struct query){&word, RUN_REPLAY, .mode = ASK_LITERALLY});
    VEC_FREE(&word);
    return ok;
}

/* Each pick is the run that shows the most behaviour which the earlier picks do not. */
static bool spot_check(struct session *session, struct reading *reading)
{
    const struct run_store *run_store = &session->run_store;
    size_t stored = run_store->doubtful - run_store->first, stride = stored / MOST_CANDIDATES + 1;
    size_t picks = MIN(stored, MOST_SPOT_CHECKS);
    if (session->checkpoint.probed)
        picks = MIN(picks, MAX(stored / RUNS_PER_SPOT_CHECK, 1));
    struct hash_map covered = {0};
    bool ok = true;
    for (size_t pick = 0; ok && pick < picks; pick++) {
        size_t best = 0, most = 0;
        for (size_t index = run_store->first; index < run_store->doubtful; index += stride) {
            read_stored(session, index, reading);
            size_t event = news_in(reading, &covered, false);
            best = event > most ? index : best;
            most = MAX(most, event);
        }
        if (!most)
            break;
        read_stored(session, best, reading);
        news_in(reading, &covered, true);
        progress_count(session, (double)pick, (double)picks);
        ok = replay(session, reading);
    }
    hash_free(&covered);
    return ok;
}

/* The table's runs try every transition and tell its target from the other states. */
static bool replay_table(struct session *session, struct reading *reading)
{
    const struct run_store *run_store = &session->run_store;
    progress_notice(session, "The harness has changed, so the table's runs are made again to see "
                             "whether the others still hold.");
    for (size_t index = run_store->first; index < run_store->doubtful; index++) {
        uint8_t reason = run_store_at(run_store, index)->reason;
        if (reason != RUN_TABLE && reason != RUN_COUNTEREXAMPLE)
            continue;
        read_stored(session, index, reading);
        progress_count(session, (double)(index - run_store->first),
                       (double)(run_store->doubtful - run_store->first));
        if (!replay(session, reading))
            return false;
    }
    return true;
}

bool resume_replay(struct session *session)
{
    progress_phase(session, PHASE_REPLAYING);
    progress_say(session, "Some stored runs are made again, to see that the class is the same.");
    struct reading reading = {0};
    bool ok = spot_check(session, &reading) &&
              (!session->harness_changed || replay_table(session, &reading)) &&
              teacher_flush(&session->teacher);
    reading_free(&reading);
    if (ok)
        session->must_replay = session->harness_changed = false;
    return ok;
}

bool resume_forget(struct session *session)
{
    size_t dropped = session->run_store.doubtful - session->run_store.first;
    progress_notice(session, "The class no longer answers as it did, so %zu stored run%s dropped.",
                    dropped, dropped == 1 ? " is" : "s are");
    free(session->checkpoint.memo);
    session->checkpoint = (struct checkpoint){0};
    session->must_replay = session->harness_changed = false;
    session->report.reused = 0;
    return (run_store_forget(&session->run_store, &session->error) || core_fail(session)) &&
           resume_save(session, false);
}
