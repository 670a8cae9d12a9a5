#include "session/control.h"

enum {
    POLLS_PER_CLOCK_READ = 64, /* reading it costs as much as a step of a simulation */
    MOST_ROUNDS_IN_VAIN = 100, /* sound work takes two or three, and a hundred still pass quickly */
};

bool control_has_failed(const struct control *control)
{
    return control->stop == STOP_FAILED || control->stop == STOP_INTERRUPTED;
}

bool control_stop(struct control *control, enum stop stop)
{
    if (!control->stop || stop == STOP_INTERRUPTED ||
        (stop != STOP_RESTART && !control_has_failed(control)))
        control->stop = stop;
    return false;
}

bool control_fail(struct control *control)
{
    return control_stop(control, control->error.status == STATUS_INTERRUPTED ? STOP_INTERRUPTED
                                                                             : STOP_FAILED);
}

bool control_poll(struct control *control)
{
    bool signalled = mailbox_poll(&control->mailbox);
    if (signalled)
        control->on_commands(control->context);
    if (control->mailbox.interrupted)
        control_stop(control, STOP_INTERRUPTED);
    if (control->tracker->unpublished &&
        (signalled || ++control->polls % POLLS_PER_CLOCK_READ == 0))
        progress_flush(control->tracker, false);
    return !control->stop;
}

bool control_gets_on(struct control *control, struct rounds *rounds, uint64_t count)
{
    *rounds = (struct rounds){count, count == rounds->count ? rounds->in_vain + 1 : 0};
    if (rounds->in_vain < MOST_ROUNDS_IN_VAIN)
        return true;
    rounds->in_vain = 0;
    error_put(
        &control->error, STATUS_LIMIT,
        "learning goes round in a circle, and finds nothing new to run; a line of the purpose, "
        "such as `neutral`, may not hold for this class, so try without the newest ones");
    return control_fail(control);
}

void control_pause(struct control *control)
{
    control->paused = control->tracker->unpublished = true;
    control->step = STEP_NONE;
}

void control_resume(struct control *control, enum step_unit step)
{
    control->paused = false;
    control->more_steps = step && step == control->step ? control->more_steps + 1 : 0;
    control->step = step;
}

void control_stepped(struct control *control, enum step_unit unit)
{
    if (!control->step ||
        !(control->step == unit || control->step == STEP_RUN || unit == STEP_HYPOTHESIS))
        return;
    if (control->more_steps)
        control->more_steps--;
    else
        control_pause(control);
}

void control_free(struct control *control)
{
    error_clear(&control->error);
    mailbox_free(&control->mailbox);
}
