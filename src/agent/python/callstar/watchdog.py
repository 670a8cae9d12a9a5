"""A thread that tells where a step stands once it has run for a second."""

from __future__ import annotations

import os
import sys
import threading
import traceback
from time import sleep  # The virtual clock leaves the agent's own names alone.

from .errors import AGENT_FOLDER
from .wire import Replies, escape, write

LOOKS_IN_A_SECOND = 4
MOST_STACK_BYTES = 900  # The protocol's limit.


def main_stack() -> str:
    text, main = "", threading.main_thread().ident or 0
    for frame, line in traceback.walk_stack(sys._current_frames()[main]):
        code = frame.f_code
        place = f"{code.co_name}({os.path.basename(code.co_filename)}:{line})"
        longer = text + escape(f"\n{place}" if text else place)
        if len(longer.encode()) > MOST_STACK_BYTES or code.co_name == "<module>":
            break
        if not code.co_filename.startswith(AGENT_FOLDER):
            text = longer
    return text


class Watchdog:
    def __init__(self, replies: Replies) -> None:
        self.replies = replies
        self.activity = ""  # "callin" or "teardown" while the main thread is in one
        self.thread = threading.Thread(target=self.watch, daemon=True)
        self.thread.start()

    def progress(self) -> tuple[str, int, int]:
        """Differs from one step to the next, since each step adds a reply."""
        return self.activity, self.replies.writes, len(self.replies.held)

    def watch(self) -> None:
        last, looks = self.progress(), 0
        while True:
            sleep(1 / LOOKS_IN_A_SECOND)
            now = self.progress()
            looks = looks + 1 if now == last else 0
            if looks == LOOKS_IN_A_SECOND:
                now = self.tell(now)
            last = now

    def tell(self, stuck: tuple[str, int, int]) -> tuple[str, int, int]:
        """Sends the replies before the step, and what the step is doing. Gives the new progress."""
        activity, writes, count = stuck
        news = []
        if activity == "teardown":
            news.append("log @teardown=1")
        if activity and (stack := main_stack()):
            news.append(f"log @stack={stack}")
        with self.replies.lock:
            if self.progress() != stuck or not (count or news):
                return stuck
            write(self.replies.held[:count] + news)
            del self.replies.held[:count]
        return activity, writes, 0
