#include "pool/scheduler.h"

enum {
    MOST_RUNNERS = 3,
    /* From so many faults on, a second opinion is worth waiting for, even a slow one. */
    GRAVE_FAULTS = 3,
    OUTRUN_HANDICAP = 1000,
};

static bool can_give_opinion(const struct member *member, bool grave)
{
    const struct worker *seat = &member->seat;
    if (member->hangs)
        return false;
    if (worker_has_greeted(seat))
        return grave || !member->outrun;
    bool starting = seat->state != WORKER_EMPTY || seat->deadline != WORKER_NEVER;
    return grave && starting && !member->given_up && !member->failed_starts &&
           member->failed_runs < GRAVE_FAULTS;
}

/* The sites to keep a task from: those where it failed, while there is another to try. One broken
 * link must neither fail a request nor pass for a crash of the class. */
static uint64_t shunned_sites(const struct supervisor *roster, struct task *task)
{
    bool grave = task->inquiry.faults >= GRAVE_FAULTS;
    if (!task->failed_sites || (task->runners && !grave))
        return 0;
    VEC_FOREACH (member, &roster->members)
        if (!(member->site & task->failed_sites) && can_give_opinion(member, grave))
            return task->failed_sites;
    task->failed_sites = 0;
    return 0;
}

static unsigned handicap(const struct member *member)
{
    return member->outrun * OUTRUN_HANDICAP + member->failed_runs;
}

/* Whether it is serving, or can be expected back at once. */
static bool is_alive(const struct member *member)
{
    return worker_has_greeted(&member->seat) ||
           (member->has_served && !member->given_up && !member->failed_starts &&
            !member->seat.link->kind->takes_turns);
}

static struct member *choose(const struct supervisor *roster, struct task *task)
{
    size_t pinned = (size_t)task->request.harness;
    if (pinned < roster->members.len && is_alive(&roster->members.at[pinned]))
        return worker_is_idle(&roster->members.at[pinned].seat) ? &roster->members.at[pinned]
                                                                : NULL;
    uint64_t shunned = shunned_sites(roster, task);
    struct member *best = NULL;
    VEC_FOREACH (member, &roster->members)
        if (worker_is_idle(&member->seat) && !(member->site & shunned) &&
            (!best || handicap(member) < handicap(best)))
            best = member;
    return best;
}

static void assign(struct member *member, struct task *task)
{
    member->task = task;
    task->runners++;
    worker_begin(&member->seat, &task->request, task->inquiry.next);
}

static bool has_idle(const struct supervisor *roster)
{
    VEC_FOREACH (member, &roster->members)
        if (worker_is_idle(&member->seat))
            return true;
    return false;
}

void scheduler_waiting(struct supervisor *roster, struct task_list *waiting)
{
    for (struct task *task = TAILQ_FIRST(waiting), *next; task && has_idle(roster); task = next) {
        next = TAILQ_NEXT(task, entry);
        struct member *member = choose(roster, task);
        if (member) {
            TAILQ_REMOVE(waiting, task, entry);
            assign(member, task);
        }
    }
}

static size_t waits_so_far(const struct protocol_state *dialogue)
{
    size_t waits = 0;
    VEC_FOREACH (step, &dialogue->draft.steps)
        waits += step->input == SYM_WAIT;
    for (size_t i = dialogue->answered; i < dialogue->sent; i++)
        waits += dialogue->steps.at[i] == SYM_WAIT;
    return waits;
}

/* When every member that is at the task has taken longer than `helper` would. */
static int64_t overdue_at(const struct supervisor *roster, const struct task *task,
                          const struct member *helper)
{
    int64_t latest = 0;
    VEC_FOREACH (member, &roster->members) {
        const struct worker *seat = &member->seat;
        if (member->task != task || (member->outrun && !helper->outrun))
            continue;
        if (seat->state != WORKER_TALKING || worker_is_simulated(seat))
            return WORKER_NEVER;
        const struct run_timing *pace = helper->seat.pace.known ? &helper->seat.pace : &seat->pace;
        int64_t allowance =
            run_timing_allowance(pace, &task->request, waits_so_far(&seat->dialogue));
        latest = MAX(latest, seat->pace.began + allowance);
    }
    return latest;
}

int64_t scheduler_stragglers(struct supervisor *roster, int64_t now)
{
    int64_t next = WORKER_NEVER;
    if (!has_idle(roster))
        return next;
    VEC_FOREACH (member, &roster->members) {
        struct task *task = member->task;
        if (!task || task->runners >= MOST_RUNNERS || task->request.harness != POOL_ANY_HARNESS)
            continue;
        struct member *helper = choose(roster, task);
        int64_t due = helper ? overdue_at(roster, task, helper) : WORKER_NEVER;
        if (helper && due <= now)
            assign(helper, task);
        next = MIN(next, due);
    }
    return next;
}
