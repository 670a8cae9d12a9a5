"""The small systems that the screen's tests learn."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support import purpose

both_sizes = pytest.mark.parametrize("size", [(80, 24), (120, 40)], ids=["80x24", "120x40"])

# Only `wait wait` tells the two ticking states apart, so learning it takes a counterexample.
TIMER = """digraph Timer {
  callins="start stop";
  __start0 -> s0;
  s0 -> s1 [label="start?"];
  s1 -> s2 [label="onTick!"];
  s1 -> s3 [label="stop?"];
  s2 -> s3 [label="onTick!"];
  s2 -> s3 [label="stop?"];
  s3 -> s3 [label="stop?"];
}
"""


def timer(folder, text=TIMER):
    path = folder / "Timer.dot"
    path.write_text(text)
    return path


def door(folder, *lines):
    """A purpose for door.sh, which has a conflict until `split approach`."""
    place = purpose(folder / "Door", "link exec ./door.sh", *lines)
    shutil.copy(Path(__file__).with_name("door.sh"), place)
    return place


def git(folder, *args):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    command = ["git", "-C", folder, *identity, *args]
    return subprocess.run(command, capture_output=True, check=True, text=True).stdout


def commit_all(folder):
    git(folder, "init", "-q")
    git(folder, "add", ".")
    git(folder, "commit", "-qm", "Start")
