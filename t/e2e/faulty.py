"""A harness that simulates a typestate, with faults planted in it. It shares no code with callstar.

usage: faulty.py MODEL.json [NAME=VALUE...]
It counts its `starts` and `faults` in files of those names. A `fault` comes `at` a step
of the process, by a `chance` at any step (with a `seed`), or `on` every step of one name.
While there is a file `freeze` of N bytes, run N and all later ones hang.
With `batch=1` it takes `run`, and holds those replies back until the command ends.
"""

import json
import os
import random
import signal
import sys
import time


def say(line):
    os.write(1, line.encode() + b"\n")


def note(name):
    """Counts one more in a file that all processes share, and returns the count."""
    with open(name, "ab", buffering=0) as file:
        file.write(b"\n")
        return file.tell()


def forever(fd, block):
    while True:
        os.write(fd, block)


FAULTS = {
    "exit": lambda: os._exit(3),
    "kill": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "fail": lambda: say("fail out%20of%20sorts"),
    "garbage": lambda: say("DEBUG: here"),
    "torn": lambda: (os.write(1, b"callback on"), os._exit(0)),
    "hang": lambda: time.sleep(600),
    "long": lambda: forever(1, b"x" * 4096),
    "logs": lambda: forever(1, b"log more\n" * 400),
    "noise": lambda: forever(2, b"x" * 4096),
    "escape": lambda: (os.write(2, b"\x1b]0;title\x07\x9b2J\n"), say("\x1b[31mred")),
}


def main():
    with open(sys.argv[1]) as file:
        model = json.load(file)
    options = dict(word.split("=") for word in sys.argv[2:])
    dice = random.Random(f"{options.get('seed')} {note('starts')}")
    print("the harness has started", file=sys.stderr, flush=True)
    steps, edges = 0, {}
    for command, *words in map(str.split, sys.stdin):
        held = []
        answer = held.append if command == "run" else say
        if command == "hello":
            ready = "ready @run=1" if "batch" in options else "ready"
            say("\n".join(["hello 1", *(f"callin {name}" for name in model["callins"]), ready]))
        elif command in ("reset", "run"):
            if os.path.exists("freeze") and note("runs") >= os.path.getsize("freeze"):
                note("frozen")
                time.sleep(600)
            edges = model["states"][0]
            answer("ok")
        elif command == "bye":
            return
        for step in words[1:]:
            steps += 1
            if (
                str(steps) == options.get("at")
                or step == options.get("on")
                or dice.random() < float(options.get("chance", 0))
            ):
                note("faults")
                FAULTS[dice.choice(options["fault"].split(","))]()
            if step != "wait":
                label, reply = f"{step}?", "ok"
            else:
                label = next((label for label in edges if label.endswith("!")), "wait")
                reply = "quiet" if label == "wait" else f"callback {label[:-1]}"
            if label in edges:
                edges = model["states"][edges[label]]
            elif step != "wait":
                answer("err")
                break
            answer(reply)
        if held:
            say("\n".join(held))


if __name__ == "__main__":
    main()
