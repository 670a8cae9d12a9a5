#include "ui/views/trial.h"

#include "base/duration.h"
#include "ui/trial_job.h"
#include "ui/views/candidates.h"
#include "ui/views/pager.h"

struct trial_page {
    struct trial_job job;
    struct error *failure;
};

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct trial_job *job = &((struct trial_page *)self->state)->job;
    (void)screen;
    const char *activity = job->activity ? sym_name(job->activity) : "starting";
    long seconds = (long)(duration_now() - job->started);
    strbuf_addf(&self->title, " %s", job->request.class_name);
    int x = area_text(area, 1, 1, STYLE_GOOD, "● ");
    x = area_format(area, x, 1, STYLE_FAINT, "%ld:%02ld  ", seconds / 60, seconds % 60);
    wrap_paint(area, x, 1, STYLE_PLAIN, job->cancelled ? "cancelling" : activity);
}

static void cancel(struct view *self)
{
    struct trial_page *page = self->state;
    page->job.cancelled = true;
}

/* It takes every key, so that the page stays on top until the job has ended. */
static bool press(struct view *self, struct screen *screen, int key)
{
    (void)screen;
    if (key == PRESS_ESCAPE || key == 'q')
        cancel(self);
    return true;
}

static void wake(struct view *self, struct screen *screen)
{
    struct trial_page *page = self->state;
    struct trial_job *job = &page->job;
    if (!job_collect(&job->thread))
        return;
    screen->overlays.len--;
    if (job->cancelled) {
        screen_tell(screen, "The trial was cancelled, and nothing was written.");
    } else if (job->scaffold) {
        candidates_show(screen, job->scaffold, &job->request);
    } else {
        error_put(page->failure, job->error.status, "%s", job->error.message);
        pager_show(screen, "The trial failed", job->error.message, PAGER_PLAIN);
        screen_tell(screen, "Nothing was written. Enter goes back to the form.");
    }
}

static void free_page(struct view *self)
{
    struct trial_page *page = self->state;
    trial_job_free(&page->job);
}

const struct view_ops view_trial = {
    .kind = VIEW_OVERLAY,
    .state_size = sizeof(struct trial_page),
    .title = "Trying",
    .guidance =
        "The methods are tried alone and after one another, to see which of them matter. That may "
        "take a minute or two, and longer where a library has to be fetched.",
    .wake = wake,
    .paint = paint,
    .key = press,
    .cancel = cancel,
    .hints = "esc cancel",
    .free = free_page,
};

void trial_show(struct screen *screen, const struct scaffold_request *request,
                struct error *failure)
{
    struct trial_page *page = screen_open_overlay(screen, &view_trial)->state;
    page->failure = failure;
    trial_job_start(&page->job, request);
}
