"""What every end-to-end test needs: the program, its models, and a typestate reader."""

import json
import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CALLSTAR = Path(os.environ.get("CALLSTAR", ROOT / "build" / "callstar"))
MODELS = ROOT / "t" / "models"
# Other people's models, which are not part of the project. t/bench/README.md has their sources.
OUTSIDE_MODELS = Path(os.environ.get("CALLSTAR_OUTSIDE_MODELS") or ROOT.parent / "shared")

# Only there to end a hung test.
PATIENCE = 600

# The first line of a report by ASan, LeakSanitizer or UBSan.
SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|:\d+: runtime error: ")


def least_effort(args):
    """The arguments of a command that learns, with only the tests that a device would get.

    Further tests take seconds, so a test has to ask for them with --effort or `full_effort`.
    """
    words = [str(word) for word in args]
    chosen = any(word.startswith(("--effort", "--probe")) for word in words)
    return words if chosen else ["--effort=0s", *words]


def command(*args, full_effort=False):
    """The program and its arguments, as the tests run it."""
    learns = args and args[0] in ("learn", "check") and not full_effort
    return [CALLSTAR, *(least_effort(args) if learns else map(str, args))]


def callstar(*args, status=0, env=None, full_effort=False, **options):
    """Runs the program and checks its exit status, unless that is None.

    A sanitizer's report fails the test whatever the status is.
    """
    done = subprocess.run(
        command(*args, full_effort=full_effort),
        capture_output=True,
        text=True,
        errors="replace",
        timeout=PATIENCE,
        env={**os.environ, **{k: str(v) for k, v in (env or {}).items()}},
        check=False,
        **options,
    )
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def purpose(folder, *lines):
    """Writes a purpose.conf with these lines, and returns its folder."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "purpose.conf").write_text("".join(f"{line}\n" for line in lines))
    return folder


def learn(target, out, *args, **options):
    """Learns into the folder `out`. Returns the report, and the typestate if there is one."""
    dot, report = out / "learned.dot", out / "report.json"
    dot.unlink(missing_ok=True)
    callstar("learn", target, "-o", dot, "--report", report, *args, **options)
    return json.loads(report.read_text()), read_typestate(dot) if dot.exists() else None


def read_typestate(path):
    return parse_typestate(Path(path).read_text())


def parse_typestate(text, rename=None):
    """Typestate DOT with an edge a line, as a set of (state, label, state).

    States are numbered breadth-first by label, so two results are equal exactly when the
    automata are the same up to the names of their states. This does not use callstar's reader.
    """
    node = r'("[^"]*"|[\w.]+)'
    edges, start = {}, None
    for source, target, rest in re.findall(rf"^\s*{node}\s*->\s*{node}(.*)$", text, re.M):
        if source == "__start0":
            start = target
            continue
        label = re.search(r'\blabel="((?:[^"\\]|\\.)*)"', rest).group(1)
        for symbol in label.split("\\n"):
            edges.setdefault(source, {})[(rename or {}).get(symbol, symbol)] = target
    order, result = [start], set()
    for number, state in enumerate(order):
        for symbol, target in sorted(edges.get(state, {}).items()):
            if target not in order:
                order.append(target)
            result.add((number, symbol, order.index(target)))
    return result
