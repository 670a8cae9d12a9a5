import asyncio

from async_lru import alru_cache
from callstar import Run


class Harness:
    def __init__(self, run: Run) -> None:
        async def compute() -> None:
            run.report("computing")
            await asyncio.sleep(0)

        self.cached = alru_cache(maxsize=32)(compute)

    async def call(self) -> None:
        await self.cached()

    def cache_invalidate(self) -> None:
        self.cached.cache_invalidate()

    def cache_clear(self) -> None:
        self.cached.cache_clear()

    async def cache_close(self) -> None:
        await self.cached.cache_close()
