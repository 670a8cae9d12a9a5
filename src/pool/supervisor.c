#include "pool/supervisor.h"

#include <errno.h>
#include <string.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "base/words.h"
#include "link/kinds.h"
#include "protocol/greeting.h"

enum {
    DEFAULT_STARTUP_MS = 30000, /* a virtual machine or an interpreter on a busy machine */
    /* A harness that has never greeted most likely has a mistake, which the user should soon see.
     * One that dies gets more starts, since it may have been killed from outside. */
    FIRST_STARTS = 3,
    KILLED_STARTS = 5,
    /* One that has served is known to work. It gets fewer if it hangs, as those take long. */
    RESTARTS = 10,
    HUNG_RESTARTS = 2,
    /* After so many faults in a row, a restart waits for a pause that doubles each time. That
     * leaves the processor to healthy harnesses, and gives a server time to come back. */
    BACK_OFF_RUNS = 3,
    FIRST_PAUSE_MS = 10,
    LONGEST_PAUSE_MS = 1000,
};

void supervisor_tell(const struct supervisor *supervisor, const char *format, ...)
{
    AUTO_FREE char *sentence = XASPRINTF_ARGS(format);
    if (supervisor->config.on_fault)
        supervisor->config.on_fault(supervisor->config.context, sentence);
}

/* A link that is out of reach is left out if another works, but a mistake in one is not. */
static bool prepare_links(struct supervisor *supervisor, struct error *error)
{
    const struct pool_config *config = &supervisor->config;
    for (size_t i = 0; i < config->link_count; i++)
        if (!kinds_find(&config->links[i], error))
            return false;
    for (size_t i = 0; i < config->link_count; i++) {
        struct link link = {&config->links[i], kinds_find(&config->links[i], error), NULL, 1};
        link.prepared = link.kind->prepare(link.spec, &config->progress, error);
        if (link.prepared) {
            VEC_PUSH(&supervisor->links, link);
            continue;
        }
        if (error->status != STATUS_LINK || (!supervisor->links.len && i + 1 == config->link_count))
            return false;
        supervisor_tell(supervisor, "%s; going on without that link", error->message);
        error_clear(error);
    }
    return true;
}

static size_t share_out_workers(struct supervisor *supervisor)
{
    size_t total = 0, jobs = MIN(supervisor->config.jobs, CAP_JOBS);
    bool scalable = false;
    VEC_FOREACH (link, &supervisor->links) {
        if (link->kind->harness_count)
            link->harness_count = link->kind->harness_count(link->prepared);
        scalable |= !link->kind->harness_count;
        total += link->harness_count;
    }
    for (size_t i = 0; scalable && total < jobs; i = (i + 1) % supervisor->links.len)
        if (!supervisor->links.at[i].kind->harness_count) {
            supervisor->links.at[i].harness_count++;
            total++;
        }
    return total;
}

static void add_worker(struct supervisor *supervisor, const struct link *link, size_t number,
                       size_t group)
{
    const struct pool_config *config = &supervisor->config;
    uint32_t startup_ms = link->kind->startup_ms ? link->kind->startup_ms : DEFAULT_STARTUP_MS;
    struct worker worker = {
        .link = link,
        .index = supervisor->workers.len,
        .number = number,
        .wakeup = &supervisor->wakeup,
        .blocking = &supervisor->blocking,
        .startup_ms = MAX(startup_ms, config->patience_ms),
        .group = UINT64_C(1) << group % 64,
        .log = {.on_output = config->on_output,
                .context = config->context,
                .harness = supervisor->workers.len},
        .deadline = number && link->kind->takes_turns ? WORKER_NEVER : 0,
        .watched_runs = 1,
    };
    supervisor->simulated &= worker_is_simulated(&worker);
    VEC_PUSH(&supervisor->workers, worker);
}

static bool go_on(void *context, const char *line)
{
    (void)context, (void)line;
    return true;
}

bool supervisor_open(struct supervisor *supervisor, const struct pool_config *config,
                     struct error *error)
{
    *supervisor = (struct supervisor){.config = *config, .simulated = true};
    if (!config->progress.tell)
        supervisor->config.progress.tell = go_on;
    if (!wakeup_open(&supervisor->wakeup))
        return error_set(error, STATUS_LINK, "cannot start a harness: %s", strerror(errno));
    if (!prepare_links(supervisor, error))
        return false;
    if (!share_out_workers(supervisor))
        return error_set(error, STATUS_USAGE, "there is no harness to run: add a `link` line");
    size_t groups = 0;
    VEC_FOREACH (link, &supervisor->links)
        for (size_t number = 0; number < link->harness_count; number++) {
            groups += number == 0 || link->kind->harness_count;
            add_worker(supervisor, link, number, groups);
        }
    return true;
}

void supervisor_close(struct supervisor *supervisor)
{
    VEC_FOREACH (link, &supervisor->links)
        if (link->kind->cancel)
            link->kind->cancel(link->prepared);
    VEC_FOREACH (worker, &supervisor->workers)
        worker_dismiss(worker);
    VEC_FOREACH (worker, &supervisor->workers)
        worker_free(worker);
    VEC_FOREACH (link, &supervisor->links)
        link->kind->release(link->prepared);
    VEC_FREE(&supervisor->workers);
    VEC_FREE(&supervisor->links);
    blocking_free(&supervisor->blocking);
    signature_free(&supervisor->signature);
    error_clear(&supervisor->failure);
    wakeup_close(&supervisor->wakeup);
}

/* With several `--link` options, "--link" alone does not say which one is meant. */
static char *name_link(const struct link *link)
{
    const struct link_spec *spec = link->spec;
    if (!text_starts_with(spec->where, "--"))
        return xstrdup(spec->where);
    AUTO_FREE char *words = words_join(&spec->words, 0);
    return xasprintf("%s '%.200s'", spec->where, words);
}

char *supervisor_describe(const struct worker *worker)
{
    const struct fault *fault = &worker->fault;
    const char *message = fault->error.message ? fault->error.message : "cannot be reached";
    if (text_starts_with(message, worker->link->spec->where))
        return xstrdup(message);
    AUTO_FREE char *link = name_link(worker->link);
    return xasprintf("%s: %s%s", link, fault->kind == FAULT_UNREACHABLE ? "" : "the harness ",
                     message);
}

/* Ends the harness for good, after the supervisor's `failure` has been set to say why. */
static void turn_away(struct worker *worker)
{
    worker_dismiss(worker);
    job_wait(&worker->job);
    worker->health.given_up = true;
}

/* A model needs no clock, since it has `elapse` as a callin like any other. */
static bool check_clock(struct supervisor *supervisor, const struct worker *worker)
{
    Sym clock = worker->link->spec->clock;
    if (!clock || worker_is_simulated(worker) || worker->protocol.greeting.signature.clock == clock)
        return true;
    AUTO_FREE char *link = name_link(worker->link);
    return error_set(&supervisor->failure, STATUS_USAGE,
                     "%s: the harness has no virtual clock (it did not say `ready @clock=%s`); "
                     "remove the `clock` line, or see callstar-protocol(5)",
                     link, sym_name(clock));
}

static void compare_greeting(struct supervisor *supervisor, struct worker *worker)
{
    const struct signature *own = &worker->protocol.greeting.signature;
    const char *system = supervisor->signature.system;
    AUTO_FREE char *difference = greeting_difference(own, &supervisor->signature);
    AUTO_FREE char *here = name_link(worker->link), *there = name_link(supervisor->first);
    if (difference) {
        error_put(&supervisor->failure, STATUS_LINK,
                  "%s: the harness %s, unlike the one that greeted first (%s); all harnesses of a "
                  "session must declare the same callins",
                  here, difference, there);
        turn_away(worker);
    } else if (system && own->system && strcmp(system, own->system) != 0 &&
               !supervisor->told_of_systems) {
        supervisor->told_of_systems = true;
        supervisor_tell(supervisor,
                        "%s: the harness runs on %.200s, but the result will name %.200s (%s)",
                        here, own->system, system, there);
    }
}

/* Whether the worker has not been asked to start yet, since its link takes turns. */
static bool is_in_reserve(const struct worker *worker)
{
    return worker_is_stopped(worker) && !worker->health.given_up;
}

void supervisor_greeted(struct supervisor *supervisor, struct worker *worker)
{
    worker->health.has_served = true;
    worker->health.given_up = false;
    worker->health.failed_starts = 0;
    if (!check_clock(supervisor, worker)) {
        turn_away(worker);
    } else if (supervisor->first) {
        compare_greeting(supervisor, worker);
    } else {
        supervisor->first = worker->link;
        signature_copy(&supervisor->signature, &worker->protocol.greeting.signature);
    }
    /* Of a link that takes turns, the next worker may now start. */
    VEC_FOREACH (other, &supervisor->workers) {
        if (other->link != worker->link || other->health.given_up || worker_has_greeted(other))
            continue;
        if (is_in_reserve(other))
            worker_start_at(other, 0);
        break;
    }
}

bool supervisor_has_idle(const struct supervisor *supervisor)
{
    VEC_FOREACH (worker, &supervisor->workers)
        if (worker_is_idle(worker))
            return true;
    return false;
}

void supervisor_prolong_queued(struct supervisor *supervisor, int64_t now)
{
    VEC_FOREACH (worker, &supervisor->workers)
        if (worker->link->kind->takes_turns && worker_has_greeted(worker))
            VEC_FOREACH (other, &supervisor->workers)
                if (other->link == worker->link)
                    worker_prolong_greeting(other, now);
}

static int64_t pause_after(unsigned failures, int64_t longest)
{
    return MIN((int64_t)FIRST_PAUSE_MS << MIN(failures, 20), longest);
}

/* A worker that keeps failing pauses if another group is doing well, or if it failed while idle.
 * Otherwise its request needs it back at once, to tell a crash from an accident. */
static int64_t pause_before_restart(const struct supervisor *supervisor,
                                    const struct worker *worker)
{
    if (worker->health.failed_runs < BACK_OFF_RUNS)
        return 0;
    VEC_FOREACH (other, &supervisor->workers)
        if (other->group != worker->group && worker_has_greeted(other) &&
            !other->health.failed_runs && !other->health.slow)
            return pause_after(worker->health.failed_runs, supervisor->config.patience_ms);
    return worker->pending ? 0 : pause_after(worker->health.failed_runs, LONGEST_PAUSE_MS);
}

static bool may_start_again(const struct supervisor *supervisor, const struct worker *worker,
                            int64_t now)
{
    const struct fault *fault = &worker->fault;
    if (fault->error.status == STATUS_LIMIT)
        return false;
    unsigned starts = worker->health.failed_starts;
    if (!worker->health.has_served)
        return fault->kind != FAULT_UNREACHABLE && fault->kind != FAULT_HUNG &&
               starts < (fault->kind == FAULT_DIED ? KILLED_STARTS : FIRST_STARTS);
    if (!worker->local)
        return now - worker->health.down_since < supervisor->config.patience_ms;
    return starts < (fault->kind == FAULT_HUNG ? HUNG_RESTARTS : RESTARTS);
}

static void give_up(struct supervisor *supervisor, struct worker *worker, int64_t now)
{
    bool first_time = !worker->health.given_up, others = false;
    worker->health.given_up = true;
    VEC_FOREACH (other, &supervisor->workers)
        others |= !other->health.given_up && !is_in_reserve(other);
    /* A phone may be plugged in again, so one that has served is looked for now and then. */
    bool may_return = worker->health.has_served && others;
    worker_start_at(worker, may_return ? now + worker->startup_ms : WORKER_NEVER);

    CLEANUP(strbuf_free) struct strbuf message = {0};
    AUTO_FREE char *what = supervisor_describe(worker);
    strbuf_add(&message, what);
    if (worker->fault.kind == FAULT_DIED)
        strbuf_add(&message, " before its greeting was over");
    if (!others && !supervisor->failure.message) {
        enum status status = worker->fault.error.status;
        stderr_log_quote(&worker->log, &message);
        error_put(&supervisor->failure, status ? status : STATUS_LINK, "%s", message.at);
    } else if (first_time && (supervisor->first || supervisor->links.len > 1)) {
        supervisor_tell(supervisor, "%s; going on without it", message.at);
    }
}

void supervisor_faulted(struct supervisor *supervisor, struct worker *worker, int64_t now)
{
    if (worker->protocol.stage != STAGE_GREETING) {
        supervisor->restarts++;
        worker->health.failed_runs++;
        worker->health.hangs |= worker->fault.kind == FAULT_HUNG;
        worker->health.slow |= worker->health.hangs;
        worker->health.down_since = now;
        worker_start_at(worker, now + pause_before_restart(supervisor, worker));
        return;
    }
    worker->health.failed_starts++;
    if (worker->health.given_up || !may_start_again(supervisor, worker, now)) {
        give_up(supervisor, worker, now);
        return;
    }
    int64_t pause = worker->local ? 0 : pause_after(worker->health.failed_starts, LONGEST_PAUSE_MS);
    worker_start_at(worker, now + pause);
    if (worker->health.has_served && !worker->local && worker->health.failed_starts == 1) {
        AUTO_FREE char *what = supervisor_describe(worker);
        supervisor_tell(supervisor, "%s; trying again for %s", what,
                        duration_format(supervisor->config.patience_ms).text);
    }
}

void supervisor_retry_all(struct supervisor *supervisor)
{
    error_clear(&supervisor->failure);
    VEC_FOREACH (worker, &supervisor->workers) {
        if (!worker->health.given_up)
            continue;
        worker->health.given_up = worker->health.has_served = false;
        worker->health.failed_starts = 0;
        worker_start_at(worker, 0);
    }
}
