#include "ui/help.h"

#include "purpose/command.h"
#include "ui/views/pager.h"

static const char guide[] =
    "What is going on\n"
    "  callstar calls the class (callins), waits for it to call back (callbacks), and notes the "
    "answers in the Table. Rows that answer alike are one state, and the states give a Hypothesis. "
    "That is tested until a Counterexample refutes it, or none does.\n"
    "\n"
    "Keys\n"
    "  space       pause, or resume\n"
    "  .  n  N     step by one run, one change of the table, one hypothesis\n"
    "  tab  1-6    go to the next pane, or to the pane of that number\n"
    "  z           zoom the pane to the whole screen, and back\n"
    "  arrows      move; also h j k l, Page Up, Page Down, Home and End\n"
    "  enter       look behind the selection, or act on it\n"
    "  esc         go back; hide or show a panel\n"
    "  :           type a command; Tab completes it\n"
    "  s  u  e     save; undo the last refinement; edit the harness\n"
    "  i  d  v     the findings; the difference from the saved typestate; its versions\n"
    "  q           quit; an unfinished session goes on from here next time\n"
    "\n"
    "Table\n"
    "  A cell holds the answers to its column's inputs, given after its row's.\n"
    "  ok  err     the callin was allowed; it was not\n"
    "  quiet       a wait brought no callback\n"
    "  outside     outside the purpose, so never tried\n"
    "  choice      the environment picks; a column wait=NAME says whether NAME can come\n"
    "  s2  =s2     the row of a state; a longer row that answers like that state\n"
    "  new         it answers like no state so far, so it becomes one\n"
    "  +  ·        just filled in; not known yet\n"
    "\n"
    "Hypothesis\n"
    "  ──open?─▶   a callin; one without an arrow is not allowed in that state\n"
    "  ══done!═▶   a callback\n"
    "  ╌╌wait╌╌▶   time alone changes the state\n"
    "  ↺  +        it stays in the state; new since the hypothesis before\n"
    "  [  ]        the hypothesis before, the one after\n"
    "  H J K L     pan; the arrows select a state, and mark its row in the Table\n"
    "  t           switch between the drawing and a list of transitions\n"
    "\n"
    "Runs\n"
    "  wait→done   the callback that came; ✗ marks a callin that was not allowed\n"
    "  /           show only the runs that contain a text\n"
    "\n"
    "Alphabet\n"
    "  enter       split the callin into its variants, or the symbol by the key\n"
    "  x  m        mark symbols; merge the marked ones\n"
    "\n"
    "When the same inputs give two answers\n"
    "  enter       apply the chosen suggestion; space then resumes, and u takes it back\n"
    "  p  r  x     preview a line; run both again; discard a run\n";

static void add_commands(struct strbuf *text, const char *heading, bool purpose_lines)
{
    strbuf_addf(text, "\n%s\n", heading);
    for (enum verb verb = 0; verb < VERB_COUNT; verb++)
        if (command_is_purpose_line(verb) == purpose_lines)
            strbuf_addf(text, "  %-34s  %s\n", command_of(verb)->usage, command_of(verb)->summary);
}

void help_show(struct screen *screen)
{
    struct strbuf text = {0};
    strbuf_add(&text, guide);
    add_commands(&text, "Commands that become a line of purpose.conf", true);
    add_commands(&text, "Commands for this session", false);
    pager_show(screen, "Help", text.at, PAGER_HEADINGS);
    strbuf_free(&text);
}
