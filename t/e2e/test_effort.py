"""Testing beyond the bound: what it finds, what it costs, and what the result then claims."""

import json
import sys

import machines
import pytest
from flaws import planted
from screen_cases import commit_all
from support import CALLSTAR, MODELS, ROOT, callstar, learn, purpose, read_typestate
from terminal import Terminal

sys.path.append(str(ROOT / "t" / "bench"))
import family

RETRIES = [{"start?": 1}, *({"onRetry!": n + 1, "cancel?": 0} for n in (1, 2, 3)), {"onFail!": 0}]
LOCKOUT = [*({"bad?": n + 1, "good?": 6} for n in range(5)), {}, {"lock?": 0}]
HANDSHAKE = [
    *({**dict.fromkeys(["a?", "b?", "c?"], 5), step: n + 1} for n, step in enumerate(["b?", "a?"])),
    {"a?": 5, "b?": 5, "c?": 3},
    {"a?": 4, "b?": 5, "c?": 5},
    {"a?": 5, "b?": 5, "c?": 5, "onReady!": 5},
    {"a?": 5, "b?": 5, "c?": 5},
]


def model(folder, machine):
    path = folder / "model.dot"
    path.write_text(machines.to_dot(machine))
    return path


def test_a_slice_of_the_family_is_exact_by_default(tmp_path):
    for seed in range(12):
        machine = family.member(seed)
        _, typestate = learn(model(tmp_path, machine), tmp_path, full_effort=True)
        assert typestate == machines.canonical(machine), seed


@pytest.mark.parametrize("machine", [RETRIES, LOCKOUT])
def test_a_loop_that_ends_is_found_with_what_a_device_affords(tmp_path, machine):
    for seed in range(5):
        _, typestate = learn(model(tmp_path, machine), tmp_path, "--seed", seed)
        assert typestate == machines.canonical(machine)


def test_a_seed_repeats_the_further_tests(tmp_path):
    def session(seed):
        path = model(tmp_path, HANDSHAKE)
        report, typestate = learn(path, tmp_path, "--seed", seed, "--effort", "200ms")
        assert typestate == machines.canonical(HANDSHAKE)
        return report["runs"], report["steps"], report["timeouts"]

    assert session(1) == session(1) != session(2)


def test_a_harness_with_free_waits_is_tested_further_by_default(tmp_path):
    folder = planted(tmp_path, [{"a?": 1, "b?": 0}, {"onA!": 0}], "timeout 60s")
    least, _ = learn(folder, tmp_path)
    assert learn(folder, tmp_path, full_effort=True)[0]["runs"] > 2 * least["runs"]


def test_real_waits_get_no_further_tests_unless_effort_buys_them(tmp_path):
    path = model(tmp_path, [{"a?": 1, "b?": 0}, {"onA!": 0}])
    least, _ = learn(path, tmp_path)
    purpose(tmp_path, f"link exec '{CALLSTAR}' serve --real-time model.dot", "timeout 10ms")
    default, _ = learn(tmp_path, tmp_path, full_effort=True)
    assert (default["runs"], default["timeouts"]) == (least["runs"], least["timeouts"])
    more, _ = learn(tmp_path, tmp_path, "--effort", "300ms")
    assert more["runs"] > least["runs"]
    assert more["timeouts"] <= least["timeouts"] + 30


SELDOM_FREE = """#!/bin/sh
read -r _
printf '%s\\n' 'hello 1' 'callin start' 'callback onNever' ready
while read -r verb _ steps; do
    [ "$verb" != reset ] || { pause=0 && echo ok; }
    for step in $steps; do
        if [ "$step" = start ]; then pause=0.05 && echo ok; else sleep $pause && echo quiet; fi
    done
done
"""


def test_a_few_free_waits_do_not_make_the_others_free(tmp_path):
    (tmp_path / "harness.sh").write_text(SELDOM_FREE)
    purpose(tmp_path, "link exec sh harness.sh", "timeout 50ms")
    least, _ = learn(tmp_path, tmp_path)
    assert learn(tmp_path, tmp_path, full_effort=True)[0]["runs"] == least["runs"]


def test_a_tiny_class_gets_less_and_a_finished_one_nothing_again(tmp_path):
    tiny, _ = learn(model(tmp_path, [{"a?": 1}, {"onA!": 0}]), tmp_path, full_effort=True)
    assert tiny["runs"] < 1000
    folder = purpose(tmp_path, f"link model '{model(tmp_path, RETRIES)}'")
    first, _ = learn(folder, tmp_path, full_effort=True)
    again, _ = learn(folder, tmp_path, "--reuse", full_effort=True)
    assert again["runs"] <= 5 and again["bound"] == first["bound"] == first["bound_needed"]


def test_probe_makes_exactly_so_many_runs(tmp_path):
    without, _ = learn(MODELS / "Printer.dot", tmp_path, "--probe", 0)
    for count in 1, 7, 300:
        report, _ = learn(MODELS / "Printer.dot", tmp_path, "--probe", count)
        assert (report["probes"], report["runs"]) == (count, without["runs"] + count)


def test_further_tests_stay_under_a_limit_on_runs(tmp_path):
    least, _ = learn(MODELS / "Lift.dot", tmp_path)
    report, _ = learn(MODELS / "Lift.dot", tmp_path, "--max-runs", 2000, full_effort=True)
    assert least["runs"] < report["runs"] < 2000


def test_effort_is_checked():
    assert "--effort" in callstar("learn", "x", "--effort", "soon", status=2).stderr
    assert "contradict" in callstar("learn", "x", "--effort=1s", "--probe=1", status=2).stderr


def test_a_refuted_bound_is_raised_where_that_fits(tmp_path):
    report, _ = learn(model(tmp_path, LOCKOUT), tmp_path, full_effort=True)
    assert (report["bound"], report["bound_needed"]) == (5, 5) and "unconfirmed" not in report
    assert "within 5 inputs" in callstar("show", tmp_path / "learned.dot").stdout


def test_a_refuted_bound_is_said_first_in_every_format(tmp_path):
    report, _ = learn(model(tmp_path, LOCKOUT), tmp_path)
    start = "Unconfirmed: checked at bound 2, but it needs bound 5;"
    assert report["unconfirmed"].startswith(f"{start} confirming takes about ")
    files = [tmp_path / name for name in ("t.dot", "t.md", "t.json", "mealy.dot")]
    outputs = ["-o", files[0], "-o", files[1], "-o", files[2], "--mealy", files[3]]
    callstar("show", tmp_path / "learned.dot", *outputs, "-o", tmp_path / "t.svg")
    shown = callstar("show", tmp_path / "learned.dot").stdout
    for text in shown, *(file.read_text() for file in files):
        assert start in "".join(text.splitlines()[:3]) and "Exact" not in text
    assert json.loads(files[2].read_text())["unconfirmed"] == report["unconfirmed"]
    assert start in (tmp_path / "t.svg").read_text()


def test_a_state_bound_allows_for_what_the_restrictions_remember(tmp_path):
    machine = [{"poke?": 0, "send?": 1, "onAck!": 0}, {"poke?": 0, "onAck!": 1}]
    link = f"link model '{model(tmp_path, machine)}'"
    purpose(tmp_path, link, "states 2", "pending 1 send until onAck")
    report, _ = learn(tmp_path, tmp_path, "--probe", 0)
    assert (report["states"], report["bound"]) == (4, 2) and "unconfirmed" not in report

    purpose(tmp_path, link, "states 2", "pending 1 send until onAck", "limit 40 poke")
    report, _ = learn(tmp_path, tmp_path, "--probe", 0)
    assert "it needs bound 82" in report["unconfirmed"]


def test_the_screen_saves_while_it_tests_further_and_a_key_ends_the_tests(tmp_path):
    model(tmp_path, RETRIES)
    folder = purpose(tmp_path, f"link exec '{CALLSTAR}' serve model.dot")
    commit_all(folder)
    with Terminal() as terminal:
        terminal.start(folder, "--effort", "3600s")
        terminal.wait("testing further", "space end tests")
        terminal.line(":save")
        terminal.wait("Saved as commit")
        assert read_typestate(folder / "typestate.dot") == machines.canonical(RETRIES)
        terminal.press("Space")
        terminal.wait_top("learned")


def test_the_screen_says_when_a_result_is_unconfirmed(tmp_path):
    with Terminal() as terminal:
        terminal.start(model(tmp_path, LOCKOUT))
        terminal.wait_top("learned, unconfirmed")
