#include "link/interpreter.h"

#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/paths.h"
#include "base/strbuf.h"

struct language {
    const char *example; /* of a harness's name */
    const char *agent;
    /* Appends the interpreter to `argv`, and what it needs to `env`. `shared` is the folder for
     * packages that the user installs for all purposes, since a bundled one cannot be written to.
     */
    bool (*find)(const struct link_spec *spec, const char *shared, StrVec *argv, StrVec *env,
                 struct error *error);
};

/* The nearest .venv in the folder or above it, or NULL. */
static char *nearest_venv(const char *folder)
{
    char *venv = paths_join(folder, ".venv");
    if (file_is_folder(venv))
        return venv;
    free(venv);
    AUTO_FREE char *parent = paths_parent(folder);
    return strcmp(parent, folder) == 0 ? NULL : nearest_venv(parent);
}

/* The folder of the environment to run in, or NULL for the python3 on PATH. A project's .venv goes
 * before conda's, since conda activates one of its environments in every shell. */
static char *choose_venv(const char *folder, const char *shared)
{
    const char *active = getenv("VIRTUAL_ENV"), *conda = getenv("CONDA_PREFIX");
    char *venv = active && *active ? paths_absolute(active) : nearest_venv(folder);
    if (venv)
        return venv;
    AUTO_FREE char *condas_python = conda && *conda ? paths_join(conda, "bin/python") : NULL;
    if (condas_python && access(condas_python, X_OK) == 0)
        return paths_absolute(conda);
    return file_is_folder(shared) ? xstrdup(shared) : NULL;
}

/* Passes a search path on, with `last` at its end unless that is NULL. Its folders are made
 * absolute, because the harness runs in the purpose's folder and not in the user's. */
static void pass_search_path(const char *name, const char *last, StrVec *env)
{
    CLEANUP(strbuf_free) struct strbuf path = {0};
    AUTO_FREE char *here = paths_absolute(".");
    const char *rest = getenv(name);
    for (bool more = rest && *rest; more; more = *rest++ == ':') {
        AUTO_FREE char *written = xstrndup(rest, strcspn(rest, ":"));
        AUTO_FREE char *folder = paths_join(here, written);
        strbuf_addf(&path, ":%s", folder);
        rest += strlen(written);
    }
    if (last)
        strbuf_addf(&path, ":%s", last);
    if (path.len)
        strvec_take(env, xasprintf("%s=%s", name, strbuf_text(&path) + 1));
}

static bool find_python(const struct link_spec *spec, const char *shared, StrVec *argv, StrVec *env,
                        struct error *error)
{
    pass_search_path("PYTHONPATH", NULL, env);
    AUTO_FREE char *venv = choose_venv(spec->folder, shared);
    AUTO_FREE char *python = venv ? paths_join(venv, "bin/python") : paths_which("python3");
    if (!python)
        return error_set(error, STATUS_LINK,
                         "%s: `link python` needs Python 3.9 or later, but python3 is not on PATH; "
                         "install the package python3",
                         spec->where);
    if (venv && access(python, X_OK) != 0)
        return error_set(error, STATUS_LINK,
                         "%s: the virtual environment %s has no bin/python; make it again with "
                         "`python3 -m venv`, or set VIRTUAL_ENV to another",
                         spec->where, venv);
    /* Prints are not held back, and no __pycache__ appears in the purpose. */
    LAUNCH_ADD(argv, python, "-u", "-B");
    return true;
}

static bool find_node(const struct link_spec *spec, const char *shared, StrVec *argv, StrVec *env,
                      struct error *error)
{
    AUTO_FREE char *node = paths_which("node");
    if (!node)
        return error_set(error, STATUS_LINK,
                         "%s: `link node` needs Node 18 or later, but node is not on PATH; install "
                         "the package nodejs",
                         spec->where);
    AUTO_FREE char *packages = paths_join(shared, "node_modules");
    pass_search_path("NODE_PATH", packages, env);
    strvec_push(argv, node);
    return true;
}

static const struct language *language_of(const struct link_spec *spec)
{
    static const struct language python = {"harness.py", "agent/python/run_harness.py",
                                           find_python};
    static const struct language node = {"harness.js", "agent/node/callstar.cjs", find_node};
    return strcmp(spec->words.at[0], link_python.name) == 0 ? &python : &node;
}

bool interpreter_find(const struct link_spec *spec, StrVec *argv, StrVec *env, struct error *error)
{
    AUTO_FREE char *shared = paths_user_data(spec->words.at[0]);
    return language_of(spec)->find(spec, shared, argv, env, error);
}

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    (void)progress;
    const char *kind = spec->words.at[0];
    if (spec->words.len < 2) {
        error_put(error, STATUS_USAGE, "%s: name the harness, as in `link %s %s`", spec->where,
                  kind, language_of(spec)->example);
        return NULL;
    }
    struct launch_command *command = launch_command_new(spec);
    /* The link moves to descriptors 3 and 4, so that nothing that is printed can reach it. */
    LAUNCH_ADD(&command->argv, "/bin/sh", "-c", "exec \"$@\" 3<&0 4>&1 </dev/null >&2", "sh");
    if (!launch_check_file(spec, error) ||
        !interpreter_find(spec, &command->argv, &command->env, error)) {
        launch_release(command);
        return NULL;
    }
    for (size_t i = 2; i < spec->words.len; i++)
        strvec_push(&command->argv, spec->words.at[i]);
    strvec_take(&command->argv, paths_data(language_of(spec)->agent));
    strvec_take(&command->argv, paths_join(spec->folder, spec->words.at[1]));
    strvec_take(&command->argv, paths_user_data(kind));
    return command;
}

const struct link_kind link_python = {
    .name = "python",
    .prepare = prepare,
    .connect = launch_connect,
    .disconnect = launch_end_process,
    .release = launch_release,
};

const struct link_kind link_node = {
    .name = "node",
    .prepare = prepare,
    .connect = launch_connect,
    .disconnect = launch_end_process,
    .release = launch_release,
};
