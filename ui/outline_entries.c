#include "ui/outline_entries.h"

#include "format/overview_words.h"
#include "format/prose.h"

/* An entry under the last heading. */
static struct outline_entry *add_entry(OutlineEntries *entries, enum entry_kind kind, Sym text)
{
    struct outline_entry entry = {kind, VEC_LAST(entries).state, VEC_LAST(entries).places,
                                  .text = text};
    VEC_PUSH(entries, entry);
    return &VEC_LAST(entries);
}

static void add_edge(OutlineEntries *entries, enum edge_kind kind, Sym label, Sym target)
{
    struct outline_entry *entry = add_entry(entries, ENTRY_EDGE, label);
    entry->edge = kind;
    entry->target = target;
}

static void add_inputs(OutlineEntries *entries, enum move_kind kind, const SymVec *inputs)
{
    AUTO_FREE char *list = symvec_join(inputs, ", ");
    if (inputs->len)
        add_entry(entries, ENTRY_INPUTS, sym_format("%s: %s", overview_words_kind(kind), list))
            ->move = kind;
}

static void add_moves(OutlineEntries *entries, const struct overview *view, const Moves *moves)
{
    VEC_FOREACH (move, moves)
        if (move->edge.to != MOVE_STAYS)
            add_edge(entries, move->edge.kind, overview_words_label(move),
                     overview_node_name(view, move->edge.to));
    for (enum move_kind kind = 0; kind < MOVE_KINDS; kind++) {
        SymVec inputs = overview_words_staying(moves, kind);
        add_inputs(entries, kind, &inputs);
        VEC_FREE(&inputs);
    }
}

/* Whether the group is one of states that share moves, other than that of all states. */
static bool is_shared(const struct chart *chart, uint32_t group)
{
    return group && chart->groups.at[group].kind == GROUP_SHARED;
}

/* Says under a state which of the groups at the end of the list have more of its moves. */
static void add_groups_of(OutlineEntries *entries, const struct chart *chart, uint32_t node)
{
    CLEANUP(strbuf_free) struct strbuf numbers = {0};
    for (uint32_t group = chart->nodes.at[node].group; group;
         group = chart->groups.at[group].parent)
        if (is_shared(chart, group))
            strbuf_join(&numbers, " and ", sym_name(sym_format("group %u", group)));
    if (numbers.len)
        add_entry(entries, ENTRY_INPUTS, sym_format("more in %s, below", numbers.at));
}

static void add_node(OutlineEntries *entries, const struct overview *view, uint32_t number)
{
    const struct chart_node *node = &view->chart.nodes.at[number];
    const struct resting_state *first = &view->resting.at[node->places.at[0]];
    Sym title = sym_format("%s%s", sym_name(overview_node_name(view, number)),
                           first->raced ? " (only after a race)" : "");
    VEC_PUSH(entries,
             (struct outline_entry){ENTRY_STATE, first->state, &node->places, .text = title});
    add_moves(entries, view, &node->moves);
    add_groups_of(entries, &view->chart, number);
}

static Sym group_title(const struct overview *view, uint32_t group)
{
    if (!group)
        return sym_intern("in every state");
    if (!is_shared(&view->chart, group))
        return overview_words_group(view, group);
    CLEANUP(strbuf_free) struct strbuf members = {0};
    for (uint32_t node = 0; node < view->chart.nodes.len; node++)
        if (chart_contains(&view->chart, group, node))
            strbuf_join(&members, ", ", sym_name(overview_node_name(view, node)));
    return sym_format("group %u, in each of: %s", group, strbuf_text(&members));
}

static void add_group(OutlineEntries *entries, const struct overview *view, uint32_t number)
{
    const struct chart *chart = &view->chart;
    const struct chart_group *group = &chart->groups.at[number];
    if (!number && !group->moves.len)
        return;
    VEC_PUSH(entries,
             (struct outline_entry){ENTRY_GROUP, UINT32_MAX, .text = group_title(view, number)});
    add_moves(entries, view, &group->moves);
    for (uint32_t node = 0; group->kind == GROUP_FEATURE && node < chart->nodes.len; node++)
        if (chart->nodes.at[node].group == number)
            add_node(entries, view, node);
}

OutlineEntries outline_entries_folded(const struct overview *view)
{
    OutlineEntries entries = {0};
    const struct chart *chart = &view->chart;
    for (uint32_t group = 0; group < chart->groups.len; group++)
        if (!is_shared(chart, group))
            add_group(&entries, view, group);
    for (uint32_t node = 0; node < chart->nodes.len; node++)
        if (chart->groups.at[chart->nodes.at[node].group].kind != GROUP_FEATURE)
            add_node(&entries, view, node);
    /* Their headings are long, and would push the initial state out of a small pane. */
    for (uint32_t group = 0; group < chart->groups.len; group++)
        if (is_shared(chart, group))
            add_group(&entries, view, group);
    return entries;
}

OutlineEntries outline_entries_unfolded(const struct typestate *typestate)
{
    OutlineEntries entries = {0};
    for (uint32_t number = 0; number < typestate->states.len; number++) {
        const struct state *state = &typestate->states.at[number];
        VEC_PUSH(&entries, (struct outline_entry){ENTRY_STATE, number,
                                                  .text = typestate_state_name(typestate, number)});
        VEC_FOREACH (edge, &state->edges)
            add_edge(&entries, edge->kind, prose_label(edge),
                     typestate_state_name(typestate, edge->to));
        SymVec errors = prose_errors(typestate, number);
        add_inputs(&entries, MOVE_REFUSED, &errors);
        add_inputs(&entries, MOVE_CRASHES, &state->crashes);
        add_inputs(&entries, MOVE_BLOCKS, &state->blocks);
        add_inputs(&entries, MOVE_FAILS, &state->fails);
        SymVec untried = state_untried(state);
        add_inputs(&entries, MOVE_OUTSIDE, &untried);
        VEC_FREE(&untried);
        VEC_FREE(&errors);
    }
    return entries;
}
