#include "format/overview_words.h"

#include "base/text.h"
#include "format/prose.h"
#include "model/walk.h"

Sym overview_words_label(const struct resting_move *move)
{
    Sym label = prose_label(&move->edge);
    return move->later ? sym_format("%s then %s", sym_name(label), sym_name(move->later)) : label;
}

const char *overview_words_kind(enum move_kind kind)
{
    static const char *const titles[MOVE_KINDS] = {
        [MOVE_ALLOWED] = "stays",
        [MOVE_REFUSED] = "not allowed",
        [MOVE_CRASHES] = "crashes",
        [MOVE_BLOCKS] = "blocks",
        [MOVE_FAILS] = "not allowed where tried",
        [MOVE_OUTSIDE] = "outside the purpose",
    };
    return titles[kind];
}

SymVec overview_words_staying(const Moves *moves, enum move_kind kind)
{
    SymVec words = {0};
    VEC_FOREACH (move, moves)
        if (move->kind == kind && move->edge.to == MOVE_STAYS)
            VEC_PUSH(&words, kind == MOVE_ALLOWED ? overview_words_label(move) : move->edge.symbol);
    return words;
}

Sym overview_words_group(const struct overview *view, uint32_t group)
{
    const struct chart *chart = &view->chart;
    if (chart->groups.at[group].kind == GROUP_PRODUCT)
        return sym_intern("independent features, each in one of its states");
    if (chart->groups.at[group].kind == GROUP_SHARED)
        return SYM_NONE;
    SymVec inputs = {0};
    VEC_FOREACH (node, &chart->nodes)
        VEC_FOREACH (move, &node->moves)
            if (node->group == group && move->edge.to != MOVE_STAYS)
                symvec_add(&inputs, walk_input(&move->edge));
    AUTO_FREE char *list = symvec_join(&inputs, ", ");
    VEC_FREE(&inputs);
    return sym_format("feature: %s", list);
}

Sym overview_words_race(const struct race *race)
{
    static const char *const errors[MOVE_KINDS] = {[MOVE_REFUSED] = "it is not allowed yet",
                                                   [MOVE_CRASHES] = "it crashes",
                                                   [MOVE_BLOCKS] = "it blocks"};
    AUTO_FREE char *lost = symvec_join(&race->lost, "` and `");
    CLEANUP(strbuf_free) struct strbuf effect = {0};
    if (race->answer != MOVE_ALLOWED)
        strbuf_add(&effect, errors[race->answer]);
    if (race->lost.len)
        strbuf_addf(&effect, "`%s` %s lost", lost, race->lost.len > 1 ? "are" : "is");
    VEC_FOREACH (callback, &race->changed)
        strbuf_addf(&effect, "%s`%s` comes as `%s`", effect.len ? ", and " : "",
                    sym_name(callback->expected), sym_name(callback->actual));
    AUTO_FREE char *way = symvec_join(&(SymVec){race->trace.at, .len = race->first_at + 1}, " ");
    return sym_format("`%s` before `%s` has come (after `%s`): %s", sym_name(race->second),
                      sym_name(race->due), way, effect.at);
}

SymVec overview_words_scope(const struct overview *view)
{
    SymVec sentences = {0};
    if (view->partial) {
        AUTO_FREE char *list = symvec_join(&view->typestate->callins, ", ");
        VEC_PUSH(&sentences, sym_format("As seen through %s.", list));
        VEC_PUSH(&sentences, sym_intern("Other callins are shown only where they change the state, "
                                        "and may be errors elsewhere."));
        VEC_PUSH(&sentences,
                 sym_intern(
                     "Their callbacks are waited for, and left out unless they matter to these."));
    }
    size_t all = view->typestate->states.len, resting = resting_count(view->typestate), shown = 0;
    VEC_FOREACH (state, &view->resting)
        shown += walk_at_rest(view->typestate, state->state) &&
                 !resting_only_waits(view->typestate, state->state);
    for (uint32_t i = 0; i < all; i++) /* These are shown in the chains. */
        shown += walk_at_rest(view->typestate, i) && resting_only_waits(view->typestate, i);
    if (view->folded && resting < all)
        VEC_PUSH(&sentences, sym_format("At rest, with no callback due: %zu of %zu states. The "
                                        "callbacks after `then` come before the next rest.",
                                        resting, all));
    if (view->folded && shown < resting)
        VEC_PUSH(&sentences, sym_format("Left out: %zu resting state%s that only a race leads to.",
                                        resting - shown, text_plural(resting - shown)));
    return sentences;
}
