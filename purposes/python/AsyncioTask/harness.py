import asyncio

from callstar import Run


class Harness:
    system = "asyncio.Task"
    callbacks = ["started", "interrupted", "finished", "cancelled"]
    observed = ["cancel"]

    def __init__(self, run: Run) -> None:
        self.run = run
        self.awaited = run.loop.create_future()
        self.task = asyncio.create_task(self._work())
        self.task.add_done_callback(
            lambda task: run.report("cancelled" if task.cancelled() else "finished")
        )

    async def _work(self) -> None:
        self.run.report("started")
        try:
            await self.awaited
        except asyncio.CancelledError:
            self.run.report("interrupted")
            raise

    def resolve(self) -> None:
        self.awaited.set_result(None)

    def cancel(self) -> bool:
        return self.task.cancel()

    def result(self) -> None:
        self.task.result()
