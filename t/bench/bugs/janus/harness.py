from collections.abc import Awaitable

import janus
from callstar import Run


class Harness:
    callbacks = [
        *("put_done", "get_done", "join_done", "wait_closed_done"),
        *("put_failed", "get_failed", "join_failed", "wait_closed_failed"),
    ]

    def __init__(self, run: Run) -> None:
        self.both_sides = janus.Queue(maxsize=1)
        self.queue = self.both_sides.async_q

    def teardown(self) -> None:
        self.both_sides.close()

    def put(self) -> Awaitable[None]:
        return self.queue.put("item")

    def get(self) -> Awaitable[str]:
        return self.queue.get()

    def task_done(self) -> None:
        self.queue.task_done()

    def join(self) -> Awaitable[None]:
        return self.queue.join()

    def close(self) -> None:
        self.both_sides.close()

    def wait_closed(self) -> Awaitable[None]:
        return self.both_sides.wait_closed()
