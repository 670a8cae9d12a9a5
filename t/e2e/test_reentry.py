"""The lines `inline` and `reenter`, on a small class in C with a planted fault."""

import re
import subprocess

import pytest
from support import PATIENCE, ROOT, callstar, learn, purpose

# The purpose picks what start() does wrong inside `done`, and where that callback comes from.
HARNESS = """
#include <callstar.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum { NONE, REFUSES, LOSES, CRASHES, HANGS, JAMS };
enum { LOOP, CALLIN, THREAD };
static bool running, jammed;
static _Thread_local bool notifying;

void harness_reset(void) { running = jammed = false; }

static void *notify(void *data)
{
    running = false;
    notifying = true;
    callstar_report("done", "why", "a b");
    notifying = false;
    return data;
}

static void finish(void *data)
{
    pthread_t thread;
    if (SOURCE != THREAD)
        notify(data);
    else if (pthread_create(&thread, NULL, notify, data) == 0)
        pthread_join(thread, NULL);
}

CALLIN(start)
{
    int fault = notifying ? FAULT : NONE;
    if (running || jammed || fault == REFUSES)
        return callstar_err("too busy");
    if (fault == CRASHES)
        abort();
    if (fault == HANGS)
        pause();
    jammed = fault == JAMS;
    running = true;
    if (SOURCE != CALLIN && fault != LOSES)
        callstar_after(0, finish, NULL);
    return true;
}

CALLIN(stop)
{
    if (SOURCE != CALLIN || !running)
        return false;
    finish(NULL);
    return true;
}
"""

ALLOWED = ", although it is allowed just after it."
ALLOWED_LATER = ", although it is allowed once `stop` has returned."


def planted(folder, fault, source, *lines):
    link = f"link c harness.c -DFAULT={fault} -DSOURCE={source}"
    purpose(folder, link, "timeout 5ms", "bound 1", "inline", "reenter", *lines)
    (folder / "harness.c").write_text(HARNESS)
    return folder


def findings(out):
    return re.findall(r"`\w+` inside `\w+` .*?\.(?=\W)", (out / "learned.dot").read_text())


@pytest.mark.parametrize("source", ["LOOP", "CALLIN", "THREAD"])
def test_a_sound_class_has_no_finding(tmp_path, source):
    report, _ = learn(planted(tmp_path / "P", "NONE", source), tmp_path)
    assert report["states"] == 2
    assert findings(tmp_path) == []


@pytest.mark.parametrize(
    ("fault", "source", "text"),
    [
        ("REFUSES", "CALLIN", f"throws (too busy){ALLOWED_LATER}"),
        ("REFUSES", "THREAD", f"throws (too busy){ALLOWED}"),
        ("LOSES", "LOOP", "loses `done`, which it brings just after it."),
        ("CRASHES", "LOOP", f"crashes{ALLOWED}"),
        ("CRASHES", "CALLIN", f"is the reason that `stop` crashes{ALLOWED_LATER}"),
        (
            "JAMS",
            "LOOP",
            "leaves another state than just after it: `start` then ends in err, not ok.",
        ),
    ],
)
def test_a_planted_fault_is_found(tmp_path, fault, source, text):
    learn(planted(tmp_path / "P", fault, source), tmp_path)
    assert findings(tmp_path) == [f"`start` inside `done` {text}"]


def test_inline_callbacks_that_do_not_fit_stay_ordinary(tmp_path):
    (tmp_path / "harness.c").write_text("""
        #include <callstar.h>
        void harness_reset(void) {}
        CALLIN(flood)
        {
            for (int i = 0; i < 5000; i++)
                callstar_report("a b", "n", callstar_number(i));
            return callstar_ok("k", "v");
        }
    """)
    agent, program = ROOT / "src/agent/c", tmp_path / "harness"
    sources = [tmp_path / "harness.c", *agent.glob("*.c")]
    subprocess.run(["cc", "-pthread", f"-I{agent}", "-o", program, *sources], check=True)
    commands = "hello 1\nreset\ndo 5 flood" + " wait" * 5000 + "\n"
    said = subprocess.check_output(program, input=commands, text=True, timeout=PATIENCE)
    flood, *callbacks = said.splitlines()[4:]
    assert flood.startswith("ok k=v @inline=a%2520b%20n%3D0 @inline=") and len(flood) < 65536
    listed = flood.count(" @inline=")
    marked = [" @inline=1 " in line for line in callbacks]
    assert marked == [True] * listed + [False] * (5000 - listed)


def test_a_hang_inside_is_a_finding(tmp_path):
    learn(planted(tmp_path / "P", "HANGS", "LOOP", "patience 500ms"), tmp_path)
    assert findings(tmp_path) == [f"`start` inside `done` hangs or breaks the harness{ALLOWED}"]


def test_the_check_stops_at_the_limit_and_resumes(tmp_path):
    whole, _ = learn(planted(tmp_path / "Whole", "REFUSES", "LOOP"), tmp_path, "-j", 1)
    folder = planted(tmp_path / "P", "REFUSES", "LOOP")
    callstar("learn", folder, "-j", 1, "--max-runs", whole["runs"] - 1, status=4)
    rest, _ = learn(folder, tmp_path, "--reuse", "-j", 1)
    assert len(findings(tmp_path)) == 1
    again, _ = learn(folder, tmp_path, "--reuse", "-j", 1)
    assert len(findings(tmp_path)) == 1
    assert again["runs"] == rest["runs"] - 1


DEBOUNCED = """
class Harness:
    def __init__(self, run):
        self.run, self.due, self.keys = run, None, {}

    def _fire(self):
        self.due = None
        self.run.report("fired", **self.keys)

    def _ring(self):
        self._fire()
        RING

    def call(self):
        self.keys = {"value": 1}
        self.due = self.due or self.run.loop.call_soon(self._ring)

    def flush(self):
        if self.due:
            self.due.cancel()
            self._fire()
            FLUSH
"""


@pytest.mark.parametrize(
    ("ring", "flush", "text"),
    [
        ("self.keys = {}", "pass", "brings a callback without `fired.value`, which it has just"),
        ("pass", "self.due and self.due.cancel()", "loses `fired`, which it brings once `flush`"),
    ],
)
def test_every_way_to_a_callback_is_tried_and_its_arguments_count(tmp_path, ring, flush, text):
    purpose(tmp_path, "link python h.py", "inline", "reenter")
    (tmp_path / "h.py").write_text(DEBOUNCED.replace("RING", ring).replace("FLUSH", flush))
    report, _ = learn(tmp_path, tmp_path)
    assert any(f"`call` inside `fired` {text}" in it["text"] for it in report["findings"])


def test_a_callback_that_comes_before_its_callin_takes_effect_is_a_note(tmp_path):
    purpose(tmp_path, "link python h.py", "inline", "reenter", "limit 1 close")
    (tmp_path / "h.py").write_text("""
class Harness:
    def __init__(self, run):
        self.run, self.open = run, True

    def send(self):
        if self.open:
            self.run.report("sent")

    def close(self):
        self.run.report("closing")
        self.open = False
""")
    said = callstar("learn", tmp_path)
    assert "`closing` comes before its callin has taken effect" in said.stderr
    assert "inside `closing`" not in said.stdout
