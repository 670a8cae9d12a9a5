"""The words and lines that the agent sends; see callstar-protocol(5)."""

from __future__ import annotations

import enum
import functools
import os
import re
import threading

COMMANDS, REPLIES = 3, 4  # The link's descriptors, which nothing that is printed can reach.
MOST_CHARACTERS = 500
PLAIN_TYPES = (type(None), str, bytes, int, float, os.PathLike)


@functools.lru_cache(maxsize=4096)
def escape(text: str) -> str:
    text = text.encode(errors="replace").decode()
    return re.sub(r"[\0- \x7f%/=]", lambda match: f"%{ord(match[0]):02X}", text)


def encode(value: object) -> str:
    """A value as a word. An object's own text often holds an address, so its class stands in."""
    if value is True or value is False or value is None:
        return f"{value}"
    try:
        if isinstance(value, enum.Enum):
            value = value.name
        elif not isinstance(value, PLAIN_TYPES):
            value = type(value).__name__
        return escape(str(value)[:MOST_CHARACTERS])
    except Exception:  # Python refuses to print a huge number, and any __str__() may raise.
        return escape(type(value).__name__)


def pairs(keys: dict[str, object]) -> str:
    text = ""
    for key, value in keys.items():
        text += f" {escape(key)}={encode(value)}"
    return text


def write(lines: list[str]) -> None:
    data = ("\n".join(lines) + "\n").encode()
    while data:
        data = data[os.write(REPLIES, data) :]


class Replies:
    """Holds lines back until flush(), so that a whole run costs one write."""

    def __init__(self) -> None:
        self.held: list[str] = []
        self.writes = 0
        self.lock = threading.Lock()  # The watchdog writes too.

    def flush(self) -> None:
        with self.lock:
            if self.held:
                write(self.held)
                self.held.clear()
                self.writes += 1
