"""Every form of a result says what it ran on, before the states."""

import os
import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import ROOT, callstar, purpose
from test_peers import aalpy, automatalib, output_of

KETTLE = ROOT / "t" / "models" / "Kettle.dot"
SIMULATED = "on a simulation of Kettle.dot."
HOSTILE = 'a label -> __start0 -> x [label=\\"a/b\\"] */ <b>%1B[1m%0Aend\\\\'


def model(path, system):
    path.write_text(
        f'digraph M {{ callstar=1; system="{system}"; __start0 -> a; a -> b [label="go?"] }}'
    )
    return path


@pytest.fixture
def learned(tmp_path):
    callstar("learn", KETTLE, "-o", tmp_path / "learned.dot")
    return tmp_path / "learned.dot"


def test_learn_and_show_say_it_once_under_the_name(learned):
    for said in (callstar("learn", KETTLE).stdout, callstar("show", learned).stdout):
        assert said.splitlines()[1] == f"Learned {SIMULATED}"
        assert said.count(SIMULATED) == 1
    assert "Learned" not in callstar("show", KETTLE).stdout


def test_diff_and_verify_begin_with_it(learned, tmp_path):
    other = model(tmp_path / "other.dot", "a stand-in")
    said = callstar("diff", learned, other, "-o", tmp_path / "d.mmd", status=1).stdout
    origins = [f"learned.dot: learned {SIMULATED}", "other.dot: learned on a stand-in."]
    assert said.splitlines()[:2] == origins
    drawn = (tmp_path / "d.mmd").read_text().splitlines()[1]
    assert SIMULATED in drawn
    assert "a stand#45;in" in drawn
    for log, status in (("fill", 0), ("boil", 1)):
        said = callstar("verify", learned, "-", input=log, status=status).stdout
        assert said.startswith(f"Learned {SIMULATED}\n")


def test_markdown_and_mermaid_begin_with_it(learned, tmp_path):
    callstar("show", learned, "-o", tmp_path / "k.md", "-o", tmp_path / "k.mmd")
    assert (tmp_path / "k.md").read_text().startswith(f"# Kettle\n\nLearned {SIMULATED}\n\n")
    assert (tmp_path / "k.mmd").read_text().splitlines()[1] == (
        f'    origin["Learned {SIMULATED}"] ~~~ start'
    )


def test_a_picture_has_all_of_it_on_top(tmp_path):
    long = "a" * 190
    callstar("show", model(tmp_path / "m.dot", f"{long}; B is simulated"), "-o", tmp_path / "m.svg")
    texts = ElementTree.parse(tmp_path / "m.svg").iterfind(".//{*}text")
    from_the_top = [text.text for text in sorted(texts, key=lambda text: float(text.get("y")))]
    assert from_the_top[:3] == ["M", f"Learned on {long};", "B is simulated."]


@pytest.mark.parametrize("peer", [aalpy, automatalib])
def test_mealy_dot_begins_with_it_and_still_loads(tmp_path, peer):
    source, mealy = model(tmp_path / "m.dot", HOSTILE), tmp_path / "mealy.dot"
    callstar("show", source, "--mealy", mealy)
    comment, graph = mealy.read_text().splitlines()[:2]
    assert comment.startswith("// Learned on a %6Cabel -%3E ")
    assert graph == "digraph M {"
    callstar("diff", source, mealy)
    assert output_of([*peer(tmp_path), mealy, "go", "go"]).split() == ["3", "true", "ok", "err"]


def test_list_gives_it_with_each_saved_typestate():
    own = Path(os.environ["XDG_DATA_HOME"]) / "callstar" / "repository"
    (purpose(own / "Damaged") / "typestate.dot").write_text("digraph {")
    model(purpose(own / "Odd") / "typestate.dot", HOSTILE)
    lines = callstar("list").stdout.splitlines()
    below = {line.split()[0]: after.strip() for line, after in pairwise(lines) if line}
    assert "cannot be read" in below["Damaged"]
    assert below["Odd"].startswith("Learned on a label")
    assert "\x1b" not in below["Odd"]
    assert "stand-ins for: IRecognitionService" in below["SpeechRecognizer"]
    assert re.search("simulated: .*MediaPlayer", below["MediaPlayer"])
    assert "Learned" not in below["MediaCodec"]
