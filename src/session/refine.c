#include "session/refine.h"

#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "session/amendment.h"
#include "session/chronicle.h"
#include "session/connect.h"
#include "session/flow.h"
#include "session/resume.h"

/* The file as it is now, since the user may have edited it meanwhile. */
static bool read_source(const struct session *session, struct strbuf *source, struct error *error)
{
    if (session->place.model) {
        strbuf_addn(source, session->source.at, session->source.len);
        return true;
    }
    char *path = paths_join(session->place.folder, "purpose.conf");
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
    if (!place_adopt(&session->place, repository, error))
        return false;
    chronicle_notice(session, "The session goes on in your own copy, %s.", session->place.shown);
    if (session->archive.journal &&
        (!archive_open(&session->archive, &session->place, true, error)))
        return false;
    return resume_save(session, session->learned) ||
           error_set(error, session->error.status, "%s", session->error.message);
}

static bool write_source(struct session *session, const struct strbuf *source, struct error *error)
{
    if (session->place.model)
        return true;
    if (session->place.read_only && !refine_move(session, NULL, error))
        return false;
    char *path = paths_join(session->place.folder, "purpose.conf");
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
    struct purpose *purpose = amendment_purpose(session, source, refinements, error);
    struct alphabet *alphabet = NULL;
    if (purpose && session->alphabet)
        alphabet =
            alphabet_new(purpose, &session->signature, &session->archive.seen, RIGOUR_EARLY, error);
    if (!purpose || (session->alphabet && !alphabet) ||
        (write && !write_source(session, source, error))) {
        alphabet_free(alphabet);
        purpose_free(purpose);
        return false;
    }
    flow_unproject(session);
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
    flow_unproject(session);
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
    flow_unproject(session);
    alphabet_free(session->alphabet);
    session->alphabet = alphabet_new(session->purpose, &session->signature, &session->archive.seen,
                                     RIGOUR_EARLY, error);
    return session->alphabet;
}

bool refine_recheck(const struct session *session, struct error *error)
{
    struct alphabet *alphabet = alphabet_new(session->purpose, &session->signature,
                                             &session->archive.seen, RIGOUR_LATE, error);
    bool ok = alphabet;
    alphabet_free(alphabet);
    return ok;
}

bool refine_assess(struct session *session, const StrVec *commands, struct assessment *assessment,
                   struct error *error)
{
    struct archive *archive = &session->archive;
    struct amendment amendment;
    bool ok = amendment_make(&amendment, session, &session->source, commands, NULL, error);
    *assessment = (struct assessment){.stored = archive->len - archive->first};
    if (ok && amendment.alphabet) {
        struct projection projection;
        if (amendment.discarded != SIZE_MAX)
            archive->discarded.at[amendment.discarded] = true;
        projection_init(&projection, amendment.alphabet, archive);
        if (amendment.discarded != SIZE_MAX)
            archive->discarded.at[amendment.discarded] = false;
        assessment->keeps = projection.keeps;
        assessment->disagree = projection.disagree;
        projection_free(&projection);
    }
    amendment_free(&amendment);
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
    struct amendment amendment = {0};
    bool ok = read_source(session, &undo.source, error) &&
              amendment_make(&amendment, session, &undo.source, commands, why, error) &&
              install(session, &amendment.source, &amendment.refinements,
                      !same_bytes(&undo.source, &amendment.source), error) &&
              (amendment.discarded == SIZE_MAX ||
               archive_discard(&session->archive, amendment.discarded, true, error));
    if (ok) {
        strbuf_addn(&undo.source_after, amendment.source.at, amendment.source.len);
        undo.discarded = amendment.discarded;
        VEC_PUSH(&session->undos, undo);
    } else {
        undo_free(&undo);
    }
    amendment_free(&amendment);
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
         (undo->discarded == SIZE_MAX || undo->discarded < session->archive.first ||
          archive_discard(&session->archive, undo->discarded, false, error));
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
