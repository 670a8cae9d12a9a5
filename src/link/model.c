#include "link/model.h"

#include "base/file.h"
#include "base/paths.h"
#include "format/dot_read.h"
#include "link/simulator.h"

static void *prepare(const struct link_spec *spec, const struct link_progress *progress,
                     struct error *error)
{
    (void)progress;
    if (spec->words.len != 2) {
        error_put(error, STATUS_USAGE, "%s: write `link model FILE.dot`", spec->where);
        return NULL;
    }
    AUTO_FREE char *path = paths_join(spec->folder, spec->words.at[1]);
    struct typestate *typestate = dot_read_file(path, error);
    struct simulator *simulator = NULL;
    if (typestate) {
        simulator = simulator_new(typestate, path, spec->seed);
        typestate_free(typestate);
    } else if (!file_exists(path)) {
        error_put(error, error->status, "%s: %s", spec->where, error->message);
    }
    return simulator;
}

static void release(void *prepared)
{
    simulator_free(prepared);
}

const struct link_kind link_model = {.name = "model", .prepare = prepare, .release = release};
