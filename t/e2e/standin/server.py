"""A real adb server of a test's own, which looks for no device by itself."""

import contextlib
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

from support import PATIENCE


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def private_environment(home, port):
    """With ADB_EMU on, a server would try the emulators' ports."""
    home.mkdir(parents=True, exist_ok=True)
    return {
        "ADB_SERVER_SOCKET": f"tcp:localhost:{port}",
        "ADB_EMU": "0",
        "ADB_MDNS": "0",
        "ADB_USB": "0",
        "ANDROID_SERIAL": "",
        "ANDROID_ADB_LOG_PATH": str(home / "adb.log"),
    }


def end_daemon(port):
    """Ends the server that a test had started on this port. Asked to exit, it can hang instead."""
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            words = (process / "cmdline").read_bytes().split(b"\0")
            if words[1:4] == [b"-L", f"tcp:localhost:{port}".encode(), b"fork-server"]:
                os.kill(int(process.name), signal.SIGKILL)


class Server:
    def __init__(self, home):
        self.port = free_port()
        self.env = private_environment(home, self.port)
        self.own_env = {**os.environ, **self.env, "HOME": str(home)}
        self.process = subprocess.Popen(
            ["adb", "server", "nodaemon"], env=self.own_env, stderr=subprocess.DEVNULL
        )
        until(self.listens)

    def listens(self):
        assert self.process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def adb(self, *words):
        command = ["adb", "-L", f"tcp:127.0.0.1:{self.port}", *words]
        return subprocess.run(
            command, env=self.own_env, capture_output=True, text=True, timeout=PATIENCE
        ).stdout

    def await_state(self, device, state):
        until(lambda: f"{device.serial}\t{state}" in self.adb("devices"))

    def plug(self, device):
        self.adb("disconnect", device.serial)
        device.plugged = True
        self.adb("connect", device.serial)
        self.await_state(device, "device" if device.authorised else "unauthorized")

    def close(self):
        self.process.kill()
        self.process.wait()
