#include "ui/draw/studio.h"

#include "ui/draw/arrange.h"

static void arrange(void *context)
{
    struct studio *studio = context;
    struct commission *working = &studio->working;
    if (!arrange_drawing(working->drawing, working->width, working->height, &studio->cancel)) {
        drawing_free(working->drawing);
        working->drawing = NULL;
    }
}

static bool same(const struct commission *a, const struct commission *b)
{
    return a->typestate == b->typestate && a->width == b->width && a->height == b->height;
}

static void finish(struct studio *studio)
{
    drawing_free(studio->cancel ? studio->working.drawing : studio->finished.drawing);
    if (!studio->cancel)
        studio->finished = studio->working;
    studio->working = (struct commission){0};
}

const struct drawing *studio_drawing(struct studio *studio, const struct typestate *typestate,
                                     const struct marks *fresh, int width, int height)
{
    struct commission wanted = {typestate, width, height, NULL};
    if (studio->job.busy && !same(&studio->working, &wanted))
        studio->cancel = true;
    if (job_collect(&studio->job))
        finish(studio);
    if (!studio->job.busy && !same(&studio->finished, &wanted)) {
        studio->cancel = false;
        studio->working = wanted;
        studio->working.drawing = drawing_new(typestate, fresh);
        if (studio->working.drawing)
            job_start(&studio->job, arrange, studio);
        else
            finish(studio);
    }
    return studio->finished.typestate == typestate ? studio->finished.drawing : NULL;
}

void studio_forget(struct studio *studio)
{
    studio->cancel = true;
    studio->finished.width = 0;
}

void studio_free(struct studio *studio)
{
    studio->cancel = true;
    job_wait(&studio->job);
    drawing_free(studio->working.drawing);
    drawing_free(studio->finished.drawing);
    studio->working = studio->finished = (struct commission){0};
}
