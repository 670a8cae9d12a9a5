"""No session goes round in a circle, or cuts its tests in silence."""

from support import callstar, learn, purpose

# `get` is no pure getter: when nothing is due, it starts a refresh.
REFRESHES = """
class Harness:
    def __init__(self, run):
        self.run, self.due = run, 0

    def _deliver(self):
        self.due -= 1
        self.run.report("onData")
        if self.due:
            self.run.loop.call_soon(self._deliver)

    def _refresh(self):
        if not self.due:
            self.run.loop.call_soon(self._deliver)
        self.due = 2

    def reset(self):
        raise RuntimeError("not supported")

    def load(self):
        self._refresh()
        self.run.report("onData")

    def get(self):
        if not self.due:
            self._refresh()
"""


def test_a_false_neutral_line_is_named_beside_other_restrictions(tmp_path):
    lines = ["timeout 20ms", "inline", "overlap 0", "neutral get", "pending 2 load until reset"]
    purpose(tmp_path, "link python harness.py", *lines)
    (tmp_path / "harness.py").write_text(REFRESHES)
    report, _ = learn(tmp_path, tmp_path, status=3)
    assert report["summary"] == "get is not neutral"
    assert [trace["steps"][-1]["input"] for trace in report["traces"]] == ["wait", "wait"]


def test_a_limit_on_runs_says_when_it_cuts_the_further_tests(tmp_path):
    code = "abccab"
    edges = [
        f's{n} -> s{(n + 1) % 6 if key == code[n] else 0} [label="{key}/{int(n == 5)}"];'
        for n in range(6)
        for key in "abc"
    ]
    lock = tmp_path / "lock.dot"
    lock.write_text("\n".join(["digraph { __start0 -> s0;", *edges, "}"]))
    for most, is_cut in (500, True), (500000, False):
        done = callstar("learn", lock, "--max-runs", most, full_effort=True)
        assert ("--max-runs cut the further tests" in done.stdout + done.stderr) == is_cut
