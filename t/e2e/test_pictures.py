"""What the pictures of the bundled typestates draw, and what they say once."""

import html
import json
import re

from support import ROOT, callstar


def saved(name):
    [path] = (ROOT / "purposes").glob(f"*/{name}/typestate.dot")
    return path


def picture(name, folder, *options):
    """The picture's lines of text, and its arrows as pairs of boxes."""
    callstar("show", saved(name), "-o", folder / "m.svg", *options)
    svg = html.unescape((folder / "m.svg").read_text())
    lines = [" ".join(line.split()) for line in re.findall(r">([^<]*)</text>", svg)]
    return lines, re.findall(r"<title>(s\d+)->(s\d+)</title>", svg)


def test_only_a_sparse_or_full_picture_draws_loops(tmp_path):
    for name, *options in (["AsyncTask"], ["ValueAnimator", "--full"]):
        assert any(a == b for a, b in picture(name, tmp_path, *options)[1])
    lines, arrows = picture("ValueAnimator", tmp_path)
    assert all(a != b for a, b in arrows)
    assert "stays: resume?, start?" in lines
    assert any("comes before the callin returns" in line for line in lines)


def test_shared_callins_are_drawn_once(tmp_path):
    assert picture("GuavaService", tmp_path)[0].count("notifyFailed? failed!") == 1
    assert picture("MediaPlayer", tmp_path)[0].count("reset?") == 1


def test_what_is_nearly_always_outside_is_said_once_with_its_exception(tmp_path):
    lines, _ = picture("SQLiteOpenHelper", tmp_path)
    caption, note = (line for line in lines if "open/newer" in line)
    assert caption.startswith("Outside the purpose where there is no arrow or note")
    assert note == "not allowed: open/newer"


def test_a_forced_wait_is_part_of_a_chain(tmp_path):
    lines, _ = picture("FileObserver", tmp_path)
    assert "then wait" in lines
    assert not any(re.fullmatch(r"s\d+", line) or "Left out" in line for line in lines)


def test_a_named_state_that_only_a_race_leads_to_is_drawn(tmp_path):
    lines, _ = picture("UvTcp", tmp_path)
    assert {"ShutdownStuck", "and at once shutdown?"} <= set(lines)
    (tmp_path / "m.dot").write_text(saved("UvTcp").read_text().replace("ShutdownStuck", ""))
    callstar("show", tmp_path / "m.dot", "-o", tmp_path / "m.svg")
    assert "Left out: 1 resting state that" in (tmp_path / "m.svg").read_text()


def test_a_callback_with_another_value_is_not_lost(tmp_path):
    said = callstar("show", saved("UvTcp")).stdout
    assert "`connect_cb/ok` comes as `connect_cb/ECANCELED`" in said
    assert "`connect_cb/ok` is lost" not in said
    (tmp_path / "m.dot").write_text(
        'digraph M { __start0 -> a; a -> b [label="send?"]; b -> a [label="sent/ok!"];'
        'a -> d [label="close?"]; b -> c [label="close?"]; c -> d [label="sent/cancelled!"] }'
    )
    callstar("learn", tmp_path / "m.dot", "--report", tmp_path / "r.json")
    races = json.loads((tmp_path / "r.json").read_text())["races"]
    [race] = (race for race in races if race["second"] == "close")
    assert race["lost"] == []
    assert race["changed"] == [{"expected": "sent/ok", "actual": "sent/cancelled"}]


def test_mermaid_says_what_is_outside_the_purpose(tmp_path):
    callstar("show", saved("SQLiteOpenHelper"), "-o", tmp_path / "m.mmd")
    assert "Outside the purpose where there is no arrow" in (tmp_path / "m.mmd").read_text()
