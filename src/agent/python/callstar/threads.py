"""Asks Linux's /proc what the other threads do. Without it, waits take their real time."""

from __future__ import annotations

import os
import platform
import re
import sys
import threading
from _thread import _count as count_python_threads
from collections.abc import Container
from importlib.machinery import EXTENSION_SUFFIXES
from time import monotonic, sleep  # The virtual clock leaves the agent's own names alone.

TASKS = "/proc/self/task"
BUSY_SECONDS = 10  # A thread that works for so long without a pause is taken never to stop.
PAUSE_SECONDS = 0.0001  # About what a thread needs to wake, do a little and sleep again.
FUTEX_CALL = {"x86_64": b"202", "aarch64": b"98", "riscv64": b"98"}.get(platform.machine())
SLEEPS = re.compile(rb"\nvoluntary_ctxt_switches:\t(\d+)")


def read(task: int | None, name: str) -> bytes:
    try:
        file = os.open(f"{TASKS}/{task}/{name}", os.O_RDONLY)
        try:
            return os.read(file, 65536)
        finally:
            os.close(file)
    except OSError:
        return b""


def waits_for_lock(task: int | None) -> bool:
    """Whether the thread sleeps on a lock with no timeout, so that only another can wake it."""
    call = read(task, "syscall").split()
    return call[:1] == [FUTEX_CALL] and call[4] == b"0x0"


def has_children() -> bool:
    if not hasattr(os, "waitid"):
        return True
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def may_have_native_threads() -> bool:
    """Whether native code from outside the standard library is loaded, or can be called."""
    standard = os.path.join(os.path.dirname(os.__file__), "lib-dynload")
    modules = [module for module in list(sys.modules.values()) if isinstance(module, type(sys))]
    files = [str(object.__getattribute__(each, "__dict__").get("__file__")) for each in modules]
    extensions = [file for file in files if file.endswith(tuple(EXTENSION_SUFFIXES))]
    return "_ctypes" in sys.modules or any(os.path.dirname(f) != standard for f in extensions)


class Threads:
    """All threads of the process but the given ones, those of extensions included."""

    def __init__(self, own: list[threading.Thread]) -> None:
        self.own = {thread.native_id for thread in own}
        self.at_rest: dict[int, bytes] = {}
        self.known = bool(SLEEPS.search(read(own[0].native_id, "status")))
        self.folder = os.open(TASKS, os.O_RDONLY) if self.known else -1
        self.count = len(own)
        self.are_none = False  # at the last settle(), and no native code can start one
        self.pure_modules = 0  # how many were loaded when none could start a thread unseen

    def proc_shows_none(self) -> bool:
        if self.pure_modules >= 0 and self.pure_modules != len(sys.modules):
            self.pure_modules = -1 if may_have_native_threads() else len(sys.modules)
        # The folder has two links, and one more for each thread.
        return os.fstat(self.folder).st_nlink == 2 + self.count

    def scan(self) -> dict[int, bytes] | None:
        """How often each thread has gone to sleep, or None if one is awake."""
        sleeps = {}
        for task in map(int, os.listdir(TASKS)):
            if task not in self.own:
                status = read(task, "status")
                found = SLEEPS.search(status)
                if not found or b"\nState:\tS" not in status:
                    return None
                sleeps[task] = found[1]
        return sleeps

    def settle(self) -> None:
        """Returns when all sleep. Two equal scans prove that they did so at one moment."""
        # Most classes have no thread, and then this is all. Python does not count the main one.
        self.are_none = (
            count_python_threads() < self.count and len(sys.modules) == self.pure_modules
        )
        if self.are_none or not self.known or self.proc_shows_none():
            self.at_rest = {}
            return
        start = monotonic()
        while (now := self.scan()) != self.at_rest:
            if monotonic() - start > BUSY_SECONDS:
                print("callstar: a thread stays busy, so steps no longer wait for other threads")
                self.known = False
                return
            if now is None:
                sleep(PAUSE_SECONDS)
            else:
                self.at_rest = now

    def are_idle(self, since: dict[int, bytes], idle: Container[int | None]) -> bool:
        """Whether all have slept since that scan, and each is in `idle` or waits for a lock."""
        if not since:
            return self.known
        return (
            self.known
            and all(task in idle or waits_for_lock(task) for task in since)
            and self.scan() == since
        )
