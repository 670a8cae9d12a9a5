"""The tests that go on after a refused call."""

import pytest
from support import callstar, learn, purpose

# The second start() is refused, but only after it has done the damage.
HARNESS = """
import threading

class Harness:
    def __init__(self, run):
        self.run, self.running, self.damaged = run, False, False

    def start(self):
        self.damaged = self.running
        if self.running:
            raise RuntimeError("running")
        self.running = True

    def resume(self):
        raise RuntimeError("not paused")

    def stop(self):
        if not self.running:
            raise RuntimeError("not running")
        self.running = False
        if self.damaged:
            FAULT
        self.run.report("stopped")
"""


def planted(folder, fault):
    purpose(folder, "link python h.py", "inline", "timeout 20ms", "patience 1s")
    (folder / "h.py").write_text(HARNESS.replace("FAULT", fault))
    return folder


@pytest.mark.parametrize(
    ("fault", "text"),
    [
        ("pass", None),
        ("return", "`stop` then ends in `ok`, not `stopped!`."),
        ("threading.Event().wait()", "`stop` then blocks, and does not return within 1s."),
    ],
)
def test_a_refused_call_that_changes_the_object_is_a_finding(tmp_path, fault, text):
    report, _ = learn(planted(tmp_path, fault), tmp_path, "--effort", "10ms")
    found = [(it["text"], it["trace"]) for it in report["findings"] if it["kind"] == "refusal"]
    sentence = f"A refused `start` changes the object: {text} `catch start` learns what it does."
    assert found == ([(sentence, ["start", "start"])] if text else [])
    assert report["states"] == 2


def test_check_looks_for_the_finding_that_was_saved(tmp_path):
    callstar(
        "learn", planted(tmp_path, "return"), "--effort=10ms", "-o", tmp_path / "typestate.dot"
    )
    callstar("check", tmp_path)
    assert "A refused `start`" in callstar("check", planted(tmp_path, "pass"), status=1).stdout
