#include "format/overview_words.h"

#include "base/strbuf.h"
#include "base/text.h"
#include "model/races.h"
#include "model/walk.h"

const char *overview_words_kind(enum move_kind kind)
{
    static const char *const titles[MOVE_KINDS] = {
        [MOVE_ALLOWED] = "stays",
        [MOVE_REFUSED] = "not allowed",
        [MOVE_CRASHES] = "crashes",
        [MOVE_BLOCKS] = "blocks",
        [MOVE_FAILS] = "not allowed where tried",
        [MOVE_OUTSIDE] = "outside the purpose",
        [MOVE_CALLBACK_FIRST] = "the callback comes before",
    };
    return titles[kind];
}

SymVec overview_words_staying(const struct section *section, enum move_kind kind)
{
    SymVec words = {0};
    VEC_FOREACH (move, &section->moves)
        if (move->kind == kind && move->edge.to == MOVE_STAYS)
            VEC_PUSH(&words, resting_move_text(move));
    return words;
}

SymVec overview_words_members(const struct chart *chart, const struct section *group, bool inside)
{
    SymVec names = {0};
    for (size_t node = 0, next = 0; node < chart->nodes.len; node++) {
        bool is_member = next < group->places.len && group->places.at[next] == node;
        next += is_member;
        if (is_member == inside)
            VEC_PUSH(&names, chart->nodes.at[node].name);
    }
    return names;
}

/* Frees the names. */
static Sym with_list(const char *title, SymVec names)
{
    AUTO_FREE char *list = symvec_join(&names, ", ");
    VEC_FREE(&names);
    return sym_format("%s %s", title, list);
}

/* A feature goes by the inputs that change it. */
static SymVec feature_inputs(const struct chart *chart, const struct section *feature)
{
    SymVec inputs = {0};
    VEC_FOREACH (node, &chart->nodes)
        VEC_FOREACH (move, &node->moves)
            if (&chart->groups.at[node->group] == feature && move->edge.to != MOVE_STAYS)
                symvec_add(&inputs, walk_input(&move->edge));
    return inputs;
}

Sym overview_words_title(const struct chart *chart, const struct section *section)
{
    if (section->kind == GROUP_ALL)
        return sym_intern("in every state");
    if (section->kind == GROUP_PRODUCT)
        return sym_intern("independent features, each in one of its states");
    if (section->kind == GROUP_FEATURE)
        return with_list("feature:", feature_inputs(chart, section));
    if (section->kind != SECTION_NODE)
        return with_list("in each of:", overview_words_members(chart, section, true));
    if (chart_state(chart, section)->raced)
        return sym_format("%s (only after a race)", sym_name(section->name));
    if (!section->places.at[0] && section->name != sym_intern("initial"))
        return sym_format("%s (initial)", sym_name(section->name));
    return section->name;
}

Sym overview_words_box(const struct chart *chart, const struct section *section)
{
    if (section->kind == SECTION_NODE)
        return section->name;
    if (section->kind == GROUP_MOST)
        return with_list("any state but", overview_words_members(chart, section, false));
    return sym_intern(section->kind == GROUP_ALL ? "any state" : "any state in this frame");
}

static Sym race_text(const struct race *race)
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

Findings overview_words_races(const struct overview *view)
{
    Findings worded = {0};
    CLEANUP(races_free) Races races = races_of(view->whole);
    VEC_FOREACH (race, &races)
        if (symvec_find(&view->typestate->callins, race->second) >= 0)
            VEC_PUSH(&worded,
                     (struct finding){.text = race_text(race), .trace = symvec_copy(&race->trace)});
    return worded;
}

SymVec overview_words_scope(const struct overview *view, const struct chart *chart)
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
    VEC_FOREACH (state, &chart->resting)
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
