/* An example: put your own library in the place of this pipe. callstar-c(3) has the rest. */
#include <callstar.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

static int reader, writer;

/* A callback. */
static void on_readable(void *data)
{
    (void)data;
    char bytes[4096];
    if (read(reader, bytes, sizeof bytes) > 0) {
        callstar_report("data");
    } else {
        callstar_report("end");
        callstar_unwatch(reader);
    }
}

/* Each run gets a fresh object. */
void harness_reset(void)
{
    int ends[2];
    if (pipe(ends) != 0)
        callstar_fail("cannot make a pipe: %s", strerror(errno));
    reader = ends[0];
    writer = ends[1];
    callstar_watch(reader, on_readable, NULL);
}

void harness_teardown(void)
{
    close(reader);
    close(writer);
}

/* A callin. It returns whether it was allowed. */
CALLIN(write)
{
    return write(writer, "x", 1) == 1;
}

CALLIN(close)
{
    bool closed = close(writer) == 0;
    writer = -1;
    return closed;
}
