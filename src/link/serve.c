#include "link/serve.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/percent.h"
#include "base/text.h"
#include "link/simulator.h"
#include "protocol/greeting.h"
#include "protocol/lines.h"

struct server {
    struct simulator *simulator;
    bool real_time;
    int out;
    struct strbuf replies;
    bool has_object;
    int write_errno;
};

static void flush(struct server *server)
{
    for (size_t done = 0; done < server->replies.len && !server->write_errno;) {
        ssize_t put = write(server->out, server->replies.at + done, server->replies.len - done);
        if (put >= 0)
            done += (size_t)put;
        else if (errno != EINTR)
            server->write_errno = errno;
    }
    strbuf_truncate(&server->replies, 0);
}

static void sleep_ms(uint64_t ms)
{
    int64_t end = duration_now_ms() + (int64_t)ms;
    for (int64_t left = (int64_t)ms; left > 0; left = end - duration_now_ms())
        poll(NULL, 0, (int)left);
}

/* Reads a step. The host may have percent-encoded more of a name than it had to. */
static Sym read_step(const char *word)
{
    AUTO_FREE char *name = percent_decode(word, strlen(word));
    CLEANUP(strbuf_free) struct strbuf spelled = {0};
    percent_encode(&spelled, name);
    return sym_intern(strbuf_text(&spelled));
}

/* Says whether the `do` goes on. */
static bool perform(struct server *server, const char *word, uint64_t timeout_ms)
{
    struct strbuf *replies = &server->replies;
    const char *detail;
    Sym step = read_step(word), answer = simulator_step(server->simulator, step, &detail);
    if (!answer) {
        strbuf_add(replies, "fail the model has no callin ");
        percent_encode(replies, word);
    } else if (step != SYM_WAIT || answer == SYM_QUIET || answer == SYM_ERR) {
        if (answer == SYM_QUIET && server->real_time) {
            flush(server);
            sleep_ms(timeout_ms);
        }
        strbuf_add(replies, sym_name(answer));
    } else {
        strbuf_add(replies, "callback ");
        percent_encode(replies, sym_name(answer));
    }
    if (detail)
        strbuf_join(replies, " ", detail);
    strbuf_addc(replies, '\n');
    return answer && answer != SYM_ERR;
}

static void obey_do(struct server *server, char **rest)
{
    const char *word = strtok_r(NULL, " ", rest);
    uint64_t timeout_ms;
    if (!word || !text_to_count(word, INT32_MAX, &timeout_ms))
        strbuf_add(&server->replies, "fail do needs a timeout in milliseconds\n");
    else if (!server->has_object)
        strbuf_add(&server->replies, "fail a run begins with reset\n");
    else
        while ((word = strtok_r(NULL, " ", rest)) && perform(server, word, timeout_ms))
            continue;
}

/* Carries out one command, and says whether to read another. */
static bool obey(struct server *server, char *line)
{
    char *rest;
    const char *command = strtok_r(line, " ", &rest);
    if (!command)
        return true;
    if (strcmp(command, "do") == 0) {
        obey_do(server, &rest);
    } else if (strcmp(command, "reset") == 0) {
        simulator_reset(server->simulator);
        server->has_object = true;
        strbuf_add(&server->replies, "ok\n");
    } else if (strcmp(command, "hello") == 0) {
        greeting_write(simulator_signature(server->simulator), &server->replies);
    } else if (strcmp(command, "bye") == 0) {
        return false;
    } else {
        strbuf_add(&server->replies, "fail the commands are hello, reset, do and bye\n");
    }
    flush(server);
    return !server->write_errno;
}

bool serve_typestate(const struct typestate *typestate, const struct serve_options *options, int in,
                     int out, struct error *error)
{
    struct server server = {
        .simulator = simulator_new(typestate, options->file, options->seed),
        .real_time = options->real_time,
        .out = out,
    };
    CLEANUP(lines_free) struct lines lines = {0};
    size_t len = 0;
    for (bool going = true; going;) {
        char *line = lines_next(&lines, CAP_LINE_BYTES, &len);
        if (line)
            going = len <= CAP_LINE_BYTES && obey(&server, line);
        else if (lines.ended)
            going = false;
        else
            lines_fill(&lines, in);
    }
    strbuf_free(&server.replies);
    simulator_free(server.simulator);
    if (len > CAP_LINE_BYTES)
        return error_set(error, STATUS_LINK, "a command is longer than the limit of %d bytes",
                         CAP_LINE_BYTES);
    if (server.write_errno && server.write_errno != EPIPE)
        return error_set(error, STATUS_LINK, "cannot reply: %s", strerror(server.write_errno));
    return true;
}
