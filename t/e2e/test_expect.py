"""`expect` lines, decided on a real harness: what breaks them, and under what they hold."""

import json

import pytest
from support import callstar, purpose

LAMP = """
class Harness:
    callbacks = ["lit", "dark", "blown"]

    def __init__(self, run):
        self.run, self.timer, self.is_gone = run, None, False

    def on(self):
        assert not self.is_gone
        if not self.timer:
            self.run.report("lit")
            self.timer = self.run.loop.call_later(600, self.off)

    def off(self):
        if self.timer:
            self.timer.cancel()
            self.timer = None
            self.run.report("dark")

    def unplug(self):
        self.is_gone = True
"""


def verdict(folder, *lines):
    """The report on the last line, and the text."""
    place = purpose(folder / "Lamp", "link python harness.py", *lines)
    (place / "harness.py").write_text(LAMP)
    done = callstar("learn", place, "--report", folder / "report.json", status=None)
    [found] = json.loads((folder / "report.json").read_text())["expectations"]
    assert found["line"] == lines[-1]
    assert done.returncode == (0 if found["holds"] else 1), done.stderr
    return found, " ".join(done.stdout.split())


@pytest.mark.parametrize(
    ("line", "trace", "marked"),
    [
        ("expect no dark after unplug", "on unplug off", "> off? dark!"),
        ("expect no dark after off until on", "on off", "> off? dark!"),
        ("expect dark after lit", "on wait", "> wait (quiet)"),
        ("expect allowed on after unplug", "unplug on", "> on? (refused)"),
        ("expect once lit", "on off on", "> on? lit!"),
        ("expect once off per lit", "off", "> off?"),
    ],
)
def test_a_broken_line_has_a_shortest_trace_with_its_step_marked(tmp_path, line, trace, marked):
    found, text = verdict(tmp_path, line)
    assert (found["holds"], found["trace"]) == (False, trace.split())
    assert marked in text


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["expect once dark per lit"], "holds for every order of calls, at bound 2."),
        (["expect allowed on after dark unless unplug"], "holds for every order"),
        (["clock virtual", "expect dark after lit"], "holds for every order"),
        (["limit 1 off", "expect no lit after unplug"], "and under limit 1 off."),
        (["expect dark after blown"], "only because blown never happens"),
        (["limit 1 on", "expect once on"], "the purpose rules out a step"),
        (["final unplug", "expect allowed on after unplug"], "the purpose rules out a step"),
    ],
)
def test_a_line_that_holds_says_under_what(tmp_path, lines, said):
    found, text = verdict(tmp_path, *lines)
    assert found == {"line": lines[-1], "holds": True}
    assert said in text


def test_a_refusal_counts_only_on_a_way_on_which_the_callin_was_tried(tmp_path):
    """The two ways to the unplugged lamp are one state, and `on` fails only on one of them."""
    found, _ = verdict(tmp_path, "limit 1 on", "expect allowed on after dark")
    assert found["holds"]
