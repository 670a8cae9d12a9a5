"""Knows whether a signal, and so a child process or an alarm, can make Python code run."""

from __future__ import annotations

import functools
import signal
from typing import Any


class Signals:
    def __init__(self) -> None:
        self.have_handler = False
        original = signal.signal

        @functools.wraps(original)
        def set_handler(*args: Any, **keys: Any) -> Any:
            self.have_handler = True
            return original(*args, **keys)

        signal.signal = set_handler

    def alarm_is_set(self) -> bool:
        return self.have_handler and signal.getitimer(signal.ITIMER_REAL)[0] > 0
