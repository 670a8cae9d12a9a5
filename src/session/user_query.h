/* The user's own queries: running one, and looking one up in the stored runs. */
#ifndef CALLSTAR_SESSION_USER_QUERY_H
#define CALLSTAR_SESSION_USER_QUERY_H

#include "session/runner.h"

/* Reads the inputs from word `first` on. */
bool user_query_parse(const struct workspace *workspace, const StrVec *inputs, size_t first,
                      Word *word, struct error *error);

/* Runs the word. The trace has a step for each letter, whose answer is SYM_OUTSIDE if the purpose
 * rules it out, and SYM_NONE if the run ended before it. `trace->run` is 0 if none was run. */
bool user_query_run(struct runner *runner, const Word *word, struct trace *trace);

/* Lists the stored runs that answer the word. */
void user_query_look_up(struct workspace *workspace, const Word *word, struct strbuf *text);

#endif
