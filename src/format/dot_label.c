#include "format/dot_label.h"

#include <string.h>
#include <strings.h>

#include "format/dot_text.h"

static bool typestate_line(const char *line, struct dot_move *move)
{
    size_t len = strlen(line), mark = strcspn(line, "?");
    if (strcasecmp(line, "wait") == 0) {
        *move = (struct dot_move){SYM_WAIT, SYM_QUIET, false};
        return true;
    }
    if (mark < len && strchr(" \t", line[mark + 1])) {
        Sym result = dot_text_decode(line + mark + 1, len - mark - 1);
        *move = (struct dot_move){dot_text_decode(line, mark), result ? result : SYM_OK, result};
        return move->input && move->input != SYM_WAIT;
    }
    *move = (struct dot_move){SYM_WAIT, dot_text_decode(line, len - 1), true};
    return line[len - 1] == '!' && move->output;
}

bool dot_label_typestate(const struct dot_edge *edge, DotMoves *moves)
{
    StrVec lines = {0};
    dot_text_lines(edge->label, edge->html, &lines);
    bool ok = lines.len;
    for (size_t i = 0; ok && i < lines.len; i++) {
        struct dot_move move;
        ok = typestate_line(lines.at[i], &move);
        VEC_PUSH(moves, move);
    }
    strvec_free(&lines);
    return ok;
}

/* An escape takes the meaning from a reserved output: `%65rr` is a result named err. */
static bool mealy_move(const char *input, size_t input_len, const char *output, DotMoves *moves)
{
    struct dot_move move = {dot_text_decode(input, input_len), SYM_NONE, false};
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
    StrVec lines = {0};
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
    strvec_free(&lines);
    return ok;
}
