/* Finds independent features of which the resting states are the product. */
#ifndef CALLSTAR_MODEL_FEATURES_H
#define CALLSTAR_MODEL_FEATURES_H

#include <stdbool.h>

#include "model/chart.h"

/* Like chart_share(), if all the states are a product, or all before a common end such as `free`.
 */
bool features_chart(struct chart *chart);

#endif
