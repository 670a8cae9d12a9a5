/* The limits on what callstar accepts. callstar(1) lists them. */
#ifndef CALLSTAR_BASE_CAPS_H
#define CALLSTAR_BASE_CAPS_H

enum {
    CAP_LINE_BYTES = 1 << 16,     /* one line of the protocol */
    CAP_NAME_BYTES = 1024,        /* one callin, variant or callback */
    CAP_FILE_BYTES = 64 << 20,    /* a model or a trace */
    CAP_PURPOSE_BYTES = 1 << 20,  /* a purpose.conf */
    CAP_INPUTS = 1000,            /* callins, each variant counted */
    CAP_OUTPUTS = 10000,          /* different callbacks and observed results */
    CAP_STATES = 20000,           /* in a model or a hypothesis */
    CAP_ENDLESS_CALLBACKS = 1000, /* ignored callbacks within one timeout */
    CAP_JOBS = 256,
    CAP_BOUND = 64,
    CAP_TESTS = 20000000, /* in one bound check */
};

#endif
