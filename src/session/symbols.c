#include "session/symbols.h"

#include "base/percent.h"

static struct symbol_view *view_of(struct snapshot *snapshot, enum symbol_kind kind, Sym name)
{
    VEC_FOREACH (symbol, &snapshot->symbols)
        if (symbol->kind == kind && symbol->name == name)
            return symbol;
    VEC_PUSH(&snapshot->symbols, (struct symbol_view){.kind = kind, .name = name});
    return &VEC_LAST(&snapshot->symbols);
}

/* Leaves out the key `used`, by which the symbol is split already. */
static void add_sighting(struct symbol_view *symbol, const struct sighting *sighting, Sym used)
{
    if (!sighting)
        return;
    symbol->seen += sighting->count;
    VEC_FOREACH (key, &sighting->keys) {
        struct key_view *view = NULL;
        VEC_FOREACH (known, &symbol->keys)
            view = known->key == key->key ? known : view;
        if (key->key == used)
            continue;
        if (!view) {
            VEC_PUSH(&symbol->keys, (struct key_view){.key = key->key});
            view = &VEC_LAST(&symbol->keys);
        }
        view->more |= key->more;
        VEC_FOREACH (value, &key->values)
            symvec_add(&view->values, *value);
    }
}

static void add_callback(const struct workspace *workspace, struct snapshot *snapshot, Sym name,
                         const char *detail)
{
    struct output output = outputs_apply(&workspace->alphabet->outputs, name, detail);
    struct symbol_view *symbol = view_of(snapshot, SYMBOL_CALLBACK, output.name);
    symbol->ignored = output.ignored;
    symbol->error = output.error;
    VEC_FOREACH (outcome, &workspace->alphabet->outcomes)
        symbol->choice |= outcome->name == output.name;
    if (output.unmerged)
        symvec_add(&symbol->variants, output.unmerged);
    add_sighting(symbol, seen_find(&workspace->run_store.seen, name, true),
                 output.split_by ? output.split_by->target : SYM_NONE);
}

/* A split callback is one symbol for each value that has come. */
static void add_values(const struct workspace *workspace, struct snapshot *snapshot, Sym name)
{
    const struct line *split = outputs_apply(&workspace->alphabet->outputs, name, "").split_by;
    const struct sighting *sighting = seen_find(&workspace->run_store.seen, name, true);
    size_t added = 0;
    for (size_t i = 0; split && sighting && i < sighting->keys.len; i++) {
        if (sighting->keys.at[i].key != split->target)
            continue;
        VEC_FOREACH (value, &sighting->keys.at[i].values) {
            CLEANUP(strbuf_free) struct strbuf detail = {0};
            percent_encode(&detail, sym_name(split->target));
            strbuf_addc(&detail, '=');
            percent_encode(&detail, sym_name(*value));
            add_callback(workspace, snapshot, name, detail.at);
            added++;
        }
    }
    if (!added)
        add_callback(workspace, snapshot, name, "");
}

SymVec symbols_callbacks(const struct workspace *workspace)
{
    SymVec callbacks = symvec_copy(&workspace->signature.callbacks);
    VEC_FOREACH (sighting, &workspace->run_store.seen.sightings)
        if (sighting->is_callback)
            symvec_add(&callbacks, sighting->name);
    return callbacks;
}

void symbols_describe(const struct workspace *workspace, struct snapshot *snapshot)
{
    if (!workspace->alphabet)
        return;
    VEC_FOREACH (input, &workspace->alphabet->inputs) {
        struct symbol_view *symbol = view_of(snapshot, SYMBOL_CALLIN, input->name);
        symbol->ignored = input->ignored && (symbol->ignored || !symbol->variants.len);
        symbol->neutral |= input->neutral;
        symbol->final |= input->final;
        if (input->variant && !input->ignored)
            symvec_add(&symbol->variants, input->variant);
        add_sighting(symbol, seen_find(&workspace->run_store.seen, input->step, false), SYM_NONE);
    }
    AUTO_VEC SymVec callbacks = symbols_callbacks(workspace);
    VEC_FOREACH (callback, &callbacks)
        add_values(workspace, snapshot, *callback);
}
