#include "format/dot_label.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "format/dot_text.h"
#include "model/answer.h"

/* Takes the words that end in `!` from the end of the text, and returns them as an edge has them.
 */
static Sym take_inline_callbacks(const char *text, size_t *len)
{
    size_t start = *len;
    while (start && text[start - 1] == '!') {
        while (start && !isblank((unsigned char)text[start - 1]))
            start--;
        while (start && isblank((unsigned char)text[start - 1]))
            start--;
    }
    AUTO_VEC SymVec callbacks = {0};
    for (size_t at = start + strspn(text + start, " \t"); at < *len;
         at += strspn(text + at, " \t")) {
        size_t word = strcspn(text + at, " \t");
        VEC_PUSH(&callbacks, dot_text_decode(text + at, word - 1));
        at += word;
    }
    bool any = callbacks.len && symvec_find(&callbacks, SYM_NONE) < 0;
    Sym inlined = any ? answer_join(SYM_OK, &callbacks) : SYM_NONE;
    *len = any ? start : *len;
    return inlined;
}

static bool typestate_line(const char *line, bool reads_inline, struct dot_move *move)
{
    size_t len = strlen(line), mark = strcspn(line, "?");
    if (strcasecmp(line, "wait") == 0) {
        *move = (struct dot_move){SYM_WAIT, SYM_QUIET, .named = false};
        return true;
    }
    if (mark < len && strchr(" \t", line[mark + 1])) {
        size_t rest = len - mark - 1;
        Sym inlined = reads_inline ? take_inline_callbacks(line + mark + 1, &rest) : SYM_NONE;
        Sym result = dot_text_decode(line + mark + 1, rest);
        *move = (struct dot_move){dot_text_decode(line, mark), result ? result : SYM_OK, result,
                                  inlined};
        return move->input && move->input != SYM_WAIT;
    }
    *move = (struct dot_move){SYM_WAIT, dot_text_decode(line, len - 1), .named = true};
    return line[len - 1] == '!' && move->output;
}

bool dot_label_typestate(const struct dot_edge *edge, bool reads_inline, DotMoves *moves)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(edge->label, edge->html, &lines);
    bool ok = lines.len;
    for (size_t i = 0; ok && i < lines.len; i++) {
        struct dot_move move;
        ok = typestate_line(lines.at[i], reads_inline, &move);
        VEC_PUSH(moves, move);
    }
    return ok;
}

/* An escape takes the meaning from a reserved output: `%65rr` is a result named err. */
static bool mealy_move(const char *input, size_t input_len, const char *output, DotMoves *moves)
{
    struct dot_move move = {dot_text_decode(input, input_len), SYM_NONE, .named = false};
    output += strspn(output, " \t");
    Sym nothing = move.input == SYM_WAIT ? SYM_QUIET : SYM_OK;
    const Sym own[] = {nothing, SYM_ERR, SYM_OUTSIDE};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (strcmp(output, sym_name(own[i])) == 0)
            move.output = own[i];
    if (!move.output) {
        move.named = *output;
        move.output = *output ? dot_text_decode(output, strlen(output)) : nothing;
    }
    VEC_PUSH(moves, move);
    return move.input;
}

/* <A | B<br/>OUTPUT>: the inputs A and B share one output. */
static bool mealy_shared(const char *inputs, const char *output, DotMoves *moves)
{
    for (const char *at = inputs;; at++) {
        size_t len = strcspn(at, "|");
        if (!mealy_move(at, len, output, moves))
            return false;
        at += len;
        if (!*at)
            return true;
    }
}

bool dot_label_mealy(const struct dot_edge *edge, DotMoves *moves)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(edge->label, edge->html, &lines);
    bool ok = lines.len;
    if (edge->html && lines.len == 2 && !strchr(lines.at[0], '/')) {
        ok = mealy_shared(lines.at[0], lines.at[1], moves);
    } else {
        for (size_t i = 0; ok && i < lines.len; i++) {
            const char *line = lines.at[i], *slash = strstr(line, " / ");
            slash = slash ? slash + 1 : strchr(line, '/');
            ok = slash && mealy_move(line, (size_t)(slash - line), slash + 1, moves);
        }
    }
    return ok;
}

/* DroidStar calls a wait `delta`, and writes its answer after it, which is `beta` for quiet. Any
 * other word is a callin. */
bool dot_label_droidstar(const struct dot_edge *edge, DotMoves *moves)
{
    static const char wait[] = "delta_";
    CLEANUP(strvec_free) StrVec lines = {0};
    dot_text_lines(edge->label, edge->html, &lines);
    const char *word = lines.len == 1 && !strpbrk(lines.at[0], "/?!") ? lines.at[0] : "";
    bool waits = text_starts_with(word, wait);
    Sym name = *word ? sym_intern(word + (waits ? strlen(wait) : 0)) : SYM_NONE;
    bool named = waits && strcmp(sym_name(name), "beta") != 0;
    struct dot_move move = {name, SYM_OK, .named = false};
    if (waits)
        move = (struct dot_move){SYM_WAIT, named ? name : SYM_QUIET, .named = named};
    VEC_PUSH(moves, move);
    return name && (waits || name != SYM_WAIT);
}
