"""A callin that is an error on one way to a state, and outside the purpose on another."""

import json

import pytest
from support import CALLSTAR, ROOT, callstar, learn, purpose

SCANNER = ROOT / "purposes" / "android" / "MediaScannerConnection" / "typestate.dot"
CAVEAT = "though the purpose may have kept it from being tried"

# Nothing answers a submit before consume, so `submit close` leaves it pending for ever.
PUBLISHER = """digraph Publisher { __start0 -> new;
new -> new [label="submit?"]; new -> heard [label="consume?"]; new -> closed [label="close?"];
heard -> due [label="submit?"]; heard -> closed [label="close?"];
due -> heard [label="accept!"]; due -> closed [label="close?"] }"""


def publisher(folder, *lines):
    purpose(folder, "link model class.dot", *lines)
    (folder / "class.dot").write_text(PUBLISHER)
    learn(folder, folder, "--reuse")
    return folder / "learned.dot"


def verdict(typestate, folder, events):
    (folder / "log").write_text("\n".join(events.split()) + "\n")
    said = callstar("verify", typestate, folder / "log", status=1).stdout
    return said.split(f"log:{len(events.split())}: ")[1]


def test_verify_counts_pending_requests(tmp_path):
    typestate = publisher(tmp_path, "pending 1 submit until accept")
    for events in ("close", "consume close", "consume submit accept close"):
        said = verdict(typestate, tmp_path, f"{events} submit")
        assert said.startswith("misuse: submit is not allowed here\n")
    said = verdict(typestate, tmp_path, "consume submit close submit")
    assert said.startswith("outside the purpose") and "it did fail where" in said


def test_a_run_that_succeeded_by_another_way_hides_no_error(tmp_path):
    scan = """digraph Scan { __start0 -> idle; idle -> done [label="scan?"];
    done -> done [label="scan?"]; idle -> closed [label="close?"];
    closed -> closed [label="close?"]; done -> done [label="close?"] }"""
    (tmp_path / "class.dot").write_text(scan)
    learn(purpose(tmp_path, "link model class.dot"), tmp_path)
    report, _ = learn(
        purpose(tmp_path, "link model class.dot", "limit 1 scan"), tmp_path, "--reuse"
    )
    assert report["states"] == 2
    assert verdict(tmp_path / "learned.dot", tmp_path, "close scan").startswith("misuse")
    assert verdict(tmp_path / "learned.dot", tmp_path, "scan scan").startswith("outside")


def test_a_second_scan_is_outside_the_purpose_and_each_object_has_its_own_count(tmp_path):
    scan = "connect onMediaScannerConnected scanFile onScanCompleted"
    assert verdict(SCANNER, tmp_path, f"{scan} scanFile").startswith("outside the purpose")
    lines = [f"{event} id=a" for event in scan.split()]
    lines += [f"{event} id=b" for event in ("connect", "disconnect", "scanFile")]
    (tmp_path / "two").write_text("\n".join(lines) + "\n")
    said = callstar("verify", SCANNER, tmp_path / "two", "--id", "id", status=1).stdout
    assert "misuse: scanFile of b is not allowed here\n" in said


@pytest.mark.parametrize(
    ("lines", "events", "title", "caveat"),
    [
        ("final stop", "stop send", "outside the purpose", False),
        ("final stop", "close send", "misuse", False),
        ("limit 1 send", "send/big send/small", "outside the purpose", False),
        ("limit 1 send/big", "send send/big", "perhaps outside", True),
        ("pending 1 send until close", "send close send", "misuse", False),
        (r"limit 1 send\nfollow stop with wait", "close send", "perhaps outside", True),
        ("", "close send", "perhaps outside", True),
    ],
)
def test_verify_has_a_caveat_exactly_where_it_cannot_tell(lines, events, title, caveat, tmp_path):
    (tmp_path / "m.dot").write_text(
        f'digraph M {{ callstar=1; purpose="{lines}"; __start0 -> a;'
        'b [outside="send/big send/small", fails="send/big send/small"];'
        r'a -> b [label="send/big?\nsend/small?\nstop?\nclose?"]; b -> b [label="close?"] }'
    )
    said = verdict(tmp_path / "m.dot", tmp_path, events)
    assert said.startswith(title)
    assert (CAVEAT in said) == caveat


def test_every_form_keeps_the_mark(tmp_path):
    outputs = [
        word for end in ("dot", "json", "md", "svg") for word in ("-o", tmp_path / f"m.{end}")
    ]
    for shown in (callstar("show", SCANNER, *outputs).stdout, (tmp_path / "m.svg").read_text()):
        assert shown.count("not allowed where tried: scanFile") == 1
    assert "| Not allowed where tried |" in (tmp_path / "m.md").read_text()
    assert (tmp_path / "m.dot").read_text() == SCANNER.read_text()
    state = json.loads((tmp_path / "m.json").read_text())["states"][2]
    assert state["errors"] == []
    assert (state["outside"], state["fails"]) == (["connect", "scanFile"], ["scanFile"])


def test_an_error_on_one_way_to_a_state_is_no_misuse_on_another(tmp_path):
    (tmp_path / "class.dot").write_text("""digraph File { __start0 -> idle;
    idle -> opening [label="open?"]; idle -> fresh [label="refresh?"];
    opening -> idle [label="onDone!"]; fresh -> idle [label="onDone!"];
    idle -> idle [label="read?"]; fresh -> fresh [label="read?"] }""")
    link = f"link exec {CALLSTAR} serve class.dot"
    callstar("learn", purpose(tmp_path, link), "--max-runs", 9, status=4)
    learn(purpose(tmp_path, link, "overlap 0"), tmp_path, "--reuse")
    assert verdict(tmp_path / "learned.dot", tmp_path, "refresh read").startswith("outside")
