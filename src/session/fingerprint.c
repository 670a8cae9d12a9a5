#include "session/fingerprint.h"

#include <string.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "link/jvm/needs.h"

/* Lists of file endings, with a space after each. */
static const char sources[] = ".java .kt .c .h .py .sh .js .cjs .mjs .ts .rb .pl .go .lua ";
static const char models[] = ".dot .gv ";
static const char other_inputs[] = ".jar .aar .json .toml .yaml .yml .ini .cfg .conf ";

static bool has_ending(const char *name, const char *endings)
{
    const char *dot = strrchr(paths_base(name), '.');
    const char *found = dot ? strstr(endings, dot) : NULL;
    while (found && found[strlen(dot)] != ' ')
        found = strstr(found + 1, dot);
    return found;
}

static bool read_file(const char *path, struct strbuf *bytes)
{
    CLEANUP(error_clear) struct error unreadable = {0};
    return file_read(path, CAP_FILE_BYTES, bytes, &unreadable);
}

static bool is_editable(const char *word, const char *path)
{
    if (has_ending(word, sources) || has_ending(word, models))
        return file_exists(path);
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    return word[0] != '/' && access(path, X_OK) == 0 && read_file(path, &bytes) &&
           text_starts_with(bytes.at, "#!");
}

char *fingerprint_harness_file(const struct workspace *workspace)
{
    VEC_FOREACH (line, &workspace->purpose->lines) {
        for (size_t i = 1; line->verb == VERB_LINK && i < line->words.len; i++) {
            char *path = paths_join(workspace->location.folder, line->words.at[i]);
            if (is_editable(line->words.at[i], path))
                return path;
            free(path);
        }
    }
    return paths_join(workspace->location.folder, "purpose.conf");
}

static uint64_t hash_word(const struct workspace *workspace, uint64_t hash, const char *word)
{
    AUTO_FREE char *path = paths_join(workspace->location.folder, word);
    CLEANUP(strbuf_free) struct strbuf bytes = {0};
    if ((has_ending(word, sources) || has_ending(word, models) || has_ending(word, other_inputs) ||
         access(path, X_OK) == 0) &&
        read_file(path, &bytes))
        hash = hash_bytes(hash, bytes.at, bytes.len);
    return hash_text(hash, word);
}

uint64_t fingerprint_of(const struct workspace *workspace)
{
    uint64_t hash = signature_hash(&workspace->signature) + workspace->purpose->sdk;
    VEC_FOREACH (line, &workspace->purpose->lines) {
        if (line->verb != VERB_LINK || strcmp(line->words.at[0], "tcp") == 0)
            continue;
        VEC_FOREACH (word, &line->words)
            hash = hash_word(workspace, hash, *word);
    }
    VEC_FOREACH (need, &workspace->purpose->needs) {
        AUTO_FREE char *path = paths_join(workspace->location.folder, *need);
        hash = hash_word(workspace, hash, *need);
        if (file_is_folder(path))
            hash = needs_hash_folder(hash, path);
    }
    CLEANUP(strvec_free) StrVec names = {0};
    CLEANUP(error_clear) struct error unlisted = {0};
    if (!workspace->location.model)
        file_list(workspace->location.folder, &names, &unlisted);
    VEC_FOREACH (name, &names)
        if (has_ending(*name, sources))
            hash = hash_word(workspace, hash, *name);
    return hash;
}
