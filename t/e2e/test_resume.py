"""Stored runs: used where they hold, and never for a class that has changed."""

import random

import machines
import pytest
from flaws import change, logged_runs, planted
from model_checks import check_merge_joins_two_pairs_of_states
from support import MODELS, learn, purpose


def machine_of(seed):
    rng = random.Random(seed)
    while True:
        machine = machines.minimise(machines.random_machine(rng, 8, 4, 0.6, 3, 0.6))
        callbacks = {label for state in machine for label in state if label.endswith("!")}
        if len(machine) >= 6 and len(callbacks) == 3 and machines.bound_needed(machine) <= 2:
            return machine


def append(folder, line):
    with open(folder / "purpose.conf", "a") as conf:
        print(line, file=conf)


def test_a_finished_session_starts_afresh_unless_it_is_reused(tmp_path):
    folder = planted(tmp_path, machine_of(1))
    first, typestate = learn(folder, tmp_path)
    again, _ = learn(folder, tmp_path)
    assert (again["runs"], again["reused"]) == (first["runs"], 0)
    reused, same = learn(folder, tmp_path, "--reuse")
    assert same == typestate and 1 <= reused["runs"] <= 5


def test_an_unfinished_session_resumes_unless_it_is_fresh(tmp_path):
    folder = planted(tmp_path, machine_of(2))
    whole, typestate = learn(folder, tmp_path, "--probe", 0)
    for stop in 10, whole["runs"] // 2, whole["runs"] - 3:
        learn(folder, tmp_path, "--probe", 0, "--fresh", "--max-runs", stop, status=4)
        rest, same = learn(folder, tmp_path, "--probe", 0)
        assert same == typestate and rest["reused"] == stop
        assert rest["runs"] <= whole["runs"] - stop + 5 + whole["runs"] // 20


@pytest.mark.parametrize("seed", range(5))
def test_a_merge_after_the_end_repeats_at_most_one_run_in_twenty(tmp_path, seed):
    machine = machine_of(seed)
    folder = planted(tmp_path, machine)
    first, _ = learn(folder, tmp_path)
    append(folder, "merge on0 on1 on2 as onAny")
    report, typestate = learn(folder, tmp_path, "--reuse")
    merged = machines.rename(machine, {f"on{n}!": "onAny!" for n in range(3)})
    assert typestate == machines.canonical(merged)
    assert report["runs"] <= 0.05 * first["runs"]


def test_a_merge_that_joins_states_repeats_as_few(tmp_path):
    merge = "merge onInked onGlossed as onPrinted"
    check_merge_joins_two_pairs_of_states(tmp_path, MODELS / "Printer.dot", merge)


def test_a_merge_of_callins_repeats_as_few(tmp_path):
    machine = [{**s, "twin?": s["c0?"]} if "c0?" in s else s for s in machine_of(3)]
    folder = planted(tmp_path, machine)
    first, _ = learn(folder, tmp_path)
    append(folder, "merge c0 twin as c0")
    report, typestate = learn(folder, tmp_path, "--reuse")
    assert typestate == machines.canonical(machine_of(3))
    assert report["runs"] <= 0.05 * first["runs"]


@pytest.mark.parametrize("finished", [False, True])
def test_another_class_behind_the_same_harness_is_noticed(tmp_path, finished):
    folder = planted(tmp_path, machine_of(1))
    if finished:
        learn(folder, tmp_path)
    else:
        learn(folder, tmp_path, "--max-runs", 60, status=4)
    change(folder, machine_of(4))
    assert learn(folder, tmp_path, "--reuse")[1] == machines.canonical(machine_of(4))


@pytest.mark.parametrize("seed", range(5))
def test_one_changed_transition_in_a_changed_harness_is_noticed(tmp_path, seed):
    rng, machine, model = random.Random(seed), machine_of(seed), tmp_path / "class.dot"
    callins = machines.callins_of(machine)
    model.write_text(machines.to_dot(machine, callins))
    folder = purpose(tmp_path, "link model class.dot", "bound 3")
    learn(folder, tmp_path)
    state = rng.choice([state for state in machine if state])
    label = rng.choice(sorted(state))
    state[label] = (state[label] + 1) % len(machine)
    model.write_text(machines.to_dot(machine, callins))
    assert learn(folder, tmp_path, "--reuse")[1] == machines.canonical(machine)


def test_a_longer_timeout_repeats_only_the_runs_with_a_quiet(tmp_path):
    folder = planted(tmp_path, [{"a?": 1, "b?": 0}, {"onA!": 0, "b?": 1}])
    first, typestate = learn(folder, tmp_path, "--probe", 0)
    (folder / "runs.log").unlink()
    report, same = learn(folder, tmp_path, "--probe", 0, "--reuse", "--timeout", "1s")
    assert same == typestate and 0 < report["runs"] < first["runs"]
    assert sum("wait" not in run for run in logged_runs(folder)) <= 1
