"""The screen shows a typestate as `callstar show` does: folded, named, and with its races."""

import re

import pytest
from screen_cases import both_sizes, timer
from support import ROOT, callstar, purpose
from terminal import Terminal

MOSQUITTO = ROOT / "purposes/linux/Mosquitto/typestate.dot"
LIMITS = ["limit 1 connect", "limit 1 subscribe", "limit 1 publish"]


def simulated(folder, text, *lines):
    place = purpose(folder / "Client", "link model Timer.dot", *lines)
    timer(place, text)
    return place


@pytest.fixture
def client(tmp_path):
    """Its table has more states than its typestate, since the limits count callins."""
    return simulated(tmp_path, MOSQUITTO.read_text(), *LIMITS)


def edges(text):
    return set(re.findall(r"(\w+[?!](?: \w+!?)*) +(?:->|[─═]▶) ([\w+]+(?: \(\w+ due\))?)", text))


def test_the_list_has_the_edges_and_names_of_the_saved_file(client, tmp_path):
    saved = tmp_path / "saved.dot"
    with Terminal(120, 130) as terminal:
        terminal.start(client).wait(", final", " 19 states")
        terminal.line(f":export {saved}")
        terminal.until(lambda _: saved.exists())
        terminal.press("2", "z")
        terminal.wait("●▶", "then on_connect!", "z unzoom")
        terminal.press("t")
        terminal.wait("6 of 19 states at rest", "more in group 1", "group 1, in each of")
        folded = edges(terminal.whole_frame())
        assert len(folded) == 6 and folded == edges(callstar("show", saved).stdout)
        terminal.press("f")
        terminal.wait("All 19 states")
        unfolded = edges(terminal.whole_frame())
        assert len(unfolded) > 20 and unfolded == edges(callstar("show", saved, "--full").stdout)


def test_the_table_has_the_same_states_and_shares_the_selection(client):
    with Terminal(260, 70) as terminal:
        terminal.start(client).wait(", final", "blank = not needed")
        screen = terminal.whole_frame()
        rows = [line[1:40] for line in screen.split("╌")[0].split("\n")[3:-1]]
        assert sum(row[1] != "=" for row in rows) == 19 < len(rows)
        assert not re.search(r"\bs\d+\b", screen)
        terminal.press("Down")
        terminal.wait("▸ connect (on_connect due)  ", "▸ connect (on_connect due) is not at rest")
        terminal.press("Escape")
        terminal.wait_gone("is not at rest")
        terminal.press("2", "t", "t")
        terminal.wait("●▶")
        terminal.press("Down")
        terminal.wait("│▸ initial  ", "│▸initial")
        terminal.press("[")
        terminal.wait("│▸ s0 ", "▸s0")


@both_sizes
def test_a_narrow_table_begins_with_the_most_telling_column(client, size):
    with Terminal(*size) as terminal:
        terminal.start(client).wait(", final")
        terminal.until(lambda text: text.split("\n")[2].split()[1] == "wait")
        terminal.press("Enter")
        terminal.wait("┌ runs wait ")


@both_sizes
def test_a_key_raises_the_overlap_and_a_race_is_replayed(tmp_path, size):
    place = simulated(tmp_path, MOSQUITTO.read_text(), *LIMITS, "overlap 1", "overlap 0")
    with Terminal(*size) as terminal:
        terminal.start(place).wait("o try races")
        terminal.press("7")
        terminal.wait("None is tried: under `overlap 0`")
        terminal.press("o")
        terminal.wait("Races: 3", "▸ `disconnect` before `on_connect`")
        terminal.press("Down", "Enter")
        terminal.wait("\n connect wait→on_connect subscribe disconnect wait→on_disconnect")
    assert (place / "purpose.conf").read_text().endswith("overlap 1\n")


def test_inline_callbacks_blocking_callins_and_the_lines_for_them(tmp_path):
    text = """digraph Fade { callstar=2; __start0 -> a; a [blocks="join"];
        a -> a [label="peek?"]; a -> b [label="cancel? onEnd!"];
        b -> b [label="peek?"]; b -> b [label="join?"]; b -> c [label="free?"]; }"""
    with Terminal(120, 40) as terminal:
        terminal.start(simulated(tmp_path, text, "inline", "neutral peek", "final free"))
        terminal.wait(", final", "●▶", "cancel? onEnd!", "│ blocks: join", "under inline")
        screen = terminal.wait("; neutral callins have no")
        assert re.search(r"peek\? +\d+× neutral", screen) and re.search(r"free\?.*× final", screen)
        assert "cancel (inside: onEnd)" in screen and "@inline" not in screen
        terminal.press("2", "t")
        terminal.wait("cancel? onEnd! ─▶", "   blocks: join")
        terminal.press("o")
        terminal.wait("no `overlap` line to raise")


def test_what_holds_everywhere_is_said_once_in_a_very_large_typestate(tmp_path):
    tree = "".join(
        f'n{(i - 1) // 3} -> n{i} [label="go{i % 3}?"]; n{i} -> n{i} [label="id? is{i}"];\n'
        for i in range(1, 121)
    ) + "".join(f'n{i} -> n{i} [label="peek?"];\n' for i in range(121))
    with Terminal(120, 40) as terminal:
        terminal.start(timer(tmp_path, f"digraph Tree {{ __start0 -> n0; {tree} }}"))
        screen = terminal.wait(", final", "in every state", "stays: peek?", "121 states; f shows")
        assert not re.search(r"peek\? .▶", screen)
