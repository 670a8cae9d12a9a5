#include "session/connect.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "session/chronicle.h"
#include "session/flow.h"
#include "session/runner.h"

static bool is_source(const char *word)
{
    static const char *const endings[] = {".java", ".c",  ".py", ".sh",  ".dot", ".js", ".ts",
                                          ".rb",   ".pl", ".go", ".lua", ".kt",  ".gv"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (text_ends_with(word, endings[i]))
            return true;
    return false;
}

/* The file that a word of a link names, if it is code. Other files may be the harness's logs. */
static char *code_file(const struct session *session, const char *word)
{
    char *path = paths_join(session->place.folder, word);
    if (file_exists(path) && !file_is_folder(path) &&
        (is_source(word) || text_ends_with(word, ".jar") || access(path, X_OK) == 0))
        return path;
    free(path);
    return NULL;
}

static bool is_script(const char *path)
{
    struct strbuf bytes = {0};
    struct error unreadable = {0};
    bool script =
        file_read(path, CAP_PURPOSE_BYTES, &bytes, &unreadable) && text_starts_with(bytes.at, "#!");
    strbuf_free(&bytes);
    error_clear(&unreadable);
    return script;
}

char *connect_harness_file(const struct session *session)
{
    VEC_FOREACH (line, &session->purpose->lines) {
        for (size_t i = 1; line->verb == VERB_LINK && i < line->words.len; i++) {
            const char *word = line->words.at[i];
            char *path = code_file(session, word);
            if (path && (is_source(word) || (word[0] != '/' && is_script(path))))
                return path;
            free(path);
        }
    }
    return paths_join(session->place.folder, "purpose.conf");
}

static uint64_t hash_code(const struct session *session, uint64_t hash, const char *word)
{
    char *path = code_file(session, word);
    struct strbuf bytes = {0};
    struct error unreadable = {0};
    if (path && file_read(path, CAP_FILE_BYTES, &bytes, &unreadable))
        hash = hash_bytes(hash, bytes.at, bytes.len);
    free(path);
    strbuf_free(&bytes);
    error_clear(&unreadable);
    return hash_text(hash, word);
}

/* A digest of what is known to make the class what it is. An address is not part of that. */
static uint64_t fingerprint(const struct session *session)
{
    uint64_t hash = signature_hash(&session->signature) + session->purpose->sdk;
    VEC_FOREACH (link, &session->links)
        for (size_t i = 0; i < link->words.len && strcmp(link->words.at[0], "tcp") != 0; i++)
            hash = hash_code(session, hash, link->words.at[i]);
    VEC_FOREACH (need, &session->needs)
        hash = hash_code(session, hash, *need);
    return hash;
}

static bool tell_progress(void *context, const char *line)
{
    struct session *session = context;
    if (line && *line)
        chronicle_say(session, "%c%s%s", toupper((unsigned char)*line), line + 1,
                      text_ends_with(line, ".") ? "" : ".");
    flow_serve(session);
    return session->stop != STOP_INTERRUPTED;
}

static void on_output(void *context, size_t harness, const char *line)
{
    struct session *session = context;
    if (session->links.len > 1 || session->purpose->jobs > 1)
        chronicle_output(session, "[%zu] %s", harness + 1, line);
    else
        chronicle_output(session, "%s", line);
}

static void on_fault(void *context, const char *sentence)
{
    chronicle_notice(context, "%s", sentence);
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
                                 .folder = keep_text(session, session->place.folder),
                                 .needs = &session->needs,
                                 .sdk = session->purpose->sdk,
                                 .seed = session->options.seed + session->archive.len};
        strvec_extend(&spec.words, &line->words);
        VEC_PUSH(&session->links, spec);
    }
}

bool connect_open(struct session *session)
{
    chronicle_phase(session, PHASE_CONNECTING);
    chronicle_say(session, "Starting the harness.");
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
    session->fingerprint = fingerprint(session);
    session->connected_at = chronicle_seconds(session);
    return true;
}

void connect_close(struct session *session)
{
    if (session->pool) {
        session->report = chronicle_report(session);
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
