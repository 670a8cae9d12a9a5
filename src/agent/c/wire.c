#include "wire.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "callstar.h"

enum {
    FAR_FD = 200,           /* a library that closes a descriptor twice will not hit one up here */
    MOST_TEXT_BYTES = 2000, /* more than callstar shows of a message */
    ESCAPE_BYTES = 3,
};

static int input = -1, output = -1;

static int move_away(int fd)
{
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, FAR_FD);
    return moved >= 0 ? moved : fcntl(fd, F_DUPFD_CLOEXEC, 0);
}

void callstar_wire_open(void)
{
    if (input >= 0)
        return;
    input = move_away(STDIN_FILENO);
    output = move_away(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    int empty = open("/dev/null", O_RDONLY);
    if (empty > STDIN_FILENO) {
        dup2(empty, STDIN_FILENO);
        close(empty);
    }
}

#ifdef __ELF__
/* This runs even before the constructors of shared libraries, which may print. */
__attribute__((section(".preinit_array"),
               used)) static void (*open_early)(void) = callstar_wire_open;
#else
/* macOS has nothing earlier. What a library printed with stdio is still in its buffer by then. */
__attribute__((constructor)) static void open_early(void)
{
    callstar_wire_open();
}
#endif

int callstar_wire_input(void)
{
    return input;
}

/* This does without stdio, to which a signal that the library handles is the end of the input. */
bool callstar_wire_read(struct callstar_line *line)
{
    static char block[BUFSIZ];
    static size_t len, taken;
    for (line->len = 0;;) {
        if (taken == len) {
            ssize_t got = read(input, block, sizeof block - 1);
            if (got < 0 && errno == EINTR)
                continue;
            if (got <= 0)
                return line->len > 0;
            len = (size_t)got;
            taken = 0;
            block[len] = '\0';
        }
        char *piece = block + taken;
        taken += strcspn(piece, "\n");
        bool is_whole = taken < len;
        if (is_whole)
            block[taken++] = '\0';
        callstar_wire_add(line, piece, "");
        if (is_whole)
            return true;
    }
}

void *callstar_wire_resize(void *block, size_t size)
{
    static const char message[] = "fail out of memory\n";
    void *resized = realloc(block, size);
    if (!resized)
        _exit(write(output, message, strlen(message)) < 0 ? 2 : 1);
    return resized;
}

void callstar_wire_add(struct callstar_line *line, const char *plain, const char *text)
{
    size_t plain_len = strlen(plain);
    size_t room = line->len + plain_len + ESCAPE_BYTES * strlen(text) + sizeof "\n";
    line->text = callstar_wire_resize(line->text, room);
    memcpy(line->text + line->len, plain, plain_len + 1);
    line->len += plain_len;
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        int escaped = byte <= ' ' || byte == 0x7f || strchr("%/=", byte);
        line->len += (size_t)snprintf(line->text + line->len, room - line->len,
                                      escaped ? "%%%02X" : "%c", byte);
    }
}

void callstar_wire_add_pairs(struct callstar_line *line, const char *const *strings, size_t count)
{
    if (count % 2)
        callstar_fail("the key %s has no value", strings[count - 1] ? strings[count - 1] : "NULL");
    for (size_t i = 0; i < count; i++)
        callstar_wire_add(line, i % 2 ? "=" : " ", strings[i] ? strings[i] : "NULL");
}

void callstar_wire_add_text(struct callstar_line *line, const char *plain, const char *format,
                            va_list args)
{
    char text[MOST_TEXT_BYTES];
    vsnprintf(text, sizeof text, format, args);
    callstar_wire_add(line, plain, text);
}

void callstar_wire_send(struct callstar_line *line)
{
    callstar_wire_add(line, "\n", "");
    for (size_t done = 0; done < line->len;) {
        ssize_t put = write(output, line->text + done, line->len - done);
        if (put < 0 && errno != EINTR)
            _exit(1);
        done += put > 0 ? (size_t)put : 0;
    }
    free(line->text);
    *line = (struct callstar_line){0};
}

void callstar_wire_say(const char *plain, const char *text)
{
    struct callstar_line line = {0};
    callstar_wire_add(&line, plain, text);
    callstar_wire_send(&line);
}

void callstar_fail(const char *format, ...)
{
    struct callstar_line line = {0};
    va_list args;
    va_start(args, format);
    callstar_wire_add_text(&line, "fail ", format, args);
    va_end(args);
    fflush(stdout);
    callstar_wire_send(&line);
    _exit(1);
}

const char *callstar_number_into(char *buffer, long long number)
{
    snprintf(buffer, sizeof "-9223372036854775808", "%lld", number);
    return buffer;
}
