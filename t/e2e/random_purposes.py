#!/usr/bin/env python3
"""Learns random classes under random purposes, and holds each result against an oracle.

The oracle applies the lines to the class's table by itself, as callstar-purpose(5) describes them.
test_random_purposes.py tries a few seeds; `random_purposes.py FIRST LAST` tries any number.
"""

import json
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from support import callstar, purpose

HARNESS = Path(__file__).with_name("random_class.py")
DEEPEST_BOUND, MOST_STATES = 3, 16
ERR, OUTSIDE, TOO_LATE = "err", "outside", "too late"


class Lines:
    """A random purpose. Of the class's callbacks, I is ignored and E reports misuse."""

    def __init__(self, rng):
        def maybe(chance, *values):
            return rng.choice(values or [True]) if rng.random() < chance else None

        self.inline, self.clock = maybe(0.7), maybe(0.15, "", " 5s")
        self.split_b, self.split_p, self.split_g = maybe(0.3), maybe(0.3), maybe(0.5)
        self.merge_q, self.merge_d = maybe(0.2), maybe(0.3)
        self.ignore, self.error, self.choice = maybe(0.25), maybe(0.12), maybe(0.06)
        self.neutral, self.tolerate = maybe(0.7), maybe(0.05)
        self.c = "cd" if self.merge_d else "c"
        callins = ["a", "b", self.c]
        self.catch = maybe(0.3, *callins)
        self.limit = maybe(0.3, *[(n, name) for n in (1, 2) for name in callins])
        self.pending = maybe(0.3, (1, "a", "P"), (2, "a", "P"), (1, "b", "a"), (1, self.c, "P"))
        self.follow, self.first = maybe(0.2, *callins), maybe(0.15, *callins)
        self.final, self.overlap = maybe(0.2, *callins), maybe(0.4, 0, 1, 2)

    def names(self):
        """The lines that give the symbols their names."""
        chosen = {
            "split b": self.split_b,
            "split P by k": self.split_p,
            "split g by v": self.split_g,
            "merge Q R as M": self.merge_q,
            "merge c d as cd": self.merge_d,
            "ignore d": not self.merge_d,
            "ignore I": self.ignore,
            "error E": self.error,
            "choice X Y": self.choice,
            "tolerate 5%": self.tolerate,
            "inline": self.inline,
            "neutral g": self.neutral,
        }
        return [line for line, wanted in chosen.items() if wanted]

    def others(self):
        """The lines that may be added once runs are stored."""
        lines = [f"clock virtual{self.clock}"] * (self.clock is not None)
        lines += [f"overlap {self.overlap}"] * (self.overlap is not None)
        for form, value in (
            ("catch {}", self.catch),
            ("limit {0[0]} {0[1]}", self.limit),
            ("pending {0[0]} {0[1]} until {0[2]}", self.pending),
            ("follow {} with wait", self.follow),
            ("first {}", self.first),
            ("final {}", self.final),
        ):
            if value:
                lines.append(form.format(value))
        return lines

    def steps(self):
        """Each callin of the typestate, with one of the steps that it stands for."""
        steps = {"a": "a", self.c: "c", "g": "g"}
        steps.update({"b/x": "b/x", "b/y": "b/y"} if self.split_b else {"b": "b/x"})
        return steps | ({"elapse": "elapse"} if self.clock is not None else {})

    def callback(self, line):
        name, _, value = line.partition(" k=")
        if name == "P" and self.split_p:
            return f"P/{value}"
        return "M" if name in "QR" and self.merge_q else name


def random_states(rng, lines):
    """A table for random_class.py. What is due leads to a later state, so callbacks end."""
    count = rng.randint(2, 4)

    def callback():
        return rng.choice(["P k=0", "P k=1", "Q", "R"])

    def call(refusals=0.3):
        inline = [callback() for _ in range(rng.choice([0, 0, 0, 1, 2]))]
        inline += ["I"] * (lines.ignore is not None and rng.random() < 0.3)
        inline += ["E"] * (lines.error is not None and rng.random() < 0.2)
        throws = rng.choice(["Busy", "Gone"]) if rng.random() < refusals else None
        return {
            "to": rng.randrange(count),
            # Without the line, these would pile up in a queue without end.
            "inline": inline if lines.inline else [name for name in inline if name == "E"],
            "throws": throws,
            "value": 0,
        }

    states = []
    for number in range(count):
        calls = {"a": call(), "b/x": call(), "c": call(), "elapse": call(0)}
        calls.update({"b/y": call() if lines.split_b else calls["b/x"], "d": calls["c"]})
        calls["g"] = {"to": number, "inline": [], "throws": None, "value": rng.randrange(2)}
        state = {"calls": calls, "due": [], "first": 0}
        if number + 1 < count and rng.random() < 0.6:
            names = ["X", "Y"] if lines.choice and rng.random() < 0.7 else [callback()]
            state["due"] = [(name, rng.randrange(number + 1, count)) for name in names]
            state["first"] = rng.choice([0] * 6 + [1] * 5 + [0.3]) if lines.inline else 0
        states.append(state)
    if lines.first:  # nothing can come before the callin that begins the run
        states[0]["first"] = 0
    return states


class Point(NamedTuple):
    """A state of the class, with all that the restrictions remember."""

    state: int = 0
    begun: bool = False
    limited: int = 0
    pending: int = 0
    must_wait: bool = False
    ended: bool = False
    early: int = 0


class Oracle:
    def __init__(self, states, lines):
        self.states, self.lines, self.inputs = states, lines, [*lines.steps(), "wait"]

    def rules_out(self, point, name):
        lines, family = self.lines, name.split("/")[0]
        if lines.first and not point.begun:
            return family != lines.first
        due = self.states[point.state]["due"]
        return name != "wait" and bool(
            point.must_wait
            or point.ended
            or (lines.limit and family == lines.limit[1] and point.limited >= lines.limit[0])
            or (lines.pending and family == lines.pending[1] and point.pending >= lines.pending[0])
            or (due and lines.overlap is not None and point.early >= lines.overlap)
        )

    def after(self, point, name, events, to):
        lines, family = self.lines, name.split("/")[0]
        pending = point.pending
        for event in [event.split("/")[0] for event in events] if lines.pending else []:
            pending = max(0, pending + (event == lines.pending[1]) - (event == lines.pending[2]))
        rests = not self.states[point.state]["due"] or (lines.first and not point.begun)
        counts = name != "wait" and not (name == "g" and lines.neutral)
        resets = rests or not self.states[to]["due"] or lines.overlap is None
        return Point(
            to,
            bool(lines.first),
            point.limited + bool(lines.limit and family == lines.limit[1]),
            pending,
            family == lines.follow,
            point.ended or family == lines.final,
            0 if resets else point.early + counts,
        )

    def answers(self, point, name):
        """ERR, OUTSIDE, TOO_LATE, or from each label that can come to the point after it."""
        lines, state = self.lines, self.states[point.state]
        if self.rules_out(point, name):
            return OUTSIDE
        if name == "wait":
            due = [(lines.callback(line), to) for line, to in state["due"]]
            moves = {label: self.after(point, name, [label], to) for label, to in due}
            return moves or {"quiet": self.after(point, name, [], point.state)}
        if state["first"] == 1:
            return TOO_LATE
        call = state["calls"][lines.steps()[name]]
        if "E" in call["inline"] or (call["throws"] and name.split("/")[0] != lines.catch):
            return ERR
        inline = [lines.callback(line) for line in call["inline"] if line != "I"]
        result = str(call["value"]) if name == "g" and lines.split_g else "ok"
        label = (f"throws/{call['throws']}" if call["throws"] else result, *inline)
        return {label: self.after(point, name, [name, *inline], call["to"])}

    def measure(self):
        """The number of different points, and how many inputs it takes to tell them apart."""
        moves = {}
        todo = [Point()]
        for point in todo:
            moves[point] = [self.answers(point, name) for name in self.inputs]
            known = [to for it in moves[point] if isinstance(it, dict) for to in it.values()]
            todo += [to for to in dict.fromkeys(known) if to not in todo]
        classes, depth = dict.fromkeys(moves, 0), 0
        while True:
            keys = {
                point: str([it if isinstance(it, str) else led_to(it, classes) for it in answers])
                for point, answers in moves.items()
            }
            numbers = {key: n for n, key in enumerate(dict.fromkeys(keys.values()))}
            if depth and len(numbers) == len(set(classes.values())):
                return len(numbers), depth
            classes, depth = {point: numbers[key] for point, key in keys.items()}, depth + 1


def led_to(moves, classes):
    return sorted((label, classes[to]) for label, to in moves.items())


def edges_of(typestate, state, name):
    """From each label of the input to the next state."""
    edges = {}
    for edge in typestate["transitions"]:
        if edge["from"] != state["id"]:
            continue
        if edge["kind"] == "callin" and edge["symbol"] == name:
            edges[(edge.get("result", "ok"), *edge.get("inline", []))] = edge["to"]
        elif edge["kind"] != "callin" and name == "wait":
            edges[edge["symbol"] if edge["kind"] == "callback" else "quiet"] = edge["to"]
    return edges or ({"quiet": state["id"]} if name == "wait" else {})


def check_typestate(oracle, typestate, seen):
    """Walks the typestate beside the oracle, by every way that the purpose allows."""
    states = {state["id"]: state for state in typestate["states"]}
    pairs, failed = [(Point(), typestate["initial"])], set()
    for point, at in pairs:
        state = states[at]
        for name in oracle.inputs:
            truth, edges = oracle.answers(point, name), edges_of(typestate, state, name)
            where = f"{name} in {at}, at {point}: the class has {truth}, the typestate {edges}"
            if truth == ERR:
                failed.add((at, name))
                assert not edges and name in state["errors"] + state.get("fails", []), where
            elif truth in (OUTSIDE, TOO_LATE):
                assert name in state["outside"] and name not in state["errors"], where
            else:
                assert edges.keys() == truth.keys(), where
                pairs += [p for p in ((truth[k], edges[k]) for k in truth) if p not in pairs]
            if isinstance(truth, str):
                seen[truth] += 1
        if state.get("callback_first"):
            assert oracle.states[point.state]["first"] == 1, f"a callin can get in at {at}"
    for at, state in states.items():
        assert all((at, name) in failed for name in state.get("fails", [])), f"fails in {at}"
        points = [point for point, other in pairs if other == at]
        if all(TOO_LATE in [oracle.answers(p, name) for name in oracle.inputs] for p in points):
            assert state.get("callback_first"), f"no callin can get in at {at}"


def check_trace(oracle, trace):
    """A printed trace stays inside the purpose, and only its last input may be refused."""
    points = [Point()]
    for at, label in enumerate(trace):
        name, _, outcome = label.partition("=")
        answers = [oracle.answers(point, name) for point in points]
        moves = [move for it in answers if isinstance(it, dict) for move in it.items()]
        points = [to for answer, to in moves if not outcome or answer == outcome]
        assert points or (ERR in answers and at + 1 == len(trace)), f"{trace} ends at {at}"


def random_case(rng):
    while True:
        lines = Lines(rng)
        oracle = Oracle(random_states(rng, lines), lines)
        states, depth = oracle.measure()
        if 2 <= states <= MOST_STATES and depth <= DEEPEST_BOUND - bool(lines.choice):
            return oracle, depth


def try_seed(seed, folder, seen):
    """Raises AssertionError if callstar is wrong. Counts in `seen` what the case has had."""
    rng = random.Random(seed)
    oracle, bound = random_case(rng)
    lines = oracle.lines
    head = [f"link exec '{sys.executable}' -S '{HARNESS}' class.table", f"bound {bound}"]
    purpose(folder, *head, *lines.names())
    table = {"states": oracle.states, "real": oracle.states, "seed": seed, "clock": False}
    if lines.clock is not None:
        table.update(clock=True, real=[{**it, "due": []} for it in oracle.states])
    (folder / "class.table").write_text(json.dumps(table))
    if rng.random() < 0.5:
        callstar("learn", folder, "--max-runs", rng.choice([6, 20, 80]), status=None)
        seen["stored runs"] += 1
    purpose(folder, *head, *lines.names(), *lines.others())
    learned, report = folder / "learned.json", folder / "report.json"
    callstar("learn", folder, "--reuse", "-o", learned, "--report", report)
    check_typestate(oracle, json.loads(learned.read_text()), seen)
    said = json.loads(report.read_text())
    for item in said["findings"] + said.get("races", []):
        check_trace(oracle, item["trace"])
        seen["traces"] += 1
    seen.update(line.split()[0] for line in lines.names() + lines.others())


def main():
    seen, wrong = Counter(), 0
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        with tempfile.TemporaryDirectory() as folder:
            try:
                try_seed(seed, Path(folder), seen)
            except AssertionError as error:
                wrong += 1
                lines = (Path(folder) / "purpose.conf").read_text().splitlines()[1:]
                print(f"seed {seed}: {'; '.join(lines)}\n    {str(error)[-600:]}", flush=True)
    print(f"{wrong} wrong; {dict(seen)}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
