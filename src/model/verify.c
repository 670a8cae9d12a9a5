#include "model/verify.h"

#include <string.h>

#include "model/resting.h"
#include "model/walk.h"

static void add_state(struct verifier *verifier, StateVec *states, uint32_t state)
{
    if (!verifier->marks[state])
        VEC_PUSH(states, state);
    verifier->marks[state] = true;
}

/* Takes the marked states as the new ones, with those that quiet waits lead to from them. */
static void move_to(struct verifier *verifier, struct whereabouts *object, StateVec *states,
                    size_t prompt)
{
    for (size_t i = 0; i < states->len; i++) {
        const struct edge *wait =
            typestate_find_edge(verifier->typestate, states->at[i], EDGE_WAIT, SYM_NONE);
        if (wait)
            add_state(verifier, states, wait->to);
    }
    VEC_FOREACH (state, states)
        verifier->marks[*state] = false;
    VEC_FREE(&object->states);
    *object = (struct whereabouts){*states, prompt};
}

static void add_object(struct verifier *verifier)
{
    StateVec states = {0};
    add_state(verifier, &states, 0);
    VEC_PUSH(&verifier->objects, (struct whereabouts){0});
    move_to(verifier, &VEC_LAST(&verifier->objects), &states, 1);
}

struct verifier verify_begin(const struct typestate *typestate)
{
    struct typestate *expanded = typestate_expand_inline(typestate);
    struct verifier verifier = {.typestate = expanded,
                                .vocabulary = vocabulary_of(expanded),
                                .marks = xcalloc(expanded->states.len, sizeof(bool))};
    verifier.restrictions = restrictions_of(expanded, &verifier.vocabulary);
    add_object(&verifier);
    return verifier;
}

void verify_end(struct verifier *verifier)
{
    restrictions_free(&verifier->restrictions);
    vocabulary_free(&verifier->vocabulary);
    VEC_FOREACH (object, &verifier->objects)
        VEC_FREE(&object->states);
    VEC_FREE(&verifier->objects);
    hash_free(&verifier->by_id);
    free(verifier->marks);
    typestate_free(verifier->typestate);
}

static void pass_time(struct verifier *verifier, struct whereabouts *object)
{
    StateVec next = {0};
    size_t prompt = 0;
    for (size_t i = 0; i < object->states.len; i++) {
        uint32_t state = object->states.at[i];
        const struct edge *wait =
            typestate_find_edge(verifier->typestate, state, EDGE_WAIT, SYM_NONE);
        add_state(verifier, &next, wait ? wait->to : state);
        prompt = i < object->prompt ? next.len : prompt;
    }
    move_to(verifier, object, &next, prompt);
}

void verify_select(struct verifier *verifier, Sym process, Sym id)
{
    uint64_t key = hash_pair(process, id);
    if (!hash_get(&verifier->by_id, key)) {
        hash_put(&verifier->by_id, key, (uint32_t)verifier->objects.len);
        add_object(verifier);
    }
    verifier->current = hash_get(&verifier->by_id, key);
}

void verify_wait_all(struct verifier *verifier)
{
    VEC_FOREACH (object, &verifier->objects)
        pass_time(verifier, object);
}

/* An event in the typestate's terms. */
struct resolved_event {
    char *name;        /* a callback's has the value that splits it */
    const char *value; /* a callin's result, or NULL */
    SymVec callins, callbacks;
};

static struct resolved_event resolve_event(const struct vocabulary *vocabulary,
                                           const struct event *event)
{
    struct resolved_event resolved = {.value = event->result};
    bool split = false;
    VEC_FOREACH (line, &vocabulary->splits) {
        if (strcmp(sym_name(line->from), event->name) != 0)
            continue;
        split = true;
        for (size_t i = 0; i < event->keys.len; i++)
            if (strcmp(event->keys.at[i], sym_name(line->to)) == 0)
                resolved.value = event->values.at[i];
    }
    if (event->kind != EVENT_CALLBACK)
        vocabulary_resolve(vocabulary, event->name, &vocabulary->callins, &resolved.callins);
    resolved.name = split && resolved.value ? xasprintf("%s/%s", event->name, resolved.value)
                                            : xstrdup(event->name);
    if (event->kind != EVENT_CALLIN)
        vocabulary_resolve(vocabulary, resolved.name, &vocabulary->callbacks, &resolved.callbacks);
    return resolved;
}

static bool has_result(const struct vocabulary *vocabulary, const struct edge *edge,
                       const struct resolved_event *resolved)
{
    if (!edge->result || !resolved->value)
        return true;
    Sym result = edge->result;
    const SymVec known = {&result, 1, 1};
    return (strchr(resolved->name, '/') && vocabulary_lists(vocabulary, resolved->name, &known)) ||
           vocabulary_same_value(sym_name(result), resolved->value);
}

static bool follow(struct verifier *verifier, const struct resolved_event *resolved, bool *late)
{
    struct whereabouts *object = &verifier->objects.at[verifier->current];
    StateVec next = {0};
    AUTO_VEC SymVec taken = {0};
    size_t prompt = 0;
    for (size_t i = 0; i < object->states.len; i++) {
        VEC_FOREACH (edge, &verifier->typestate->states.at[object->states.at[i]].edges) {
            const SymVec *names =
                edge->kind == EDGE_CALLIN ? &resolved->callins : &resolved->callbacks;
            if (edge->kind != EDGE_WAIT && symvec_find(names, edge->symbol) >= 0 &&
                has_result(&verifier->vocabulary, edge, resolved)) {
                add_state(verifier, &next, edge->to);
                symvec_add(&taken, edge->symbol);
            }
        }
        prompt = i < object->prompt ? next.len : prompt;
    }
    if (!next.len)
        return false;
    restrictions_count(&verifier->restrictions, verifier->current, &taken);
    *late = !prompt;
    move_to(verifier, object, &next, prompt ? prompt : next.len);
    return true;
}

static enum verdict blame_in_state(const struct verifier *verifier, uint32_t state, Sym callin)
{
    static const enum verdict by_refusal[MOVE_KINDS] = {[MOVE_REFUSED] = VERDICT_MISUSE,
                                                        [MOVE_CRASHES] = VERDICT_CRASH,
                                                        [MOVE_BLOCKS] = VERDICT_BLOCKS,
                                                        [MOVE_OUTSIDE] = VERDICT_OUTSIDE};
    static const enum verdict by_ruling[] = {[RULING_INSIDE] = VERDICT_MISUSE,
                                             [RULING_UNKNOWN] = VERDICT_IF_TRIED,
                                             [RULING_OUTSIDE] = VERDICT_RULED_OUT};
    if (typestate_find_edge(verifier->typestate, state, EDGE_CALLIN, callin))
        return VERDICT_RESULT;
    enum move_kind refusal = resting_refusal(&verifier->typestate->states.at[state], callin);
    if (refusal != MOVE_FAILS)
        return by_refusal[refusal];
    return by_ruling[restrictions_rule(&verifier->restrictions, verifier->current, callin,
                                       walk_at_rest(verifier->typestate, state))];
}

/* Gives the client the benefit of any doubt. */
static enum verdict blame_callin(const struct verifier *verifier, const SymVec *callins)
{
    static const enum verdict by_rank[] = {VERDICT_RESULT,   VERDICT_RULED_OUT, VERDICT_OUTSIDE,
                                           VERDICT_IF_TRIED, VERDICT_CRASH,     VERDICT_BLOCKS};
    uint32_t found = 0;
    VEC_FOREACH (state, &verifier->objects.at[verifier->current].states)
        VEC_FOREACH (callin, callins)
            found |= 1U << blame_in_state(verifier, *state, *callin);
    for (size_t i = 0; i < COUNT_OF(by_rank); i++)
        if (found >> by_rank[i] & 1)
            return by_rank[i];
    return VERDICT_MISUSE;
}

static enum verdict judge(struct verifier *verifier, const struct resolved_event *resolved)
{
    const struct vocabulary *vocabulary = &verifier->vocabulary;
    bool late, known = resolved->callins.len || resolved->callbacks.len;
    bool ignored = vocabulary_lists(vocabulary, resolved->name, &vocabulary->ignored);
    /* A callin of which only a variant is ignored keeps its name. */
    if (ignored && (!known || strchr(resolved->name, '/')))
        return VERDICT_IGNORED;
    if (follow(verifier, resolved, &late))
        return late ? VERDICT_IF_LATE : VERDICT_FINE;
    if (resolved->callins.len)
        return blame_callin(verifier, &resolved->callins);
    if (ignored)
        return VERDICT_IGNORED;
    if (vocabulary_lists(vocabulary, resolved->name, &vocabulary->errors))
        return VERDICT_REPORTED;
    return known ? VERDICT_CALLBACK : VERDICT_UNKNOWN;
}

enum verdict verify_event(struct verifier *verifier, const struct event *event)
{
    if (event->kind == EVENT_WAIT) {
        pass_time(verifier, &verifier->objects.at[verifier->current]);
        return VERDICT_FINE;
    }
    struct resolved_event resolved = resolve_event(&verifier->vocabulary, event);
    enum verdict verdict = judge(verifier, &resolved);
    free(resolved.name);
    VEC_FREE(&resolved.callins);
    VEC_FREE(&resolved.callbacks);
    return verdict;
}
