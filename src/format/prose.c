#include "format/prose.h"

#include <string.h>
#include <sys/ioctl.h>
#include <wchar.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "model/walk.h"

void prose_addf(struct strbuf *out, const char *format, ...)
{
    AUTO_FREE char *text = XASPRINTF_ARGS(format), *clean = text_clean(text);
    strbuf_add(out, clean);
}

void prose_linef(struct strbuf *out, const char *format, ...)
{
    AUTO_FREE char *text = XASPRINTF_ARGS(format);
    prose_addf(out, "%s", text);
    strbuf_addc(out, '\n');
}

size_t prose_width(const char *text)
{
    size_t width = 0;
    for (size_t left = strlen(text); left;) {
        uint32_t code = 0;
        size_t len = text_utf8_next(text, left, &code);
        int columns = len ? wcwidth((wchar_t)code) : 1;
        width += columns < 0 ? 1 : (size_t)columns;
        text += MAX(len, 1);
        left -= MAX(len, 1);
    }
    return width;
}

size_t prose_terminal_width(int fd)
{
    struct winsize size;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : SIZE_MAX;
}

void prose_column(struct strbuf *out, const char *text, size_t width)
{
    AUTO_FREE char *clean = text_clean(text);
    strbuf_addf(out, "%s%*s", clean, (int)(width - MIN(width, prose_width(clean))), "");
}

void prose_list(struct strbuf *out, const SymVec *names, const char *conjunction)
{
    for (size_t i = 0; i < names->len; i++) {
        if (i && i + 1 == names->len && conjunction)
            strbuf_addf(out, " %s ", conjunction);
        else if (i)
            strbuf_add(out, ", ");
        prose_addf(out, "%s", sym_name(names->at[i]));
    }
}

SymVec prose_wrap(const char *first, const SymVec *words, size_t width, size_t hang)
{
    SymVec lines = {0};
    CLEANUP(strbuf_free) struct strbuf line = {0};
    strbuf_add(&line, first);
    VEC_FOREACH (word, words) {
        size_t used = prose_width(line.at) + (lines.len ? hang : 0);
        if (word > words->at && used + prose_width(sym_name(*word)) + strlen(" ,") > width) {
            VEC_PUSH(&lines, sym_intern(line.at));
            strbuf_truncate(&line, 0);
        }
        strbuf_join(&line, " ", sym_name(*word));
        if (word == &VEC_LAST(words))
            VEC_PUSH(&lines, sym_intern(line.at));
        strbuf_addc(&line, ',');
    }
    return lines;
}

void prose_lines(struct strbuf *out, const StrVec *lines)
{
    VEC_FOREACH (line, lines)
        prose_addf(out, "%s%s", line == lines->at ? "" : "; ", *line);
    strbuf_add(out, lines->len ? "" : "none");
}

void prose_size(struct strbuf *out, const struct typestate *typestate)
{
    AUTO_VEC SymVec callbacks = walk_callbacks(typestate);
    size_t states = typestate->states.len, callins = typestate->callins.len;
    strbuf_addf(out, "%zu state%s, %zu callin%s", states, text_plural(states), callins,
                text_plural(callins));
    if (!typestate->synchronous)
        strbuf_addf(out, ", %zu callback%s", callbacks.len, text_plural(callbacks.len));
}

Sym prose_unconfirmed(const struct typestate *typestate)
{
    const struct guarantee *guarantee = &typestate->guarantee;
    if (!guarantee->bound || guarantee->bound_needed <= guarantee->bound)
        return SYM_NONE;
    double tests = walk_count_tests(typestate, MIN(guarantee->bound_needed, CAP_STATES)), unit = 1;
    while (tests / unit >= 100)
        unit *= 10;
    Sym cost = tests < WALK_MOST_TESTS
                   ? sym_format("about %.0f", (double)(uint64_t)(tests / unit) * unit)
                   : sym_intern("over a billion");
    return sym_format(
        "Unconfirmed: checked at bound %u, but it needs bound %u; confirming takes %s tests.",
        guarantee->bound, guarantee->bound_needed, sym_name(cost));
}

Sym prose_origin(const struct typestate *typestate, const char *name)
{
    const char *system = typestate->guarantee.system;
    const char *warning = typestate->unchecked
                              ? "UNCHECKED: learning stopped early; this hypothesis may be wrong."
                              : sym_name(prose_unconfirmed(typestate));
    CLEANUP(strbuf_free) struct strbuf text = {0};
    strbuf_add(&text, warning);
    if (system) {
        strbuf_join(&text, " ", name && !*warning ? "learned" : "Learned");
        strbuf_addf(&text, " on %s.", system);
    }
    return text.len ? sym_format("%s%s%s", name ? name : "", name ? ": " : "", text.at) : SYM_NONE;
}

void prose_origin_line(struct strbuf *out, const struct typestate *typestate, const char *name)
{
    Sym origin = prose_origin(typestate, name);
    if (origin)
        prose_linef(out, "%s", sym_name(origin));
}

void prose_bound(struct strbuf *out, const struct typestate *typestate, const char *between)
{
    const struct guarantee *guarantee = &typestate->guarantee;
    if (!guarantee->bound)
        return;
    if (guarantee->bound_needed > guarantee->bound) {
        strbuf_addf(out, "It passed every test at bound %u, but needs bound %u.%s",
                    guarantee->bound, guarantee->bound_needed, between);
        strbuf_add(out, "Other states may still hide.");
        return;
    }
    strbuf_addf(out, "Exact if any two states differ within %u input%s (bound %u)",
                guarantee->bound, text_plural(guarantee->bound), guarantee->bound);
    if (guarantee->timeout_ms && !typestate->synchronous)
        strbuf_addf(out, " and every callback comes within %s",
                    duration_format(guarantee->timeout_ms).text);
    strbuf_addc(out, '.');
}

void prose_guarantee(struct strbuf *out, const struct typestate *typestate, const char *between)
{
    Sym origin = prose_origin(typestate, NULL);
    prose_addf(out, "%s", sym_name(origin));
    strbuf_add(out, origin && typestate->guarantee.bound ? between : "");
    prose_bound(out, typestate, between);
}
