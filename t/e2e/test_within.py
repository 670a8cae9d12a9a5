"""`learn --within` starts narrow and widens. The budgets here are so large that only the class
decides where the widening ends."""

import json

from support import callstar, learn, purpose, read_typestate
from terminal import Terminal

MARK = "# Chosen by callstar: "

DOOR = """
class Harness:
    def __init__(self, run):
        self.run, self.is_open = run, False

    def open(self):
        assert not self.is_open
        self.is_open = True
        self.run.report("opened")

    def close(self):
        assert self.is_open
        self.is_open = False
"""

QUEUE = """
import asyncio

class Harness:
    def __init__(self, run):
        self.gate = asyncio.Event()

    def ask(self):
        return self.gate.wait()

    def release(self):
        self.gate.set()
"""

# No line cures `roll`, since it changes whether `close` is allowed, and nothing shows how.
DICE = (
    "import random\n"
    + DOOR
    + """
    def roll(self):
        self.is_open = random.random() < 0.5
"""
)


def own(folder, harness, *lines):
    place = purpose(folder / "Own", "link python harness.py", *lines)
    (place / "harness.py").write_text(harness)
    return place


def lines_of(place):
    """Each line after the link, with its comment."""
    lines = (place / "purpose.conf").read_text().splitlines()[1:]
    return {line.split("  #")[0]: line.partition("  ")[2] for line in lines}


def test_a_small_class_is_learned_whole(tmp_path):
    place = own(tmp_path, DOOR)
    done = callstar("learn", place, "--within", "300s", "-o", tmp_path / "door.dot")
    assert read_typestate(tmp_path / "door.dot") == {(0, "open? opened!", 1), (1, "close?", 0)}
    assert list(lines_of(place)) == ["inline"]
    assert "No order of calls had to be left out" in done.stderr


def test_open_requests_are_limited_with_every_way_to_end_and_a_reason(tmp_path):
    place = own(tmp_path, QUEUE)
    report, typestate = learn(place, tmp_path, "--within", "300s")
    assert report["bound_needed"] <= report["bound"]
    assert "count without end" in lines_of(place)["pending 2 ask until ask_done ask_failed"]
    assert learn(place, tmp_path)[1] == typestate


def test_what_is_left_out_is_said(tmp_path):
    said = callstar("learn", own(tmp_path, QUEUE), "--within", "300s").stderr
    assert "a third open request of ask. More time would not widen it" in said


def test_a_second_widening_replaces_its_own_lines_and_keeps_the_users(tmp_path):
    place = own(tmp_path, DOOR, "limit 1 close  # mine", f"limit 1 open  {MARK}too slow.")
    callstar("learn", place, "--within", "300s")
    lines = lines_of(place)
    assert list(lines) == ["limit 1 close", "inline"]
    assert lines["limit 1 close"] == "# mine"


def test_a_callin_that_nothing_cures_is_left_out(tmp_path):
    place = own(tmp_path, DICE)
    _, typestate = learn(place, tmp_path, "--within", "300s")
    assert typestate == {(0, "open? opened!", 1), (1, "close?", 0)}
    assert "different answers" in lines_of(place)["limit 0 roll"]


def test_a_harness_that_makes_no_object_fails_as_ever_and_leaves_the_purpose_alone(tmp_path):
    place = own(tmp_path, DOOR.replace("self.run, self.is_open = run, False", "1 / 0"))
    said = callstar("learn", place, "--within", "300s", status=5).stderr
    assert "ZeroDivisionError" in said
    assert "Trying" not in said
    assert lines_of(place) == {}


def test_a_purpose_in_utf16_stays_so(tmp_path):
    place = own(tmp_path, DOOR)
    conf = place / "purpose.conf"
    conf.write_text("# Tür\nlink python harness.py\n", encoding="utf-16", newline="\r\n")
    for _ in range(2):
        callstar("learn", place, "--within", "300s")
        lines = conf.read_bytes().decode("utf-16").split("\r\n")
        assert [line.split("  ")[0] for line in lines] == [
            "# Tür",
            "link python harness.py",
            "inline",
            "",
        ]


def test_a_limit_of_the_users_ends_the_widening_with_the_last_result(tmp_path):
    place = own(tmp_path, QUEUE)
    callstar("learn", place, "--within", "300s", "--max-states", "5", "--report", tmp_path / "r")
    assert json.loads((tmp_path / "r").read_text())["result"] == "learned"
    assert "too many states" in "".join(lines_of(place).values())


# The first call made while a callback is due waits until the test lets it go on.
GATED = """
import os, time

class Harness:
    def __init__(self, run):
        self.run, self.due = run, 0

    def _done(self):
        self.due -= 1
        self.run.report("done")

    def work(self):
        if self.due:
            open("reached", "w").close()
            while not os.path.exists("go"):
                time.sleep(0.01)
        assert not self.due
        self.due += 1
        self.run.loop.call_soon(self._done)
"""


def test_the_screen_shows_a_first_typestate_and_a_key_keeps_it(tmp_path):
    place = own(tmp_path, GATED, "patience 300s")
    with Terminal(120, 40) as terminal:
        terminal.start(place).wait("wider")
        terminal.until(lambda _: (place / "reached").exists())
        assert "overlap 0" in lines_of(place)
        terminal.press("Space")
        terminal.whole_frame()
        (place / "go").touch()
        terminal.wait_top("learned")
        assert "lack of time" in lines_of(place)["overlap 0"]
