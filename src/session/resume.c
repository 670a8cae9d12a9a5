#include "session/resume.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"
#include "learn/memo.h"
#include "session/chronicle.h"
#include "session/runner.h"

enum {
    MOST_SPOT_CHECKS = 5,
    RUNS_PER_SPOT_CHECK = 40, /* of a finished session, whose reuse is meant to be nearly free */
    MOST_CANDIDATES = 2000,
};

static uint64_t number_note(struct session *session, const char *key)
{
    char *text = archive_note(&session->archive, key);
    uint64_t number = 0;
    if (text && !text_to_count(text, UINT64_MAX, &number))
        number = 0;
    free(text);
    return number;
}

static bool set_number_note(struct session *session, const char *key, uint64_t number)
{
    char *text = xasprintf("%" PRIu64, number);
    bool ok = archive_set_note(&session->archive, key, text, &session->error);
    free(text);
    return ok;
}

bool resume_save(struct session *session, bool finished)
{
    const struct keepsake *keepsake = &session->keepsake;
    /* Until the old runs have been replayed, they stay marked with the old fingerprint. */
    return (set_number_note(session, "finished", finished) &&
            (session->must_replay ||
             set_number_note(session, "fingerprint", session->fingerprint)) &&
            set_number_note(session, "probed",
                            keepsake->probed ? (uint64_t)keepsake->probes + 2 : 0) &&
            set_number_note(session, "shape", keepsake->shape) &&
            archive_set_note(&session->archive, "memo", keepsake->memo, &session->error)) ||
           core_fail(session);
}

static uint64_t situation(const struct session *session)
{
    uint64_t hash = hash_mix(session->fingerprint + session->archive.len);
    VEC_FOREACH (line, &session->purpose->lines)
        if (line->verb != VERB_JOBS)
            hash = hash_text(hash, line->text);
    return hash;
}

bool resume_keep_suggestion(struct session *session, const struct suggestion *suggestion)
{
    char *lines = words_join(&suggestion->lines, 0);
    bool ok = set_number_note(session, "situation", 0) &&
              archive_set_note(&session->archive, "suggestion", lines, &session->error) &&
              archive_set_note(&session->archive, "why", suggestion->why, &session->error) &&
              set_number_note(session, "situation", situation(session));
    free(lines);
    return ok || core_fail(session);
}

bool resume_kept_suggestion(struct session *session, struct suggestion *suggestion)
{
    if (number_note(session, "situation") != situation(session))
        return false;
    char *lines = archive_note(&session->archive, "suggestion");
    struct error unreadable = {0};
    suggestion->why = archive_note(&session->archive, "why");
    bool ok = lines && suggestion->why && words_split(lines, &suggestion->lines, &unreadable);
    free(lines);
    error_clear(&unreadable);
    return ok && suggestion->lines.len;
}

void resume_remember(struct session *session)
{
    const struct learner *learner = session->learner;
    /* One that is still catching up knows less than the memo. */
    if (!learner || (session->keepsake.memo && !learner->hypothesis))
        return;
    bool proved = learner->verdict == VERDICT_LEARNED;
    char *memo = memo_write(&learner->table, proved || learner->config.probed);
    free(session->keepsake.memo);
    session->keepsake =
        (struct keepsake){memo, alphabet_shape(session->alphabet), session->options.probes,
                          proved || learner->config.probed};
}

static bool load(struct session *session, uint64_t *fingerprint)
{
    struct archive *archive = &session->archive;
    if (archive->journal && session->place.read_only)
        chronicle_notice(session,
                         "The purpose is read-only, so its runs are kept under XDG_STATE_HOME.");
    if (number_note(session, "finished") && session->options.stored != STORED_REUSE)
        return archive_forget(archive, &session->error);
    uint64_t probed = number_note(session, "probed");
    *fingerprint = number_note(session, "fingerprint");
    session->keepsake = (struct keepsake){
        archive_note(archive, "memo"), number_note(session, "shape"), (int64_t)probed - 2, probed};
    if (!archive_load(archive, &session->error))
        return false;
    session->report.reused = archive->len;
    if (archive->len)
        chronicle_notice(session, "Going on from %zu stored run%s; --fresh starts over.",
                         archive->len, text_plural(archive->len));
    return true;
}

bool resume_take_stock(struct session *session, uint64_t old_fingerprint)
{
    struct archive *archive = &session->archive;
    if (!session->loaded && !load(session, &old_fingerprint))
        return core_fail(session);
    session->loaded = true;
    archive->doubtful = archive->len;
    session->must_replay = archive->len > archive->first;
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
    reading_of(reading, session->alphabet, archive_at(&session->archive, index),
               session->purpose->timeout_ms);
    if (session->archive.discarded.at[index])
        reading->moves.len = 0;
}

static bool replay(struct session *session, const struct reading *reading)
{
    Word word = reading_word(reading, session->alphabet, SIZE_MAX);
    bool ok = !word.len ||
              runner_post(session, &(struct question){&word, RUN_REPLAY, .manner = ASK_LITERALLY});
    VEC_FREE(&word);
    return ok;
}

/* Each pick is the run that shows the most behaviour which the earlier picks do not. */
static bool spot_check(struct session *session, struct reading *reading)
{
    const struct archive *archive = &session->archive;
    size_t stored = archive->doubtful - archive->first, stride = stored / MOST_CANDIDATES + 1;
    size_t picks = MIN(stored, MOST_SPOT_CHECKS);
    if (session->keepsake.probed)
        picks = MIN(picks, MAX(stored / RUNS_PER_SPOT_CHECK, 1));
    struct hash_map covered = {0};
    bool ok = true;
    for (size_t pick = 0; ok && pick < picks; pick++) {
        size_t best = 0, most = 0;
        for (size_t index = archive->first; index < archive->doubtful; index += stride) {
            read_stored(session, index, reading);
            size_t news = news_in(reading, &covered, false);
            best = news > most ? index : best;
            most = MAX(most, news);
        }
        if (!most)
            break;
        read_stored(session, best, reading);
        news_in(reading, &covered, true);
        chronicle_count(session, (double)pick, (double)picks);
        ok = replay(session, reading);
    }
    hash_free(&covered);
    return ok;
}

/* The table's runs try every transition and tell its target from the other states. */
static bool replay_table(struct session *session, struct reading *reading)
{
    const struct archive *archive = &session->archive;
    chronicle_notice(session, "The harness has changed, so the table's runs are made again to see "
                              "whether the others still hold.");
    for (size_t index = archive->first; index < archive->doubtful; index++) {
        uint8_t reason = archive_at(archive, index)->reason;
        if (reason != RUN_TABLE && reason != RUN_COUNTEREXAMPLE)
            continue;
        read_stored(session, index, reading);
        chronicle_count(session, (double)(index - archive->first),
                        (double)(archive->doubtful - archive->first));
        if (!replay(session, reading))
            return false;
    }
    return true;
}

bool resume_replay(struct session *session)
{
    chronicle_phase(session, PHASE_REPLAYING);
    chronicle_say(session, "Some stored runs are made again, to see that the class is the same.");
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
    size_t dropped = session->archive.doubtful - session->archive.first;
    chronicle_notice(session, "The class no longer answers as it did, so %zu stored run%s dropped.",
                     dropped, dropped == 1 ? " is" : "s are");
    free(session->keepsake.memo);
    session->keepsake = (struct keepsake){0};
    session->must_replay = session->harness_changed = false;
    session->report.reused = 0;
    return (archive_forget(&session->archive, &session->error) || core_fail(session)) &&
           resume_save(session, false);
}
