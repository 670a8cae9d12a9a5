import asyncio

import aiojobs
from callstar import Run


class Harness:
    def __init__(self, run: Run) -> None:
        self.run = run

    async def setup(self) -> None:
        self.scheduler = await aiojobs.create_scheduler(limit=1, pending_limit=1)

    async def _job(self) -> None:
        await asyncio.sleep(0)
        self.run.report("finished")

    async def spawn(self) -> None:
        await self.scheduler.spawn(self._job())

    async def close(self) -> None:
        await self.scheduler.close()
