"""Rare branches, several causes at once, and a system that changes."""

import sys

import machines
import mixed_flaws
import pytest
from flaws import added_lines, change, planted
from support import callstar, learn, parse_typestate, purpose

FETCH = [{"fetch?": 1}, {"cancel?": 0, "onData!": 0, "onError!": 2}, {}]
PLAIN = [{"fetch?": 1}, {"onData!": 0}]
CHOICE = "choice onData onError"


def rare(seed, **more):
    return {"machine": FETCH, "odds": {"onError!": 0.02}, "seed": seed, **more}


def model(folder, *edges, lines=()):
    """A purpose for a model whose edges are written `FROM LABEL TO`. Gives the model's text too."""
    arrows = [f's{e.split()[0]} -> s{e.split()[-1]} [label="{e[2:-2]}"];' for e in edges]
    text = "\n".join(["digraph {", "callstar=2;", "__start0 -> s0;", *arrows, "}", ""])
    purpose(folder, "link model class.dot", *lines)
    (folder / "class.dot").write_text(text)
    return text


@pytest.mark.parametrize("lines", [[], [CHOICE], ["tolerate 10%"]])
@pytest.mark.parametrize("seed", range(2))
def test_a_rare_callback_is_a_branch_and_invents_no_state(tmp_path, seed, lines):
    _, typestate = learn(planted(tmp_path, rare(seed), *lines), tmp_path, "--accept")
    assert typestate == machines.canonical(FETCH)
    assert set(added_lines(tmp_path)) == {CHOICE, *lines}


def test_the_search_for_a_missing_callback_stays_under_a_limit_on_runs(tmp_path):
    folder = planted(tmp_path, rare(0, odds={"onError!": 0}))
    assert learn(folder, tmp_path)[0]["runs"] >= 300
    assert learn(folder, tmp_path, "--max-runs", 250)[0]["result"] == "learned"


def test_the_tries_follow_the_rate_that_was_seen_even_after_a_restart(tmp_path):
    machine = [{"fetch?": 1, "peek?": 3}, FETCH[1], {}, {"onData!": 2}]
    folder = planted(tmp_path, rare(0, machine=machine), CHOICE, "bound 1")
    first = callstar("learn", folder, "--probe", 0)
    note = next(line for line in (first.stdout + first.stderr).splitlines() if "rarer" in line)
    assert int(note.rstrip(".").split()[-1]) >= 230
    report, typestate = learn(folder, tmp_path, "--probe", 0, "--reuse")
    assert typestate == machines.canonical(machine) and report["runs"] < 44


def test_futures_that_were_not_compared_are_not_called_the_same(tmp_path):
    idle = {f"c{n}?": 0 for n in range(6)}
    machine = [{"fetch?": 1, **idle}, {"onData!": 0, "onError!": 0}]
    report, _ = learn(planted(tmp_path, rare(0, machine=machine)), tmp_path, status=3)
    assert report["suggestions"][0]["lines"] == [CHOICE]
    assert not any("the same in every test" in s["why"] for s in report["suggestions"])


def test_what_is_outvoted_is_named(tmp_path):
    done = callstar("learn", planted(tmp_path, rare(0), "tolerate 10%"))
    assert "wait answered onError in place of onData" in done.stdout + done.stderr
    assert f"`{CHOICE}` keeps it" in done.stdout + done.stderr


def test_a_lost_callback_is_outvoted_beside_a_choice(tmp_path):
    folder = planted(tmp_path, {"machine": FETCH, "lost": ["onData", 0.05]}, "timeout 20ms")
    assert learn(folder, tmp_path, "--accept")[1] == machines.canonical(FETCH)
    assert {line.split()[0] for line in added_lines(folder, 1)} == {"choice", "tolerate"}


def test_a_race_is_found_under_a_choice(tmp_path):
    folder = planted(tmp_path, {"machine": FETCH, "race": ["fetch", 0.5]}, CHOICE)
    _, typestate = learn(folder, tmp_path, "--accept")
    assert typestate == machines.canonical(machines.follow(FETCH, ["fetch"]))


def test_counting_is_found_under_a_choice(tmp_path):
    spec = {"machine": FETCH, "counts": ["fetch", "onStart", 1000]}
    report, _ = learn(planted(tmp_path, spec, CHOICE), tmp_path, status=4)
    assert report["suggestions"][0]["lines"] == ["pending 1 fetch until onStart"]


def test_a_chain_of_chance_is_no_count(tmp_path):
    machine = [{"fetch?": 1}, {"fetch?": 1, "onData!": 1, "onError!": 0}]
    spec = {"machine": machine, "odds": {"onError!": 0.1}}
    folder = planted(tmp_path, spec, CHOICE, "bound 1")
    assert learn(folder, tmp_path)[1] == machines.canonical(machine)


def test_ticks_are_ignored(tmp_path):
    machine = [{"start?": 1}, {"stop?": 0}]
    folder = planted(tmp_path, {"machine": machine, "ticks": [1, 0.3]})
    assert learn(folder, tmp_path, "--accept")[1] == machines.canonical(machine)
    assert added_lines(folder) == ["ignore onTick"]


def test_progress_may_be_ignored(tmp_path):
    folder = planted(tmp_path, {"machine": PLAIN, "ticks": [1, 0.6]})
    report, _ = learn(folder, tmp_path, status=3)
    assert ["ignore onTick"] in [s["lines"] for s in report["suggestions"]]


def test_a_callin_that_sometimes_throws_is_outvoted(tmp_path):
    folder = planted(tmp_path, {"machine": PLAIN, "hidden": ["fetch", 0.12]}, "timeout 20ms")
    done = callstar("learn", folder, "--accept", "-o", tmp_path / "out.dot")
    assert parse_typestate((tmp_path / "out.dot").read_text()) == machines.canonical(PLAIN)
    assert "fetch answered err in place of ok" in done.stdout + done.stderr


def test_a_lasting_change_is_no_glitch(tmp_path):
    later = [{"fetch?": 1}, {"onOther!": 0}]
    spec = {"machine": PLAIN, "later": [9, later], "declare": False}
    report, _ = learn(planted(tmp_path, spec), tmp_path, status=3)
    assert report["summary"] == "the system has changed"
    assert report["suggestions"][0]["lines"][0].startswith("discard 1-")
    change(tmp_path, {"machine": later, "declare": False})
    assert learn(tmp_path, tmp_path, "--accept")[1] == machines.canonical(later)
    assert added_lines(tmp_path) == []


def test_the_conflict_of_a_harness_that_was_mended_is_not_diagnosed(tmp_path):
    folder = planted(tmp_path, {"machine": PLAIN, "late": ["onData", 0.5, 900]})
    learn(folder, tmp_path, status=3)
    change(folder, PLAIN)
    (folder / "mended.py").write_text("# Code in the folder belongs to the harness.\n")
    report, typestate = learn(folder, tmp_path, "--accept")
    assert typestate == machines.canonical(PLAIN) and added_lines(folder) == []
    assert report["reused"] == 0


# Its argument is an expression for how many quiet waits come before the callback.
SLOW_HARNESS = """
import random, sys
random.seed(0)
for verb, *words in map(str.split, sys.stdin):
    if verb == "hello":
        print("hello 1", "callin fetch", "callback onData", "ready", sep="\\n")
    elif verb == "reset":
        waits = None
        print("ok")
    for step in words[1:] if verb == "do" else []:
        if step == "fetch" and waits is not None:
            print("err")
            break
        if step == "fetch":
            waits = eval(sys.argv[1], {"long": int(words[0]) > 1000, "random": random})
            print("ok")
        else:
            print("callback onData @ms=1" if waits == 0 else "quiet")
            waits = None if waits is None else waits - 1
    sys.stdout.flush()
"""


def stop_with_quiet_waits(folder, waits):
    purpose(folder, f"link exec '{sys.executable}' -S harness.py '{waits}'")
    (folder / "harness.py").write_text(SLOW_HARNESS)
    return learn(folder, folder, status=3)[0]


def test_no_timeout_is_suggested_without_a_measured_latency(tmp_path):
    report = stop_with_quiet_waits(tmp_path, "0 if long else random.choice([0, -1])")
    assert [s["lines"] for s in report["suggestions"]] == [[]]
    assert "@ms" in report["suggestions"][0]["why"]


def test_a_callback_after_a_quiet_wait_is_called_that(tmp_path):
    report = stop_with_quiet_waits(tmp_path, "1")
    assert report["summary"] == "a callback came after a quiet wait"
    assert [s["lines"] for s in report["suggestions"]] == [[], ["ignore onData"]]


def test_a_choice_among_inline_callbacks_is_suggested(tmp_path):
    edges = ["0 load? onStart! onHit! 1", "0 load? onStart! onMiss! 2", "1 take? 0"]
    text = model(tmp_path, *edges, lines=["inline"])
    assert learn(tmp_path, tmp_path, "--accept")[1] == parse_typestate(text)
    assert added_lines(tmp_path, 1) == ["choice onHit onMiss"]


def test_shrinking_stays_within_the_overlap(tmp_path):
    start = ["0 start? 1", "1 onDone! 2"]
    polls = [f"{state} poll? {result} 3" for state in (1, 2) for result in ("yes", "no")]
    model(tmp_path, *start, *polls, lines=["overlap 0"])
    report, _ = learn(tmp_path, tmp_path, status=3)
    shown = {tuple(step["input"] for step in trace["steps"]) for trace in report["traces"]}
    assert shown == {("start", "wait", "poll")}


@pytest.mark.parametrize("seed", range(28, 36))
def test_several_planted_causes_end_exact(tmp_path, seed):
    verdict, session = mixed_flaws.trial(tmp_path, seed)
    assert verdict == "exact", session
