"""A broken `expect` line, and one that holds, in the text, the files, `check` and on the screen."""

import json

import pytest
from support import callstar, purpose
from terminal import Terminal

BROKEN, HOLDS = "expect no onData after close", "expect once close"

# Data that was asked for still comes after `close`. The chain makes it large enough to fold.
CHAIN = " ".join(f'n{i} -> n{i + 1} [label="next?"];' for i in range(10))
FEED = f"""digraph Feed {{ __start0 -> a; a -> b [label="read?"]; b -> a [label="onData!"];
    a -> z [label="close?"]; b -> c [label="close?"]; c -> z [label="onData!"];
    z -> n0 [label="next?"]; {CHAIN} }}"""


@pytest.fixture
def feed(tmp_path):
    (tmp_path / "feed.dot").write_text(FEED)
    return purpose(tmp_path, "link model feed.dot", BROKEN, HOLDS)


def test_a_broken_line_comes_first_and_is_kept_in_every_format(feed):
    files = {end: feed / f"out.{end}" for end in ("dot", "md", "mmd", "svg")}
    outputs = [word for file in files.values() for word in ("-o", file)]
    said = callstar("learn", feed, *outputs, "--report", feed / "r.json", status=1).stdout
    first = said.split(" states, ")[0]
    assert first.startswith(f"Broken:\n  - {BROKEN}\n")
    assert " read close wait\n" in first and "> onData!\n" in first
    assert f"Holds: {HOLDS}. It holds for every order of calls" in first
    report = json.loads((feed / "r.json").read_text())
    assert report["verdict"] == "broken"
    assert report["expectations"] == [
        {"line": BROKEN, "holds": False, "trace": ["read", "close", "wait"]},
        {"line": HOLDS, "holds": True},
    ]
    page = files["md"].read_text()
    assert f"## Broken\n\n- {BROKEN}" in page and f"guarantees\n\n- {HOLDS}. " in page
    thick = [line.split('"')[1] for line in files["mmd"].read_text().splitlines() if "==>" in line]
    assert sorted(thick) == ["close?", "onData!", "read?"]
    assert BROKEN in files["svg"].read_text()
    assert callstar("show", files["dot"]).stdout.startswith(f"Broken:\n  - {BROKEN}\n")


def test_check_needs_no_saved_typestate_and_fails_on_a_broken_line_even_if_it_is_saved(feed):
    assert BROKEN in callstar("check", feed, status=1).stdout
    callstar("learn", feed, "-o", feed / "typestate.dot", status=1)
    said = callstar("check", feed, status=1).stdout
    assert "Broken:" in said and "No difference" in said
    (feed / "typestate.dot").unlink()
    purpose(feed, "link model feed.dot", HOLDS)
    assert "only the `expect` lines were checked" in callstar("check", feed).stdout
    purpose(feed, "link model feed.dot")
    callstar("check", feed, status=2)


def test_a_key_adds_a_findings_line_and_the_screen_shows_how_it_is_broken(tmp_path):
    (tmp_path / "m.dot").write_text(
        'digraph M { __start0 -> a; a -> b [label="fail?"]; b -> c [label="uncaughtException!"] }'
    )
    with Terminal(120, 40) as terminal:
        terminal.start(purpose(tmp_path, "link model m.dot")).wait("8 Findings: 1")
        terminal.press("8", "a")
        terminal.wait("` is broken.", "> uncaughtException!", "The marked way breaks")
    assert "expect no uncaughtException after fail" in (tmp_path / "purpose.conf").read_text()
