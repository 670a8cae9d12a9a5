"""The object through which a harness reports what happens."""

from __future__ import annotations

import asyncio
import inspect
from collections.abc import Callable
from threading import get_ident
from typing import Any

from .callbacks import Callbacks
from .errors import HarnessError


class Run:
    """What a harness's constructor gets. Whatever is reported to it after its end is dropped."""

    def __init__(self, loop: asyncio.AbstractEventLoop, callbacks: Callbacks) -> None:
        self.loop = loop
        self._callbacks = callbacks
        # The run keeps its listeners, for a class that holds one weakly or is to remove it again.
        self._listeners: dict[object, Any] = {}
        self._notes: dict[int, dict[str, object]] = {}  # of the callin that each thread is making

    def report(self, name: str, /, **keys: object) -> None:
        """Reports a callback, from any thread."""
        if isinstance(name, str) and name:
            self._callbacks.report(name, keys)
        else:
            self._callbacks.fail(HarnessError(f"report() takes a callback's name, not {name!r}"))

    def listener(self, name: str | type | list[str]) -> Any:
        """A function that reports its calls; for a class or names, an object whose methods do."""
        key = name if isinstance(name, (str, type)) else tuple(name)
        if key not in self._listeners:
            self._listeners.setdefault(key, self._make_listener(name))
        return self._listeners[key]

    def note(self, **keys: object) -> None:
        """Adds keys to the answer of the callin that is running."""
        self._notes.setdefault(get_ident(), {}).update(keys)

    def hold(self) -> None:
        """Blocks a background thread until the run waits for a callback, or ends."""
        self._callbacks.hold()

    def _make_listener(self, name: str | type | list[str]) -> object:
        if isinstance(name, str):
            return lambda *args, **keys: self.report(
                name, **{f"arg{i}": value for i, value in enumerate(args)} | keys
            )
        base = name if isinstance(name, type) else type("Listener", (), dict.fromkeys(name))
        public = [
            each for each, _ in inspect.getmembers(base, inspect.isfunction) if each[0] != "_"
        ]
        methods = {}
        for each in public if isinstance(name, type) else name:
            method = self.listener(each)
            if inspect.iscoroutinefunction(getattr(base, each)):
                method = awaitable(method)
            methods[each] = staticmethod(method)
        return type(base.__name__, (base,), methods)()


def awaitable(function: Callable[..., None]) -> Callable[..., Any]:
    async def call(*args: object, **keys: object) -> None:
        function(*args, **keys)

    return call
