/* What stands out in a hypothesis. The caller frees the marks. */
#ifndef CALLSTAR_UI_VIEWS_HYPOTHESIS_MARKS_H
#define CALLSTAR_UI_VIEWS_HYPOTHESIS_MARKS_H

#include "session/snapshot.h"
#include "ui/graph/drawing.h"

/* The states and edges that `before` did not have. A state is known by its word. */
struct marks hypothesis_marks_changes(const struct hypothesis_view *before,
                                      const struct hypothesis_view *now);

/* The way that the refuted hypothesis expected the counterexample to take, in order. */
struct marks hypothesis_marks_path(const struct counterexample_view *counterexample);

#endif
