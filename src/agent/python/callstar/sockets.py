"""Finds the sockets on which nothing can arrive unless this process sends it."""

from __future__ import annotations

import contextlib
import fcntl
import os
import socket
import struct
import termios
from collections.abc import Iterator


def own_sockets() -> Iterator[socket.socket]:
    """Borrows each socket of this process in turn."""
    if socket.getdefaulttimeout() is not None:
        return  # Borrowing would make a blocking socket non-blocking.
    for name in os.listdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            if os.readlink(f"/proc/self/fd/{name}").startswith("socket:"):
                borrowed = socket.SocketType(fileno=int(name))
                try:
                    yield borrowed  # type: ignore[misc]
                finally:
                    borrowed.detach()


def silent_sockets() -> set[int]:
    """The sockets that only this process writes to, and to which no byte is on its way."""
    silent, connections, flushed = set(), {}, set()
    for each in own_sockets():
        with contextlib.suppress(OSError):
            if each.family == socket.AF_UNIX:
                peer = each.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
                if struct.unpack("3i", peer)[0] == os.getpid():
                    silent.add(each.fileno())
            elif each.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN):
                if each.getsockname()[0] in ("127.0.0.1", "::1"):
                    silent.add(each.fileno())
            else:
                # This sends a delayed acknowledgement, for which the other end may hold data back.
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                ends = each.getsockname(), each.getpeername()
                connections[each.fileno()] = ends
                if not any(fcntl.ioctl(each.fileno(), termios.TIOCOUTQ, bytes(4))):
                    flushed.add(ends[::-1])
    return silent | {fd for fd, ends in connections.items() if ends in flushed}
