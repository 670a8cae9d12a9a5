"""The true order under `inline`, and the lines `catch` and `clock`."""

import json
import os
import subprocess
import sys

import pytest
from random_purposes import HARNESS
from support import CALLSTAR, PATIENCE, ROOT, callstar, learn, purpose

THREADED = """
import threading

class Harness:
    def __init__(self, run):
        self.run, self.started, self.closed = run, False, False

    def _work(self):
        HOLD
        if not self.closed:
            self.run.report("onDone")

    def start(self):
        if self.started or self.closed:
            raise RuntimeError("used")
        self.started = True
        threading.Thread(target=self._work).start()

    def close(self):
        self.closed = True
"""

BREAKER = """
import time

class Harness:
    def __init__(self, run):
        self.opened = None

    def _check(self):
        if self.opened is not None and time.time() < self.opened + 60:
            raise ConnectionError("open")
        self.opened = None

    def succeed(self):
        self._check()

    def fail(self):
        self._check()
        self.opened = time.time()
        raise ValueError("failed")
"""

TIMER = """
class Harness:
    def __init__(self, run):
        run.loop.call_later(100, run.report, "rang")

    def look(self):
        pass
"""

OVERTAKEN = {(0, "close?", 1), (0, "start?", 2), (1, "close?", 1), (2, "onDone!", 1)}


def python(folder, source, *lines):
    purpose(folder, "link python h.py", "timeout 20ms", *lines)
    (folder / "h.py").write_text(source)
    return folder


def walk(folder):
    command = [sys.executable, ROOT / "t/bench/walk.py", folder, "--walks=30"]
    env = {**os.environ, "CALLSTAR": str(CALLSTAR)}
    return subprocess.run(
        command, env=env, capture_output=True, text=True, timeout=PATIENCE, check=False
    )


def test_no_callin_is_drawn_before_a_thread_that_is_always_first(tmp_path):
    folder = python(tmp_path, THREADED.replace("HOLD", "pass"), "inline")
    said = callstar("learn", folder, "-o", tmp_path / "saved.dot")
    assert "hold()" in said.stderr and "outside the purpose" not in said.stdout
    assert learn(folder, tmp_path, "--reuse")[1] == OVERTAKEN
    answers = callstar("query", folder, "start", "close", "wait").stdout
    assert answers.split() == "start ok wait onDone (came before close) close ok wait quiet".split()
    assert learn(tmp_path / "saved.dot", tmp_path)[1] == OVERTAKEN
    assert "callback_first" in (tmp_path / "learned.dot").read_text()


def test_hold_lets_the_callin_in(tmp_path):
    folder = python(tmp_path, THREADED.replace("HOLD", "self.run.hold()"), "inline")
    assert learn(folder, tmp_path)[1] == OVERTAKEN | {(2, "close?", 1)}


def test_random_walks_notice_a_false_order(tmp_path):
    quick = python(tmp_path / "quick", THREADED.replace("HOLD", "pass"), "inline")
    held = python(tmp_path / "held", THREADED.replace("HOLD", "self.run.hold()"), "inline")
    for folder in quick, held:
        callstar("learn", folder, "-o", folder / "typestate.dot")
    assert walk(quick).returncode == 0
    (quick / "h.py").rename(tmp_path / "h.py")
    (held / "h.py").rename(quick / "h.py")
    (tmp_path / "h.py").rename(held / "h.py")
    assert "start wait: expected onDone, got " in walk(quick).stdout
    assert "start close: expected ok, got onDone" in walk(held).stdout


def racing_state(a, c, due, chance):
    calls = {
        name: {"to": to, "inline": [], "throws": None, "value": 0}
        for name, to in (("a", a), ("c", c))
    }
    return {"calls": calls, "due": due, "first": chance}


def racing(folder, chance, seed):
    """After `a`, P is first with this chance. A `c` that gets in before it cancels it."""
    states = [racing_state(1, 0, [], chance), racing_state(1, 0, [("P", 0)], chance)]
    link = f"link exec '{sys.executable}' -S '{HARNESS}' class.table"
    purpose(folder, link, "inline", "ignore b d g")
    (folder / "class.table").write_text(json.dumps({"states": states, "seed": seed, "clock": 0}))
    return folder


@pytest.mark.parametrize(("chance", "gets_in"), [(0.02, True), (0.5, True), (0.97, False)])
def test_a_race_is_no_conflict_and_gives_the_same_typestate_each_time(tmp_path, chance, gets_in):
    expected = {(0, "a?", 1), (0, "c?", 0), (1, "P!", 0)}
    expected |= {(1, "a?", 1), (1, "c?", 0)} if gets_in else set()
    for seed in range(3):
        assert learn(racing(tmp_path / str(seed), chance, seed), tmp_path)[1] == expected, seed


def test_a_race_that_never_settles_ends_the_session_with_a_cure(tmp_path):
    """P is nearly always first after `a`, and only now and then after `c`."""
    states = [
        racing_state(1, 2, [], 0),
        racing_state(1, 0, [("P", 0)], 0.97),
        racing_state(3, 2, [("P", 2)], 0.3),
        racing_state(2, 1, [("Q", 2)], 0),
    ]
    folder = racing(tmp_path, 0, 0)
    (folder / "class.table").write_text(json.dumps({"states": states, "seed": 0, "clock": 0}))
    assert "add `overlap 0`" in callstar("learn", folder, status=3).stderr


def test_catch_and_a_clock_show_a_breaker_open_and_recover(tmp_path):
    folder = python(tmp_path, BREAKER)
    assert "fail failed with: ValueError" in callstar("learn", folder).stderr
    python(folder, BREAKER, "catch fail", "clock virtual 61 s")
    assert learn(folder, tmp_path, "--reuse")[1] == {
        (0, "elapse?", 0),
        (0, "succeed?", 0),
        (0, "fail? throws/ValueError", 1),
        (1, "fail? throws/ConnectionError", 1),
        (1, "elapse?", 0),
    }
    (tmp_path / "learned.dot").rename(folder / "typestate.dot")
    assert walk(folder).returncode == 0


def test_a_pending_timer_is_named_until_the_clock_is_virtual(tmp_path):
    assert "`clock virtual`" in callstar("learn", python(tmp_path, TIMER, "inline")).stderr
    said = callstar("learn", python(tmp_path, TIMER, "inline", "clock virtual"), "--reuse")
    assert "elapse? rang!" in said.stdout and "`clock virtual`" not in said.stderr


@pytest.mark.parametrize("line", ["clock", "clock real", "clock virtual soon", "catch onDone"])
def test_a_wrong_line_is_refused_with_its_place(tmp_path, line):
    said = callstar("learn", python(tmp_path, TIMER, line), status=2)
    assert "purpose.conf:3: " in said.stderr
