"""Learns asyncio's Task with AALpy in this process, and prints what its steps have cost.

The callins and callbacks are those of purposes/python/AsyncioTask.
"""

import asyncio
import json
import random
import time
from collections import deque

from aalpy.base import SUL
from aalpy.learning_algs import run_Lstar
from aalpy.oracles import RandomWpMethodEqOracle

# The tests have about 14 steps each, as callstar's further tests of this class do.
LEAST_MIDDLE, EXTRA_MIDDLE, TESTS = 2, 8, 5000


class Task(SUL):
    def __init__(self) -> None:
        super().__init__()
        self.loop = asyncio.new_event_loop()
        self.steps = 0

    async def work(self) -> None:
        self.callbacks.append("started")
        try:
            await self.awaited
        except asyncio.CancelledError:
            self.callbacks.append("interrupted")
            raise

    def pre(self) -> None:
        self.callbacks: deque[str] = deque()
        self.awaited = self.loop.create_future()
        self.task = self.loop.create_task(self.work())
        self.task.add_done_callback(
            lambda task: self.callbacks.append("cancelled" if task.cancelled() else "finished")
        )

    def post(self) -> None:
        self.task.cancel()
        while self.wait() != "quiet":
            pass

    def wait(self) -> str:
        while not self.callbacks and self.loop._ready:  # type: ignore[attr-defined]
            self.loop.stop()
            self.loop.run_forever()
        return self.callbacks.popleft() if self.callbacks else "quiet"

    def step(self, letter: str) -> str:
        self.steps += 1
        try:
            if letter == "wait":
                return self.wait()
            if letter == "cancel":
                return str(self.task.cancel())
            if letter == "resolve":
                self.awaited.set_result(None)
            else:
                self.task.result()
        except (asyncio.InvalidStateError, asyncio.CancelledError):
            return "err"
        return "ok"


if __name__ == "__main__":
    random.seed(1)
    inputs, task = ["resolve", "cancel", "result", "wait"], Task()
    oracle = RandomWpMethodEqOracle(inputs, task, LEAST_MIDDLE, EXTRA_MIDDLE, TESTS)
    wall, cpu = time.monotonic(), time.process_time()
    run_Lstar(inputs, task, oracle, "mealy", print_level=0)
    wall, cpu = time.monotonic() - wall, time.process_time() - cpu
    print(json.dumps({"steps": task.steps, "wall": wall, "cpu": cpu}))
