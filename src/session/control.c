#include "session/control.h"

enum {
    POLLS_PER_CLOCK_READ = 64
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
    /* Reading the clock costs as much as a step of a simulation, and every sleep reads it too. */
    if (control->tracker->unpublished &&
        (signalled || ++control->polls % POLLS_PER_CLOCK_READ == 0))
        progress_flush(control->tracker, false);
    return !control->stop;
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
    if (control->more_steps) {
        control->more_steps--;
        return;
    }
    control->step = STEP_NONE;
    control->paused = control->tracker->unpublished = true;
}

void control_free(struct control *control)
{
    error_clear(&control->error);
    mailbox_free(&control->mailbox);
}
