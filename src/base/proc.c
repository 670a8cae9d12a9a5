#include "base/proc.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/child_cleanup.h"
#include "base/descriptor.h"
#include "base/duration.h"
#include "base/file.h"
#include "base/system.h"
#include "base/vec.h"

enum {
    TICK_MS = 100,                 /* often enough to show progress and to follow Ctrl-C */
    MOST_OUTPUT_BYTES = 256 << 20, /* so that a program that prints without end fills no memory */
};

enum stream {
    IN,
    OUT,
    ERR,
    EXEC_RESULT,
    STREAMS
};

static void close_fd(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

static bool is_same_variable(const char *one, const char *other)
{
    size_t len = strcspn(one, "=");
    return strcspn(other, "=") == len && strncmp(one, other, len) == 0;
}

static StrVec environment(char *const *changes)
{
    StrVec env = {0};
    for (char **old = environ; *old; old++) {
        bool changed = false;
        for (char *const *change = changes; change && *change; change++)
            changed |= is_same_variable(*old, *change);
        if (!changed)
            strvec_push(&env, *old);
    }
    for (char *const *change = changes; change && *change; change++)
        if (strchr(*change, '='))
            strvec_push(&env, *change);
    return env;
}

static _Noreturn void exec_child(const struct proc_spec *spec, bool foreground, char **env,
                                 int pipes[STREAMS][2])
{
    sigset_t none;
    sigemptyset(&none);
    if (!foreground) {
        setpgid(0, 0);
        child_cleanup_watch(getpid());
    }
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (dup2(pipes[IN][0], STDIN_FILENO) >= 0 && dup2(pipes[OUT][1], STDOUT_FILENO) >= 0 &&
        dup2(pipes[ERR][1], STDERR_FILENO) >= 0 && (!spec->folder || chdir(spec->folder) == 0)) {
        environ = env;
        execvp(spec->argv[0], spec->argv);
    }
    int code = errno;
    _exit(write(pipes[EXEC_RESULT][1], &code, sizeof code) < 0 ? 126 : 127);
}

static bool start(struct proc *proc, const struct proc_spec *spec, bool foreground,
                  struct error *error)
{
    int pipes[STREAMS][2] = {{-1, -1}, {-1, -1}, {-1, -1}, {-1, -1}};
    int code = 0;
    child_cleanup_start();
    for (int i = 0; i < STREAMS && !code; i++)
        code = descriptor_pipe(pipes[i]) ? 0 : errno;
    StrVec env = environment(spec->env);
    pid_t pid = code ? -1 : descriptor_fork();
    if (pid == 0)
        exec_child(spec, foreground, env.at, pipes);
    if (pid < 0 && !code)
        code = errno;
    strvec_free(&env);

    for (int i = 0; i < STREAMS; i++)
        close_fd(&pipes[i][i == IN ? 0 : 1]); /* the child's end */
    *proc = (struct proc){pid, pipes[IN][1], pipes[OUT][0], pipes[ERR][0]};
    while (pid > 0 && read(pipes[EXEC_RESULT][0], &code, sizeof code) < 0 && errno == EINTR)
        continue;
    close_fd(&pipes[EXEC_RESULT][0]);
    if (code) {
        proc_end(proc, 0);
        error_put(error, STATUS_LINK, "cannot start %s: %s", spec->argv[0], strerror(code));
        errno = code;
        return false;
    }
    fcntl(proc->in, F_SETFL, O_NONBLOCK);
    fcntl(proc->out, F_SETFL, O_NONBLOCK);
    fcntl(proc->err, F_SETFL, O_NONBLOCK);
    return true;
}

bool proc_start(struct proc *proc, const struct proc_spec *spec, struct error *error)
{
    return start(proc, spec, false, error);
}

bool proc_has_exited(const struct proc *proc)
{
    siginfo_t info = {0};
    /* macOS also reports a child that is only stopped. */
    return waitid(P_PID, (id_t)proc->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           (info.si_pid && info.si_code != CLD_STOPPED);
}

int proc_end(struct proc *proc, int grace_ms)
{
    int status = 0;
    close_fd(&proc->in);
    if (proc->pid > 0) {
        int64_t deadline = duration_now_ms() + grace_ms;
        while (!proc_has_exited(proc) && duration_now_ms() < deadline)
            poll(NULL, 0, 1);
        kill(-proc->pid, SIGKILL);
        kill(proc->pid, SIGKILL);
        child_cleanup_forget(proc->pid);
        while (waitpid(proc->pid, &status, 0) < 0 && errno == EINTR)
            continue;
    }
    proc->pid = -1;
    close_fd(&proc->out);
    close_fd(&proc->err);
    return status;
}

bool proc_is_asleep(pid_t pid)
{
    AUTO_FREE char *folder = xasprintf("/proc/%d/task", (int)pid);
    CLEANUP(strvec_free) StrVec tasks = {0};
    CLEANUP(error_clear) struct error error = {0};
    bool asleep = file_list(folder, &tasks, &error);
    for (size_t i = 0; asleep && i < tasks.len; i++) {
        AUTO_FREE char *path = xasprintf("%s/%s/stat", folder, tasks.at[i]);
        CLEANUP(strbuf_free) struct strbuf stat = {0};
        /* The state follows the thread's name, which is in brackets. */
        const char *end =
            file_read(path, 4096, &stat, &error) ? strrchr(strbuf_text(&stat), ')') : NULL;
        asleep = end && strncmp(end, ") S", 3) == 0;
    }
    return asleep;
}

char *proc_describe(int wait_status)
{
    if (WIFSIGNALED(wait_status))
        return xasprintf("was killed by signal %d (%s)", WTERMSIG(wait_status),
                         strsignal(WTERMSIG(wait_status)));
    return xasprintf("exited with status %d", WEXITSTATUS(wait_status));
}

static void collect(int *fd, struct strbuf *into)
{
    char block[1 << 16];
    ssize_t got = read(*fd, block, sizeof block);
    if (got > 0)
        strbuf_addn(into, block, (size_t)got);
    else if (got == 0 || (errno != EAGAIN && errno != EINTR))
        close_fd(fd);
}

/* Moves what can be moved within a tick, and says whether anything was ready. */
static bool exchange(struct proc_job *job, struct proc *proc, size_t *sent)
{
    if (*sent == job->input_len)
        close_fd(&proc->in);
    struct pollfd fds[] = {[IN] = {proc->in, POLLOUT, 0},
                           [OUT] = {proc->out, POLLIN, 0},
                           [ERR] = {proc->err, POLLIN, 0}};
    if (poll(fds, COUNT_OF(fds), proc->out < 0 && proc->err < 0 ? 1 : TICK_MS) <= 0)
        return false;
    if (fds[IN].revents) {
        ssize_t put = write(proc->in, job->input + *sent, job->input_len - *sent);
        if (put >= 0)
            *sent += (size_t)put;
        else if (errno != EAGAIN && errno != EINTR)
            *sent = job->input_len;
    }
    if (fds[OUT].revents)
        collect(&proc->out, &job->out);
    if (fds[ERR].revents)
        collect(&proc->err, &job->err);
    return true;
}

bool proc_run(struct proc_job *job, struct error *error)
{
    struct proc proc;
    if (!start(&proc, &job->spec, job->foreground, error))
        return false;
    const char *name = job->spec.argv[0];
    int64_t deadline = duration_now_ms() + job->timeout_ms;
    size_t sent = 0;
    bool ok = true;
    while (ok) {
        /* A daemon that the program left behind may hold the pipes open for ever. */
        bool exited = proc_has_exited(&proc);
        if (exited && proc.out < 0 && proc.err < 0)
            break;
        if (!exchange(job, &proc, &sent) && exited)
            break;
        if (job->tick && !job->tick(job->context, job))
            ok = error_set(error, STATUS_INTERRUPTED, "interrupted");
        else if (job->timeout_ms && duration_now_ms() > deadline)
            ok = error_set(error, STATUS_LIMIT, "%s did not finish within %s", name,
                           duration_format((uint32_t)job->timeout_ms).text);
        else if (job->out.len + job->err.len > MOST_OUTPUT_BYTES)
            ok = error_set(error, STATUS_LIMIT, "%s printed more than %d MiB", name,
                           MOST_OUTPUT_BYTES >> 20);
    }
    int status = proc_end(&proc, 0);
    job->exit_code = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    return ok;
}

void proc_job_free(struct proc_job *job)
{
    strbuf_free(&job->out);
    strbuf_free(&job->err);
}
