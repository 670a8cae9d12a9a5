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

Progress = tuple[bool, int, int]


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
        self.is_in_harness = False  # whether the main thread is in a callin or a teardown
        self.thread = threading.Thread(target=self.watch, daemon=True)
        self.thread.start()

    def progress(self) -> Progress:
        """Differs from one step to the next, since each step adds a reply."""
        return self.is_in_harness, self.replies.writes, len(self.replies.held)

    def watch(self) -> None:
        last, looks = self.progress(), 0
        while True:
            sleep(1 / LOOKS_IN_A_SECOND)
            now = self.progress()
            looks = looks + 1 if now == last else 0
            if looks == LOOKS_IN_A_SECOND:
                now = self.tell(now)
            last = now

    def tell(self, stuck: Progress) -> Progress:
        """Sends the replies before the step, and its stack. Gives the new progress."""
        is_in_harness, writes, count = stuck
        stack = main_stack() if is_in_harness else ""
        news = [f"log @stack={stack}"] if stack else []
        with self.replies.lock:
            if self.progress() != stuck or not (count or news):
                return stuck
            write(self.replies.held[:count] + news)
            del self.replies.held[:count]
        return is_in_harness, writes, 0
