#include "ui/term/wrap.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/term/charset.h"

/* How many of the clean line's bytes fit. Sets `hang` to the width before its last column. */
static size_t fitting(const char *line, size_t len, int width, int *hang)
{
    size_t at = 0, space = 0;
    for (int used = 0; at < len;) {
        uint32_t code = 0;
        char character[8] = "";
        size_t size = text_utf8_next(line + at, len - at, &code);
        memcpy(character, line + at, size);
        if (code == ' ' && at && line[at - 1] != ' ')
            space = at;
        bool column = at >= 2 && !memcmp(line + at - 2, "  ", 2);
        bool item = at >= 3 && !memcmp(line + at - 3, " - ", 3) && strspn(line, " ") == at - 2;
        if (code != ' ' && (column || item) && used <= width / 2)
            *hang = used;
        used += charset_width(character);
        if (used > width && at)
            return space ? space : at;
        at += size;
    }
    return len;
}

static void wrap_line(const char *line, size_t len, int width, StrVec *lines)
{
    int indent = 0;
    do {
        int hang = 0;
        size_t taken = fitting(line, len, width - indent, &hang);
        strvec_take(lines, xasprintf("%*s%.*s", indent, "", (int)taken, line));
        while (taken < len && line[taken] == ' ')
            taken++;
        line += taken;
        len -= taken;
        indent = indent ? indent : hang;
    } while (len);
}

void wrap_lines(const char *text, int width, StrVec *lines)
{
    AUTO_FREE char *clean = text_clean_lines(text);
    for (const char *line = clean; *line;) {
        size_t len = strcspn(line, "\n");
        wrap_line(line, len, width, lines);
        line += len + (line[len] == '\n');
    }
}

int wrap_paint(struct area area, int x, int y, Style style, const char *text)
{
    CLEANUP(strvec_free) StrVec lines = {0};
    wrap_lines(text, area.width - x, &lines);
    VEC_FOREACH (line, &lines)
        area_text(area, x, y++, style, *line);
    return y;
}
