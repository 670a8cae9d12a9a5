#include "base/sym.h"

#include <pthread.h>
#include <string.h>

#include "base/hash.h"
#include "base/strbuf.h"
#include "base/text.h"

enum {
    CHUNK = 1 << 14,
    CHUNKS = 1 << 18,
};

static const char *const reserved[SYM_RESERVED] = {
    "", "wait", "ok", "quiet", "err", "outside", "choice", "never",
};

/* Names sit in chunks that never move, so sym_name() needs no lock. */
static const char **chunks[CHUNKS];
static Sym count = SYM_RESERVED;
static struct hash_map by_hash;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

const char *sym_name(Sym sym)
{
    return sym < SYM_RESERVED ? reserved[sym] : chunks[sym / CHUNK][sym % CHUNK];
}

static bool is_named(Sym sym, const char *name, size_t len)
{
    return strncmp(sym_name(sym), name, len) == 0 && sym_name(sym)[len] == '\0';
}

Sym sym_intern_n(const char *name, size_t len)
{
    len = strnlen(name, len);
    for (Sym sym = SYM_NONE; sym <= SYM_ERR; sym++)
        if (is_named(sym, name, len))
            return sym;

    uint64_t key = hash_bytes(0, name, len);
    pthread_mutex_lock(&lock);
    Sym sym = hash_get(&by_hash, key);
    while (sym && !is_named(sym, name, len))
        sym = hash_get(&by_hash, ++key);
    if (!sym) {
        sym = count++;
        if (!chunks[sym / CHUNK])
            chunks[sym / CHUNK] = xcalloc(CHUNK, sizeof(char *));
        chunks[sym / CHUNK][sym % CHUNK] = xstrndup(name, len);
        hash_put(&by_hash, key, sym);
    }
    pthread_mutex_unlock(&lock);
    return sym;
}

Sym sym_intern(const char *name)
{
    return sym_intern_n(name, strlen(name));
}

Sym sym_format(const char *format, ...)
{
    AUTO_FREE char *name = XASPRINTF_ARGS(format);
    return sym_intern(name);
}

int symvec_find(const SymVec *vec, Sym sym)
{
    for (size_t i = 0; i < vec->len; i++)
        if (vec->at[i] == sym)
            return (int)i;
    return -1;
}

bool symvec_add(SymVec *vec, Sym sym)
{
    if (symvec_find(vec, sym) >= 0)
        return false;
    VEC_PUSH(vec, sym);
    return true;
}

SymVec symvec_copy(const SymVec *vec)
{
    return (SymVec){xmemdup(vec->at, vec->len * sizeof(Sym)), vec->len, vec->len};
}

static int by_name(const void *a, const void *b)
{
    return strcmp(sym_name(*(const Sym *)a), sym_name(*(const Sym *)b));
}

void symvec_sort(SymVec *vec)
{
    if (vec->len)
        qsort(vec->at, vec->len, sizeof(Sym), by_name);
}

char *symvec_join(const SymVec *vec, const char *separator)
{
    struct strbuf text = {0};
    VEC_FOREACH (sym, vec)
        strbuf_join(&text, separator, sym_name(*sym));
    return strbuf_take(&text);
}

Sym symvec_nearest(const SymVec *vec, const char *typo)
{
    struct nearest nearest = {.typo = typo};
    VEC_FOREACH (sym, vec)
        text_nearest_offer(&nearest, sym_name(*sym));
    return nearest.best ? sym_intern(nearest.best) : SYM_NONE;
}

size_t symvec_count(const SymVec *syms, Sym sym)
{
    size_t times = 0;
    VEC_FOREACH (each, syms)
        times += *each == sym;
    return times;
}
