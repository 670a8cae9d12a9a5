#include "session/progress.h"

#include <string.h>

#include "base/duration.h"

enum {
    KEPT_OUTPUT_LINES = 500 /* several screens, and still cheap to copy into each snapshot */
};

#define FLUSH_SECONDS 0.1 /* as often as a reader can follow */

double progress_seconds(const struct tracker *tracker)
{
    return (tracker->idle_since > 0 ? tracker->idle_since : duration_now()) - tracker->began -
           tracker->idle;
}

void progress_phase(struct tracker *tracker, enum phase phase)
{
    tracker->progress = (struct progress){.phase = phase, .seconds_left = -1};
    tracker->phase_began = progress_seconds(tracker);
    tracker->phase_done = -1;
    tracker->unpublished = true;
}

void progress_count(struct tracker *tracker, double done, double total)
{
    if (tracker->phase_done < 0)
        tracker->phase_done = done;
    tracker->progress.done = (uint64_t)MIN(done, 1e18);
    tracker->progress.total = (uint64_t)MIN(total, 1e18);
    tracker->unpublished = true;
}

void progress_say(struct tracker *tracker, const char *format, ...)
{
    char *narration = XASPRINTF_ARGS(format);
    free(tracker->narration);
    tracker->narration = narration;
    tracker->unpublished = true;
}

static void keep_line(struct tracker *tracker, char *line)
{
    StrVec *output = &tracker->output;
    if (output->len == KEPT_OUTPUT_LINES) {
        free(output->at[0]);
        memmove(output->at, output->at + 1, output->len-- * sizeof *output->at);
    }
    strvec_take(output, line);
    tracker->output_total++;
    tracker->unpublished = true;
}

void progress_notice(struct tracker *tracker, const char *format, ...)
{
    char *sentence = XASPRINTF_ARGS(format);
    if (tracker->listener)
        tracker->listener(tracker->listener_context, SESSION_NOTICE, sentence, &tracker->progress);
    keep_line(tracker, sentence);
}

void progress_output(struct tracker *tracker, const char *format, ...)
{
    if (!tracker->has_screen)
        return;
    keep_line(tracker, XASPRINTF_ARGS(format));
    progress_flush(tracker, false);
}

void progress_announce(struct tracker *tracker, uint64_t states, uint64_t runs, size_t harnesses)
{
    struct progress *progress = &tracker->progress;
    double gained = (double)progress->done - tracker->phase_done;
    double spent = progress_seconds(tracker) - tracker->phase_began;
    if (tracker->phase_done >= 0 && gained > 0 && spent > 0.5)
        progress->seconds_left = spent / gained * (double)(progress->total - progress->done);
    progress->states = states;
    progress->runs = runs;
    progress->harnesses = harnesses;
    if (tracker->listener)
        tracker->listener(tracker->listener_context, SESSION_PROGRESS,
                          tracker->narration ? tracker->narration : "", progress);
}

void progress_flush(struct tracker *tracker, bool now)
{
    double time = duration_now();
    if (!now && (!tracker->unpublished || time < tracker->publish_due))
        return;
    tracker->publish(tracker->context);
    tracker->unpublished = false;
    /* Copying a huge table must not take the time from learning. */
    tracker->publish_due = time + MAX(FLUSH_SECONDS, 10 * (duration_now() - time));
}

void progress_flush_soon(struct tracker *tracker)
{
    tracker->unpublished = true;
    tracker->publish_due = 0;
}

double progress_before_sleep(struct tracker *tracker, bool running, bool paused)
{
    bool idle = !running && (paused || phase_is_idle(tracker->progress.phase));
    if (idle && tracker->idle_since == 0)
        tracker->idle_since = duration_now();
    if (tracker->unpublished)
        progress_flush(tracker, tracker->has_screen && (idle || paused));
    return tracker->unpublished ? tracker->publish_due : 0;
}

void progress_after_sleep(struct tracker *tracker)
{
    if (tracker->idle_since > 0)
        tracker->idle += duration_now() - tracker->idle_since;
    tracker->idle_since = 0;
}

void progress_mute(struct tracker *tracker)
{
    tracker->listener = NULL;
    tracker->has_screen = false;
}

void progress_free(struct tracker *tracker)
{
    strvec_free(&tracker->output);
    free(tracker->narration);
}
