"""The real clock. It only notes the timeouts of threads, which the virtual clock takes over."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Container
from time import monotonic  # The virtual clock leaves the agent's own names alone.
from typing import Any

from .loop import Stepper, next_timer

# Code that means to wait for ever often gives a huge timeout. This is Node's longest, 25 days.
NEVER_SECONDS = (2**31 - 1) / 1000
real_wait = threading.Condition.wait


class Alarm:
    """The time at which a thread stops waiting."""

    def __init__(self, now: float, seconds: float, wake: Callable[[], None] | None = None) -> None:
        self.thread = threading.current_thread()
        self.seconds = seconds if seconds < NEVER_SECONDS else math.inf
        self.due = now + self.seconds
        self.wake = wake
        self.waits_for_input = False


class Clock:
    def __init__(self) -> None:
        self.alarms: dict[Alarm, None] = {}  # a set that keeps its order
        self.own_threads: list[threading.Thread] = []
        self.readings = 0  # of the virtual clock, in this step
        self.on_error: Callable[[BaseException], None] = lambda error: None
        self.key = ""  # for the replies that depend on the clock
        # Event, Queue, Semaphore, Timer and Future all wait here.
        threading.Condition.wait = lambda this, timeout=None: self.wait(this, timeout)  # type: ignore

    def now(self) -> float:
        return monotonic()

    def wait(self, condition: Any, timeout: float | None) -> bool:
        if timeout is None:
            return real_wait(condition)
        alarm = Alarm(self.now(), timeout)
        self.alarms[alarm] = None
        try:
            return real_wait(condition, timeout)
        finally:
            del self.alarms[alarm]

    def next_alarm(self, ignored: Container[threading.Thread] = ()) -> Alarm | None:
        alarms = [a for a in list(self.alarms) if a.thread not in ignored and a.due < math.inf]
        return min(alarms, key=lambda alarm: alarm.due, default=None)

    def idle_threads(self, seconds: float) -> set[int | None]:
        """Those that wait for a time which does not come within so many real seconds."""
        end = self.now() + seconds
        return {alarm.thread.native_id for alarm in list(self.alarms) if alarm.due > end}

    def real_seconds_to_timer(self, stepper: Stepper) -> float:
        return next_timer(stepper.loop)

    def sleep_in_loop(self, stepper: Stepper) -> None:
        """Returns when the loop has something to do."""
        stepper.begin_turn(min(max(next_timer(stepper.loop), 0), 1))

    def begin_run(self) -> None:
        pass
