"""A harness whose class blocks or is used after its end. It shares no code with callstar.

usage: fragile.py FLAW
The class has `start`, `poke` and `end`, and no callbacks. A second `start` is refused.
The flaws of a callin after `end`:
  reset     the next reset dies
  erratic   the callin dies now and then
  steady    `poke` dies every time
Other flaws:
  blocks    `poke` blocks before `start`, and sends its stack
  silent    the same, with no stack
  needed    `poke` needs `start`, and then dies now and then
"""

import os
import random
import sys
import time


def say(line):
    os.write(1, line.encode() + b"\n")


def answer(flaw, step, made, dice):
    ended, started = "end" in made, "start" in made
    if step == "poke" and flaw in ("blocks", "silent") and not started:
        if flaw == "blocks":
            say("log @stack=first")
            say(f"log @stack=park%0Apoke%20[{os.getpid():#x}]")
        time.sleep(600)
    if flaw == "needed" and step == "poke":
        if not started:
            return "err"
        if dice.random() < 0.1:
            os._exit(3)
    if ended and (
        (flaw == "erratic" and dice.random() < 0.3) or (flaw == "steady" and step == "poke")
    ):
        os._exit(3)
    return "err" if step == "start" and started else "ok"


def main():
    flaw, made = sys.argv[1], []
    with open("starts", "ab", buffering=0) as file:
        file.write(b"\n")
        dice = random.Random(file.tell())
    for command, *words in map(str.split, sys.stdin):
        if command == "hello":
            say("hello 1\ncallin start\ncallin poke\ncallin end\nready @synchronous=1")
        elif command == "reset":
            if flaw == "reset" and "end" in made[:-1]:
                os._exit(3)
            made = []
            say("ok")
        elif command == "bye":
            return
        for step in words[1:]:
            reply = answer(flaw, step, made, dice)
            made.append(step)
            say(reply)
            if reply == "err":
                break


if __name__ == "__main__":
    main()
