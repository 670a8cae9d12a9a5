#include "ui/views/trial.h"

#include "base/duration.h"
#include "base/job.h"
#include "ui/term/signals.h"
#include "ui/views/candidates.h"
#include "ui/views/pager.h"

/* The trial is a background job, which wakes the screen several times a second. */
struct trial_page {
    struct job job;
    struct scaffold_request request;
    double started;
    _Atomic Sym activity; /* what the trial is doing, or SYM_NONE */
    atomic_bool cancelled;
    /* One of these two is set once job_collect() has seen the end. */
    struct scaffold *scaffold;
    struct error error;
    struct error *failure; /* the form's */
};

static bool tell(void *context, const char *line)
{
    struct trial_page *page = context;
    if (line)
        page->activity = sym_intern(line);
    wakeup_signal(page->job.wakeup);
    return !page->cancelled;
}

static void work(void *context)
{
    struct trial_page *page = context;
    page->scaffold = scaffold_try(&page->request, &page->error);
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct trial_page *page = self->state;
    (void)screen;
    const char *activity = page->activity ? sym_name(page->activity) : "starting";
    long seconds = (long)(duration_now() - page->started);
    strbuf_addf(&self->title, " %s", page->request.class_name);
    int x = area_text(area, 1, 1, STYLE_GOOD, "● ");
    x = area_format(area, x, 1, STYLE_FAINT, "%ld:%02ld  ", seconds / 60, seconds % 60);
    wrap_paint(area, x, 1, STYLE_PLAIN, page->cancelled ? "cancelling" : activity);
}

static void cancel(struct view *self)
{
    struct trial_page *page = self->state;
    page->cancelled = true;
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

    if (!job_collect(&page->job))
        return;
    screen->overlays.len--;
    if (page->cancelled) {
        screen_tell(screen, "The trial was cancelled, and nothing was written.");
    } else if (page->scaffold) {
        candidates_show(screen, page->scaffold, &page->request);
    } else {
        error_put(page->failure, page->error.status, "%s", page->error.message);
        pager_show(screen, "The trial failed", page->error.message, PAGER_PLAIN);
        screen_tell(screen, "Nothing was written. Enter goes back to the form.");
    }
}

/* Waits until a trial that is under way has removed its files. */
static void free_page(struct view *self)
{
    struct trial_page *page = self->state;
    page->cancelled = true;
    job_wait(&page->job);
    scaffold_free(page->scaffold);
    error_clear(&page->error);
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
    struct view *self = screen_open_overlay(screen, &view_trial);
    struct trial_page *page = self->state;
    free_page(self);
    *page = (struct trial_page){.request = *request, .started = duration_now(), .failure = failure};
    page->request.progress = (struct link_progress){.tell = tell, .context = page};
    job_start(&page->job, work, page, signals_wakeup());
}
