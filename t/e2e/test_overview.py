"""A large typestate is folded for people, and stays whole for programs."""

import itertools
import json

from support import ROOT, callstar

MOSQUITTO = ROOT / "purposes" / "linux" / "Mosquitto" / "typestate.dot"
LOST = "`disconnect` before `on_connect` has come (after `connect`): `on_connect` is lost"


def model(path, *edges):
    lines = [f'n{a} -> n{b} [label="{label}"];' for a, label, b in edges]
    path.write_text("digraph M { __start0 -> n0; " + "\n".join(lines) + " }")
    return path


def two_dials(path):
    """Two independent dials with four places each, a getter, and a common end."""
    edges = []
    for a, b in itertools.product(range(4), repeat=2):
        here = 4 * a + b
        edges += [(here, "size? 7", here), (here, "free?", 16)]
        edges += [(here, "up?", here + 4)] * (a < 3) + [(here, "right?", here + 1)] * (b < 3)
    return model(path, *edges)


def test_resting_states_shared_edges_and_races(tmp_path):
    said = callstar("show", MOSQUITTO, "-o", tmp_path / "m.md", "-o", tmp_path / "m.svg").stdout
    assert "6 of 19 states" in said
    assert LOST in said
    page = (tmp_path / "m.md").read_text()
    assert "## Races" in page
    assert "subgraph" in page
    for shown in (said, (tmp_path / "m.svg").read_text()):
        assert shown.count("disconnect?") == 1


def test_full_json_and_verify_use_the_same_names_and_dot_gains_none(tmp_path):
    files = ("-o", tmp_path / "m.json", "-o", tmp_path / "m.dot")
    said = callstar("show", MOSQUITTO, "--full", *files).stdout
    names = [state["name"] for state in json.loads((tmp_path / "m.json").read_text())["states"]]
    assert len(set(names)) == 19
    assert set(names[1:]) <= set(said.splitlines())
    assert (tmp_path / "m.dot").read_bytes() == MOSQUITTO.read_bytes()
    (tmp_path / "log").write_text("connect\non_connect\non_message\n")
    assert "state: Connected\n" in callstar("verify", MOSQUITTO, tmp_path / "log", status=1).stdout


def test_independent_features_are_side_by_side(tmp_path):
    said = callstar("show", two_dials(tmp_path / "m.dot"), "-o", tmp_path / "m.svg").stdout
    assert "feature: up\n" in said
    assert "feature: right\n" in said
    assert [said.count(label) for label in ("up?", "right?", "free?", "size? 7")] == [3, 3, 1, 1]
    assert (tmp_path / "m.svg").read_text().count('class="cluster"') == 3


def test_only_joins_what_the_callins_cannot_tell_apart(tmp_path):
    path = two_dials(tmp_path / "m.dot")
    said = callstar("show", path, "--only", "up", "-o", tmp_path / "m.json").stdout
    listing = said.split("Worth a look")[0]
    assert [listing.count(label) for label in ("up?", "right?", "size?")] == [3, 0, 0]
    assert len(json.loads((tmp_path / "m.json").read_text())["states"]) == 17
    assert "has no callin `down`" in callstar("show", path, "--only", "up,down", status=2).stderr
    assert "empty name" in callstar("show", path, "--only", "up,", status=2).stderr


def test_the_report_has_races_but_none_for_a_callback_that_can_still_come(tmp_path):
    edges = [(0, "send?", 1), (0, "use?", 0), (0, "close?", 3), (1, "onSent!", 0)]
    edges += [(1, "pause?", 2), (2, "resume?", 1), (1, "close?", 3)]
    callstar("learn", model(tmp_path / "m.dot", *edges), "--report", tmp_path / "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["states"], report["resting_states"]) == (4, 3)
    races = {race["second"]: race for race in report["races"] if race["first"] == "send"}
    assert set(races) == {"send", "use", "close"}
    assert races["use"]["refused"]
    assert races["close"] == {
        "first": "send",
        "second": "close",
        "lost": ["onSent"],
        "refused": False,
        "trace": ["send", "close", "wait"],
    }
    assert all(set(finding) == {"kind", "text", "trace"} for finding in report["findings"])


def test_inline_callbacks_and_blocking_callins_are_in_every_form(tmp_path):
    path = tmp_path / "m.dot"
    path.write_text(
        'digraph M { callstar=2; __start0 -> a; a [blocks="join"]; '
        'a -> b [label="cancel? onEnd!"] }'
    )
    outputs = [word for end in ("md", "json", "svg") for word in ("-o", tmp_path / f"m.{end}")]
    for shown in (callstar("show", path, *outputs).stdout, (tmp_path / "m.svg").read_text()):
        assert "cancel? onEnd!" in shown
        assert "blocks: join" in shown
    page = (tmp_path / "m.md").read_text()
    assert "cancel? onEnd! → " in page
    assert "| Blocks |" in page
    whole = json.loads((tmp_path / "m.json").read_text())
    assert whole["states"][0]["blocks"] == ["join"]
    assert whole["transitions"][0]["inline"] == ["onEnd"]


def test_folding_hides_no_callback_that_only_a_race_brings_or_doubles(tmp_path):
    edges = [(i, "turn?", i + 1) for i in range(13)]
    edges += [(0, "down?", 20), (20, "onHeld!", 0), (20, "up?", 21), (21, "onTap!", 0)]
    edges += [(20, "drop?", 22), (22, "onHeld!", 23), (23, "onHeld!", 0)]
    said = callstar("show", model(tmp_path / "m.dot", *edges), "-o", tmp_path / "m.mmd").stdout
    for shown in said, (tmp_path / "m.mmd").read_text():
        assert "down? and at once up? then onTap!" in shown.replace("<br>", " ")
        assert "down? and at once drop? then onHeld! onHeld!" in shown.replace("<br>", " ")


def test_a_race_under_only_keeps_the_waits_that_the_view_leaves_out(tmp_path):
    edges = [
        (0, "open?", 1),
        (1, "onOpen!", 2),
        (2, "send?", 3),
        (3, "onSent!", 2),
        (3, "stop?", 4),
    ]
    edges += [(i, "stop?", i + 1) for i in range(4, 20)]
    path = model(tmp_path / "m.dot", *edges)
    assert "(after `open wait send`)" in callstar("show", path, "--only", "send,stop").stdout


def test_a_callback_that_comes_anyway_does_not_stand_in_for_a_lost_one(tmp_path):
    edges = [(0, "a?", 1), (1, "on/1!", 2), (2, "b?", 3), (3, "on/0!", 5), (1, "b?", 4)]
    path = model(tmp_path / "m.dot", *edges, (4, "on/1!", 5))
    callstar("learn", path, "--report", tmp_path / "r.json")
    races = json.loads((tmp_path / "r.json").read_text())["races"]
    assert [(race["lost"], race.get("changed")) for race in races] == [(["on/0"], None)]


def test_a_state_whose_callback_comes_first_is_not_outside_the_purpose(tmp_path):
    path = tmp_path / "m.dot"
    path.write_text(
        'digraph M { callstar=2; __start0 -> a; b [outside="go", callback_first=true]; '
        'a -> b [label="go?"]; b -> a [label="done!"] }'
    )
    files = [tmp_path / f"out.{end}" for end in ("md", "dot", "json")]
    said = callstar("show", path, *(word for file in files for word in ("-o", file))).stdout
    assert "the callback comes before: any callin" in said
    assert "utside" not in said + files[0].read_text()
    assert "callback_first=true" in files[1].read_text()
    assert json.loads(files[2].read_text())["states"][1]["callback_first"]


def test_a_long_list_becomes_a_table_whose_letters_are_only_for_callbacks(tmp_path):
    edges = [(i, "next?", i + 1) for i in range(40)] + [(0, "ask?", 50), (50, "onTold!", 0)]
    edges += [(i, "back?", i - 1) for i in range(1, 40, 2)]
    said = callstar("show", model(tmp_path / "m.dot", *edges)).stdout
    assert "Letters: a = then onTold!\n" in said
    assert ["1", "n0", "2", ".a", "-"] in [line.split() for line in said.splitlines()]
