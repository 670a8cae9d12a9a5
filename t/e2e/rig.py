"""Purposes with a faulty harness, and ways to watch the processes that a session starts."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

from support import PATIENCE, ROOT, command, purpose, read_typestate

MODEL = ROOT / "t" / "models" / "Doorbell.dot"
EXACT = read_typestate(MODEL)


def faulty_link(*options):
    return shlex.join(["exec", sys.executable, "-IS", "faulty.py", "model.json", *options])


def faulty_purpose(folder, *options, lines=()):
    """A purpose whose class is MODEL, behind faulty.py with these options."""
    purpose(folder, f"link {faulty_link(*options)}", *lines)
    states = [{} for _ in range(1 + max(target for _, _, target in EXACT))]
    for source, label, target in EXACT:
        states[source][label] = target
    model = {"callins": ["ring", "hush", "mute"], "states": states}
    (folder / "model.json").write_text(json.dumps(model))
    shutil.copy(Path(__file__).with_name("faulty.py"), folder)
    return folder


def noted(folder, name):
    """How many starts or faults the harnesses have noted."""
    path = folder / name
    return path.stat().st_size if path.exists() else 0


def start(*args, **options):
    return subprocess.Popen(
        command(*args), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
    )


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def processes_in(folder):
    """The live processes whose working directory this is, as that of a purpose's harnesses is."""
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            if (entry / "cwd").readlink() == folder.resolve():
                found.append(int(entry.name))
        except OSError:
            pass
    return found


def manual_examples(page):
    """The literal blocks in the EXAMPLES of a manual page, as a reader sees them."""
    text = (ROOT / "man" / page).read_text().split(".Sh EXAMPLES")[1]
    blocks = re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", text, re.M | re.S)
    return [block.replace("\\e", "\\") for block in blocks]
