#!/usr/bin/env python3
"""Checks a purpose's saved typestate against the real object, by seeded random walks.

The script speaks callstar-protocol(5) and applies the purpose's lines itself, so that a mistake
in the learner or the alphabet cannot hide. It uses callstar only to read the typestate and to
build a Java harness. The exit status is 1 if a walk disagrees on each of its three tries.

Under `inline` the order counts too. A callin has to get in before a callback wherever the
typestate draws it so, and has to be overtaken wherever the typestate has the callback first.
"""

import argparse
import json
import os
import random
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

ROOT = Path(__file__).resolve().parents[2]
CALLSTAR = os.environ.get("CALLSTAR", str(ROOT / "build/callstar"))
KNOWN_LINES = (
    "split inline neutral reenter tolerate catch clock limit pending follow first final overlap"
)
TRIES, PATIENCE_SECONDS = 3, 60
# An error ends a walk, so a callin that is not allowed is picked less often than the others.
ERROR_WEIGHT = 0.15
# The agents for Java, Python and Node expect their link on the descriptors 3 and 4.
SHELL = ["/bin/sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh"]


class Step(NamedTuple):
    state: str
    input: str
    answer: tuple[str, ...]  # a callin's answer is followed by its inline callbacks
    sent: bool = True  # a wait that is not sent has to be answered before the next callin begins


def is_among(symbol: str, names: list[str]) -> bool:
    return symbol in names or symbol.split("/")[0] in names


class Restrictions:
    """Tells which callins the purpose's lines allow, at each point of one walk."""

    def __init__(self, lines: list[list[str]]) -> None:
        self.lines = lines
        self.counts = [0] * len(lines)  # of the callins that each `limit` or `pending` counts
        self.inputs: list[str] = []
        self.early = 0  # callins since the last rest that were made while a callback was due
        self.neutral = [name for kind, *names in lines if kind == "neutral" for name in names]
        self.first = [name for kind, *names in lines if kind == "first" for name in names]
        self.overlap = [sys.maxsize, *(int(line[1]) for line in lines if line[0] == "overlap")][-1]

    def allow(self, symbol: str, due: bool) -> bool:
        if self.first and not self.inputs:
            return is_among(symbol, self.first)
        if symbol == "wait":
            return True
        for count, (kind, *words) in zip(self.counts, self.lines, strict=True):
            counted = words[1:] if kind == "limit" else words[1:2] if kind == "pending" else []
            if (
                (is_among(symbol, counted) and count >= int(words[0]))
                or (kind == "final" and any(is_among(made, words) for made in self.inputs))
                or (kind == "follow" and any(is_among(x, words[:-2]) for x in self.inputs[-1:]))
            ):
                return False
        return not due or is_among(symbol, self.neutral) or self.early < self.overlap

    def take(self, step: Step, due: bool) -> None:
        self.inputs.append(step.input)
        if not due:
            self.early = 0
        elif step.input != "wait" and not is_among(step.input, self.neutral):
            self.early += 1
        events = step.answer if step.input == "wait" else (step.input, *step.answer[1:])
        for event in events:
            for index, (kind, *words) in enumerate(self.lines):
                if kind == "limit":
                    self.counts[index] += is_among(event, words[1:])
                elif kind == "pending":
                    change = is_among(event, words[1:2]) - is_among(event, words[3:])
                    self.counts[index] = max(0, self.counts[index] + change)


class Typestate:
    """What each input answers in each state, and where it leads, from typestate JSON."""

    def __init__(self, saved: dict[str, Any]) -> None:
        self.initial = saved["initial"]
        self.timeout_ms = saved["guarantee"]["timeout_ms"]
        self.lines = [shlex.split(line) for line in saved["guarantee"]["lines"]]
        for line in self.lines:
            if line[0] not in KNOWN_LINES.split():
                sys.exit(f"walk.py cannot apply the line `{shlex.join(line)}`")
        self.callback_first = {it["id"] for it in saved["states"] if it.get("callback_first")}
        self.moves: dict[str, dict[str, tuple[tuple[str, ...], str | None]]] = {}
        for state in saved["states"]:
            moves = self.moves[state["id"]] = {}
            if not saved["synchronous"]:
                moves["wait"] = (("quiet",), state["id"])
            moves.update((name, (("err",), None)) for name in state["errors"])
            moves.update((name, (("crash",), None)) for name in state["crashes"])
            # The walk's own restrictions have to keep it from these, or else it disagrees.
            moves.update((name, (("outside",), None)) for name in state["outside"])
            moves.update((name, (("err",), None)) for name in state.get("fails", []))
            for name in state.get("blocks", []):
                moves.pop(name, None)
            if state["id"] in self.callback_first:
                moves.clear()
        for edge in saved["transitions"]:
            if edge["kind"] == "callin":
                name, answer = edge["symbol"], (edge.get("result", "ok"), *edge.get("inline", []))
            else:
                name, answer = "wait", (edge["symbol"] if edge["kind"] == "callback" else "quiet",)
            self.moves[edge["from"]][name] = (answer, edge["to"])

    def walk(self, rng: random.Random, length: int) -> list[Step]:
        restrictions = Restrictions(self.lines)
        steps: list[Step] = []
        state = self.initial
        while state and len(steps) < length:
            moves = self.moves[state]
            due = "wait" in moves and moves["wait"][0] not in [("quiet",), ("outside",)]
            inputs = [name for name in moves if restrictions.allow(name, due)]
            if steps and steps[-1].answer == ("quiet",) and not due:
                inputs.remove("wait")
            if not inputs:
                break
            weights = [1 if moves[name][1] else ERROR_WEIGHT for name in inputs]
            [name] = rng.choices(inputs, weights)
            steps.append(Step(state, name, moves[name][0]))
            restrictions.take(steps[-1], due)
            state = moves[name][1]
        callin_next = False
        for at, step in reversed(list(enumerate(steps))):
            if callin_next and step.state in self.callback_first and rng.random() < 0.5:
                steps[at] = step._replace(sent=False)
            else:
                callin_next = step.input != "wait"
        return steps


class Harness:
    """One harness process, which is started again after it has died."""

    def __init__(self, command: list[str], folder: Path, typestate: Typestate) -> None:
        self.command, self.folder, self.timeout_ms = command, folder, typestate.timeout_ms
        self.inline = ["inline"] in typestate.lines
        self.keys = {line[1]: line[3] for line in typestate.lines if line[2:3] == ["by"]}
        self.caught = [
            name for kind, *names in typestate.lines if kind == "catch" for name in names
        ]
        self.environment = {k: v for k, v in os.environ.items() if k != "CALLSTAR_CLOCK"}
        for kind, *words in typestate.lines:
            if kind == "clock":
                self.environment["CALLSTAR_CLOCK"] = milliseconds(words[1]) if words[1:] else "next"
        self.process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.folder,
                env=self.environment,
                stdin=theirs.fileno(),
                stdout=theirs.fileno(),
                stderr=subprocess.DEVNULL,
            )
            ours.settimeout(PATIENCE_SECONDS)
            self.link = ours.makefile("rwb")
        self.send("hello 1")
        self.variants = {}
        while (words := self.receive())[0] != "ready":
            if words[0] == "callin":
                self.variants[unquote(words[1])] = [f"{words[1]}/{word}" for word in words[2:]]

    def stop(self) -> None:
        if self.process:
            with suppress(OSError):
                self.link.close()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(1)
            self.process.kill()
            self.process.wait()
        self.process = None

    def send(self, line: str) -> None:
        self.link.write(line.encode() + b"\n")
        self.link.flush()

    def receive(self) -> list[str]:
        for line in self.link:
            if (words := line.decode().split()) and words[0] != "log":
                return words
        raise ConnectionError("the harness has ended")

    def callback(self, words: list[str]) -> str:
        name = unquote(words[0])
        value = value_of(self.keys.get(name), words[1:])
        return name if value is None else f"{name}/{value}"

    def listed(self, key: str, words: list[str]) -> list[str]:
        values = [word.removeprefix(key) for word in words if self.inline and word.startswith(key)]
        return [self.callback(unquote(value).split()) for value in values]

    def answer(self, symbol: str, words: list[str]) -> tuple[str, ...]:
        if words[0] == "callback":
            return (self.callback(words[1:]),)
        if "@crash" in words:
            return ("crash",)
        if words[0] == "err" and is_among(symbol, self.caught):
            kind = value_of("@exception", words[1:])
            return (f"throws/{kind}" if kind else "throws", *self.listed("@inline=", words))
        if words[0] != "ok":
            return (words[0],)
        result = value_of(self.keys.get(symbol.split("/")[0], "@result"), words[1:])
        return (result or "ok", *self.listed("@inline=", words))

    def do(self, inputs: list[str], rng: random.Random, answers: list[tuple[str, ...]]) -> None:
        steps = [rng.choice(self.variants.get(name) or [quote(name)]) for name in inputs]
        self.send(f"do {self.timeout_ms} {' '.join(steps)}")
        for name in inputs:
            words = self.receive()
            while self.inline and words[0] == "callback" and {"@inline=1", "@before=1"} & {*words}:
                self.send(f"do {self.timeout_ms} wait")
                words = self.receive()
            answers += [(callback,) for callback in self.listed("@before=", words)]
            answers.append(self.answer(name, words))
            if words[0] == "err":
                break

    def run(self, steps: list[Step], rng: random.Random) -> list[tuple[str, ...]]:
        """Returns the answers. Under `inline` a wait may have to be repeated, so it ends a `do`."""
        if not self.process:
            self.start()
        answers: list[tuple[str, ...]] = []
        try:
            self.send("reset")
            if self.receive() != ["ok"]:
                raise ConnectionError("the reset has failed")
            expected = [step.answer for step in steps]
            while len(answers) < len(steps) and answers == expected[: len(answers)]:
                inputs = [step.input for step in steps[len(answers) :] if step.sent]
                if self.inline and "wait" in inputs:
                    inputs = inputs[: inputs.index("wait") + 1]
                self.do(inputs, rng, answers)
        except OSError as error:
            answers.append(("hang" if isinstance(error, TimeoutError) else "crash",))
            self.stop()
        return answers


def milliseconds(time: str) -> str:
    number, unit = re.findall(r"([\d.]+)(\w+)", time.lower())[0]
    return str(round(float(number) * {"ms": 1, "mi": 60_000}.get(unit[:2], 1000)))


def value_of(key: str | None, words: list[str]) -> str | None:
    pairs = (word.partition("=") for word in words)
    return next((unquote(value) for name, _, value in pairs if unquote(name) == key), None)


def java_command(folder: Path, scratch: Path) -> list[str]:
    """Has callstar start the harness once, with a `java` that writes down its arguments."""
    home = os.environ.get("JAVA_HOME")
    jdk = Path(home, "bin") if home else Path(shutil.which("javac") or "").parent
    wrappers, record = scratch / "bin", scratch / "arguments"
    wrappers.mkdir()
    for name, note in (("javac", ""), ("java", 'printf "%s\\0" "$@" >"$RECORD"\n')):
        (wrappers / name).write_text(f'#!/bin/sh\n{note}exec {shlex.quote(str(jdk / name))} "$@"\n')
        (wrappers / name).chmod(0o755)
    path = f"{wrappers}:{os.environ['PATH']}"
    environment = {**os.environ, "JAVA_HOME": "", "PATH": path, "RECORD": str(record)}
    query = [CALLSTAR, "query", str(folder), "wait"]
    subprocess.run(query, env=environment, stdout=subprocess.DEVNULL, check=True)
    arguments = [x for x in record.read_text().split("\0")[:-1] if "-Djava.io.tmpdir=" not in x]
    return [*SHELL, str(jdk / "java"), f"-Djava.io.tmpdir={scratch}", *arguments]


def script_command(kind: str, folder: Path, file: str, flags: list[str]) -> list[str]:
    """Starts a harness in Python or Node, with the packages that callstar would give it."""
    shared = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "callstar", kind)
    if kind == "node":
        program = [
            "env",
            f"NODE_PATH={os.environ.get('NODE_PATH', '')}:{shared}/node_modules",
            "node",
        ]
    else:
        active = [Path(os.environ["VIRTUAL_ENV"])] if os.environ.get("VIRTUAL_ENV") else []
        venvs = [*active, *(it / ".venv" for it in (folder, *folder.parents)), shared]
        program = [next((f"{it}/bin/python" for it in venvs if it.is_dir()), "python3"), "-B"]
    agent = ROOT / "src/agent" / kind / ("callstar.cjs" if kind == "node" else "run_harness.py")
    return [*SHELL, *program, *flags, str(agent), str(folder / file), str(shared)]


def harness_command(folder: Path, scratch: Path) -> list[str]:
    text = (folder / "purpose.conf").read_text()
    lines = [shlex.split(line, comments=True) for line in text.splitlines()]
    kind, *words = next(line[1:] for line in lines if line[:1] == ["link"])
    if kind == "exec":
        return words
    if kind in ("java", "android"):
        return java_command(folder, scratch)
    if kind in ("python", "node"):
        return script_command(kind, folder.resolve(), words[0], words[1:])
    if kind != "c":
        sys.exit(f"walk.py cannot start `link {kind}`")
    agent, program = ROOT / "src/agent/c", str(scratch / "harness")
    sources = [words[0], *map(str, agent.glob("*.c")), *words[1:]]
    subprocess.run(
        ["cc", "-pthread", f"-I{agent}", "-o", program, *sources], cwd=folder, check=True
    )
    return [program]


def try_walks(harness: Harness, walks: list[list[Step]]) -> Counter[str]:
    tally: Counter[str] = Counter()
    for steps in walks:
        expected = [step.answer for step in steps]
        for attempt in range(TRIES):
            answers = harness.run(steps, random.Random(str(steps)))
            if answers == expected:
                tally["repeated"] += attempt > 0
                break
        else:
            at = next(i for i, answer in enumerate(answers) if answer != expected[i])
            inputs = " ".join(step.input for step in steps[: at + 1])
            tally[f"{inputs}: expected {' '.join(expected[at])}, got {' '.join(answers[at])}"] += 1
    harness.stop()
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("purpose", type=Path, help="a folder with a saved typestate.dot")
    for name, default in (("walks", 10_000), ("steps", 12), ("jobs", 1), ("seed", 1)):
        parser.add_argument(f"--{name}", type=int, default=default, help=f"{default} by default")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        saved = Path(scratch) / "typestate.json"
        show = [CALLSTAR, "show", str(options.purpose / "typestate.dot"), "-o", str(saved)]
        subprocess.run(show, stdout=subprocess.DEVNULL, check=True)
        typestate = Typestate(json.loads(saved.read_text()))
        rng = random.Random(options.seed)
        walks = [typestate.walk(rng, options.steps) for _ in range(options.walks)]
        command = harness_command(options.purpose, Path(scratch))
        harnesses = [Harness(command, options.purpose, typestate) for _ in range(options.jobs)]
        shares = [walks[job :: options.jobs] for job in range(options.jobs)]
        tally = sum(pool.map(try_walks, harnesses, shares), Counter[str]())
    repeated = tally.pop("repeated", 0)
    for difference in sorted(tally, key=len)[:10]:
        print(difference)
    steps = [step for walk in walks for step in walk]
    print(
        f"{tally.total()} of {len(walks)} walks disagree, and {repeated} agreed only when repeated."
        f" Their {len(steps)} steps start in {len({step.state for step in steps})}"
        f" of {len(typestate.moves)} states."
    )
    return 1 if tally else 0


if __name__ == "__main__":
    sys.exit(main())
