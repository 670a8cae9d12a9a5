"""Answers callstar's commands; see callstar-protocol(5)."""

from __future__ import annotations

import atexit
import os
import platform
import threading

from .clock import Clock
from .driver import Driver
from .errors import HarnessError, describe_failure
from .loader import Step, find_steps, load, setting
from .loop import BlockingCalls
from .signals import Signals
from .threads import Threads
from .watchdog import Watchdog
from .wire import COMMANDS, REPLIES, Replies, encode, escape

MOST_FAILURE_CHARACTERS = 2000  # callstar shows no more.


class Agent:
    def __init__(self, path: str, shared: str) -> None:
        self.path, self.shared = path, shared
        self.replies = Replies()
        self.watchdog = Watchdog(self.replies)
        self.steps: dict[str, Step | None] = {}  # `elapse` is None
        self.driver: Driver | None = None
        self.flushes_each_reply = True  # in a run that began with `reset`

    def serve(self) -> None:
        for line in open(COMMANDS, encoding="utf-8"):
            command, *words = line.rstrip("\r\n").split(" ")
            if command == "bye":
                break
            try:
                self.obey(command, words)
            except BaseException as error:
                text = describe_failure(error, self.path, self.shared)
                self.replies.held.append(f"fail {escape(text[:MOST_FAILURE_CHARACTERS])}")
            self.replies.flush()
        if self.driver:
            self.driver.end_run()

    def obey(self, command: str, words: list[str]) -> None:
        driver = self.driver
        if command in ("run", "reset") and driver:
            self.flushes_each_reply = command == "reset"
            driver.reset()
            self.replies.held.append("ok")
            if command == "run":
                self.perform(driver, int(words[0]) / 1000, words[1:])
        elif command == "do" and driver and driver.run:
            self.perform(driver, int(words[0]) / 1000, words[1:])
        elif command == "hello" and not driver:
            self.greet()
        elif command:
            raise HarnessError(f"unexpected command {command}")

    def choose_clock(self) -> Clock:
        if not (virtual := os.environ.pop("CALLSTAR_CLOCK", "")):
            return Clock()
        from .replace_time import replace_all
        from .virtual_clock import VirtualClock

        clock = VirtualClock(virtual, self.watchdog)
        replace_all(clock)
        return clock

    def greet(self) -> None:
        lines = self.replies.held
        lines.append("hello 1")
        self.replies.flush()
        clock, blocking_calls, signals = self.choose_clock(), BlockingCalls(), Signals()
        threads = Threads([threading.main_thread(), self.watchdog.thread, *clock.own_threads])
        kind = load(self.path)
        callins, steps = find_steps(kind)
        self.steps.update(steps)
        if clock.key:
            if any(step.name == "elapse" for step in steps.values()):
                raise HarnessError("`clock virtual` adds the callin elapse; rename the harness's")
            self.steps["elapse"] = None
            callins.append("callin elapse")
        self.driver = Driver(kind, clock, threads, signals, self.watchdog)
        blocking_calls.stepper = self.driver.stepper
        system = f"{platform.python_implementation()} {platform.python_version()}"
        named = setting(kind, "system", "")
        lines.append(f"system {encode(f'{named}, on {system}' if named else system)}")
        lines += callins
        lines += [f"callback {encode(name)}" for name in setting(kind, "callbacks", ())]
        lines.append(f"ready @inline=1 @reenter=1 @order=1 @run=1{clock.key}")

    def perform(self, driver: Driver, timeout: float, steps: list[str]) -> None:
        callins, clock, hold = self.steps, driver.clock, self.replies.held.append
        for step in steps:
            clock.readings = 0
            if step == "wait":
                reply = driver.wait(timeout)
            elif step in callins:
                reply = driver.callin(callins[step])
            elif step.startswith("@reenter/"):
                _, callback, callin = step.split("/", 2)
                driver.arm(callback, self.steps[callin])
                reply = "ok"
            else:
                raise HarnessError(f"there is no callin {step}")
            hold(reply)
            if self.flushes_each_reply:
                self.replies.flush()
            if reply[0] == "e":  # It is `err`.
                return


def main(path: str, shared: str) -> None:
    os.set_inheritable(COMMANDS, False)
    os.set_inheritable(REPLIES, False)
    Agent(path, shared).serve()
    atexit._run_exitfuncs()
    os._exit(0)  # A thread that the class has left must not keep the process.
