"""What the tests of `link adb` share."""

import contextlib
import itertools
import os
import shutil
import signal
import subprocess

from support import CALLSTAR, PATIENCE, ROOT, callstar, learn, purpose

from standin import adbd, tools
from standin.server import Server, until

ASYNC_TASK = {
    (0, "cancel?", 1),
    (0, "execute?", 2),
    (1, "cancel?", 1),
    (1, "execute?", 3),
    (1, "onCancelled!", 4),
    (2, "cancel?", 3),
    (2, "onPostExecute!", 4),
    (3, "cancel?", 3),
    (3, "onCancelled!", 4),
    (4, "cancel?", 4),
}
HARNESS = "link adb AsyncTaskHarness.java"


class Bench:
    """An adb server, the devices plugged into it, and a purpose folder with AsyncTask's harness."""

    def __init__(self, folder, cleanup):
        self.folder, self.cleanup = folder, cleanup
        self.server = self.new_server("home")
        self.env = {**self.server.env, "HOME": folder / "home", "ANDROID_HOME": folder / "no-sdk"}
        self.programs = folder / "bin"
        self.device_numbers = itertools.count()
        self.purpose = purpose(folder / "my purpose")
        shutil.copy(ROOT / "purposes/android/AsyncTask/AsyncTaskHarness.java", self.purpose)

    def new_server(self, name):
        return self.cleanup.enter_context(contextlib.closing(Server(self.folder / name)))

    def install_sdk(self):
        built = tools.tools()
        self.programs = built / "bin"
        self.env["ANDROID_HOME"] = built / "sdk"
        del self.env["HOME"]  # Maven and the cache are under it; the adb server keeps its own.

    def plug(self, api=23, server=None, **options):
        root = self.folder / f"device-{next(self.device_numbers)}"
        device = adbd.Device(root, self.programs, old=api < 24, **options)
        self.cleanup.callback(device.close)
        (root / "sdk").write_text(str(api))
        (server or self.server).plug(device)
        return device

    def learn(self, *lines, **options):
        target = purpose(self.purpose, *lines)
        return learn(target, self.folder, "--probe", 0, env=self.env, **options)

    def environment(self):
        return {**os.environ, **{name: str(value) for name, value in self.env.items()}}

    def first_failure(self, *inputs):
        """What a query says when its harness first fails. Each further try would start a JVM."""
        command = [CALLSTAR, "query", self.purpose, *inputs]
        with subprocess.Popen(
            command, env=self.environment(), stderr=subprocess.PIPE, text=True
        ) as session:
            said = next((line for line in session.stderr if "the harness said `fail" in line), "")
            session.send_signal(signal.SIGINT)
            session.communicate(timeout=PATIENCE)
        return said

    def refusal(self, line, status=5):
        return callstar("learn", purpose(self.purpose, line), env=self.env, status=status).stderr


def at_run(device, number, action):
    device.on_run = lambda: device.runs == number and action()


def assert_clean(server, device):
    assert list(device.tmp.iterdir()) == []
    assert [package.name for package in device.packages.iterdir()] == ["android"]
    assert server.adb("forward", "--list").strip() == ""
    until(lambda: all(process.poll() is not None for process in device.processes))
