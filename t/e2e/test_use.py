"""Putting a typestate to work: findings, diff, check and verify."""

import json
import re
import shlex
import shutil

import pytest
from model_checks import findings, queries_of_findings
from support import MODELS, ROOT, callstar, purpose

KETTLE, DOORBELL, UPLOAD = (MODELS / f"{name}.dot" for name in ("Kettle", "Doorbell", "Upload"))


def changed(model, path, *replacements):
    text = model.read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text)
    return path


@pytest.mark.parametrize("command", ["show", "learn"])
def test_each_kind_of_finding_comes_with_a_query_that_shows_it(command):
    expected = [
        ("After ring hush, ring is accepted but loses onChime", "ring hush ring wait", "quiet"),
        ("At the start, mute leaves the object dead", "mute", "ok"),
        ("After ring hush, time alone changes", "ring hush wait mute", "ok"),
    ]
    found = findings(DOORBELL, command)
    for (sentence, replay), (start, inputs, answer) in zip(found, expected, strict=True):
        assert sentence.startswith(start)
        assert replay[2:] == inputs.split()
        assert callstar(*replay).stdout.split()[-1] == answer


@pytest.mark.parametrize(
    ("name", "queries"),
    [
        ("purposes/android/AsyncTask/typestate", ["cancel execute wait wait"]),
        ("purposes/android/SpeechRecognizer/typestate", ["stopListening"]),
        ("purposes/android/CountDownTimer/typestate", []),
        ("purposes/android/SQLiteOpenHelper/typestate", []),
        ("purposes/android/MediaPlayer/typestate", []),
        ("t/models/Printer", []),
        ("t/models/Lift", []),
    ],
)
def test_odd_classes_have_findings_and_ordinary_ones_have_none(name, queries):
    assert queries_of_findings(ROOT / f"{name}.dot") == queries


def test_what_the_purpose_rules_out_is_no_finding(tmp_path):
    model = tmp_path / "Follow.dot"
    model.write_text("""digraph { __start0 -> s0; s1 [outside="go stop"]; s3 [outside="go"];
        s0 -> s1 [label="poke?"]; s1 -> s0 [label="wait"]; s1 -> s1 [label="poke?"];
        s0 -> s2 [label="go?"]; s2 -> s0 [label="onGone!"]; s0 -> s3 [label="stop?"] }""")
    assert not findings(model)
    assert len(findings(changed(model, model, ("outside", "comment")))) == 2


def test_diff_ignores_the_names_and_number_of_states(tmp_path):
    twin = ('Hot -> Hot [label="isHot? true"]', 'Hot -> Warm [label="isHot? true"]')
    more = ("}", 'Warm -> Hot [label="isHot? true"]; Warm -> Empty [label="pour?"] }')
    other = changed(KETTLE, tmp_path / "b.dot", twin, more, ("Full", "Filled"))
    assert "No difference" in callstar("diff", KETTLE, other).stdout


def test_diff_gives_each_difference_as_a_shortest_trace_and_draws_them(tmp_path):
    other = changed(
        KETTLE,
        tmp_path / "new.dot",
        ('Full -> Empty [label="pour?"]', 'Empty -> Empty [label="rinse?"]'),
        ("isHot? true", "isHot? very"),
    )
    done = callstar("diff", KETTLE, other, "-o", tmp_path / "d.svg", status=1)
    assert done.stdout.splitlines() == [
        "3 differences between Kettle.dot and new.dot:",
        "  - After fill, pour is allowed in Kettle.dot, but is not allowed in new.dot.",
        "  - After fill boil onBoiled!, isHot gives true in Kettle.dot, but gives very in new.dot.",
        "  - At the start, rinse is no callin in Kettle.dot, but is allowed in new.dot.",
    ]
    marked = re.findall(r"([-+]) (\w+\?)", (tmp_path / "d.svg").read_text().replace("&#45;", "-"))
    assert sorted(marked) == [("+", "isHot?"), ("+", "rinse?"), ("-", "isHot?"), ("-", "pour?")]


def test_diff_sees_a_missing_callback_and_a_missing_wait(tmp_path):
    silent = changed(DOORBELL, tmp_path / "a.dot", ('"onChime!"', '"wait"'))
    assert "At the start, ring brings onChime in Doorbell.dot, but brings no callback" in (
        callstar("diff", DOORBELL, silent, status=1).stdout
    )
    stuck = changed(DOORBELL, tmp_path / "b.dot", ('Dazed -> Ready [label="wait"];', ""))
    assert "After ring hush wait, mute" in callstar("diff", DOORBELL, stuck, status=1).stdout


def test_outside_the_purpose_is_never_called_an_error(tmp_path):
    unmarked = changed(UPLOAD, tmp_path / "a.dot", ("outside=", "comment="))
    assert "outside the purpose in only one" in callstar("diff", UPLOAD, unmarked).stdout
    wider = changed(unmarked, tmp_path / "b.dot", ("}", 's1 -> s1 [label="send/small?"] }'))
    said = callstar("diff", UPLOAD, wider, status=1).stdout
    assert "send/small is outside the purpose in Upload.dot, but is allowed" in said
    assert "not allowed" not in said


def test_check_passes_until_the_class_changes_and_touches_nothing(tmp_path):
    folder = purpose(tmp_path / "Bell", "link model class.dot")
    shutil.copy(DOORBELL, folder / "class.dot")
    assert "no saved typestate" in callstar("check", folder, status=2).stderr
    callstar("learn", folder, "-o", folder / "typestate.dot")
    assert "No difference" in callstar("check", folder).stdout

    changed(DOORBELL, folder / "class.dot", ('Ready -> Ready [label="mute?"];', ""))
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    assert (
        "After ring onChime!, mute is allowed in the saved typestate, but is not allowed"
        in callstar("check", folder, status=1).stdout
    )
    assert before == {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("saved", "own"), [(4, 1), (1, 4)])
def test_check_uses_the_higher_of_the_two_bounds(tmp_path, saved, own):
    folder = purpose(tmp_path / "K", f"link model {shlex.quote(str(KETTLE))}", f"bound {own}")
    callstar("learn", folder, "--bound", saved, "-o", folder / "typestate.dot")
    callstar("check", folder, "--report", tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["bound"] == 4


def test_check_says_where_the_system_or_the_lines_are_others(tmp_path):
    folder = purpose(tmp_path / "Bell", f"link model {shlex.quote(str(DOORBELL))}")
    callstar("learn", folder, "-o", folder / "typestate.dot")
    shutil.copy(DOORBELL, folder / "Other.dot")
    purpose(folder, "link model Other.dot", "limit 1 hush")
    said = callstar("check", folder, status=1).stdout
    assert "the systems differ" in said
    assert "the live class: limit 1 hush" in said
    assert "outside the purpose in the live class" in said


@pytest.mark.parametrize(
    ("model", "log", "status", "said"),
    [
        (
            KETTLE,
            "fill; isHot? false; callin boil; ; # hot soon; onBoiled!; isHot; pour",
            0,
            "6 ev",
        ),
        (KETTLE, "fill; boil; pour; descale", 1, "log:3: misuse: pour is not allowed"),
        (KETTLE, "fill; boil; pour", 1, "state: Heating\n  callins allowed there: isHot (gives f"),
        (KETTLE, "fill; boil; pour", 1, "callbacks that may come: onBoiled"),
        (KETTLE, "descale", 1, "log:1: misuse"),
        (KETTLE, "fill; isHot true", 1, "log:2: unexpected result"),
        (KETTLE, "fill; onBoiled", 1, "log:2: unexpected callback"),
        (KETTLE, "fill; biol", 2, "log:2: the typestate has no callin or callback `biol`; did you"),
        (KETTLE, "fill; 'boil", 2, "log:2: a quote is not closed"),
        (KETTLE, "\x1b[2J", 2, "`\\x1b[2J`"),
        (DOORBELL, "ring; hush; ring; hush", 0, "4 events"),
        (DOORBELL, "ring; hush; ring; onChime", 0, "log:4: note: onChime fits only if"),
        (DOORBELL, "ring; hush; hush", 1, "state: Dazed or Ready"),
        (DOORBELL, "ring; hush; WAIT; hush", 1, "state: Ready\n"),
        (
            UPLOAD,
            "send; onProgress; onDone status=failed; retry; onDone/ok; close; onShut",
            0,
            "7 ev",
        ),
        (UPLOAD, "send/large; onDone; retry; onDone; close", 0, "5 events"),
        (UPLOAD, "send; onDone status=ok; retry", 1, "log:3: misuse"),
        (UPLOAD, "send; send", 1, "log:2: outside the purpose"),
        (UPLOAD, "send; onAbuse", 1, "log:2: misuse: onAbuse"),
        (UPLOAD, "retry", 1, "crashes"),
    ],
)
def test_verify(tmp_path, model, log, status, said):
    (tmp_path / "log").write_text(log.replace(";", "\n"))
    done = callstar("verify", model, "log", status=status, cwd=tmp_path)
    assert said in done.stdout + done.stderr


def test_verify_reads_standard_input_and_a_log_from_windows(tmp_path):
    assert ":2: misuse" in callstar("verify", KETTLE, "-", input="fill\ndescale", status=1).stdout
    (tmp_path / "log").write_bytes("fill\t\r\n\r\nboil \r\nfill".encode("utf-16"))
    assert ":4: misuse" in callstar("verify", KETTLE, tmp_path / "log", status=1).stdout
