from importlib.metadata import version

from aiolimiter import AsyncLimiter
from callstar import Run


class Harness:
    system = f"aiolimiter {version('aiolimiter')}"
    observed = ["has_capacity"]

    def __init__(self, run: Run) -> None:
        self.limiter = AsyncLimiter(max_rate=1, time_period=60)

    async def acquire(self) -> None:
        await self.limiter.acquire()

    def has_capacity(self) -> bool:
        return self.limiter.has_capacity()
