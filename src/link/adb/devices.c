#include "link/adb/devices.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/words.h"

#define READY "device"

enum {
    PROPERTY_MS = 5000 /* reading one is instant, and nothing can interrupt the wait */
};

struct attached {
    StrVec serials, states;
};

static bool list(const struct bridge *bridge, struct attached *attached, struct error *error)
{
    AUTO_FREE char *text = bridge_devices(bridge, error);
    char *rest = NULL;
    if (!text)
        return false;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        const char *tab = strchr(line, '\t');
        if (tab) {
            strvec_take(&attached->serials, xstrndup(line, (size_t)(tab - line)));
            strvec_push(&attached->states, tab + 1);
        }
    }
    return true;
}

static void forget(struct attached *attached)
{
    strvec_free(&attached->serials);
    strvec_free(&attached->states);
}

static const char *state_of(const struct attached *attached, const char *serial)
{
    for (size_t i = 0; i < attached->serials.len; i++) {
        if (strcmp(attached->serials.at[i], serial) == 0)
            return attached->states.at[i];
    }
    return NULL;
}

static bool is_ready(const char *serial, const char *state, struct error *error)
{
    static const struct {
        const char *state, *trouble;
    } troubles[] = {
        {"unauthorized", "has not authorised this computer: unlock it, and allow USB debugging in "
                         "the dialog on its screen"},
        {"authorizing", "is still checking this computer's key: try again in a moment"},
        {"connecting", "is still connecting: try again in a moment"},
        {"offline", "is offline: plug it in again, or run `adb reconnect offline`"},
        {"no permissions", "may not be opened by this user: install udev rules for it (Debian's "
                           "android-sdk-platform-tools-common), and join the group plugdev"},
    };
    if (strcmp(state, READY) == 0)
        return true;
    for (size_t i = 0; i < COUNT_OF(troubles); i++) {
        if (text_starts_with(state, troubles[i].state))
            return error_set(error, STATUS_LINK, "the device %s %s", serial, troubles[i].trouble);
    }
    return error_set(error, STATUS_LINK, "the device %s is in the mode `%s`: start Android on it",
                     serial, state);
}

static bool take_all(const struct attached *attached, StrVec *serials, struct error *error)
{
    strvec_free(serials);
    for (size_t i = 0; i < attached->serials.len; i++) {
        if (strcmp(attached->states.at[i], READY) == 0)
            strvec_push(serials, attached->serials.at[i]);
    }
    return serials->len || is_ready(attached->serials.at[0], attached->states.at[0], error);
}

static bool check_named(const struct attached *attached, const StrVec *serials, const char *names,
                        struct error *error)
{
    for (size_t i = 0; i < serials->len; i++) {
        const char *serial = serials->at[i], *state = state_of(attached, serial);
        if (!state)
            return error_set(error, STATUS_LINK, "there is no device %s; adb sees %s", serial,
                             names);
        if (!is_ready(serial, state, error))
            return false;
        for (size_t j = 0; j < i; j++) {
            if (strcmp(serials->at[j], serial) == 0)
                return error_set(error, STATUS_USAGE, "the device %s is named twice", serial);
        }
    }
    return true;
}

static bool choose(const struct attached *attached, StrVec *serials, struct error *error)
{
    if (!attached->serials.len)
        return error_set(error, STATUS_LINK,
                         "no device is attached: plug in a phone with USB debugging on, or start "
                         "an emulator.\nWith no device, `link android` runs a harness in a JVM.");
    const char *preferred = getenv("ANDROID_SERIAL");
    if (!serials->len && preferred && *preferred)
        strvec_push(serials, preferred);
    bool wants_all = serials->len == 1 && strcmp(serials->at[0], "all") == 0;
    if (wants_all || (!serials->len && attached->serials.len == 1))
        return take_all(attached, serials, error);
    AUTO_FREE char *names = words_join(&attached->serials, 0);
    return serials->len ? check_named(attached, serials, names, error)
                        : error_set(error, STATUS_LINK,
                                    "several devices are attached: %s\nEnd the link's line with "
                                    "the serials to use, or with `all`.",
                                    names);
}

bool devices_choose(const struct bridge *bridge, StrVec *serials, struct error *error)
{
    CLEANUP(forget) struct attached attached = {0};
    return list(bridge, &attached, error) && choose(&attached, serials, error);
}

bool devices_check(const struct bridge *bridge, const char *serial, struct error *error)
{
    CLEANUP(forget) struct attached attached = {0};
    if (!list(bridge, &attached, error))
        return false;
    /* adb drops a USB device from its list, and keeps one on the network as offline. */
    const char *state = state_of(&attached, serial);
    if (!state || strcmp(state, "offline") == 0)
        return error_set(error, STATUS_LINK,
                         "the device %s was disconnected: check its cable or its network", serial);
    return is_ready(serial, state, error);
}

unsigned devices_api(const struct bridge *bridge, const char *serial)
{
    static const char *const words[] = {"shell", "getprop ro.build.version.sdk", NULL};
    CLEANUP(strbuf_free) struct strbuf said = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    bridge_run(bridge, serial, words, PROPERTY_MS, &said, &ignored);
    return (unsigned)strtoul(strbuf_text(&said), NULL, 10);
}
