#include "session/refine.h"

#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "session/purpose_edit.h"

/* How things were before one refinement. */
struct undo {
    struct strbuf source, source_after;
    Refinements refinements;
    RunIndices discarded; /* the runs that it set aside */
};

bool refine_read_source(const struct refiner *refiner, struct strbuf *source, struct error *error)
{
    if (refiner->workspace->location.model) {
        strbuf_addn(source, refiner->workspace->source.at, refiner->workspace->source.len);
        return true;
    }
    AUTO_FREE char *path = paths_join(refiner->workspace->location.folder, "purpose.conf");
    return file_read(path, CAP_PURPOSE_BYTES, source, error);
}

static bool same_bytes(const struct strbuf *a, const struct strbuf *b)
{
    return a->len == b->len && memcmp(strbuf_text(a), strbuf_text(b), a->len) == 0;
}

bool refine_move(struct refiner *refiner, const char *repository, struct error *error)
{
    return location_adopt(&refiner->workspace->location, repository, error) &&
           refiner->on_moved(refiner->context, error);
}

static bool write_source(struct refiner *refiner, const struct strbuf *source, struct error *error)
{
    if (refiner->workspace->location.model)
        return true;
    if (refiner->workspace->location.read_only && !refine_move(refiner, NULL, error))
        return false;
    AUTO_FREE char *path = paths_join(refiner->workspace->location.folder, "purpose.conf");
    return file_write(path, source->at, source->len, error);
}

/* All that the harnesses are started with, as a text. */
static char *describe_links(const struct purpose *purpose)
{
    struct strbuf text = {0};
    strbuf_addf(&text, "%u %u %s", purpose->sdk, purpose->jobs,
                purpose->clock ? purpose->clock : "");
    VEC_FOREACH (line, &purpose->lines)
        if (line->verb == VERB_LINK || line->verb == VERB_NEEDS || line->verb == VERB_APP)
            strbuf_join(&text, "\n", line->text);
    return strbuf_take(&text);
}

static bool same_links(const struct purpose *a, const struct purpose *b)
{
    AUTO_FREE char *one = describe_links(a), *other = describe_links(b);
    return strcmp(one, other) == 0;
}

bool refine_install(struct refiner *refiner, const struct strbuf *source,
                    const Refinements *refinements, bool write, struct error *error)
{
    struct workspace *workspace = refiner->workspace;
    struct purpose *purpose = purpose_edit_purpose(workspace, source, refinements, error);
    struct alphabet *alphabet = NULL;
    if (purpose && workspace->alphabet)
        alphabet = workspace_alphabet(workspace, purpose, error);
    if (!purpose || (workspace->alphabet && !alphabet) ||
        (write && !write_source(refiner, source, error))) {
        alphabet_free(alphabet);
        purpose_free(purpose);
        return false;
    }
    workspace_unproject(workspace);
    if (workspace->purpose && !same_links(purpose, workspace->purpose))
        refiner->on_links_changed(refiner->context);
    alphabet_free(workspace->alphabet);
    purpose_free(workspace->purpose);
    workspace->alphabet = alphabet;
    workspace->purpose = purpose;

    Refinements copy = refinements_copy(refinements);
    refinements_free(&workspace->refinements);
    workspace->refinements = copy;
    strbuf_truncate(&workspace->source, 0);
    strbuf_addn(&workspace->source, source->at, source->len);
    return true;
}

bool refine_read(struct refiner *refiner, struct error *error)
{
    workspace_unproject(refiner->workspace);
    alphabet_free(refiner->workspace->alphabet);
    refiner->workspace->alphabet = NULL;
    CLEANUP(strbuf_free) struct strbuf source = {0};
    return refine_read_source(refiner, &source, error) &&
           refine_install(refiner, &source, &refiner->workspace->refinements, false, error);
}

bool refine_assess(struct refiner *refiner, const StrVec *commands, struct assessment *assessment,
                   struct error *error)
{
    struct workspace *workspace = refiner->workspace;
    struct run_store *run_store = &workspace->run_store;
    CLEANUP(purpose_edit_free) struct purpose_edit edit = {0};
    bool ok = purpose_edit_make(&edit, workspace, &workspace->source, commands, NULL, error);
    *assessment = (struct assessment){.stored = run_store->len - run_store->first};
    if (ok && edit.alphabet) {
        struct projection projection;
        VEC_FOREACH (index, &edit.discarded)
            run_store->discarded.at[*index] = true;
        projection_init(&projection, edit.alphabet, run_store);
        VEC_FOREACH (index, &edit.discarded)
            run_store->discarded.at[*index] = false;
        assessment->keeps = projection.keeps;
        assessment->disagree = projection.disagree;
        projection_free(&projection);
    }
    return ok;
}

static void undo_free(struct undo *undo)
{
    strbuf_free(&undo->source);
    strbuf_free(&undo->source_after);
    refinements_free(&undo->refinements);
    VEC_FREE(&undo->discarded);
}

bool refine_apply(struct refiner *refiner, const StrVec *commands, const char *why,
                  struct error *error)
{
    struct undo undo = {.refinements = refinements_copy(&refiner->workspace->refinements)};
    CLEANUP(purpose_edit_free) struct purpose_edit edit = {0};
    bool ok = refine_read_source(refiner, &undo.source, error) &&
              purpose_edit_make(&edit, refiner->workspace, &undo.source, commands, why, error) &&
              refine_install(refiner, &edit.source, &edit.refinements,
                             !same_bytes(&undo.source, &edit.source), error) &&
              run_store_discard(&refiner->workspace->run_store, &edit.discarded, true, error);
    if (ok) {
        strbuf_addn(&undo.source_after, edit.source.at, edit.source.len);
        undo.discarded = edit.discarded;
        edit.discarded = (RunIndices){0};
        VEC_PUSH(&refiner->undos, undo);
    } else {
        undo_free(&undo);
    }
    return ok;
}

bool refine_undo(struct refiner *refiner, struct error *error)
{
    if (!refiner->undos.len)
        return error_set(error, STATUS_USAGE,
                         "this session has refined nothing; `undo LINE` takes out an older line");
    struct undo *undo = &VEC_LAST(&refiner->undos);
    CLEANUP(strbuf_free) struct strbuf now = {0};
    if (!refine_read_source(refiner, &now, error))
        return false;
    if (!same_bytes(&now, &undo->source_after))
        return error_set(error, STATUS_USAGE,
                         "purpose.conf has been edited since; take the line out with `undo LINE`");
    if (!refine_install(refiner, &undo->source, &undo->refinements,
                        !same_bytes(&now, &undo->source), error) ||
        !run_store_discard(&refiner->workspace->run_store, &undo->discarded, false, error))
        return false;
    undo_free(undo);
    refiner->undos.len--;
    return true;
}

void refine_free(struct refiner *refiner)
{
    VEC_FOREACH (undo, &refiner->undos)
        undo_free(undo);
    VEC_FREE(&refiner->undos);
    refinements_free(&refiner->workspace->refinements);
    alphabet_free(refiner->workspace->alphabet);
    purpose_free(refiner->workspace->purpose);
    strbuf_free(&refiner->workspace->source);
}
