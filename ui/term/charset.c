#include "ui/term/charset.h"

#include <langinfo.h>
#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/text.h"
#include "base/xalloc.h"

static const struct {
    const wchar_t *characters;
    const char *ascii;
} ascii_fallbacks[] = {
    {L"─", "-"},  {L"│║", "|"},  {L"═", "="},      {L"╌…", "~"},
    {L"╎", ":"},  {L"▶▸›", ">"}, {L"╭╮╔╗·░", "."}, {L"╰╯╚╝", "'"},
    {L"◀‹", "<"}, {L"▲", "^"},   {L"▼", "v"},      {L"┌┐└┘├┤┬┴┼╞╡╥╨╪╫╬", "+"},
    {L"█", "#"},  {L"●", "*"},   {L"↺", "@"},      {L"✗×", "x"},
    {L"→", "->"}, {L"ε", "()"},  {L"–", "-"},
};

void charset_init(void)
{
    setlocale(LC_CTYPE, "");
}

static bool is_plain(const char *text)
{
    while (*text >= ' ' && *text <= '~')
        text++;
    return !*text;
}

static int convert_plain(const char *text, CharsetVisit *visit, void *context)
{
    for (const char *at = text; visit && *at; at++)
        visit(context, (unsigned char)*at, 1);
    return (int)strlen(text);
}

static int convert_character(uint32_t code, CharsetVisit *visit, void *context)
{
    bool unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    int width = code < 0x80 || unicode ? wcwidth((wchar_t)code) : -1;
    if (width >= 0) {
        if (visit)
            visit(context, code, width);
        return width;
    }
    for (size_t i = 0; i < COUNT_OF(ascii_fallbacks); i++)
        if (wcschr(ascii_fallbacks[i].characters, (wchar_t)code))
            return convert_plain(ascii_fallbacks[i].ascii, visit, context);
    char escape[16];
    snprintf(escape, sizeof escape, "\\u%04x", code);
    return convert_plain(escape, visit, context);
}

int charset_convert(const char *text, CharsetVisit *visit, void *context)
{
    if (is_plain(text))
        return convert_plain(text, visit, context);
    AUTO_FREE char *clean = text_clean(text);
    int width = 0;
    for (size_t at = 0, len = strlen(clean); at < len;) {
        uint32_t code = 0;
        at += text_utf8_next(clean + at, len - at, &code);
        width += convert_character(code, visit, context);
    }
    return width;
}

int charset_width(const char *text)
{
    return charset_convert(text, NULL, NULL);
}
