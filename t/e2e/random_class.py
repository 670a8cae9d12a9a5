"""A harness for a class that is given as a table. random_purposes.py makes the tables.

Each state has `calls`, from a step to its outcome, and may have callbacks that are `due`, of which
chance picks one. `first` is the chance that it has happened by the time a callin begins.
"""

import json
import os
import random
import sys

CLOCK = os.environ.get("CALLSTAR_CLOCK")


def listed(key, callbacks):
    return "".join(f" {key}={line.replace(' ', '%20').replace('=', '%3D')}" for line in callbacks)


class Run:
    def __init__(self, states, rng):
        self.states, self.rng, self.state, self.queue = states, rng, states[0], []

    def take_due(self):
        line, to = self.rng.choice(self.state["due"])
        self.state = self.states[to]
        return line

    def wait(self):
        if self.queue:
            return f"callback {self.queue.pop(0)}"
        return f"callback {self.take_due()}" if self.state["due"] else "quiet"

    def call(self, step):
        before = []
        while self.state["due"] and self.rng.random() < self.state["first"]:
            before.append(self.take_due())
        call = self.state["calls"][step]
        self.state = self.states[call["to"]]
        self.queue += [f"{line} @before=1" for line in before]
        self.queue += [f"{line} @inline=1" for line in call["inline"]]
        keys = listed("@before", before) + listed("@inline", call["inline"])
        if call["throws"]:
            return f"err{keys} @exception={call['throws']} refused"
        return f"ok v={call['value']}{keys}"


def main():
    with open(sys.argv[1]) as file:
        table = json.load(file)
    # Under the real clock the class is another one, so those runs must not count.
    states = table["states" if CLOCK or not table["clock"] else "real"]
    rng, clock = random.Random(table["seed"]), f" @clock={CLOCK}" if CLOCK else ""
    for command, *words in map(str.split, sys.stdin):
        replies = []
        if command == "hello":
            replies = ["hello 1", "callin a", "callin b x y", "callin c", "callin d", "callin g"]
            replies += ["callin elapse"] * bool(CLOCK)
            replies += [f"callback {name}" for name in "PQREIXY"]
            replies.append(f"ready @inline=1 @order=1{clock}")
        elif command == "reset":
            run, replies = Run(states, rng), ["ok"]
        elif command == "bye":
            break
        for step in words[1:]:
            reply = run.wait() + " @ms=0" if step == "wait" else run.call(step)
            timed = step in ("wait", "elapse") and not reply.startswith("err")
            replies.append(reply + clock * timed)
            if reply.startswith("err"):
                break
        print("\n".join(replies), flush=True)


if __name__ == "__main__":
    main()
