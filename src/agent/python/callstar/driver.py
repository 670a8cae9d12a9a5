"""Takes the steps of runs: the reset, callins, waits and `elapse`."""

from __future__ import annotations

import asyncio
import gc
import inspect
import math
import threading
from collections.abc import Awaitable
from threading import get_ident
from time import monotonic, sleep, thread_time  # The virtual clock leaves these names alone.
from types import CoroutineType
from typing import TYPE_CHECKING, Any

from .callbacks import Callback, Callbacks, list_in_reply
from .clock import NEVER_SECONDS, Clock
from .errors import BREAKS_HARNESS, explain
from .loader import Step
from .loop import Stepper, next_timer
from .run import Run
from .signals import Signals
from .threads import Threads, has_children
from .watchdog import Watchdog
from .wire import encode, escape, pairs

if TYPE_CHECKING:
    from .virtual_clock import VirtualClock

FAR_TIMEOUTS = 20  # A timer that is this many timeouts away does not keep a wait going.
GRACE_SECONDS = 0.1  # So long past its timeout does a wait go on with a loop that never rests.
LONGEST_SLEEP = 0.05  # A thread that ends wakes nobody, so a wait looks again after this.
HANDLES_PER_READING = 16  # Reading the processor's time costs more than most handles.
MOST_HANDLES = 10_000  # After so many in a row, a loop is taken never to rest.
MOST_LAST_ALARMS = 20  # Threads whose alarms go on after so many are periodic.
RUNS_PER_FULL_COLLECTION = 100  # Only what outlives its run needs one, and it is slow.


class Driver:
    def __init__(
        self, kind: Any, clock: Clock, threads: Threads, signals: Signals, watchdog: Watchdog
    ) -> None:
        self.kind, self.clock, self.threads, self.watchdog = kind, clock, threads, watchdog
        self.signals = signals
        self.has_setup, self.has_teardown = hasattr(kind, "setup"), hasattr(kind, "teardown")
        self.harness: Any = None
        self.run: Any = None
        self.callbacks: Any = None
        self.tasks: set[asyncio.Task[None]] = set()  # The loop holds them only weakly.
        self.runs = 0
        self.threads.settle()
        self.stepper = Stepper(self.uncaught)
        self.first_threads = set(threading.enumerate())
        self.earlier_threads: set[threading.Thread] = set()  # that earlier runs have left behind
        clock.on_error = self.uncaught
        threading.excepthook = self.uncaught_in_thread
        # Collecting only between runs keeps finalisers from coming at random steps.
        gc.disable()
        gc.freeze()

    def uncaught(self, error: BaseException) -> None:
        if callbacks := self.callbacks:
            callbacks.report_uncaught(error)

    def uncaught_in_thread(self, failure: threading.ExceptHookArgs) -> None:
        if failure.exc_value and failure.exc_type is not SystemExit:
            if failure.thread not in self.earlier_threads:
                self.uncaught(failure.exc_value)

    def reset(self) -> None:
        self.end_run()
        self.runs += 1
        gc.collect(0 if self.runs % RUNS_PER_FULL_COLLECTION else 2)
        self.clock.begin_run()
        self.stepper.begin_run()
        self.callbacks = Callbacks(self.stepper.loop)
        self.run = Run(self.stepper.loop, self.callbacks)
        self.harness = self.kind(self.run)
        if self.has_setup:
            self.complete(self.kind.setup(self.harness))
        self.threads.settle()

    def complete(self, result: object) -> None:
        """Turns the loop until the result of setup() or teardown() is there."""
        if inspect.isawaitable(result):
            task = asyncio.ensure_future(result, loop=self.stepper.loop)
            while not task.done():
                if not self.stepper.dispatch():
                    self.clock.sleep_in_loop(self.stepper)
            task.result()

    def drain(self) -> None:
        """Does all that can be done without sleeping."""
        for _ in range(MOST_HANDLES):
            self.threads.settle()
            if not self.stepper.dispatch():
                return

    def end_run(self) -> None:
        if not self.callbacks:
            return
        self.watchdog.is_in_harness = True
        had_held = bool(self.callbacks.held)
        self.callbacks.end()
        if had_held:
            self.threads.settle()
        if self.has_teardown:
            try:
                self.complete(self.kind.teardown(self.harness))
            except BaseException:
                pass  # The object may be in any state, so that closing it may well raise.
        self.stepper.cancel_leftovers()
        self.drain()
        if self.stepper.close_generators():
            self.drain()
        if self.clock.key:
            self.wake_sleepers(self.clock)  # type: ignore[arg-type]
        if self.threads.at_rest or not self.threads.known:
            self.earlier_threads = set(threading.enumerate()) - self.first_threads
        self.tasks.clear()
        self.harness = self.run = self.callbacks = None
        self.watchdog.is_in_harness = False

    def wake_sleepers(self, clock: VirtualClock) -> None:
        """Lets the run's threads finish, and leaves the periodic ones asleep for good."""
        for _ in range(MOST_LAST_ALARMS):
            if not (alarm := clock.next_alarm(self.first_threads)):
                return
            clock.ring(alarm)
            self.threads.settle()
        while alarm := clock.next_alarm(self.first_threads):
            alarm.seconds = alarm.due = math.inf

    def call(self, step: Step, run: Run, harness: object) -> tuple[str, str]:
        """Makes a callin. Gives its reply's start, and for `err` the exception's name and text."""
        try:
            result = step.function(harness)
        except BREAKS_HARNESS:
            raise
        except BaseException as error:
            run._notes.pop(get_ident(), None)
            return "err", f"{escape(type(error).__name__)} {encode(explain(error))}"
        reply = "ok" + pairs(run._notes.pop(get_ident(), {})) if run._notes else "ok"
        if step.is_observed and not isinstance(result, CoroutineType):
            return f"{reply} @result={encode(result)}", ""
        if result is None:
            return reply, ""
        if inspect.isawaitable(result):
            self.follow(run, step.name, result)
            name = escape(step.name)
            return f"{reply} @ends={name}_done @ends={name}_failed", ""
        return f"{reply} result={encode(result)}", ""

    def follow(self, run: Run, name: str, awaitable: Awaitable[object]) -> None:
        async def finish() -> None:
            try:
                result = await awaitable
            except GeneratorExit:
                raise  # The task is being collected.
            except BaseException as error:
                run._callbacks.report_error(f"{name}_failed", error)
            else:
                run.report(f"{name}_done", result=result)

        self.tasks.add(run.loop.create_task(finish()))

    def callin(self, step: Step | None) -> str:
        """Makes a callin, or `elapse` for None, and gives its reply."""
        callbacks = self.callbacks
        before = callbacks.unlisted() if callbacks.waiting else None
        inside: list[Callback] = []
        callbacks.inline = inside
        self.watchdog.is_in_harness = True
        try:
            reply, error = self.call(step, self.run, self.harness) if step else self.elapse()
        finally:
            callbacks.inline = None
            self.watchdog.is_in_harness = False
        self.threads.settle()
        if callbacks.broken:
            raise callbacks.broken
        if before:
            reply = list_in_reply(reply, "@before", before)
        if inside:
            reply = list_in_reply(reply, "@inline", inside)
        return f"{reply} @exception={error}" if error else reply

    def arm(self, callback: str, step: Step | None) -> None:
        """Has the callin made inside the next such callback. No time can pass in there."""
        run, harness = self.run, self.harness

        def reenter() -> str:
            if not step:
                return "ok"
            outer = run._notes.pop(get_ident(), {})
            reply, error = self.call(step, run, harness)
            run.note(**outer)
            return f"err {error.partition(' ')[2]}" if error else reply

        self.callbacks.armed = callback, reenter

    def elapse(self) -> tuple[str, str]:
        """Runs the timers up to the new time one by one, each with all that follows from it."""
        clock: VirtualClock = self.clock  # type: ignore[assignment]
        self.callbacks.all_are_inline = True
        self.drain()
        seconds = clock.seconds_per_step or self.seconds_to_timer(set())
        end = clock.now() + (seconds if seconds < math.inf else 0)
        while not self.callbacks.broken and clock.ring_next(next_timer(self.stepper.loop), end):
            self.drain()
        clock.move_to(end)
        self.callbacks.all_are_inline = False
        return f"ok{clock.key}", ""

    def seconds_to_timer(self, ignored: set[threading.Thread]) -> float:
        seconds = next_timer(self.stepper.loop)
        if alarm := self.clock.next_alarm(ignored):
            seconds = min(seconds, alarm.due - self.clock.now())
        return max(seconds, 0) if seconds < NEVER_SECONDS else math.inf

    def wait(self, timeout: float) -> str:
        """The timeout counts sleep and the loop's work, but not the wait for a processor."""
        callbacks, stepper = self.callbacks, self.stepper
        slept = worked = work_began = 0.0
        handles = 0
        while True:
            if callbacks.broken:
                raise callbacks.broken
            if callbacks.reentering:
                self.watchdog.replies.flush()
                sleep(0.001)
            elif callbacks.waiting:
                with callbacks.lock:  # A thread that has just reported may be about to re-enter.
                    if callbacks.reentering:
                        continue
                    callback = callbacks.waiting.popleft()
                ms = int(min(slept + worked, timeout) * 1000)
                return f"callback {callback.line}{callback.listed} @ms={ms}{self.clock.key}"
            elif self.threads.are_none and stepper.is_empty() and not self.signals.have_handler:
                return f"quiet{self.clock.key}"  # This is the usual case, and needs no system call.
            elif slept + worked > timeout + GRACE_SECONDS:
                return self.quiet()
            elif stepper.dispatch():
                handles += 1
                if not handles % HANDLES_PER_READING:
                    work_began = work_began or thread_time()
                    worked = thread_time() - work_began
            elif callbacks.held:
                callbacks.held.popleft().set()
            elif (left := timeout - slept - worked) > 0 and self.may_wake(timeout):
                slept += self.sleep(min(left, slept + 0.001, LONGEST_SLEEP))
            elif not (callbacks.waiting or callbacks.broken or stepper.loop._ready):
                return self.quiet()
            self.threads.settle()

    def may_wake(self, timeout: float) -> bool:
        clock, threads, far = self.clock, self.threads, FAR_TIMEOUTS * timeout
        return bool(
            not threads.are_idle(threads.at_rest, clock.idle_threads(far) if clock.alarms else ())
            or clock.real_seconds_to_timer(self.stepper) < far
            or self.signals.alarm_is_set()
            or has_children()
            or self.stepper.may_get_input()
        )

    def sleep(self, seconds: float) -> float:
        """Sleeps until there is something to dispatch, and gives the time that it took."""
        if self.stepper.left_in_turn:
            return 0
        self.watchdog.replies.flush()
        start = monotonic()
        seconds = max(0, min(seconds, self.clock.real_seconds_to_timer(self.stepper)))
        self.stepper.begin_turn(seconds)
        return min(monotonic() - start, seconds)

    def quiet(self) -> str:
        if self.clock.key or not (self.clock.alarms or self.stepper.loop._scheduled):
            return f"quiet{self.clock.key}"
        seconds = self.seconds_to_timer(self.first_threads | self.earlier_threads)
        return f"quiet @timer={math.ceil(seconds * 1000)}" if seconds < math.inf else "quiet"
