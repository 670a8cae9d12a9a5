"""Puts the virtual clock behind `time`, `datetime` and the loops that a class runs itself."""

from __future__ import annotations

import asyncio
import datetime
import gc
import importlib
import os
import sys
import threading
import time
import types
from typing import Any

from .clock import real_wait
from .errors import HarnessError
from .virtual_clock import MICROSECONDS, START, VirtualClock, Waiter

# These wait for other processes until a deadline, which has to be as real as their waiting.
ON_THE_REAL_CLOCK = ["multiprocessing.connection", "multiprocessing.queues", "subprocess"]


class Replacement:
    """Takes the place of a built-in function. Like that, it is no method when a class holds it."""

    def __init__(self, real: Any, function: Any) -> None:
        self.__name__ = self.__qualname__ = real.__name__
        self.__module__ = real.__module__
        self.real, self.function = real, function

    def __call__(self, *args: Any) -> Any:
        return self.function(*args)

    def __reduce__(self) -> str:
        return self.__name__


def time_functions(clock: VirtualClock, real: Any) -> dict[str, Any]:
    """What replaces the functions of the module `time`."""

    def wall() -> int:
        return clock.read() + (clock.midnight - START) * MICROSECONDS

    def by_id(which: int) -> int:
        readers = {time.CLOCK_REALTIME: wall, time.CLOCK_MONOTONIC: clock.read}
        return readers[which]() * 1000 if which in readers else real.clock_gettime_ns(which)

    def sleep(seconds: float) -> None:
        if seconds > 0:
            clock.block(Waiter(), seconds)
        else:
            real.sleep(seconds)

    def or_now(seconds: float | None) -> float:
        return wall() / MICROSECONDS if seconds is None else seconds

    return {
        "time": lambda: wall() / MICROSECONDS,
        "time_ns": lambda: wall() * 1000,
        "monotonic": lambda: clock.read() / MICROSECONDS,
        "monotonic_ns": lambda: clock.read() * 1000,
        "perf_counter": lambda: clock.read() / MICROSECONDS,
        "perf_counter_ns": lambda: clock.read() * 1000,
        "clock_gettime": lambda which: by_id(which) / 1e9,
        "clock_gettime_ns": by_id,
        "sleep": sleep,
        "gmtime": lambda seconds=None: real.gmtime(or_now(seconds)),
        "localtime": lambda seconds=None: real.localtime(or_now(seconds)),
        "ctime": lambda seconds=None: real.ctime(or_now(seconds)),
        "asctime": lambda *when: real.asctime(*(when or [time.localtime()])),
        "strftime": lambda form, *when: real.strftime(form, *(when or [time.localtime()])),
    }


def replace_time(clock: VirtualClock) -> None:
    """Replaces the functions in `time`, and in the modules that have imported them by name."""
    real = types.SimpleNamespace(**vars(time))
    for name in ON_THE_REAL_CLOCK:
        vars(importlib.import_module(name))["time"] = real
    replacements = {}
    for name, function in time_functions(clock, real).items():
        if original := getattr(time, name, None):
            replacements[id(original)] = Replacement(original, function)
    for module_name, module in list(sys.modules.items()):
        stays_real = module_name in ON_THE_REAL_CLOCK or module_name.startswith(f"{__package__}.")
        if isinstance(module, types.ModuleType) and not stays_real:
            for name, value in list(vars(module).items()):
                if id(value) in replacements:
                    setattr(module, name, replacements[id(value)])


def replace_datetime(clock: VirtualClock) -> None:
    """Changes the built-in classes themselves, since extensions and pickle refuse a subclass."""

    def now(kind: Any, tz: Any = None) -> Any:
        return kind.fromtimestamp(time.time(), tz)

    def utcnow(kind: Any) -> Any:
        return now(kind, datetime.timezone.utc).replace(tzinfo=None)

    def today(kind: Any) -> Any:
        return kind.fromtimestamp(time.time())

    for kind, method in (
        (datetime.datetime, now),
        (datetime.datetime, utcnow),
        (datetime.date, today),
    ):
        # Such a class shows its attributes only through a view, which refers to the real dict.
        gc.get_referents(vars(kind))[0][method.__name__] = classmethod(method)  # type: ignore
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
    if datetime.datetime.now().timestamp() != clock.midnight:
        raise HarnessError("`clock virtual` cannot replace this Python's datetime; use CPython")


def replace_loops_sleep(clock: VirtualClock) -> None:
    """Makes the loops that the class runs itself, on any thread, sleep by the virtual clock."""
    kind: Any = asyncio.SelectorEventLoop
    turn = kind._run_once

    def run_once(loop: Any) -> None:
        clock.block_loop(loop)
        # The turn must not sleep for real: a handle that is ready keeps it from that.
        loop._ready.append(asyncio.Handle(lambda: None, (), loop))
        turn(loop)

    kind._run_once = run_once


def replace_call_at(clock: VirtualClock) -> None:
    kind: Any = asyncio.SelectorEventLoop
    original = kind.call_at

    def call_at(loop: Any, when: float, *args: Any, **keys: Any) -> Any:
        timer = original(loop, when, *args, **keys)
        clock.pass_if_due(when - clock.now())
        return timer

    kind.call_at = call_at


def restore_all() -> None:
    """Gives a forked process the real clock, since nothing would move the virtual one there."""
    for function in vars(time).values():
        if isinstance(function, Replacement):
            function.function = function.real
    threading.Condition.wait = real_wait  # type: ignore[method-assign]
    for name in {"_run_once", "call_at"} & set(vars(asyncio.SelectorEventLoop)):
        delattr(asyncio.SelectorEventLoop, name)


def replace_all(clock: VirtualClock) -> None:
    replace_time(clock)
    replace_datetime(clock)
    replace_loops_sleep(clock)
    replace_call_at(clock)
    os.register_at_fork(after_in_child=restore_all)
