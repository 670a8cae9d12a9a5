#include "learn/memo.h"

#include <string.h>

#include "base/percent.h"
#include "base/strbuf.h"
#include "base/text.h"
#include "base/words.h"

struct restorer {
    struct table *table;
    SymVec keys;          /* of the letters */
    VEC(uint32_t) states; /* each remembered state's number now, or TABLE_NONE */
    bool same_words, proved;
};

/* A letter's key does not change when callins are split or merged. */
static SymVec letter_keys(const struct letters *letters)
{
    SymVec keys = {0};
    VEC_FOREACH (letter, letters) {
        CLEANUP(strbuf_free) struct strbuf key = {0};
        strbuf_addf(&key, "%s=", sym_name(letter->step));
        percent_encode(&key, sym_name(letter->expects));
        VEC_PUSH(&keys, sym_intern(key.at));
    }
    return keys;
}

static void add_line(struct strbuf *memo, const char *start, const SymVec *keys, const Letter *word,
                     size_t len)
{
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, start);
    for (size_t i = 0; i < len && word[i] < keys->len; i++)
        words_append(&line, sym_name(keys->at[word[i]]));
    strbuf_addf(memo, "%s\n", line.at);
}

char *memo_write(const struct table *table, bool proved)
{
    AUTO_VEC SymVec keys = letter_keys(table->letters);
    struct strbuf memo = {0}, start = {0};
    strbuf_add(&memo, proved ? "proved\n" : "");
    VEC_FOREACH (column, &table->columns)
        if (column->len > 1)
            add_line(&memo, "column", &keys, column->at, column->len);
    strbuf_add(&memo, "root\n");
    for (size_t state = 1; state < table->origins.len; state++) {
        strbuf_truncate(&start, 0);
        strbuf_addf(&start, "state %u", table->origins.at[state].parent);
        add_line(&memo, start.at, &keys, &table->origins.at[state].letter, 1);
    }
    for (size_t row = 1; proved && row < table->rows.len; row++) {
        const struct row *it = &table->rows.at[row];
        strbuf_truncate(&start, 0);
        strbuf_addf(&start, "edge %u %u", it->origin.parent, it->state);
        add_line(&memo, start.at, &keys, &it->origin.letter, 1);
    }
    strbuf_free(&start);
    return strbuf_take(&memo);
}

static Letter read_letter(const struct restorer *restorer, const char *key)
{
    int letter = symvec_find(&restorer->keys, sym_intern(key));
    return letter < 0 ? LETTER_NONE : restorer->table->letters->at[letter].primary;
}

static uint32_t read_state(const struct restorer *restorer, const char *number)
{
    uint64_t old;
    if (!text_to_count(number, UINT32_MAX, &old) || old >= restorer->states.len)
        return TABLE_NONE;
    return restorer->states.at[old];
}

static uint32_t read_row(const struct restorer *restorer, const char *parent, const char *key)
{
    uint32_t state = read_state(restorer, parent);
    Letter letter = read_letter(restorer, key);
    if (state == TABLE_NONE || letter == LETTER_NONE)
        return TABLE_NONE;
    return table_extension(restorer->table, state, letter);
}

static void restore_column(const struct restorer *restorer, const StrVec *words)
{
    AUTO_VEC Word column = {0};
    bool usable = restorer->same_words || words->len - 1 <= restorer->table->bound;
    for (size_t i = 1; usable && i < words->len; i++) {
        VEC_PUSH(&column, read_letter(restorer, words->at[i]));
        usable = VEC_LAST(&column) != LETTER_NONE;
    }
    if (usable)
        table_add_column(restorer->table, &column);
}

static bool restore_state(struct restorer *restorer, uint32_t row)
{
    if (row != TABLE_NONE && !table_seed(restorer->table, row, restorer->proved))
        return false;
    VEC_PUSH(&restorer->states, row == TABLE_NONE ? row : restorer->table->rows.at[row].state);
    return true;
}

static bool restore_line(struct restorer *restorer, const StrVec *words)
{
    const char *kind = words->at[0];
    if (strcmp(kind, "proved") == 0) {
        restorer->proved = restorer->same_words;
    } else if (strcmp(kind, "column") == 0 && words->len > 2 && !restorer->states.len) {
        restore_column(restorer, words);
    } else if (strcmp(kind, "root") == 0 && !restorer->states.len) {
        return restore_state(restorer, 0);
    } else if (strcmp(kind, "state") == 0 && words->len == 3) {
        return restore_state(restorer, read_row(restorer, words->at[1], words->at[2]));
    } else if (strcmp(kind, "edge") == 0 && words->len == 4) {
        uint32_t row = read_row(restorer, words->at[1], words->at[3]);
        if (row != TABLE_NONE && !restorer->table->rows.at[row].is_state)
            restorer->table->rows.at[row].state = read_state(restorer, words->at[2]);
    }
    return true;
}

bool memo_restore(struct table *table, const char *memo, bool same_words)
{
    struct restorer restorer = {table, letter_keys(table->letters), .same_words = same_words};
    CLEANUP(error_clear) struct error unreadable = {0};
    bool ok = true;
    while (ok && *memo) {
        size_t len = strcspn(memo, "\n");
        AUTO_FREE char *line = xstrndup(memo, len);
        CLEANUP(strvec_free) StrVec words = {0};
        if (words_split(line, &words, &unreadable) && words.len)
            ok = restore_line(&restorer, &words);
        memo += len + (memo[len] != '\0');
    }
    VEC_FREE(&restorer.keys);
    VEC_FREE(&restorer.states);
    return ok;
}
