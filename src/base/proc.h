/* Child processes, started without a shell. Each leads its own process group, and the group is
 * ended when callstar ends, however that happens. The caller ignores SIGPIPE. */
#ifndef CALLSTAR_BASE_PROC_H
#define CALLSTAR_BASE_PROC_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "base/error.h"
#include "base/strbuf.h"

struct proc_spec {
    char *const *argv;  /* ends in NULL; argv[0] is looked up on PATH */
    const char *folder; /* the working directory, or NULL */
    char *const *env;   /* NAME=VALUE to set and NAME to unset; ends in NULL, or is NULL */
};

struct proc {
    pid_t pid;
    int in, out, err; /* non-blocking pipes to its standard streams; -1 once closed */
};

/* Fails with STATUS_LINK, and sets errno, if the program cannot be started. */
bool proc_start(struct proc *proc, const struct proc_spec *spec, struct error *error);

/* Leaves the child unreaped, so that its id still names its group and nobody else's. */
bool proc_has_exited(const struct proc *proc);

/* Closes its input, gives it `grace_ms` to exit, kills its group, and returns its wait status. */
int proc_end(struct proc *proc, int grace_ms);

/* Whether all its threads sleep. False where the system does not tell. */
bool proc_is_asleep(pid_t pid);

/* "exited with status 3", "was killed by signal 11 (Segmentation fault)"; the caller frees it. */
char *proc_describe(int wait_status);

/* A program run to its end. Zero it, set what is needed, and call proc_job_free() afterwards. */
struct proc_job {
    struct proc_spec spec;
    const char *input;
    size_t input_len;
    /* It stays in callstar's process group, so that it can ask on the terminal and gets Ctrl-C.
     * What it leaves running is not ended. */
    bool foreground;
    int timeout_ms; /* 0 for none */
    /* Called after new output and at least every 100 ms. Returning false cancels the job. */
    bool (*tick)(void *context, const struct proc_job *job);
    void *context;

    struct strbuf out, err;
    int exit_code; /* 128 + N after signal N */
};

/* True if the program ran to its end, whatever its exit code. The failures are STATUS_LINK (not
 * started), STATUS_LIMIT (time or output) and STATUS_INTERRUPTED (cancelled). */
bool proc_run(struct proc_job *job, struct error *error);
void proc_job_free(struct proc_job *job);

#endif
