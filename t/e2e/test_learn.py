"""Learning deterministic systems: exactly, within the promised runs, and past a small bound."""

import random

import machines
import pytest
from flaws import added_lines, logged_runs, planted
from support import CALLSTAR, callstar, learn, purpose, read_typestate, shared

PHONE = {
    "AsyncTask": 1,
    "CountDownTimer": 1,
    "FileObserver": 2,
    "SQLiteOpenHelper": 2,
    "SpeechRecognizer": 2,
    "SpellCheckerSession": 2,
}
TYPESTATES = {**{f"phone/{name}": b for name, b in PHONE.items()}, "models/MediaPlayer": 1}
PUBLIC = {
    "OpenSSL_1.0.2_server_regular": (7, 1),
    "JSSE_1.8.0_25_server_regular": (9, 1),
    "CC2650": (5, 1),
    "TCP_Linux_Client": (15, 3),
    "mosquitto__two_client_will_retain": (18, 4),
    "automatalib_partial_mealy": (3, 1),
}
SERVER = [{"request?": 0, "ping?": 0}]


@pytest.mark.parametrize("name, bound", TYPESTATES.items())
def test_typestates_are_exact_in_process_and_over_the_link(tmp_path, name, bound):
    model = shared(f"{name}.dot")
    served = purpose(tmp_path / "served", f"link exec '{CALLSTAR}' serve '{model}'", "jobs 3")
    for target in model, served:
        report, typestate = learn(target, tmp_path, "--bound", bound)
        assert typestate == machines.canonical(machines.from_edges(read_typestate(model)))
        assert report["bound_needed"] == bound


@pytest.mark.parametrize("name", PUBLIC)
def test_real_protocol_implementations_are_exact(tmp_path, name):
    model, (states, bound) = shared(f"public/{name}.dot"), PUBLIC[name]
    report, _ = learn(model, tmp_path, "--bound", bound, "--probe", 0)
    assert (report["states"], report["bound_needed"]) == (states, bound)
    callstar("diff", model, tmp_path / "learned.dot")


def test_the_runs_and_timeouts_stay_within_their_targets(tmp_path):
    def cost(names, *args):
        reports = [learn(shared(f"{name}.dot"), tmp_path, *args)[0] for name in names]
        return [sum(report[key] for report in reports) for key in ("runs", "timeouts")]

    runs, timeouts = cost([f"phone/{name}" for name in PHONE], "--probe", 0)
    assert runs <= 640 and timeouts <= 390
    assert cost(["models/MediaPlayer"], "--probe", 0)[0] <= 1200
    for name in TYPESTATES:
        assert cost([name])[1] <= 1.2 * cost([name], "--probe", 0)[1]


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


def test_a_counter_without_callbacks_gets_a_limit(tmp_path):
    stack = [{"push?": min(n + 1, 200), **({"pop?": n - 1} if n else {})} for n in range(201)]
    report, _ = learn(planted(tmp_path, stack), tmp_path, status=4)
    assert report["suggestions"][0]["lines"] == ["limit 2 push"]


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
