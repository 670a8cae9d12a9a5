#include "session/death_log.h"

enum {
    FEWEST_DEATHS = 3,      /* fewer follow some callin by accident */
    MANY_RESTARTS = 500,    /* which take minutes with most harnesses */
    LOOK_AGAIN_DIVISOR = 4, /* a look reads every run, so the next waits for a quarter more */
};

static struct suspect find(const struct death_log *log, const struct workspace *workspace,
                           bool with_crashes)
{
    const struct run_store *run_store = &workspace->run_store;
    AUTO_VEC Runs deaths = {0}, stored = {0};
    VEC_FOREACH (run, &log->runs)
        VEC_PUSH(&deaths, *run);
    for (size_t index = run_store->first; index < run_store->len; index++) {
        const struct run *run = run_store_at(run_store, index);
        VEC_PUSH(&stored, run);
        if (with_crashes && deaths_run_ends_in(run, RUN_CRASH))
            VEC_PUSH(&deaths, run);
    }
    return deaths_find_suspect(workspace->alphabet, &deaths, &stored);
}

static void keep_if(struct death_log *log, struct suspect *suspect, bool convincing)
{
    if (convincing && suspect->callin &&
        suspect->deaths.len >= 2 * (size_t)hash_get(&log->examined, suspect->callin))
        log->suspect = *suspect;
    else
        VEC_FREE(&suspect->deaths);
}

bool death_log_look(struct death_log *log, const struct workspace *workspace, uint64_t restarts)
{
    if (!log->suspect.callin && log->runs.len >= MAX(log->next_deaths, FEWEST_DEATHS)) {
        log->next_deaths = log->runs.len + log->runs.len / LOOK_AGAIN_DIVISOR + 1;
        struct suspect suspect = find(log, workspace, false);
        keep_if(log, &suspect, suspect.deaths.len >= FEWEST_DEATHS);
    }
    /* Steady crashes only cost time, which is no reason to stop a session that nobody will help. */
    if (!log->suspect.callin && workspace->options.accept &&
        restarts >= MAX(log->next_restarts, MANY_RESTARTS)) {
        log->next_restarts = restarts + restarts / LOOK_AGAIN_DIVISOR;
        struct suspect suspect = find(log, workspace, true);
        keep_if(log, &suspect, suspect.deaths.len > suspect.survivors);
    }
    return log->suspect.callin;
}

bool death_log_explain(struct death_log *log, const struct workspace *workspace,
                       const struct run *run, size_t len)
{
    if (log->suspect.callin)
        return true;
    struct suspect suspect = find(log, workspace, true);
    size_t step = deaths_goes_on_after(workspace->alphabet, run, suspect.callin);
    while (step && step < len && run->steps[step].input == SYM_WAIT)
        step++;
    keep_if(log, &suspect, step && step < len);
    return log->suspect.callin;
}

struct suspect death_log_take_suspect(struct death_log *log)
{
    struct suspect suspect = log->suspect;
    log->suspect = (struct suspect){0};
    if (suspect.callin)
        hash_put(&log->examined, suspect.callin, (uint32_t)suspect.deaths.len);
    return suspect;
}

void death_log_free(struct death_log *log)
{
    VEC_FOREACH (run, &log->runs)
        free(*run);
    VEC_FREE(&log->runs);
    VEC_FREE(&log->suspect.deaths);
    hash_free(&log->examined);
    *log = (struct death_log){0};
}
