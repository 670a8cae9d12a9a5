"""Talks straight to the agent for Python or Node.

CALLSTAR_TEST_PYTHON and CALLSTAR_TEST_NODE name other interpreters to run the agents in.
"""

import contextlib
import os
import re
import signal
import subprocess
import sys
import textwrap

import pytest
from support import ROOT, purpose

# A wait with this timeout outlasts the test's patience, unless the agent knows that it is quiet.
FOREVER = 3_000_000
FILES = {"python": "harness.py", "node": "harness.js"}
INTERPRETERS = {
    "python": [os.environ.get("CALLSTAR_TEST_PYTHON", sys.executable), "-uB"],
    "node": [os.environ.get("CALLSTAR_TEST_NODE", "node")],
}
AGENTS = {
    "python": ROOT / "src/agent/python/run_harness.py",
    "node": ROOT / "src/agent/node/callstar.cjs",
}
both = pytest.mark.parametrize("kind", FILES)


def harness(folder, kind, source, *lines, name=None):
    purpose(folder, f"link {kind} {name or FILES[kind]}", *lines)
    (folder / (name or FILES[kind])).write_text(textwrap.dedent(source))
    return folder


class Agent:
    def __init__(self, kind, path, clock=""):
        link = ["sh", "-c", 'exec timeout 120 "$@" 3<&0 4>&1 </dev/null >&2', "sh"]
        self.process = subprocess.Popen(
            [*link, *INTERPRETERS[kind], AGENTS[kind], path, path.parent],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            bufsize=1,
            env={**os.environ, "CALLSTAR_CLOCK": clock},
            start_new_session=True,
        )
        self.send("hello 1")
        self.greeting = self.read_until("ready|fail")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.process, contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)

    def send(self, text):
        print(text, file=self.process.stdin)

    def read_until(self, pattern):
        """The lines up to one that begins so, without their times."""
        lines = []
        for line in self.process.stdout:
            lines.append(re.sub(r" @ms=\d+", "", line.strip()))
            if re.match(pattern, line):
                return lines
        raise AssertionError(f"the agent ended after {lines}")

    def reply(self):
        # On a busy machine, any step can take long enough to send its stack.
        return self.read_until("(?!log )")[-1]

    def do(self, step, timeout=FOREVER):
        self.send(f"do {timeout} {step}")
        return self.reply()

    def run(self, steps, timeout=FOREVER):
        """The replies to the steps of a new run."""
        self.send("reset")
        assert self.reply() == "ok"
        return [self.do(step, timeout) for step in steps.split()]
