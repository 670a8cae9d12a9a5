/* What a hypothesis would come to under one more purpose line. */
#ifndef CALLSTAR_DIAGNOSIS_GROWTH_ESTIMATE_H
#define CALLSTAR_DIAGNOSIS_GROWTH_ESTIMATE_H

#include "model/mealy.h"

/* A zeroed one changes nothing. */
struct cure {
    const SymVec *inline_callbacks, *neutral;
    bool limits_overlap;
    uint32_t overlap;
};

struct estimate {
    uint32_t states;
    uint32_t kept, resting; /* of the hypothesis's states; `overlap` can make several of one */
    double cells, tests;    /* of the table, and of the bound check */
};

/* Restricts the hypothesis, without minimising it, and counts what learning that would take. */
struct estimate growth_estimate(const struct mealy *mealy, const struct cure *cure, uint32_t bound,
                                size_t columns);

/* Whether a wait in this state brings one of the callbacks. */
bool growth_is_due(const struct mealy *mealy, uint32_t state, const SymVec *callbacks);

#endif
