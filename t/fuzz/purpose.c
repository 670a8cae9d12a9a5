/* Reads the input as a purpose.conf. A refusal names the file. Otherwise each line's plain spelling
 * means the same, a line can be added, and the purpose can be held against a harness. */
#include <string.h>

#include "purpose/alphabet.h"
#include "purpose/source.h"
#include "t/fuzz/fuzz.h"

static void check_refusal(struct error *error)
{
    REQUIRE(error->status != STATUS_OK && strstr(error->message, "purpose.conf"));
    error_clear(error);
}

static void check_spelling(const struct purpose *purpose)
{
    struct purpose *again = purpose_new();
    struct error error = {0};
    VEC_FOREACH (line, &purpose->lines) {
        REQUIRE(purpose_add(again, line->text, "again", &error));
        REQUIRE(strcmp(VEC_LAST(&again->lines).text, line->text) == 0);
    }
    REQUIRE(again->timeout_ms == purpose->timeout_ms && again->bound == purpose->bound);
    purpose_free(again);
}

static void check_addition(struct strbuf *source, const struct purpose *purpose)
{
    struct error error = {0};
    source_append(source, "jobs 7");
    struct purpose *longer = source_parse(source, "purpose.conf", &error);
    REQUIRE(longer && longer->jobs == 7 && longer->lines.len == purpose->lines.len + 1);
    purpose_free(longer);
}

static void check_alphabet(const struct purpose *purpose)
{
    struct signature signature = {0};
    Sym variants[] = {sym_intern("x"), sym_intern("y")};
    signature_add_callin(&signature, sym_intern("a"), &(SymVec){variants, 2, 0});
    signature_add_callin(&signature, sym_intern("b"), NULL);
    signature_add_callin(&signature, sym_intern("c"), NULL);
    struct error error = {0};
    struct alphabet *alphabet =
        alphabet_new(purpose, &signature, &(struct seen){0}, STRICTNESS_LATE, &error);
    REQUIRE(alphabet || error.message);
    if (alphabet)
        alphabet_free(alphabet);
    error_clear(&error);
    signature_free(&signature);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct strbuf source = {0};
    struct error error = {0};
    strbuf_addn(&source, (const char *)data, size);
    struct purpose *purpose = source_parse(&source, "purpose.conf", &error);
    if (purpose) {
        check_spelling(purpose);
        check_addition(&source, purpose);
        check_alphabet(purpose);
        purpose_free(purpose);
    } else {
        check_refusal(&error);
    }
    strbuf_free(&source);
    return 0;
}
