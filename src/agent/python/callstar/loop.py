"""Runs asyncio's own event loop one handle at a time, which its public methods cannot do."""

from __future__ import annotations

import asyncio
import contextvars
import functools
import heapq
import math
import sys
import threading
import weakref
from collections.abc import Callable
from typing import Any

from .errors import HarnessError
from .sockets import silent_sockets

# A timer that is due within this is due. It makes up for the rounding of floats.
RESOLUTION = 0.5e-6
# A handle carries the context in which it was made, so this tells a run's from the import's.
MADE_BY_A_RUN = contextvars.ContextVar("callstar_run", default=False)
set_event_loop = asyncio.set_event_loop


def next_timer(loop: Any) -> float:
    """The seconds until the loop's next timer."""
    timers = loop._scheduled
    while timers and timers[0].cancelled():
        heapq.heappop(timers)._scheduled = False
        loop._timer_cancelled_count -= 1
    return timers[0].when() - loop.time() if timers else math.inf


def watches_files(loop: Any) -> bool:
    """Whether the loop waits for more than timers and other threads. One socket is its own."""
    return len(loop._selector._fd_to_key) > 1 or bool(loop._signal_handlers)


def loop_of_the_import() -> asyncio.AbstractEventLoop | None:
    """The loop that the harness's imports made current and left for the program to run."""
    # get_event_loop() would make one.
    policy = vars(asyncio.events).get("_event_loop_policy")
    loop = getattr(getattr(policy, "_local", None), "_loop", None)
    if not loop or loop.is_closed() or loop.is_running():
        return None
    if not isinstance(loop, asyncio.SelectorEventLoop):
        raise HarnessError(
            f"the import has set a {type(loop).__module__} event loop, which the agent cannot run "
            "step by step; use asyncio's own"
        )
    return loop


class Stepper:
    """Owns the main thread's loop.

    To the reset and the callins the loop looks as if it were running, so that they can create
    tasks. That stops while they run a loop themselves, and once they have set one of their own.
    """

    def __init__(self, on_error: Callable[[BaseException], None]) -> None:
        self.on_error = on_error
        self.loop: Any = loop_of_the_import()
        self.is_kept = self.loop is not None  # Then all runs share it.
        self.kept_tasks = asyncio.all_tasks(self.loop) if self.is_kept else set()
        self.left_in_turn = 0
        self.looks_running = False
        self.hooks_outside = sys.get_asyncgen_hooks()
        self.when_new: object = None
        if self.is_kept:
            self.report_errors()
        MADE_BY_A_RUN.set(True)

    def report_errors(self) -> None:
        """Takes what the loop would log. A handler that the class sets still comes first."""

        def handler(context: dict[str, Any]) -> None:
            if "exception" in context:
                self.on_error(context["exception"])

        self.loop.default_exception_handler = handler

    def traces(self) -> object:
        """Changes when a run has left anything in the loop, or still holds it."""
        loop = self.loop
        is_empty = not loop._closed and self.is_empty()
        return is_empty, sys.getrefcount(loop), weakref.getweakrefcount(loop), vars(loop).copy()

    def begin_run(self) -> None:
        # A new loop costs more than most runs, so one that cannot be told from new is used again.
        if not self.is_kept and (not self.loop or self.traces() != self.when_new):
            if self.loop:
                self.step_out()
                self.loop.close()
            self.loop = asyncio.SelectorEventLoop()
            self.report_errors()
            self.step_in()
            self.when_new = self.traces()
            self.left_in_turn = 0
        elif not self.looks_running:
            self.step_in()

    def cancel_leftovers(self) -> None:
        loop = self.loop
        for task in asyncio.all_tasks(loop):
            if task not in self.kept_tasks:
                task.cancel()
        for timer in loop._scheduled:
            if timer._context.get(MADE_BY_A_RUN) and self.is_kept:
                timer.cancel()

    def close_generators(self) -> bool:
        """Begins to close asynchronous generators, as asyncio.run() does. False if none is open."""
        if self.is_kept or not self.loop._asyncgens:
            return False
        self.loop.create_task(self.loop.shutdown_asyncgens())
        return True

    def step_in(self) -> None:
        set_event_loop(self.loop)
        self.enter()
        self.looks_running = True

    def step_out(self) -> None:
        self.looks_running = False
        self.leave()

    def enter(self) -> None:
        loop = self.loop
        loop._thread_id = threading.get_ident()
        sys.set_asyncgen_hooks(loop._asyncgen_firstiter_hook, loop._asyncgen_finalizer_hook)
        asyncio._set_running_loop(loop)

    def leave(self) -> None:
        self.loop._thread_id = None
        sys.set_asyncgen_hooks(*self.hooks_outside)
        asyncio._set_running_loop(None)

    def begin_turn(self, seconds: float | None = None) -> int:
        """Collects the handles of a turn, and counts them. It may sleep for `seconds` first."""
        loop = self.loop
        if seconds is not None or watches_files(loop):
            loop._process_events(loop._selector.select(seconds or 0))
        while loop._scheduled and next_timer(loop) <= RESOLUTION:
            timer = heapq.heappop(loop._scheduled)
            timer._scheduled = False
            loop._ready.append(timer)
        # After stop() it goes on turning, as in a program that runs its loop again.
        loop._stopping = False
        self.left_in_turn = len(loop._ready)
        return self.left_in_turn

    def dispatch(self) -> bool:
        """Runs the next handle, in asyncio's order, and says whether there was one."""
        if not self.left_in_turn and not self.begin_turn():
            return False
        self.left_in_turn -= 1
        handle = self.loop._ready.popleft()
        if handle._cancelled:
            return True
        looked_running, self.looks_running = self.looks_running, False
        if not looked_running:
            self.enter()
        try:
            handle._run()
        except (SystemExit, KeyboardInterrupt) as error:  # asyncio lets only these two through.
            self.on_error(error)
        if not looked_running:
            self.leave()
        self.looks_running = looked_running
        return True

    def is_empty(self) -> bool:
        loop = self.loop
        return not (loop._ready or loop._scheduled or watches_files(loop))

    def may_get_input(self) -> bool:
        loop = self.loop
        if not watches_files(loop):
            return False
        watched = set(loop._selector.get_map()) - {loop._ssock.fileno()}
        # The last look is for what has arrived while the sockets were examined.
        return bool(watched and not watched <= silent_sockets() or self.begin_turn())

    def only_looks_running(self) -> bool:
        return self.looks_running and threading.current_thread() is threading.main_thread()


class BlockingCalls:
    """Lets a callin use those functions of asyncio that refuse to work while a loop is running.

    They are replaced before the harness is imported, since it may import them by name.
    """

    def __init__(self) -> None:
        self.stepper: Stepper | None = None
        self.replace(asyncio, "run", self.run_outside)
        self.replace(asyncio.BaseEventLoop, "run_forever", self.run_outside)
        self.replace(asyncio.BaseEventLoop, "run_until_complete", self.run_outside)
        if hasattr(asyncio, "Runner"):
            self.replace(asyncio.Runner, "run", self.run_outside)
        self.replace(asyncio, "set_event_loop", self.set_loop)
        self.replace(asyncio.SelectorEventLoop, "close", self.close_loop)

    def replace(self, owner: object, name: str, instead: Callable[..., Any]) -> None:
        original = getattr(owner, name)

        @functools.wraps(original)
        def wrapper(*args: Any, **keys: Any) -> Any:
            if self.stepper and self.stepper.only_looks_running():
                return instead(self.stepper, original, *args, **keys)
            return original(*args, **keys)

        setattr(owner, name, wrapper)

    @staticmethod
    def run_outside(stepper: Stepper, run: Any, /, *args: Any, **keys: Any) -> Any:
        stepper.step_out()
        try:
            return run(*args, **keys)
        finally:
            # The call may have turned the agent's own loop.
            stepper.left_in_turn = min(stepper.left_in_turn, len(stepper.loop._ready))
            stepper.step_in()

    @staticmethod
    def set_loop(stepper: Stepper, set_it: Any, /, loop: object) -> None:
        if loop is not stepper.loop:
            stepper.step_out()
        set_it(loop)

    @staticmethod
    def close_loop(stepper: Stepper, close: Any, /, loop: object) -> None:
        if loop is stepper.loop:
            error = HarnessError(
                "the class closes the agent's event loop; give it one of its own, with "
                "`asyncio.set_event_loop(asyncio.new_event_loop())` in __init__()"
            )
            stepper.on_error(error)  # The run fails even if the class catches it.
            raise error
        close(loop)
