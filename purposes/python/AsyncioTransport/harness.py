import asyncio
import socket

from callstar import Run


class Harness:
    system = "asyncio.Transport over a socket pair"

    def __init__(self, run: Run) -> None:
        self.run = run
        self.socket, self.peer = socket.socketpair()

    async def setup(self) -> None:
        protocol = self.run.listener(asyncio.Protocol)
        self.transport, _ = await self.run.loop.create_connection(
            lambda: protocol, sock=self.socket
        )

    def teardown(self) -> None:
        self.peer.close()
        self.transport.abort()

    def write(self) -> None:
        self.transport.write(b"x")

    def write_eof(self) -> None:
        self.transport.write_eof()

    def pause_reading(self) -> None:
        self.transport.pause_reading()

    def resume_reading(self) -> None:
        self.transport.resume_reading()

    def close(self) -> None:
        self.transport.close()

    def peer_send(self) -> None:
        self.peer.send(b"y")

    def peer_eof(self) -> None:
        self.peer.shutdown(socket.SHUT_WR)
