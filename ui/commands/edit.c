#include "ui/commands/edit.h"

#include <stdlib.h>

#include "base/paths.h"
#include "base/proc.h"
#include "ui/commands/repository.h"
#include "ui/views/pager.h"

static const char *editor(void)
{
    const char *names[] = {getenv("VISUAL"), getenv("EDITOR")};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i] && *names[i])
            return names[i];
    AUTO_FREE char *chosen = paths_which("editor");
    return chosen ? "editor" : "vi";
}

void edit_harness(struct screen *screen)
{
    char *file = screen->snapshot->harness_file;
    if (!file) {
        screen_tell_error(screen, "This purpose has no harness file to edit.");
        return;
    }
    if (repository_offer_copy(screen, "edit"))
        return;
    /* The variable may hold options, so a shell reads it, as for git. The path is only data. */
    AUTO_FREE char *script = xasprintf("%s \"$1\"", editor());
    int status = terminal_run_program((char *[]){"sh", "-c", script, "sh", file, NULL});
    if (status == 0) {
        screen_queue_command_first(screen, "reload");
        return;
    }
    AUTO_FREE char *how = status < 0 ? xstrdup("could not be started") : proc_describe(status);
    screen_tell_error(screen,
                      "The editor `%s` %s. Set EDITOR to yours; `reload` takes up a change "
                      "that you made.",
                      editor(), how);
}

static void answer(struct screen *screen, void *context, int key, const char *argument)
{
    (void)context, (void)argument;
    screen->overlays.len = 0;
    if (key == 'y')
        screen_queue_command_first(screen, "edit");
}

void edit_offer_again(struct screen *screen, const char *message)
{
    pager_show(screen, "The harness does not work yet", message, PAGER_PLAIN);
    screen_ask(screen, xstrdup("Go back to the editor?"), "y yes\tn no", answer, NULL, NULL);
}
