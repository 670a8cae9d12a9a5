"""Learning deterministic systems: exactly, within the promised runs, and past a small bound."""

import random

import machines
import pytest
from flaws import added_lines, logged_runs, planted
from model_checks import check_mealy_machine_is_learned, check_typestate_is_learned, cost
from support import CALLSTAR, MODELS, callstar, learn, purpose

# Each model with the bound that it needs.
TYPESTATES = {"Lift": 1, "Doorbell": 2, "Printer": 2, "Washer": 3}
SERVER = [{"request?": 0, "ping?": 0}]


@pytest.mark.parametrize("name, bound", TYPESTATES.items())
def test_typestates_are_exact_in_process_and_over_the_link(tmp_path, name, bound):
    check_typestate_is_learned(tmp_path, MODELS / f"{name}.dot", bound)


@pytest.mark.parametrize(
    "name, states, bound",
    [("Turnstile", 3, 1), ("Radio", 3, 1), ("Pen", 2, 1), ("Safe", 4, 3), ("StampCard", 5, 4)],
)
def test_mealy_machines_are_exact(tmp_path, name, states, bound):
    check_mealy_machine_is_learned(tmp_path, MODELS / "mealy" / f"{name}.dot", states, bound)


@pytest.mark.parametrize(
    "name, most_runs, most_timeouts",
    [("Doorbell", 60, 48), ("Printer", 225, 110), ("Lift", 570, 230)],
)
def test_learning_does_not_get_dearer(tmp_path, name, most_runs, most_timeouts):
    """The limits are about 5% above the counts in t/bench/README.md."""
    models = [MODELS / f"{name}.dot"]
    runs, timeouts = cost(tmp_path, models, "--probe", 0)
    assert runs <= most_runs and timeouts <= most_timeouts
    assert cost(tmp_path, models)[1] <= 1.2 * timeouts


def test_random_typestates_are_exact_within_the_query_limit(tmp_path):
    rng, bounds, drifting = random.Random(1), [], 0
    while len(bounds) < 200:
        machine = machines.random_machine(rng, rng.randint(2, 9), 3, 0.75, drifting=0.3)
        machine = machines.minimise(machine)
        bound = machines.bound_needed(machine)
        if bound > 4 or not any(machine) or (len(bounds) % 10 == 0 and bound != 3):
            continue
        model = tmp_path / "model.dot"
        model.write_text(machines.to_dot(machine, ["c0", "c1", "c2"]))
        report, typestate = learn(model, tmp_path, "--bound", bound, "--probe", 0)
        assert typestate == machines.canonical(machine), machine
        assert report["runs"] <= len(machine) * 4 ** (bound + 1)
        bounds.append(bound)
        drifting += any("wait" in state for state in machine)
    assert bounds.count(3) >= 10 and drifting >= 10


def test_the_same_seed_repeats_the_runs_and_jobs_do_not_change_the_bytes(tmp_path):
    machine = machines.random_machine(random.Random(2), 12, 4)

    def session(name, *args):
        folder = planted(tmp_path / name / "same", machine, "bound 3")
        learn(folder, folder, *args)
        return logged_runs(folder), (folder / "learned.dot").read_bytes()

    runs, text = session("a", "--seed", 7)
    assert session("b", "--seed", 7) == (runs, text)
    assert session("c", "--seed", 8)[0] != runs
    assert session("d", "-j", 5)[1] == text


def test_a_state_bound_gives_the_distinguisher_bound(tmp_path):
    machine = [{"a?": 1}, {"a?": 2}, {"a?": 3}, {"a?": 4}, {}]
    folder = planted(tmp_path, machine)
    assert learn(folder, tmp_path, "--probe", 0, "--bound", 1)[1] != machines.canonical(machine)
    report, typestate = learn(folder, tmp_path, "--probe", 0, "--states", 5)
    assert (report["bound"], typestate) == (4, machines.canonical(machine))


def test_a_bound_that_is_too_small_is_refuted_and_learned_past(tmp_path):
    machine = [{"a?": n + 1, "b?": n} for n in range(5)] + [{"b?": 5}]
    folder = planted(tmp_path, machine)
    report, typestate = learn(folder, tmp_path)
    assert typestate == machines.canonical(machine)
    assert (report["bound"], report["bound_needed"]) == (2, 5)
    done = callstar("learn", folder)
    assert "check with `bound 5`" in done.stdout + done.stderr


def test_a_counting_protocol_stops_and_pending_cures_it(tmp_path):
    folder = planted(tmp_path, {"machine": SERVER, "counts": ["request", "onReply", 10**6]})
    report, _ = learn(folder, tmp_path, status=4)
    assert report["result"] == "not-regular"
    assert report["suggestions"][0]["lines"] == ["pending 1 request until onReply"]
    _, typestate = learn(folder, tmp_path, "--accept")
    assert added_lines(folder) == ["pending 1 request until onReply"]
    assert typestate == machines.canonical(
        [{"request?": 1, "ping?": 0}, {"ping?": 1, "onReply!": 0}]
    )


def test_a_request_with_several_callbacks_is_pending_until_the_last(tmp_path):
    spec = {"machine": SERVER, "counts": ["request", "onStart onData onEnd", 10**6]}
    report, _ = learn(planted(tmp_path, spec), tmp_path, "--accept")
    assert added_lines(tmp_path) == ["pending 1 request until onEnd"]
    assert report["states"] == 4


def test_a_queue_with_a_capacity_is_not_taken_for_counting(tmp_path):
    folder = planted(tmp_path, {"machine": SERVER, "counts": ["request", "onReply", 6]})
    assert learn(folder, tmp_path)[0]["states"] == 7


def test_a_counter_without_callbacks_is_pending_until_its_callin(tmp_path):
    stack = [{"push?": min(n + 1, 200), **({"pop?": n - 1} if n else {})} for n in range(201)]
    report, _ = learn(planted(tmp_path, stack), tmp_path, status=4)
    lines = [suggestion["lines"] for suggestion in report["suggestions"]]
    assert lines == [["pending 2 push until pop"], ["limit 2 push"]]


@pytest.mark.parametrize("option, key", [("--max-runs", "runs"), ("--max-states", "states")])
def test_a_limit_stops_the_session_and_it_can_go_on(tmp_path, option, key):
    machine = machines.minimise(machines.random_machine(random.Random(3), 9, 3))
    folder = planted(tmp_path, machine, "bound 3")
    report, _ = learn(folder, tmp_path, option, 4, status=4)
    assert report["result"] == "limit" and 4 <= report[key] <= 5
    assert learn(folder, tmp_path)[1] == machines.canonical(machine)


def test_a_hopeless_bound_is_refused_with_an_estimate(tmp_path):
    done = callstar("learn", planted(tmp_path, SERVER), "--bound", 40, status=4)
    assert "an estimated" in done.stderr and "lower the bound" in done.stderr
    assert len(logged_runs(tmp_path)) < 50


def test_a_shorter_timeout_is_suggested_only_where_waits_cost_time(tmp_path):
    model = tmp_path / "model.dot"
    model.write_text(machines.to_dot([{"a?": 1}, {"onA!": 2}, {}]))
    for flag, wasteful in ("--real-time", True), ("", False):
        timeout = "400ms" if wasteful else "60s"
        purpose(tmp_path, f"link exec '{CALLSTAR}' serve {flag} model.dot", f"timeout {timeout}")
        text = callstar("learn", tmp_path, "-j", 8).stderr
        assert "The slowest callback took" in text
        assert ("a shorter one" in text) == wasteful


def test_symbols_that_never_work_are_pointed_out(tmp_path):
    machine = [{"open?": 0}, {"seek?": 1, "onSeek!": 1}]
    done = callstar("learn", planted(tmp_path, machine))
    assert "seek never succeeded" in done.stdout + done.stderr
    assert "onSeek never came" in done.stdout + done.stderr
