#include "pool/supervisor.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "base/words.h"
#include "link/kinds.h"
#include "protocol/greeting.h"

enum {
    DEFAULT_STARTUP_MS = 30000,
    FIRST_STARTS = 3,  /* for a harness that has never greeted */
    KILLED_STARTS = 5, /* the same, if it dies */
    RESTARTS = 10,
    HUNG_RESTARTS = 2,
    SICKLY_RUNS = 3,
    FIRST_PAUSE_MS = 10,
    LONGEST_PAUSE_MS = 1000,
};

void supervisor_tell(const struct supervisor *roster, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *sentence = xvasprintf(format, args);
    va_end(args);
    if (roster->config.on_fault)
        roster->config.on_fault(roster->config.context, sentence);
    free(sentence);
}

/* A link that is out of reach is left out if another works, but a mistake in one is not. */
static bool prepare_links(struct supervisor *roster, struct error *error)
{
    const struct pool_config *config = &roster->config;
    for (size_t i = 0; i < config->link_count; i++)
        if (!kinds_find(&config->links[i], error))
            return false;
    for (size_t i = 0; i < config->link_count; i++) {
        struct link link = {&config->links[i], kinds_find(&config->links[i], error), NULL, 1};
        link.launch = link.kind->prepare(link.spec, &config->progress, error);
        if (link.launch) {
            VEC_PUSH(&roster->links, link);
            continue;
        }
        if (error->status != STATUS_LINK || (!roster->links.len && i + 1 == config->link_count))
            return false;
        supervisor_tell(roster, "%s; going on without that link", error->message);
        error_clear(error);
    }
    return true;
}

static size_t share_out_seats(struct supervisor *roster)
{
    size_t total = 0, jobs = MIN(roster->config.jobs, CAP_JOBS);
    bool elastic = false;
    VEC_FOREACH (link, &roster->links) {
        link->seats = link->kind->seats ? link->kind->seats(link->launch) : 1;
        elastic |= !link->kind->seats;
        total += link->seats;
    }
    for (size_t i = 0; elastic && total < jobs; i = (i + 1) % roster->links.len)
        if (!roster->links.at[i].kind->seats) {
            roster->links.at[i].seats++;
            total++;
        }
    return total;
}

static void add_member(struct supervisor *roster, const struct link *link, size_t number,
                       size_t site)
{
    const struct pool_config *config = &roster->config;
    uint32_t startup_ms = link->kind->startup_ms ? link->kind->startup_ms : DEFAULT_STARTUP_MS;
    struct member member = {
        .seat = {.link = link,
                 .number = number,
                 .wakeup = &roster->wakeup,
                 .startup_ms = MAX(startup_ms, config->patience_ms),
                 .chatter = {config->on_output, config->context, roster->members.len},
                 .deadline = number && link->kind->takes_turns ? WORKER_NEVER : 0,
                 .probation = 1},
        .site = UINT64_C(1) << site % 64,
    };
    roster->simulated &= worker_is_simulated(&member.seat);
    VEC_PUSH(&roster->members, member);
}

static bool go_on(void *context, const char *line)
{
    (void)context, (void)line;
    return true;
}

bool supervisor_open(struct supervisor *roster, const struct pool_config *config,
                     struct error *error)
{
    *roster = (struct supervisor){.config = *config, .simulated = true};
    if (!config->progress.tell)
        roster->config.progress.tell = go_on;
    if (!wakeup_open(&roster->wakeup))
        return error_set(error, STATUS_LINK, "cannot start a harness: %s", strerror(errno));
    if (!prepare_links(roster, error))
        return false;
    if (!share_out_seats(roster))
        return error_set(error, STATUS_USAGE, "there is no harness to run: add a `link` line");
    size_t sites = 0;
    VEC_FOREACH (link, &roster->links)
        for (size_t number = 0; number < link->seats; number++) {
            sites += number == 0 || link->kind->seats;
            add_member(roster, link, number, sites);
        }
    return true;
}

void supervisor_close(struct supervisor *roster)
{
    VEC_FOREACH (link, &roster->links)
        if (link->kind->cancel)
            link->kind->cancel(link->launch);
    VEC_FOREACH (member, &roster->members)
        worker_dismiss(&member->seat);
    VEC_FOREACH (member, &roster->members)
        worker_free(&member->seat);
    VEC_FOREACH (link, &roster->links)
        link->kind->release(link->launch);
    VEC_FREE(&roster->members);
    VEC_FREE(&roster->links);
    signature_free(&roster->signature);
    error_clear(&roster->failure);
    wakeup_close(&roster->wakeup);
}

/* With several `--link` options, the place alone does not say which one is meant. */
static char *name_link(const struct link *link)
{
    const struct link_spec *spec = link->spec;
    if (!text_starts_with(spec->where, "--"))
        return xstrdup(spec->where);
    char *words = words_join(&spec->words, 0);
    char *name = xasprintf("%s '%.200s'", spec->where, words);
    free(words);
    return name;
}

char *supervisor_describe(const struct member *member)
{
    const struct fault *fault = &member->seat.fault;
    const char *message = fault->error.message ? fault->error.message : "cannot be reached";
    if (text_starts_with(message, member->seat.link->spec->where))
        return xstrdup(message);
    char *link = name_link(member->seat.link);
    char *text = xasprintf("%s: %s%s", link, fault->kind == FAULT_UNREACHABLE ? "" : "the harness ",
                           message);
    free(link);
    return text;
}

static void compare_greeting(struct supervisor *roster, struct member *member)
{
    const struct signature *own = &member->seat.dialogue.greeting.signature;
    const char *system = roster->signature.system;
    char *difference = greeting_difference(own, &roster->signature);
    char *here = name_link(member->seat.link), *there = name_link(roster->first);
    if (difference) {
        error_put(&roster->failure, STATUS_LINK,
                  "%s: the harness %s, unlike the one that greeted first (%s); all harnesses of a "
                  "session must declare the same callins",
                  here, difference, there);
        worker_dismiss(&member->seat);
        job_wait(&member->seat.job);
        member->given_up = true;
    } else if (system && own->system && strcmp(system, own->system) != 0 &&
               !roster->told_of_systems) {
        roster->told_of_systems = true;
        supervisor_tell(roster,
                        "%s: the harness runs on %.200s, but the result will name %.200s (%s)",
                        here, own->system, system, there);
    }
    free(difference);
    free(here);
    free(there);
}

/* Whether the seat has not been asked to start yet, since its link takes turns. */
static bool is_in_reserve(const struct member *member)
{
    return member->seat.state == WORKER_EMPTY && member->seat.deadline == WORKER_NEVER &&
           !member->given_up;
}

void supervisor_greeted(struct supervisor *roster, struct member *member)
{
    member->has_served = true;
    member->given_up = false;
    member->failed_starts = 0;
    if (roster->first) {
        compare_greeting(roster, member);
    } else {
        roster->first = member->seat.link;
        signature_copy(&roster->signature, &member->seat.dialogue.greeting.signature);
    }
    VEC_FOREACH (other, &roster->members) {
        if (other->seat.link != member->seat.link || other->given_up ||
            worker_has_greeted(&other->seat))
            continue;
        if (is_in_reserve(other))
            other->seat.deadline = 0;
        break;
    }
}

void supervisor_mind_turns(struct supervisor *roster, int64_t now)
{
    VEC_FOREACH (member, &roster->members) {
        struct worker *seat = &member->seat;
        if (!seat->link->kind->takes_turns || seat->state != WORKER_TALKING ||
            worker_has_greeted(seat))
            continue;
        VEC_FOREACH (other, &roster->members)
            if (other->seat.link == seat->link && worker_has_greeted(&other->seat))
                seat->deadline = now + seat->startup_ms;
    }
}

static int64_t pause_after(unsigned failures, int64_t longest)
{
    return MIN((int64_t)FIRST_PAUSE_MS << MIN(failures, 20), longest);
}

/* One that keeps failing is started ever more rarely, if another site does well or it had no work.
 */
static int64_t pause_before_restart(const struct supervisor *roster, const struct member *member)
{
    if (member->failed_runs < SICKLY_RUNS)
        return 0;
    VEC_FOREACH (other, &roster->members)
        if (other->site != member->site && worker_has_greeted(&other->seat) &&
            !other->failed_runs && !other->outrun)
            return pause_after(member->failed_runs, roster->config.patience_ms);
    return member->task ? 0 : pause_after(member->failed_runs, LONGEST_PAUSE_MS);
}

static bool may_start_again(const struct supervisor *roster, const struct member *member,
                            int64_t now)
{
    const struct fault *fault = &member->seat.fault;
    if (fault->error.status == STATUS_LIMIT)
        return false;
    if (!member->has_served)
        return fault->kind != FAULT_UNREACHABLE && fault->kind != FAULT_HUNG &&
               member->failed_starts < (fault->kind == FAULT_DIED ? KILLED_STARTS : FIRST_STARTS);
    if (!member->seat.local)
        return now - member->down_since < roster->config.patience_ms;
    return member->failed_starts < (fault->kind == FAULT_HUNG ? HUNG_RESTARTS : RESTARTS);
}

static void give_up(struct supervisor *roster, struct member *member, int64_t now)
{
    bool news = !member->given_up, others = false;
    member->given_up = true;
    VEC_FOREACH (other, &roster->members)
        others |= !other->given_up && !is_in_reserve(other);
    /* A phone may be plugged in again, so one that has served is looked for now and then. */
    bool may_return = member->has_served && others;
    member->seat.deadline = may_return ? now + member->seat.startup_ms : WORKER_NEVER;

    struct strbuf message = {0};
    char *what = supervisor_describe(member);
    strbuf_add(&message, what);
    free(what);
    if (member->seat.fault.kind == FAULT_DIED)
        strbuf_add(&message, " before its greeting was over");
    if (!others && !roster->failure.message) {
        enum status status = member->seat.fault.error.status;
        stderr_log_quote(&member->seat.chatter, &message);
        error_put(&roster->failure, status ? status : STATUS_LINK, "%s", message.at);
    } else if (news && (roster->first || roster->links.len > 1)) {
        supervisor_tell(roster, "%s; going on without it", message.at);
    }
    strbuf_free(&message);
}

void supervisor_faulted(struct supervisor *roster, struct member *member, int64_t now)
{
    struct worker *seat = &member->seat;
    if (seat->dialogue.stage != STAGE_GREETING) {
        roster->restarts++;
        member->failed_runs++;
        member->hangs |= seat->fault.kind == FAULT_HUNG;
        member->outrun |= member->hangs;
        member->down_since = now;
        seat->deadline = now + pause_before_restart(roster, member);
        return;
    }
    member->failed_starts++;
    if (member->given_up || !may_start_again(roster, member, now)) {
        give_up(roster, member, now);
        return;
    }
    seat->deadline = now + (seat->local ? 0 : pause_after(member->failed_starts, LONGEST_PAUSE_MS));
    if (member->has_served && !seat->local && member->failed_starts == 1) {
        char *what = supervisor_describe(member);
        supervisor_tell(roster, "%s; trying again for %s", what,
                        duration_format(roster->config.patience_ms).text);
        free(what);
    }
}

void supervisor_revive(struct supervisor *roster)
{
    error_clear(&roster->failure);
    VEC_FOREACH (member, &roster->members) {
        if (!member->given_up)
            continue;
        member->given_up = member->has_served = false;
        member->failed_starts = 0;
        if (member->seat.state == WORKER_EMPTY)
            member->seat.deadline = 0;
    }
}
