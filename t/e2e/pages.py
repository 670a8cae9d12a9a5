"""Reads the examples of a tutorial in man/, and types them in."""

import re
import shlex

from support import ROOT, callstar


def examples(name):
    page = (ROOT / "man" / name).read_text()
    blocks = re.findall(r"^\.Bd .*?\n(.*?)^\.Ed", page, re.M | re.S)
    return [block.replace("\\&", "").replace("\\e", "\\") for block in blocks]


def type_in(example, folder, status=0):
    """Runs the example's command. The rest has to be in its output, with ... for what is cut."""
    command, _, shown = example.partition("\n")
    said = callstar(*shlex.split(command.removeprefix("$ callstar")), cwd=folder, status=status)
    pieces = [re.escape(" ".join(piece.split())) for piece in shown.split("...\n")]
    assert re.search(".*".join(pieces), " ".join(said.stdout.split())), said.stdout
