/* What there is to say about a learned typestate. */
#ifndef CALLSTAR_UI_COMMANDS_FINDINGS_PAGE_H
#define CALLSTAR_UI_COMMANDS_FINDINGS_PAGE_H

#include "ui/commands/command_job.h"

/* Shows the findings and remarks, then the typestate as text. */
void findings_page_show(struct screen *screen, struct command_job *job);

#endif
