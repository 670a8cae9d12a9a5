/* What stands out in a hypothesis. Both add to a map of marks, as model/chart.h describes it. */
#ifndef CALLSTAR_UI_VIEWS_HYPOTHESIS_MARKS_H
#define CALLSTAR_UI_VIEWS_HYPOTHESIS_MARKS_H

#include "model/chart.h"
#include "session/snapshot.h"

/* Marks the states that `before` did not have, and perhaps the edges. A state is known by its word.
 */
void hypothesis_marks_changes(struct hash_map *marks, const struct hypothesis_view *before,
                              const struct hypothesis_view *now, bool edges);

/* Marks the way that the refuted hypothesis expected the counterexample to take, and returns a
 * caption that names its states. */
Sym hypothesis_marks_path(struct hash_map *marks, const struct counterexample_view *counterexample);

#endif
