"""The callbacks of one run that no wait has reported yet, in the order in which they came."""

from __future__ import annotations

import collections
import os
import threading
import traceback
from collections.abc import Callable
from threading import get_ident
from typing import Any

from .errors import BREAKS_HARNESS, HarnessError
from .wire import escape, pairs, write

MOST_CALLBACKS = 100_000  # A class that calls back without end must not fill the memory.
MOST_REPLY_BYTES = 60_000  # The protocol's limit for a line, less room for an error's text.
MAIN = threading.main_thread().ident


class Callback:
    __slots__ = ("line", "listed")

    def __init__(self, line: str) -> None:
        self.line = line
        self.listed = ""  # " @before=1" or " @inline=1", once a callin's reply has listed it


def list_in_reply(reply: str, key: str, callbacks: list[Callback]) -> str:
    """Adds the callbacks that fit to the reply."""
    size = len(reply.encode())
    for callback in callbacks:
        word = f" {key}={escape(callback.line)}"
        size += len(word.encode())
        if size > MOST_REPLY_BYTES:
            break
        reply += word
        callback.listed = f" {key}=1"
    return reply


class Callbacks:
    is_forked = False

    def __init__(self, loop: Any) -> None:
        self.loop = loop
        self.lock = threading.RLock()
        self.waiting: collections.deque[Callback] = collections.deque()
        self.inline: list[Callback] | None = None  # collects them while a callin runs
        self.all_are_inline = False  # also those of other threads, as during `elapse`
        self.held: collections.deque[threading.Event] = collections.deque()
        self.armed: tuple[str, Callable[[], str]] | None = None  # a callback, and a callin for it
        self.reentering: int | None = None  # the thread that is making that callin
        self.broken: BaseException | None = None
        self.last_error: BaseException | None = None
        self.ended = False

    def report(self, name: str, keys: dict[str, object]) -> None:
        if self.is_forked:
            return write([f"fail {escape(f'a forked process reported {name}; ' + FORK_ADVICE)}"])
        word, thread, call = escape(name), get_ident(), None
        is_own = thread == MAIN or self.all_are_inline
        callback = Callback(word + pairs(keys) if is_own else f"{word}{pairs(keys)} @thread=1")
        with self.lock:
            if self.ended:
                return None
            if len(self.waiting) >= MOST_CALLBACKS:
                return self.fail(HarnessError(f"too many callbacks are waiting, such as {name}"))
            self.waiting.append(callback)
            if is_own and self.inline is not None:
                self.inline.append(callback)
            if self.armed and self.armed[0] == word and not self.reentering:
                call, self.armed, self.reentering = self.armed[1], None, thread
        if call:
            try:
                reply = call()
                callback.line += f" @reentry={escape(reply)}"
            except BREAKS_HARNESS as error:
                self.fail(error)
            self.reentering = None
        return None if thread == MAIN else self.wake()

    def report_error(self, name: str, error: BaseException) -> None:
        self.last_error = error
        if isinstance(error, BREAKS_HARNESS):
            self.fail(error)
        else:
            self.report(name, {"type": error})

    def report_uncaught(self, error: BaseException) -> None:
        # SystemExit in a task comes twice: out of the loop, and when the task is collected.
        if not self.ended and not (isinstance(error, SystemExit) and error is self.last_error):
            traceback.print_exception(type(error), error, error.__traceback__)
            self.report_error("uncaughtException", error)

    def fail(self, error: BaseException) -> None:
        self.broken = self.broken or error
        self.wake()

    def wake(self) -> None:
        """Ends the sleep of a wait."""
        with self.lock:
            if not self.ended:
                self.loop._write_to_self()

    def hold(self) -> None:
        released = threading.Event()
        with self.lock:
            if self.ended or get_ident() in (MAIN, self.reentering):
                return
            self.held.append(released)
        self.wake()
        released.wait()

    def unlisted(self) -> list[Callback]:
        with self.lock:
            return [callback for callback in self.waiting if not callback.listed]

    def end(self) -> None:
        with self.lock:
            self.ended = True
        self.armed = self.last_error = None
        while self.held:
            self.held.popleft().set()


FORK_ADVICE = "only the harness's own process can, so pass the event to it"
os.register_at_fork(after_in_child=lambda: setattr(Callbacks, "is_forked", True))
