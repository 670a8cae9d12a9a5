from aiochannel import Channel
from callstar import Run


class Harness:
    def __init__(self, run: Run) -> None:
        self.channel = Channel(1)

    async def put(self) -> None:
        await self.channel.put("item")

    def put_nowait(self) -> None:
        self.channel.put_nowait("item")

    async def get(self) -> None:
        await self.channel.get()

    async def join(self) -> None:
        await self.channel.join()

    def close(self) -> None:
        self.channel.close()
