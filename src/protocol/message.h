/* One line from a harness, taken apart. callstar-protocol(5) is the specification. */
#ifndef CALLSTAR_PROTOCOL_MESSAGE_H
#define CALLSTAR_PROTOCOL_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/sym.h"

#define PROTOCOL_VERSION "1"
/* A key of `ready`, and the start of the step that asks for a callin inside a callback. */
#define PROTOCOL_KEY_REENTER "@reenter"
/* A `log` line that begins like this holds the stack of the callin that is running. */
#define PROTOCOL_LOG_STACK "@stack="

enum message_kind {
    MESSAGE_BLANK,
    MESSAGE_HELLO,
    MESSAGE_SYSTEM,
    MESSAGE_CALLIN,
    MESSAGE_CALLBACK,
    MESSAGE_READY,
    MESSAGE_OK,
    MESSAGE_ERR,
    MESSAGE_QUIET,
    MESSAGE_LOG,
    MESSAGE_FAIL,
};

/* The texts point into the line, and are still spelled as on the link. */
struct message {
    enum message_kind kind;
    const char *name; /* of a callin or a callback, or the version after `hello`; else "" */
    const char *rest; /* the other words, without @ms and with one space between them */
    bool has_ms;
    uint32_t ms;
};

/* `line` has `len` bytes without its line end, then a NUL. It is changed unless this fails.
 * Every error message in this folder completes a sentence that begins with "the harness". */
bool protocol_parse(char *line, size_t len, struct message *message, struct error *error);

/* The first word of such a message. */
const char *protocol_keyword(enum message_kind kind);

/* Decodes and checks the name of a callin, a variant or a callback. */
bool protocol_name(const char *spelled, size_t len, Sym *name, struct error *error);

#endif
