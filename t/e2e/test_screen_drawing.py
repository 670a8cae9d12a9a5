"""The zoomed drawing, read back from the terminal's characters, is exactly the typestate."""

import random

import pytest
from picture import read_drawing
from screen_cases import TIMER, timer
from support import learn, parse_typestate, read_typestate, shared
from terminal import Terminal

MODELS = ["AsyncTask", "CountDownTimer", "FileObserver", "SQLiteOpenHelper", "SpeechRecognizer"]
MODELS += ["SpellCheckerSession"]


def zoomed(model, *size):
    with Terminal(*size) as terminal:
        terminal.start(model).wait_top("learned")
        terminal.press("2", "z")
        terminal.wait("z unzoom")
        terminal.wait_gone("drawing…")
        return terminal.whole_frame()


@pytest.mark.parametrize(
    ("name", "size"),
    [(f"phone/{name}", size) for name in MODELS for size in [(80, 24), (120, 40)]]
    + [("models/MediaPlayer", (120, 40))],
)
def test_every_edge_of_a_published_model_can_be_followed(tmp_path, name, size):
    model = shared(f"{name}.dot")
    _, minimal = learn(model, tmp_path)
    assert parse_typestate(read_drawing(zoomed(model, *size))) == minimal


@pytest.mark.parametrize("states", [3, 7, 12])
def test_every_edge_of_a_tangled_model_can_be_followed(tmp_path, states):
    rng, edges = random.Random(states), []
    for state in range(states):
        edges += [(state, f"next{state}?", (state + 1) % states), (state, "reset?", 0)]
        for label in ("go?", "setDataSource?", "onDone!"):
            edges += [(state, label, rng.randrange(states))] * (rng.random() < 0.5)
    lines = "".join(f's{a} -> s{b} [label="{label}"];\n' for a, label, b in edges)
    model = timer(tmp_path, f"digraph Tangle {{\n__start0 -> s0;\n{lines}}}\n")
    assert parse_typestate(read_drawing(zoomed(model, 220, 80))) == read_typestate(model)


def test_the_reader_notices_a_damaged_drawing(tmp_path):
    screen = zoomed(timer(tmp_path), 80, 24)
    assert parse_typestate(read_drawing(screen)) == parse_typestate(TIMER)
    for part, damage in [("start?", "      "), ("onTick!", "onTi│k!"), ("▼", "─")]:
        with pytest.raises((AssertionError, KeyError)):
            read_drawing(screen.replace(part, damage, 1))
