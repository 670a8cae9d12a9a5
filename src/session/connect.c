#include "session/connect.h"

#include <ctype.h>

#include "base/text.h"
#include "session/fingerprint.h"

static bool on_progress(void *context, const char *line)
{
    struct connection *connection = context;
    if (line && *line)
        progress_say(connection->tracker, "%c%s%s", toupper((unsigned char)*line), line + 1,
                     text_ends_with(line, ".") ? "" : ".");
    control_poll(connection->control);
    progress_flush(connection->tracker, false);
    return connection->control->stop != STOP_INTERRUPTED;
}

static void on_output(void *context, size_t harness, const char *line)
{
    struct connection *connection = context;
    if (connection->links.len > 1 || connection->workspace->purpose->jobs > 1)
        progress_output(connection->tracker, "[%zu] %s", harness + 1, line);
    else
        progress_output(connection->tracker, "%s", line);
}

static void on_notice(void *context, const char *sentence)
{
    struct connection *connection = context;
    progress_notice(connection->tracker, "%s", sentence);
}

static const char *keep_text(struct connection *connection, const char *text)
{
    strvec_push(&connection->link_texts, text);
    return VEC_LAST(&connection->link_texts);
}

/* The pool outlives the purpose, which every refinement replaces, so it gets copies. */
static void copy_links(struct connection *connection)
{
    struct workspace *workspace = connection->workspace;
    strvec_extend(&connection->needs, &workspace->purpose->needs);
    strvec_extend(&connection->permissions, &workspace->purpose->permissions);
    VEC_FOREACH (line, &workspace->purpose->lines) {
        if (line->verb != VERB_LINK)
            continue;
        struct link_spec spec = {
            .where = keep_text(connection, line->where),
            .folder = keep_text(connection, workspace->location.folder),
            .needs = &connection->needs,
            .sdk = workspace->purpose->sdk,
            .app = workspace->purpose->has_app ? &connection->permissions : NULL,
            .clock = workspace->purpose->clock ? sym_intern(workspace->purpose->clock) : SYM_NONE,
            .seed = workspace->options.seed + workspace->run_store.len};
        strvec_extend(&spec.words, &line->words);
        VEC_PUSH(&connection->links, spec);
    }
}

bool connect_open(struct connection *connection)
{
    progress_phase(connection->tracker, PHASE_CONNECTING);
    progress_say(connection->tracker, "Starting the harness.");
    copy_links(connection);
    struct pool_config config = {
        .links = connection->links.at,
        .link_count = connection->links.len,
        .jobs = connection->workspace->purpose->jobs,
        .patience_ms = connection->workspace->purpose->patience_ms,
        .progress = {on_progress, connection, on_notice},
        .on_output = on_output,
        .on_fault = on_notice,
        .context = connection,
    };
    connection->pool = pool_open(&config, &connection->control->error);
    if (!connection->pool) {
        connect_close(connection);
        return control_fail(connection->control);
    }
    signature_free(&connection->workspace->signature);
    signature_copy(&connection->workspace->signature, pool_signature(connection->pool));
    connection->fingerprint = fingerprint_of(connection->workspace);
    connection->connected_at = progress_seconds(connection->tracker);
    return true;
}

void connect_close(struct connection *connection)
{
    pool_close(connection->pool);
    connection->pool = NULL;
    VEC_FOREACH (link, &connection->links)
        strvec_free(&link->words);
    VEC_FREE(&connection->links);
    strvec_free(&connection->link_texts);
    strvec_free(&connection->needs);
    strvec_free(&connection->permissions);
}
