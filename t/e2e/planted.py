"""A harness that simulates a machine from a JSON file, with a chosen flaw planted in it.

Its clock is virtual. Beyond machines.py, a label may name a variant (`open/a?`) or carry keys
(`onDone status=ok!`, `get value=1?`), and among several that fit, chance picks. The file's keys:

    machine    the states
    variants   {callin: [variant...]}; a label without a variant is for all of them
    declare    whether the greeting lists the callbacks (true)
    ids        callbacks also carry an id and a time
    odds       {label: chance} for those that are not as likely as the others that fit
    late       [callback, chance, milliseconds]
    race       [callin, chance]: a callback that it leaves pending may beat the next callin
    history    [callin, state]: after a run with this callin, the next starts there unless it pauses
    glitch     the chance that a step gives a wrong answer
    hidden     [callin, chance]: it fails for no visible reason
    lost       [callback, chance]: it changes the state, and is not reported
    ticks      [state, chance]: a wait there may bring onTick
    later      [runs, machine]: the states after so many runs
    counts     [request, responses, most]: each request queues these, given as one text
    log        a file that gets a line for each run
"""

import json
import os
import random
import sys
import time

# Far more than a busy machine adds between a reset and the first step.
SETTLED_SECONDS = 0.18


class Simulation:
    def __init__(self, spec):
        self.spec = spec
        self.machine = spec["machine"]
        self.rng = random.Random(spec.get("seed", 0) + int(os.environ.get("PLANTED_SEED", 0)))
        self.serial = self.runs = 0
        self.steps = []
        self.reset()

    def greeting(self):
        labels = {label for state in self.machine for label in state}
        names = {label[:-1].split(" ")[0] + label[-1] for label in labels}
        callins = {name[:-1].split("/")[0] for name in names if name.endswith("?")}
        variants = self.spec.get("variants", {})
        lines = [" ".join(["callin", c, *variants.get(c, [])]) for c in sorted(callins)]
        if self.spec.get("declare", True):
            callbacks = {name[:-1] for name in names if name.endswith("!")}
            callbacks |= set(self.spec.get("counts", ["", ""])[1].split())
            callbacks |= {"onTick"} if "ticks" in self.spec else set()
            lines += [f"callback {name}" for name in sorted(callbacks)]
        return ["hello 1", "system a%20simulation", *lines, "ready"]

    def reset(self):
        self.runs += 1
        if "later" in self.spec and self.runs > self.spec["later"][0]:
            self.machine = self.spec["later"][1]
        self.dirty = self.spec.get("history", [None])[0] in self.steps
        self.state, self.queue, self.steps, self.delay = 0, [], [], None
        self.reset_at = time.monotonic()

    def happens(self, flaw, name):
        return flaw in self.spec and self.spec[flaw][0] == name and self.toss(self.spec[flaw][1])

    def toss(self, chance):
        return self.rng.random() < chance

    def take(self, labels):
        odds = self.spec.get("odds", {})
        picked = [label for label in labels if label in odds and self.toss(odds[label])]
        label = self.rng.choice(picked or [k for k in labels if k not in odds] or labels)
        self.state, self.delay = self.machine[self.state][label], None
        return label[:-1]

    def callbacks(self):
        return [label for label in self.machine[self.state] if label.endswith("!")]

    def callin(self, step):
        if self.steps and self.callbacks() and self.happens("race", self.steps[-1]):
            self.queue.append(self.take(self.callbacks()))
        name = step.split("/")[0]
        state = self.machine[self.state]
        labels = [k for k in state if k.endswith("?") and k[:-1].split(" ")[0] in (step, name)]
        if not labels or self.happens("hidden", name) or self.toss(self.spec.get("glitch", 0)):
            return "err not%20now"
        request, responses, most = self.spec.get("counts", [None] * 3)
        if name == request and len(self.queue) < most:
            self.queue += responses.split()
        return " ".join(["ok", *self.take(labels).split(" ")[1:]])

    def wait(self, timeout):
        ms = 1
        if self.queue:
            callback = self.queue.pop(0)
        elif self.happens("ticks", self.state):
            callback = "onTick"
        elif self.callbacks():
            if self.delay is None:
                late = self.happens("late", self.callbacks()[0][:-1])
                self.delay = self.spec["late"][2] if late else 1
            ms, self.delay = self.delay, self.delay - timeout
            if self.delay > 0:
                return f"quiet @ms={timeout}"
            callback = self.take(self.callbacks())
            if self.happens("lost", callback):
                return f"quiet @ms={timeout}"
        else:
            self.state = self.machine[self.state].get("wait", self.state)
            return f"quiet @ms={timeout}"
        self.serial += 1
        ids = f" id={self.serial} at={self.serial // 7}" if self.spec.get("ids") else ""
        return f"callback {callback}{ids} @ms={ms}"

    def run(self, timeout, steps):
        if not self.steps and self.dirty:
            if time.monotonic() - self.reset_at < SETTLED_SECONDS:
                self.state = self.spec["history"][1]
        replies = []
        for step in steps:
            replies.append(self.wait(timeout) if step == "wait" else self.callin(step))
            self.steps.append(step)
            if replies[-1].startswith("err"):
                break
        return replies

    def log(self):
        if self.steps and "log" in self.spec:
            with open(self.spec["log"], "a") as log:
                print(*self.steps, file=log)


def main():
    with open(sys.argv[1]) as file:
        simulation = Simulation(json.load(file))
    pending = b""
    while chunk := os.read(0, 1 << 16):
        *lines, pending = (pending + chunk).split(b"\n")
        replies = []
        for verb, *words in (line.decode().split() for line in lines):
            if verb == "hello":
                replies += simulation.greeting()
            elif verb == "reset":
                simulation.log()
                simulation.reset()
                replies.append("ok")
            elif verb == "do":
                replies += simulation.run(int(words[0]), words[1:])
        os.write(1, "".join(f"{reply}\n" for reply in replies).encode())
    simulation.log()


if __name__ == "__main__":
    main()
