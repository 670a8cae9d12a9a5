#include "session/connect.h"

#include <ctype.h>

#include "base/text.h"
#include "session/fingerprint.h"
#include "session/loop.h"
#include "session/progress.h"
#include "session/runner.h"

static bool tell_progress(void *context, const char *line)
{
    struct session *session = context;
    if (line && *line)
        progress_say(session, "%c%s%s", toupper((unsigned char)*line), line + 1,
                     text_ends_with(line, ".") ? "" : ".");
    loop_serve(session);
    return session->stop != STOP_INTERRUPTED;
}

static void on_output(void *context, size_t harness, const char *line)
{
    struct session *session = context;
    if (session->links.len > 1 || session->purpose->jobs > 1)
        progress_output(session, "[%zu] %s", harness + 1, line);
    else
        progress_output(session, "%s", line);
}

static void on_fault(void *context, const char *sentence)
{
    progress_notice(context, "%s", sentence);
}

static const char *keep_text(struct session *session, const char *text)
{
    strvec_push(&session->link_texts, text);
    return VEC_LAST(&session->link_texts);
}

/* The pool outlives the purpose, which every refinement replaces, so it gets copies. */
static void copy_links(struct session *session)
{
    strvec_extend(&session->needs, &session->purpose->needs);
    VEC_FOREACH (line, &session->purpose->lines) {
        if (line->verb != VERB_LINK)
            continue;
        struct link_spec spec = {.where = keep_text(session, line->where),
                                 .folder = keep_text(session, session->location.folder),
                                 .needs = &session->needs,
                                 .sdk = session->purpose->sdk,
                                 .seed = session->options.seed + session->run_store.len};
        strvec_extend(&spec.words, &line->words);
        VEC_PUSH(&session->links, spec);
    }
}

bool connect_open(struct session *session)
{
    progress_phase(session, PHASE_CONNECTING);
    progress_say(session, "Starting the harness.");
    copy_links(session);
    struct pool_config config = {
        .links = session->links.at,
        .link_count = session->links.len,
        .jobs = session->purpose->jobs,
        .patience_ms = session->purpose->patience_ms,
        .progress = {tell_progress, session},
        .on_output = on_output,
        .on_fault = on_fault,
        .context = session,
    };
    session->pool = pool_open(&config, &session->error);
    if (!session->pool) {
        connect_close(session);
        return core_fail(session);
    }
    signature_free(&session->signature);
    signature_copy(&session->signature, pool_signature(session->pool));
    session->fingerprint = fingerprint_of(session);
    session->connected_at = progress_seconds(session);
    return true;
}

void connect_close(struct session *session)
{
    if (session->pool) {
        session->report = progress_report(session);
        pool_close(session->pool);
        session->pool = NULL;
    }
    runner_abandon(session);
    VEC_FOREACH (link, &session->links)
        strvec_free(&link->words);
    VEC_FREE(&session->links);
    strvec_free(&session->link_texts);
    strvec_free(&session->needs);
}
