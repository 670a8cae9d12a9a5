"""Callins that block, and crashes that follow one callin."""

import json
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from rig import noted
from support import callstar, learn, purpose

ENDS = {(0, "end?", 1), (0, "poke?", 0), (0, "start?", 2), (2, "poke?", 2), (2, "end?", 1)}


def fragile(folder, flaw, *lines):
    link = shlex.join(["link", "exec", sys.executable, "-IS", "fragile.py", flaw])
    shutil.copy(Path(__file__).with_name("fragile.py"), purpose(folder, link, *lines))
    return folder


@pytest.mark.parametrize("flaw", ["blocks", "silent"])
def test_a_callin_that_blocks_is_marked_and_learning_goes_on(tmp_path, flaw):
    folder = fragile(tmp_path / "p", flaw, "patience 300ms", "limit 1 end", "jobs 2")
    done = callstar("learn", folder, "-o", tmp_path / "a.dot")
    said = done.stdout + done.stderr
    assert "`poke` blocks every time" in said and "ended in a callin that blocks" in said
    assert "@stack" not in said
    text = (tmp_path / "a.dot").read_text()
    assert text.count("On a new object, poke blocks") == 1 and "After" not in text
    assert ("park" in text) == (flaw == "blocks") and "first" not in text
    assert 'blocks="poke"' in text and "crashes=" not in text and '"poke?"' in text


@pytest.mark.parametrize(("flaw", "said"), [("reset", "in the reset after `"), ("erratic", "in `")])
def test_crashes_after_one_callin_ask_for_final(tmp_path, flaw, said):
    folder = fragile(tmp_path / "p", flaw)
    done = callstar("learn", folder, "--report", tmp_path / "stop.json", status=3)
    assert f"keeps dying: crashes follow end: the harness died {said}" in done.stderr
    report = json.loads((tmp_path / "stop.json").read_text())
    assert report["result"] == "nondeterministic" and noted(folder, "starts") < 100
    assert learn(folder, tmp_path, "--accept")[1] == ENDS
    lines = (folder / "purpose.conf").read_text().splitlines()[1:]
    assert [line for line in lines if line and not line.startswith("#")] == ["final end"]


@pytest.mark.parametrize("flaw", ["steady", "needed"])
def test_other_crashes_are_no_reason_to_stop(tmp_path, flaw):
    report, typestate = learn(fragile(tmp_path / "p", flaw), tmp_path)
    assert report["restarts"] >= 3 and (report["crashes"] > 0) == (flaw == "steady")
    assert any(label == "poke?" for _, label, _ in typestate)
