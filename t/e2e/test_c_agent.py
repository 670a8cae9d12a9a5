"""The C agent alone: code does under it what it does without it, and its replies keep the order."""

import os
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from rig import wait_until
from support import PATIENCE, ROOT

AGENT = ROOT / "src/agent/c"

# Each callin is a small program that reports its events, of which the last is `end`.
PROGRAMS = r"""
#include <callstar.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static int ends[2];
static bool polled, stop;
static pthread_t thread;

static void say(void *name) { callstar_report(name); }
static void say_number(long number) { callstar_report(callstar_number(number)); }
static void *say_on_thread(void *name) { say(name); return NULL; }
static void join(char *name) {
    pthread_create(&thread, NULL, say_on_thread, name);
    pthread_join(thread, NULL);
}
static void on_signal(int number) { (void)number; }
static void interrupt_on(int number) {
    sigaction(number, &(struct sigaction){.sa_handler = on_signal}, NULL);
}
static void say_each_byte(void *data) {
    char text[2] = "";
    if (read(ends[0], text, 1) == 1)
        return say(text);
    callstar_unwatch(ends[0]);
    say("end");
}
static void again(void *data) { if (!stop) callstar_after(0, again, NULL); }
static void ignore(void *data) {}
static void finish(void *data) { stop = true; callstar_unwatch(ends[0]); say("end"); }
static void *write_and_close(void *data) {
    usleep(5000);
    write(ends[1], "ab", 2);
    close(ends[1]);
    return NULL;
}

void harness_setup(void) { interrupt_on(SIGUSR1); }
void harness_reset(void) { pipe(ends); }
void harness_poll(int ms) {
    if (polled && !stop)
        finish(NULL);
    usleep(ms * 1000);
}

CALLIN(timers) {
    callstar_after(400, say, "end");
    callstar_after(0, say, "first");
    callstar_after(0, say, "second");
    say("inside");
    return true;
}
CALLIN(threads) { say("before"); join("elsewhere"); say("end"); return true; }
CALLIN(descriptor) {
    callstar_watch(ends[0], say_each_byte, NULL);
    return pthread_create(&thread, NULL, write_and_close, NULL) == 0;
}
CALLIN(signals) {
    interrupt_on(SIGALRM);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 500}, {0, 500}}, NULL);
    callstar_after(20, say, "end");
    return true;
}
CALLIN(child) {
    int status;
    if (fork() == 0)
        exit(write(ends[1], "xy", 2));
    close(ends[1]);
    wait(&status);
    say_number(WEXITSTATUS(status));
    say_number(WEXITSTATUS(system("read line; exit $?")));
    callstar_watch(ends[0], say_each_byte, NULL);
    return true;
}
CALLIN(streams) {
    puts("quiet");
    say_number(getchar());
    errno = ENOENT;
    say("errno");
    say_number(errno);
    say("end");
    return true;
}
CALLIN(busy_timer) {
    again(NULL);
    callstar_watch(ends[0], finish, NULL);
    return write(ends[1], "x", 1) == 1;
}
CALLIN(busy_descriptor) {
    polled = true;
    callstar_watch(ends[0], ignore, NULL);
    return write(ends[1], "x", 1) == 1;
}

CALLIN(two_later) { callstar_after(0, say, "one"); join("two"); return true; }
CALLIN(nothing) { return callstar_ok("n", "1"); }
CALLIN(refuse) { callstar_report("late", "why", "a b"); return callstar_err("not now"); }
CALLIN(report_in_child) {
    if (fork() == 0)
        say("lost");
    return wait(NULL) > 0;
}
"""

# The same functions over an ordinary event loop, with the events on descriptor 2.
PLAIN = r"""
#include <callstar.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct task { double due; void (*run)(void *); void *data; };
static struct task timers[8], watcher;
static int timer_count, watched = -1;
static struct callstar_callin *callins;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}
void callstar_register(struct callstar_callin *callin) { callin->next = callins; callins = callin; }
bool callstar_ok_with(const char *const *strings, size_t count) { return true; }
bool callstar_err(const char *format, ...) { return false; }
const char *callstar_number_into(char *text, long long number) {
    sprintf(text, "%lld", number);
    return text;
}
void callstar_report_with(const char *const *strings, size_t count) {
    fprintf(stderr, "%s\n", strings[0]);
    if (strcmp(strings[0], "end") == 0)
        exit(0);
}
void callstar_watch(int fd, void (*run)(void *), void *data) {
    watched = fd;
    watcher = (struct task){0, run, data};
}
void callstar_unwatch(int fd) { watched = -1; }
void callstar_after(int ms, void (*run)(void *), void *data) {
    int at = timer_count++;
    for (double due = now() + ms; at && timers[at - 1].due > due; at--)
        timers[at] = timers[at - 1];
    timers[at] = (struct task){now() + ms, run, data};
}
int main(int count, char **words) {
    harness_setup();
    harness_reset();
    while (strcmp(callins->name, words[1]) != 0)
        callins = callins->next;
    for (callins->call(NULL);; harness_poll(1)) {
        struct task timer = timers[0];
        if (timer_count && timer.due <= now()) {
            memmove(timers, timers + 1, --timer_count * sizeof timer);
            timer.run(timer.data);
        }
        if (poll(&(struct pollfd){watched, POLLIN, 0}, 1, 0) > 0)
            watcher.run(watcher.data);
    }
}
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c_agent")
    (folder / "programs.c").write_text(PROGRAMS)
    (folder / "plain.c").write_text(PLAIN)
    for name, sources in ("agent", AGENT.glob("*.c")), ("plain", ["plain.c"]):
        command = ["cc", "-w", "-pthread", f"-I{AGENT}", "-o", name, "programs.c", *sources]
        subprocess.run(command, cwd=folder, check=True)
    return folder


@contextmanager
def agent(built):
    """Gives the process, and a function that sends it a line and reads so many replies."""
    pipe = subprocess.PIPE
    with subprocess.Popen([built / "agent"], stdin=pipe, stdout=pipe, text=True) as process:

        def send(line, replies):
            print(line, file=process.stdin, flush=True)
            return [process.stdout.readline().split(" @ms=")[0].strip() for _ in range(replies)]

        send("hello 1", 0)
        while not process.stdout.readline().startswith("ready"):
            assert process.poll() is None
        yield process, send


@pytest.mark.parametrize(
    "program",
    "timers threads descriptor signals child streams busy_timer busy_descriptor".split(),
)
def test_a_program_has_the_events_of_a_plain_run(built, program):
    plain = subprocess.run(
        [built / "plain", program], input="", capture_output=True, text=True, timeout=PATIENCE
    )
    events = []
    with agent(built) as (_, send):
        assert [reply.split()[0] for reply in send(f"run 0 {program}", 2)] == ["ok", "ok"]
        while events[-1:] != ["end"]:
            kind, name, *_ = (send("do 10000 wait", 1)[0] + " -").split()
            assert kind == "callback"
            events.append(name)
    assert events == plain.stderr.split()


def test_a_signal_between_two_commands_does_not_end_the_agent(built):
    with agent(built) as (process, send):
        status = Path(f"/proc/{process.pid}/status")
        wait_until(lambda: "State:\tS" in status.read_text())
        os.kill(process.pid, signal.SIGUSR1)
        wait_until(lambda: "ShdPnd:\t0000000000000000" in status.read_text())
        assert send("reset", 1) == ["ok"]


def test_a_report_from_a_child_process_is_a_failure_of_the_harness(built):
    with agent(built) as (_, send):
        assert send("run 0 report_in_child", 2)[1].startswith("fail a%20child%20process")


def test_a_reply_lists_what_came_before_the_callin_and_inside_it_once(built):
    with agent(built) as (_, send):
        assert send("run 0 two_later nothing nothing refuse nothing", 5) == [
            "ok",
            "ok",
            "ok n=1 @before=two%20@thread%3D1",
            "ok n=1",
            "err @inline=late%20why%3Da%2520b not%20now",
        ]
        assert send("do 10000 wait wait wait", 3) == [
            "callback two @thread=1 @before=1",
            "callback late why=a%20b @inline=1",
            "callback one",
        ]


def test_runs_that_are_sent_ahead_are_taken_in_turn(built):
    with agent(built) as (_, send):
        long_run = "run 0" + " nothing" * 2000
        replies = send(f"run 0 refuse nothing\n{long_run}\nrun 0 wait", 2005)
        assert replies[2:] == ["ok", *["ok n=1"] * 2000, "ok", "quiet"]
