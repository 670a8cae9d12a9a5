"""The screen ends when its terminal goes away, also where no SIGHUP tells it so."""

import os
import pty
import subprocess

from support import CALLSTAR, MODELS, PATIENCE


def test_the_screen_ends_with_its_terminal():
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [CALLSTAR, MODELS / "Lift.dot"],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        start_new_session=True,
    ) as screen:
        try:
            os.close(theirs)
            seen = b""
            while b"quit" not in seen:
                seen += os.read(ours, 4096)
            os.close(ours)
            assert screen.wait(PATIENCE) == 130
        finally:
            screen.kill()
