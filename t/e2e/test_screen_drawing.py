"""The zoomed drawing, read back from the terminal's characters, is exactly the typestate."""

import random

import pytest
from model_checks import check_every_edge_is_drawn, zoomed
from picture import read_drawing
from screen_cases import TIMER, timer
from support import MODELS, parse_typestate, read_typestate


@pytest.mark.parametrize(
    ("name", "size"),
    [(name, size) for name in ("Doorbell", "Printer", "Washer") for size in [(80, 24), (120, 40)]]
    + [("Lift", (120, 40))],
)
def test_every_edge_of_a_model_can_be_followed(tmp_path, name, size):
    check_every_edge_is_drawn(tmp_path, MODELS / f"{name}.dot", size)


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
