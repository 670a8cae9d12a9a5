"""Each cause of nondeterminism gets its own cure first, and the cure gives the exact typestate."""

import random
from concurrent.futures import ThreadPoolExecutor

import flaws
import machines
import pytest
from flaws import added_lines, planted
from support import callstar, learn

TASK = [{"start?": 1}, {"onDone!": 2, "cancel?": 3}, {"read?": 2}, {}]


def first_lines(report):
    return report["suggestions"][0]["lines"]


def diagnose_and_accept(folder, case):
    """The first suggestion, if the session stopped; and what it learns in the end, if it does."""
    planted(folder, case.spec)
    report, typestate = learn(folder, folder, status=None)
    if typestate is not None:
        return [], typestate
    # Another seed, or the harness would repeat its first tosses. A settle is only slept away.
    jobs = 8 if "history" in case.spec else 1
    end = learn(folder, folder, "--accept", "-j", jobs, status=None, env={"PLANTED_SEED": 1})
    return first_lines(report), end[1]


@pytest.mark.parametrize("planter", flaws.PLANTERS)
def test_each_cause_is_named_first_and_cured(tmp_path, planter):
    case = flaws.random_case(random.Random(0), planter)
    lines, typestate = diagnose_and_accept(tmp_path, case)
    assert lines[0].startswith(case.first)
    assert typestate == machines.canonical(case.truth)


def test_planted_causes_are_found_and_no_wrong_typestate_is_reported(tmp_path):
    def trial(seed):
        case = flaws.random_case(random.Random(seed), flaws.PLANTERS[seed % len(flaws.PLANTERS)])
        lines, typestate = diagnose_and_accept(tmp_path / str(seed), case)
        right = bool(lines) and lines[0].startswith(case.first)
        return right, typestate is None or typestate == machines.canonical(case.truth)

    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(trial, range(100, 200)))
    assert sum(right for right, _ in results) >= 95
    assert [seed for seed, (_, sound) in enumerate(results, 100) if not sound] == []


def test_the_traces_are_short_and_counted(tmp_path):
    machine = [{"idle?": 0, "open/a?": 1, "open/b?": 2}, {"onOld!": 0}, {"onNew!": 0}]
    folder = planted(tmp_path, {"machine": machine, "variants": {"open": ["a", "b"]}})
    text = callstar("learn", folder, status=3).stderr
    assert "6 of 12 runs" in text and "open (a)" in text and "open (b)" in text
    assert "differ at step 2" in text and "stored runs" in text


def test_accept_takes_the_suggestion_that_was_shown_without_a_second_diagnosis(tmp_path):
    machine = [{"start?": 1}, {"onHeads!": 2, "onTails!": 2}, {"a?": 2, "b?": 2, "c?": 0}]
    shown, _ = learn(planted(tmp_path, machine), tmp_path, status=3)
    done = callstar("learn", tmp_path, "--accept", "--max-runs", 1, status=4)
    assert "Accepted" in done.stderr and added_lines(tmp_path) == first_lines(shown)


def test_a_hidden_cause_is_admitted_and_not_accepted(tmp_path):
    folder = planted(tmp_path, {"machine": TASK, "hidden": ["read", 0.5]})
    report, _ = learn(folder, tmp_path, "--accept", status=3)
    assert first_lines(report) == [] and "variant" in report["suggestions"][0]["why"]
    assert added_lines(folder) == []


def test_an_id_or_a_time_is_never_blamed(tmp_path):
    folder = planted(tmp_path, {"machine": TASK, "hidden": ["read", 0.5], "ids": True})
    report, _ = learn(folder, tmp_path, status=3)
    assert not any(" by " in line for s in report["suggestions"] for line in s["lines"])


def test_a_split_by_an_id_is_taken_back(tmp_path):
    folder = planted(tmp_path, {"machine": TASK, "ids": True}, "split onDone by id")
    assert learn(folder, tmp_path, "--accept")[1] == machines.canonical(TASK)
    assert added_lines(folder) == []


def test_a_callback_that_is_always_late_is_noticed(tmp_path):
    folder = planted(tmp_path, {"machine": TASK, "late": ["onDone", 1, 700]})
    assert first_lines(learn(folder, tmp_path, status=3)[0]) == ["timeout 2s"]
    assert learn(folder, tmp_path, "--accept", "--timeout", "400ms")[1] == machines.canonical(TASK)


def test_a_wrong_merge_of_callbacks_is_named_and_taken_back(tmp_path):
    machine = [{"start?": 1}, {"onDone!": 2, "onFail!": 3}, {"read?": 2}, {}]
    folder = planted(tmp_path, machine, "merge onDone onFail as onEnd  # why not", "# kept")
    report, _ = learn(folder, tmp_path, status=3)
    assert first_lines(report) == ["undo merge onDone onFail as onEnd", "choice onDone onFail"]
    assert "purpose.conf:2" in report["suggestions"][0]["why"]
    assert learn(folder, tmp_path, "--accept")[1] == machines.canonical(machine)
    assert added_lines(folder) == ["# kept", "choice onDone onFail"]


def test_a_wrong_merge_of_callins_is_named_and_taken_back(tmp_path):
    folder = planted(tmp_path, TASK, "merge read cancel as use")
    report, _ = learn(folder, tmp_path, status=3)
    assert first_lines(report) == ["undo merge read cancel as use"]
    assert learn(folder, tmp_path, "--accept")[1] == machines.canonical(TASK)


def test_outvoted_answers_are_counted(tmp_path):
    folder = planted(tmp_path, {"machine": TASK, "glitch": 0.02}, "tolerate 10%", "bound 3")
    report, typestate = learn(folder, tmp_path)
    assert typestate == machines.canonical(TASK) and report["outvoted"] > 0


def test_tolerate_does_not_hide_a_common_answer(tmp_path):
    machine = [{"start?": 1}, {"onDone!": 2, "onFail!": 3}, {"read?": 2}, {}]
    report, _ = learn(planted(tmp_path, machine, "tolerate 5%"), tmp_path, status=3)
    assert first_lines(report) == ["choice onDone onFail"]


def test_several_causes_are_cured_one_after_the_other(tmp_path):
    machine = [
        {"open/a?": 1, "open/b?": 3},
        {"onYes!": 2, "onNo!": 2},
        {"close?": 0},
        {"onSlow!": 2},
    ]
    spec = {"machine": machine, "variants": {"open": ["a", "b"]}, "late": ["onSlow", 0.4, 900]}
    _, typestate = learn(planted(tmp_path, spec), tmp_path, "--accept")
    merged = machines.rename(machine, {"onYes!": "onNoOrYes!", "onNo!": "onNoOrYes!"})
    assert typestate == machines.canonical(merged)
