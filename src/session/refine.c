#include "session/refine.h"

#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "session/connect.h"
#include "session/loop.h"
#include "session/progress.h"
#include "session/purpose_edit.h"
#include "session/resume.h"

/* The file as it is now, since the user may have edited it meanwhile. */
static bool read_source(const struct session *session, struct strbuf *source, struct error *error)
{
    if (session->location.model) {
        strbuf_addn(source, session->source.at, session->source.len);
        return true;
    }
    char *path = paths_join(session->location.folder, "purpose.conf");
    bool ok = file_read(path, CAP_PURPOSE_BYTES, source, error);
    free(path);
    return ok;
}

static bool same_bytes(const struct strbuf *a, const struct strbuf *b)
{
    return a->len == b->len && memcmp(strbuf_text(a), strbuf_text(b), a->len) == 0;
}

bool refine_move(struct session *session, const char *repository, struct error *error)
{
    if (!location_adopt(&session->location, repository, error))
        return false;
    progress_notice(session, "The session goes on in your own copy, %s.", session->location.shown);
    if (session->run_store.journal &&
        (!run_store_open(&session->run_store, &session->location, true, error)))
        return false;
    return resume_save(session, session->learned) ||
           error_set(error, session->error.status, "%s", session->error.message);
}

static bool write_source(struct session *session, const struct strbuf *source, struct error *error)
{
    if (session->location.model)
        return true;
    if (session->location.read_only && !refine_move(session, NULL, error))
        return false;
    char *path = paths_join(session->location.folder, "purpose.conf");
    bool ok = file_write(path, source->at, source->len, error);
    free(path);
    return ok;
}

static uint64_t wiring_of(const struct purpose *purpose)
{
    uint64_t hash = hash_pair(purpose->sdk, purpose->jobs);
    VEC_FOREACH (line, &purpose->lines)
        if (line->verb == VERB_LINK || line->verb == VERB_NEEDS)
            hash = hash_text(hash, line->text);
    return hash;
}

/* Makes these the session's purpose, after writing the file if `write` is set. */
static bool install(struct session *session, const struct strbuf *source,
                    const Refinements *refinements, bool write, struct error *error)
{
    struct purpose *purpose = purpose_edit_purpose(session, source, refinements, error);
    struct alphabet *alphabet = NULL;
    if (purpose && session->alphabet)
        alphabet = alphabet_new(purpose, &session->signature, &session->run_store.seen,
                                STRICTNESS_EARLY, error);
    if (!purpose || (session->alphabet && !alphabet) ||
        (write && !write_source(session, source, error))) {
        alphabet_free(alphabet);
        purpose_free(purpose);
        return false;
    }
    loop_unproject(session);
    if (session->purpose && wiring_of(purpose) != wiring_of(session->purpose))
        connect_close(session);
    alphabet_free(session->alphabet);
    purpose_free(session->purpose);
    session->alphabet = alphabet;
    session->purpose = purpose;

    Refinements copy = refinements_copy(refinements);
    refinements_free(&session->refinements);
    session->refinements = copy;
    strbuf_truncate(&session->source, 0);
    strbuf_addn(&session->source, source->at, source->len);
    return true;
}

bool refine_read(struct session *session, struct error *error)
{
    loop_unproject(session);
    alphabet_free(session->alphabet);
    session->alphabet = NULL;
    struct strbuf source = {0};
    bool ok = read_source(session, &source, error) &&
              install(session, &source, &session->refinements, false, error);
    strbuf_free(&source);
    return ok;
}

bool refine_bind(struct session *session, struct error *error)
{
    loop_unproject(session);
    alphabet_free(session->alphabet);
    session->alphabet = alphabet_new(session->purpose, &session->signature,
                                     &session->run_store.seen, STRICTNESS_EARLY, error);
    return session->alphabet;
}

bool refine_recheck(const struct session *session, struct error *error)
{
    struct alphabet *alphabet = alphabet_new(session->purpose, &session->signature,
                                             &session->run_store.seen, STRICTNESS_LATE, error);
    bool ok = alphabet;
    alphabet_free(alphabet);
    return ok;
}

bool refine_assess(struct session *session, const StrVec *commands, struct assessment *assessment,
                   struct error *error)
{
    struct run_store *run_store = &session->run_store;
    struct purpose_edit edit;
    bool ok = purpose_edit_make(&edit, session, &session->source, commands, NULL, error);
    *assessment = (struct assessment){.stored = run_store->len - run_store->first};
    if (ok && edit.alphabet) {
        struct projection projection;
        if (edit.discarded != SIZE_MAX)
            run_store->discarded.at[edit.discarded] = true;
        projection_init(&projection, edit.alphabet, run_store);
        if (edit.discarded != SIZE_MAX)
            run_store->discarded.at[edit.discarded] = false;
        assessment->keeps = projection.keeps;
        assessment->disagree = projection.disagree;
        projection_free(&projection);
    }
    purpose_edit_free(&edit);
    return ok;
}

static void undo_free(struct undo *undo)
{
    strbuf_free(&undo->source);
    strbuf_free(&undo->source_after);
    refinements_free(&undo->refinements);
}

bool refine_apply(struct session *session, const StrVec *commands, const char *why,
                  struct error *error)
{
    struct undo undo = {.refinements = refinements_copy(&session->refinements)};
    struct purpose_edit edit = {0};
    bool ok = read_source(session, &undo.source, error) &&
              purpose_edit_make(&edit, session, &undo.source, commands, why, error) &&
              install(session, &edit.source, &edit.refinements,
                      !same_bytes(&undo.source, &edit.source), error) &&
              (edit.discarded == SIZE_MAX ||
               run_store_discard(&session->run_store, edit.discarded, true, error));
    if (ok) {
        strbuf_addn(&undo.source_after, edit.source.at, edit.source.len);
        undo.discarded = edit.discarded;
        VEC_PUSH(&session->undos, undo);
    } else {
        undo_free(&undo);
    }
    purpose_edit_free(&edit);
    return ok;
}

bool refine_undo(struct session *session, struct error *error)
{
    if (!session->undos.len)
        return error_set(error, STATUS_USAGE,
                         "this session has refined nothing; `undo LINE` takes out an older line");
    struct undo *undo = &VEC_LAST(&session->undos);
    struct strbuf now = {0};
    bool ok = read_source(session, &now, error);
    if (ok && !same_bytes(&now, &undo->source_after))
        ok = error_set(error, STATUS_USAGE,
                       "purpose.conf has been edited since; take the line out with `undo LINE`");
    ok = ok &&
         install(session, &undo->source, &undo->refinements, !same_bytes(&now, &undo->source),
                 error) &&
         (undo->discarded == SIZE_MAX || undo->discarded < session->run_store.first ||
          run_store_discard(&session->run_store, undo->discarded, false, error));
    if (ok) {
        undo_free(undo);
        session->undos.len--;
    }
    strbuf_free(&now);
    return ok;
}

void refine_free(struct session *session)
{
    VEC_FOREACH (undo, &session->undos)
        undo_free(undo);
    VEC_FREE(&session->undos);
    refinements_free(&session->refinements);
    alphabet_free(session->alphabet);
    purpose_free(session->purpose);
    strbuf_free(&session->source);
}
