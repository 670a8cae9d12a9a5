"""Runs callstar's screen in tmux, and reads it back as text."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import textwrap
import time
from pathlib import Path

from support import CALLSTAR, least_effort

# Only there to end a hung test.
PATIENCE = float(os.environ.get("SCREEN_PATIENCE", "180"))

CLOCK = re.compile(r"\d+:\d\d$", re.M)


class Terminal:
    """One tmux server with one shell. Use it in a `with`."""

    def __init__(self, width=80, height=24, folder=None, **env):
        self.home = Path(tempfile.mkdtemp(prefix="screen"))
        variables = {"LC_ALL": "C.UTF-8", "NO_COLOR": "", "VISUAL": "", "INPUTRC": "/dev/null"}
        variables |= {"PS1": "$ ", "HISTFILE": "/dev/null", **env}
        shell = ["env", *(f"{k}={v}" for k, v in variables.items()), "bash", "--norc"]
        size = ["-x", width, "-y", height, "-c", folder or self.home]
        (self.home / "conf").write_text(
            "set -g status off\nset -g default-terminal screen-256color"
        )
        self.tmux("-f", self.home / "conf", "new-session", "-d", *size, shlex.join(shell))
        self.wait("$")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.tmux("kill-server")
        shutil.rmtree(self.home)

    def tmux(self, *args):
        command = ["tmux", "-u", "-S", self.home / "socket", *map(str, args)]
        return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout

    def start(self, *args):
        """Starts callstar. A script notes its process id, and the terminal's modes around it."""
        script = self.home / "start"
        words = [str(CALLSTAR), *least_effort(args)]
        script.write_text(f"echo $$ >{self.home}/pid\nexec {shlex.join(words)}")
        self.line(f"clear; stty -g >{self.home}/modes; sh {script}")
        return self

    def pid(self):
        return int((self.home / "pid").read_text())

    def on_full_screen(self):
        return self.tmux("display", "-p", "#{alternate_on}").strip() == "1"

    def status(self):
        """Waits for the shell, checks that the terminal is as it was, and returns the status."""
        self.until(lambda text: re.search(r"\$\s*\Z", text) and not self.on_full_screen())
        self.line(f'echo "status $? $(stty -g | cmp - {self.home}/modes && echo sane)."')
        found = self.until(lambda text: re.search(r"^status (\d+) (.*)\.$", text, re.M))
        assert found.group(2) == "sane"
        assert self.tmux("display", "-p", "#{cursor_flag}#{keypad_cursor_flag}").strip() == "10"
        return int(found.group(1))

    def press(self, *keys):
        self.tmux("send-keys", *keys)

    def type(self, text):
        self.tmux("send-keys", "-l", "--", text)

    def line(self, text):
        self.type(text)
        self.press("Enter")

    def resize(self, width, height):
        self.tmux("resize-window", "-x", width, "-y", height)

    def text(self, styles=False):
        lines = self.tmux("capture-pane", "-p", *(["-e"] if styles else [])).splitlines()
        return CLOCK.sub("0:00", "\n".join(line.rstrip() for line in lines))

    def until(self, condition, wanted=""):
        deadline = time.monotonic() + PATIENCE
        while not (result := condition(text := self.text())):
            assert time.monotonic() < deadline, f"{wanted}\nnever showed; the screen is\n{text}"
            time.sleep(0.02)
        return result

    def wait(self, *parts):
        """Returns the screen once it has all of these."""
        return self.until(lambda text: all(p in text for p in parts) and text, parts)

    def wait_gone(self, part):
        return self.until(lambda text: part not in text and text, f"a screen without {part}")

    def wait_top(self, word):
        return self.until(lambda text: word in text.split("\n")[0] and text, word)

    def whole_frame(self):
        """The screen with no frame half painted: once the prompt shows, all before it has come."""
        self.type(":")
        screen = self.wait("Escape leaves")
        self.press("BSpace")
        self.wait("q quit")
        return screen

    def see(self, picture):
        """Waits until the picture is somewhere on the screen. A `░` in it stands for anything."""
        rows = textwrap.dedent(picture).strip("\n").split("\n")
        self.until(lambda text: shows(text.split("\n"), rows), "\n".join(rows))


def shows(lines, rows):
    patterns = [re.compile(re.escape(row).replace("░", ".")) for row in rows]
    lines = [line.ljust(500) for line in lines]
    return any(
        all(pattern.match(line, x) for pattern, line in zip(patterns, lines[y:], strict=False))
        for y in range(len(lines) - len(rows) + 1)
        for x in range(len(lines[y].rstrip()) + 1)
    )
