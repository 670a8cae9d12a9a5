"""The clock of `clock virtual`. It moves in `elapse`, and while the main thread is blocked."""

from __future__ import annotations

import contextlib
import math
import threading
from time import monotonic, time  # The replacements leave the agent's own names alone.
from typing import Any

from .clock import Alarm, Clock, real_wait
from .errors import HarnessError
from .loop import RESOLUTION, Stepper, next_timer, watches_files
from .threads import PAUSE_SECONDS, Threads, has_children, waits_for_lock
from .watchdog import Watchdog

MICROSECONDS = 1_000_000
DAY = 86_400
START = 1000  # What monotonic() says at first. It is not 0, which some classes take for "never".
# A step that reads the clock so often, or a callin that does for so long, waits for it to move.
MOST_READINGS, MOST_READING_SECONDS = 200_000, 5
LOOK_SECONDS = 0.002  # So long may the main thread be blocked before that is noticed.
BLOCKED_SECONDS = 0.1  # A lock that is held for less may only be waiting for a processor.


class Waiter:
    """What a Condition notifies. Unlike a lock, it may be released twice."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.lock.acquire()

    def release(self) -> None:
        with contextlib.suppress(RuntimeError):
            self.lock.release()


class VirtualClock(Clock):
    def __init__(self, setting: str, watchdog: Watchdog) -> None:
        super().__init__()
        self.key = f" @clock={setting}"
        self.seconds_per_step = None if setting == "next" else float(setting) / 1000
        # Every run begins at the same instant, so that rounding and calendars treat all alike.
        self.midnight = int(time()) // DAY * DAY
        self.microseconds = START * MICROSECONDS
        self.first_reading = 0.0  # the real time of the first in this step
        self.watchdog = watchdog
        self.keeper = Keeper(self, watchdog)
        self.own_threads = [self.keeper.thread]

    def now(self) -> float:
        return self.microseconds / MICROSECONDS

    def read(self) -> int:
        """The microseconds, for the class."""
        if not self.readings:
            self.first_reading = monotonic()
        self.readings += 1
        is_long = (
            self.watchdog.is_in_harness and monotonic() > self.first_reading + MOST_READING_SECONDS
        )
        if self.readings > MOST_READINGS or is_long:
            self.readings = 0
            error = HarnessError(
                "the class reads the clock in a loop, but under `clock virtual` no time passes "
                "there; leave that line out"
            )
            self.on_error(error)  # The run fails even if the class catches it.
            raise error
        return self.microseconds

    def move_to(self, seconds: float) -> None:
        self.microseconds = max(self.microseconds, round(seconds * MICROSECONDS))
        self.readings = 0

    def ring(self, alarm: Alarm) -> None:
        self.move_to(alarm.due)
        self.alarms.pop(alarm, None)
        if alarm.wake:
            alarm.wake()

    def ring_next(self, seconds_to_timer: float, end: float) -> bool:
        """Moves to the main loop's timer or rings the next alarm, unless both come after `end`."""
        alarm, timer = self.next_alarm(), self.now() + seconds_to_timer
        if alarm and alarm.due <= min(timer, end + RESOLUTION):
            self.ring(alarm)
        # A timer that is due and has not run belongs to a loop that never rests.
        elif seconds_to_timer > RESOLUTION and timer <= end + RESOLUTION:
            self.move_to(timer)
        else:
            return False
        return True

    def pass_if_due(self, seconds: float) -> bool:
        """Rounding can leave a deadline just ahead, and its owner would wait for it for ever."""
        is_due = abs(seconds) <= RESOLUTION
        self.microseconds += is_due
        return is_due

    def set_alarm(self, alarm: Alarm) -> None:
        if self.pass_if_due(alarm.seconds):
            self.ring(alarm)
        else:
            self.alarms[alarm] = None
            self.keeper.news.release()

    def block(self, waiter: Waiter, seconds: float) -> None:
        alarm = Alarm(self.now(), seconds, waiter.release)
        try:
            self.set_alarm(alarm)
            waiter.lock.acquire()
        finally:
            self.alarms.pop(alarm, None)

    def wait(self, condition: Any, timeout: float | None) -> bool:
        if timeout is None or timeout <= 0 or not condition._is_owned():
            return real_wait(condition, timeout)
        waiter = Waiter()
        condition._waiters.append(waiter)
        depth = condition._release_save()
        try:
            self.block(waiter, timeout)
        finally:
            condition._acquire_restore(depth)
            notified = waiter not in condition._waiters
            if not notified:
                condition._waiters.remove(waiter)
        return notified

    def block_loop(self, loop: Any) -> None:
        """Returns when a loop that has nothing to do gets input, or its next timer is due."""
        seconds = next_timer(loop)
        if loop._ready or loop._stopping or seconds <= 0:
            return
        alarm = Alarm(self.now(), seconds, loop._write_to_self)
        alarm.waits_for_input = watches_files(loop)
        try:
            self.set_alarm(alarm)
            loop._selector.select(None)
        finally:
            self.alarms.pop(alarm, None)

    def idle_threads(self, seconds: float) -> set[int | None]:
        return {a.thread.native_id for a in list(self.alarms) if not a.waits_for_input}

    def real_seconds_to_timer(self, stepper: Stepper) -> float:
        return math.inf

    def sleep_in_loop(self, stepper: Stepper) -> None:
        self.block_loop(stepper.loop)
        stepper.begin_turn(0)

    def begin_run(self) -> None:
        self.microseconds = START * MICROSECONDS
        for alarm in list(self.alarms):
            alarm.due = START + alarm.seconds
        self.readings = 0


class Keeper:
    """A thread that lets time pass while the main thread is blocked, as in sleep() or join().

    Otherwise a call that returns under the real clock would hang. It jumps to the next alarm at
    once if nothing else can happen, and else when that much real time has gone by.
    """

    def __init__(self, clock: VirtualClock, watchdog: Watchdog) -> None:
        self.clock, self.watchdog = clock, watchdog
        self.main = threading.main_thread()
        self.news = Waiter()
        self.thread = threading.Thread(target=self.keep, daemon=True)
        self.thread.start()

    def keep(self) -> None:
        clock, threads = self.clock, Threads([self.watchdog.thread, threading.current_thread()])
        awaited: object = None
        since, pause = 0.0, LOOK_SECONDS
        while True:
            self.news.lock.acquire(timeout=pause if clock.next_alarm() else -1)
            alarm = clock.next_alarm()
            has_timeout = any(each.thread is self.main for each in list(clock.alarms))
            if not alarm or not (has_timeout or self.main_is_blocked(threads)):
                awaited, pause = None, LOOK_SECONDS
                continue
            if awaited != (now := (alarm, self.watchdog.progress())):
                awaited, since = now, monotonic()
            spent = monotonic() - since
            pause = min(spent + PAUSE_SECONDS, LOOK_SECONDS)
            real = max(alarm.due - clock.now(), 0 if has_timeout else BLOCKED_SECONDS)
            if (spent >= real or self.all_idle(threads)) and clock.next_alarm() is alarm:
                clock.ring(alarm)

    def main_is_blocked(self, threads: Threads) -> bool:
        # Without /proc, all that can be seen is that a callin or a teardown has not returned.
        return waits_for_lock(self.main.native_id) if threads.known else self.watchdog.is_in_harness

    def all_idle(self, threads: Threads) -> bool:
        asleep = threads.known and not has_children() and threads.scan()
        return bool(asleep and threads.are_idle(asleep, self.clock.idle_threads(0)))
