/* Starts and ends a session's harnesses. */
#ifndef CALLSTAR_SESSION_CONNECT_H
#define CALLSTAR_SESSION_CONNECT_H

#include "pool/pool.h"
#include "session/control.h"
#include "session/workspace.h"

struct connection {
    struct workspace *workspace;
    struct control *control;
    struct tracker *tracker;
    struct pool *pool; /* NULL while there is no connection */
    VEC(struct link_spec) links;
    StrVec link_texts, needs, permissions; /* what the links point to */
    uint64_t fingerprint;
    double connected_at;
};

/* Opens the pool, and takes the signature and the fingerprint of what it has started. */
bool connect_open(struct connection *connection);
void connect_close(struct connection *connection);

#endif
