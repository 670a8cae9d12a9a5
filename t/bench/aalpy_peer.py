"""Learns Mealy tables with AALpy: aalpy_peer.py LEARNER (TABLE count|plain|RUNS)...

With a number of runs it tests by the random Wp method, and not by the bound check. See README.md.
"""

import json
import random
import sys
from collections.abc import Iterator
from typing import Any

from aalpy.base import SUL, Oracle
from aalpy.learning_algs import run_KV, run_Lsharp, run_Lstar
from aalpy.oracles import RandomWpMethodEqOracle

BOUND = 2
MIDDLE = 2, 4  # the least length of a random middle, and how much longer it is on average
MOST_IDLE_BATCHES = 200
Word = tuple[str, ...]


class Table(SUL):
    """With `counting`, a run costs nothing as long as earlier runs and the closure answer it."""

    def __init__(self, path: str, counting: bool) -> None:
        super().__init__()
        with open(path) as file:
            self.inputs, *rows = (line.split() for line in file)
        self.moves = [
            {name: (row[2 * i], int(row[2 * i + 1])) for i, name in enumerate(self.inputs)}
            for row in rows
        ]
        self.known: dict[str, Any] | None = {} if counting else None
        self.runs = self.timeouts = 0
        self.pre()

    def pre(self) -> None:
        self.state, self.last, self.node = 0, "", self.known
        self.unpaid, self.paid = 0, False

    def post(self) -> None:
        pass

    def step(self, letter: str) -> str:
        answer, self.state = self.moves[self.state][letter]
        if self.node is None:
            return answer
        if self.last != "err" and not (self.last == "quiet" and letter == "wait"):
            self.unpaid += answer == "quiet"
            if letter not in self.node:
                self.runs += not self.paid
                self.timeouts += self.unpaid
                self.unpaid, self.paid = 0, True
            self.node = self.node.setdefault(letter, {})
        self.last = answer
        return answer


class BoundCheck(Oracle):
    def tests(self, state: Any, depth: int, last: str) -> Iterator[tuple[Word, Word]]:
        """The maximal words of `depth` inputs, with the answers that the hypothesis expects."""
        if not depth or last == "err":
            yield (), ()
            return
        for name in self.alphabet:
            if name == "wait" and last == "quiet":
                continue
            answer = state.output_fun[name]
            for word, answers in self.tests(state.transitions[name], depth - 1, answer):
                yield (name, *word), (answer, *answers)

    def find_cex(self, hypothesis: Any) -> Word | None:
        ways: dict[Any, tuple[Word, Word]] = {hypothesis.initial_state: ((), ())}
        order = [hypothesis.initial_state]
        for state in order:
            way, heard = ways[state]
            for name in self.alphabet:
                if state.output_fun[name] != "err" and state.transitions[name] not in ways:
                    ways[state.transitions[name]] = (*way, name), (*heard, state.output_fun[name])
                    order.append(state.transitions[name])
            for word, answers in self.tests(state, BOUND + 1, heard[-1] if heard else ""):
                if tuple(self.sul.query(way + word)) != heard + answers:
                    return self.cut(way + word, heard + answers)
        return None

    def cut(self, word: Word, expected: Word) -> Word:
        pairs = zip(self.sul.query(word), expected, strict=True)
        return word[: 1 + [a == b for a, b in pairs].index(False)]


def is_exact(table: Table, hypothesis: Any) -> bool:
    pairs = [(0, hypothesis.initial_state)]
    met = set(pairs)
    for number, state in pairs:
        for name, (answer, to) in table.moves[number].items():
            if state.output_fun[name] != answer:
                return False
            if answer != "err" and (to, state.transitions[name]) not in met:
                pairs.append((to, state.transitions[name]))
                met.add(pairs[-1])
    return True


class RandomWp(Oracle):
    """AALpy's oracle, until the runs are used up. An exact hypothesis would only pass the rest."""

    def __init__(self, table: Table, runs: int) -> None:
        super().__init__(table.inputs, table)
        self.table, self.runs = table, runs

    def find_cex(self, hypothesis: Any) -> Word | None:
        idle = MOST_IDLE_BATCHES if is_exact(self.table, hypothesis) else 0
        while self.table.runs < self.runs and idle < MOST_IDLE_BATCHES:
            before = self.table.runs
            oracle = RandomWpMethodEqOracle(self.alphabet, self.sul, *MIDDLE, self.runs - before)
            if found := oracle.find_cex(hypothesis):
                return tuple(found)
            idle = 0 if self.table.runs > before else idle + 1
        return None


def learn(name: str, path: str, mode: str) -> None:
    learner = {"L*": run_Lstar, "KV": run_KV, "L#": run_Lsharp}[name]
    table = Table(path, mode != "plain")
    random.seed(1)
    oracle = RandomWp(table, int(mode)) if mode.isdigit() else BoundCheck(table.inputs, table)
    hypothesis = learner(table.inputs, table, oracle, "mealy", print_level=0)
    exact = is_exact(table, hypothesis)
    print(json.dumps({"runs": table.runs, "timeouts": table.timeouts, "exact": exact}))


if __name__ == "__main__":
    for path, mode in zip(sys.argv[2::2], sys.argv[3::2], strict=True):
        learn(sys.argv[1], path, mode)
