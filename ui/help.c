#include "ui/help.h"

#include "purpose/command.h"
#include "ui/views/pager.h"

/* A format, which takes the number of panes. Each view adds its own section. */
static const char guide[] =
    "What is going on\n"
    "  callstar calls the class (callins), waits for it to call back (callbacks), and notes the "
    "answers in the Table. Rows that answer alike are one state, and the states give a Hypothesis. "
    "That is tested until a Counterexample refutes it, or none does.\n"
    "\n"
    "Keys\n"
    "  space       pause, or resume; end the further tests\n"
    "  .  n  N     step by one run, one change of the table, one hypothesis\n"
    "  tab  1-%zu    go to the next pane, or to the pane of that number\n"
    "  z           zoom the pane to the whole screen, and back\n"
    "  arrows      move; also h j k l, Page Up, Page Down, Home and End\n"
    "  enter       look behind the selection, or act on it\n"
    "  esc         go back; hide or show a panel\n"
    "  :           type a command; Tab completes it\n"
    "  s  u  e     save; undo the last refinement; edit the harness\n"
    "  i  d  v     the findings; the difference from the saved typestate; its versions\n"
    "  f           show every state of a large typestate, or only those at rest\n"
    "  o           raise `overlap` by one and resume, so that more races are tried\n"
    "  q           quit; an unfinished session goes on from here next time\n";

static void add_commands(struct strbuf *text, const char *heading, bool purpose_lines)
{
    strbuf_addf(text, "\n%s\n", heading);
    for (enum verb verb = 0; verb < VERB_COUNT; verb++)
        if (command_is_purpose_line(verb) == purpose_lines)
            strbuf_addf(text, "  %-34s  %s\n", command_of(verb)->usage, command_of(verb)->summary);
}

void help_show(struct screen *screen)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    strbuf_addf(&text, guide, screen->panes.len);
    VEC_FOREACH (view, &screen->views)
        if ((*view)->ops->help)
            strbuf_addf(&text, "\n%s", (*view)->ops->help);
    add_commands(&text, "Commands that become a line of purpose.conf", true);
    add_commands(&text, "Commands for this session", false);
    pager_show(screen, "Help", text.at, PAGER_HEADINGS);
}
