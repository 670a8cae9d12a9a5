#include "base/duration.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>
#include <time.h>

enum {
    DAY_MS = 24 * 60 * 60 * 1000
};

double duration_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int64_t duration_now_ms(void)
{
    return (int64_t)(duration_now() * 1000);
}

/* Unlike strtod(), this does not depend on the locale. Returns NULL where there is no digit. */
static const char *read_decimal(const char *at, double *value)
{
    bool digits = false;
    for (*value = 0; isdigit((unsigned char)*at); at++, digits = true)
        *value = *value * 10 + (*at - '0');
    if (*at == '.') {
        double weight = 1;
        for (at++; isdigit((unsigned char)*at); at++, digits = true) {
            weight /= 10;
            *value += weight * (*at - '0');
        }
    }
    return digits ? at : NULL;
}

bool duration_parse(const char *text, uint32_t *ms, struct error *error)
{
    static const struct {
        const char *name;
        double ms;
    } units[] = {{"ms", 1},        {"msec", 1},       {"s", 1000},   {"sec", 1000},
                 {"second", 1000}, {"seconds", 1000}, {"min", 60000}};
    double value = 0;
    const char *unit = read_decimal(text, &value);
    while (unit && *unit == ' ')
        unit++;
    for (size_t i = 0; unit && i < COUNT_OF(units); i++) {
        if (strcasecmp(unit, units[i].name) != 0 && (*unit || value > 0))
            continue;
        value *= units[i].ms;
        if (value > DAY_MS)
            return error_set(error, STATUS_USAGE, "`%s` is more than a day; shorten it", text);
        *ms = (uint32_t)(value + 0.999); /* up, so that a tiny time is not none */
        return true;
    }
    return error_set(error, STATUS_USAGE, "`%s` is not a time; write it like 500ms, 0.5s or 2s",
                     text);
}

struct duration_text duration_format(uint32_t ms)
{
    struct duration_text out;
    if (ms && ms % 1000 == 0)
        snprintf(out.text, sizeof out.text, "%us", ms / 1000);
    else
        snprintf(out.text, sizeof out.text, "%ums", ms);
    return out;
}

struct duration_text duration_roughly(double seconds)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"years", 31557600}, {"days", 86400}, {"hours", 3600}, {"min", 60}, {"s", 1}};
    size_t unit = 0;
    while (unit + 1 < COUNT_OF(units) && seconds < 2 * units[unit].seconds)
        unit++;
    struct duration_text out;
    double count = seconds / units[unit].seconds;
    snprintf(out.text, sizeof out.text, count < 1e6 ? "%.0f %s" : "%.1g %s", count,
             units[unit].name);
    return out;
}
