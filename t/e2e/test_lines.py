"""The alphabet and restriction lines, each against a harness, and some together."""

import re

import machines
import pytest
from flaws import logged_runs, planted
from support import callstar, learn, purpose

PLAYER = [
    {"load?": 1, "close?": 3},
    {"onReady!": 2, "close?": 3},
    {"play?": 2, "load?": 1, "close?": 3},
    {"close?": 3},
]


def learned(tmp_path, spec, *lines):
    return learn(planted(tmp_path, spec, *lines), tmp_path)[1]


def without(machine, *labels):
    return [{k: to for k, to in state.items() if k not in labels} for state in machine]


def test_limit_is_exact_beyond_the_bound_and_costs_no_run(tmp_path):
    def step(count, label):
        count += label in ("play?", "load?")
        return count if count <= 5 else None

    typestate = learned(tmp_path, PLAYER, "limit 5 play load")
    assert typestate == machines.canonical(machines.product(PLAYER, 0, step))
    assert max(run.count("play") + run.count("load") for run in logged_runs(tmp_path)) == 5


def test_what_is_ruled_out_is_never_called_an_error(tmp_path):
    folder = planted(tmp_path, [{"a?": 0}], "limit 1 a")
    text = callstar("learn", folder).stdout
    assert "outside the purpose: a" in text and "not allowed" not in text
    assert "outside the purpose" in callstar("query", folder, "a", "a").stdout


def test_an_error_that_a_restriction_would_hide_is_pointed_out(tmp_path):
    timer = [{"schedule?": 0, "cancel?": 1}, {"cancel?": 1}]
    done = callstar("learn", planted(tmp_path, timer, "limit 1 schedule"))
    assert "not allowed where tried: schedule" in done.stdout


def test_first_and_follow(tmp_path):
    def step(begun, label):
        return True if begun or label == "load?" else None

    typestate = learned(tmp_path, PLAYER, "first load", "follow load with wait")
    expected = machines.follow(machines.product(PLAYER, False, step), ["load"])
    assert typestate == machines.canonical(expected)
    for run in logged_runs(tmp_path):
        assert run[0] == "load"
        assert all(b == "wait" for a, b in zip(run, run[1:], strict=False) if a == "load")


def test_the_wait_that_follow_adds_does_not_use_up_the_bound(tmp_path):
    machine = [{"a?": 1, "b?": 2}, {"a?": 3}, {"a?": 4}, {"a?": 3}, {}]
    folder = planted(tmp_path, machine, "follow a b with wait")
    report, typestate = learn(folder, tmp_path, "--probe", 0)
    assert typestate == machines.canonical(machines.follow(machine, ["a", "b"]))
    assert report["bound_needed"] == 2


def test_pending_counts_down_with_each_response(tmp_path):
    spec = {"machine": [{"send?": 0}], "counts": ["send", "onAck", 1000]}
    typestate = learned(tmp_path, spec, "pending 3 send until onAck")
    expected = [{"send?": 1}, {"send?": 2, "onAck!": 0}, {"send?": 3, "onAck!": 1}, {"onAck!": 2}]
    assert typestate == machines.canonical(expected)


def test_ignore_leaves_out_callins_and_callbacks(tmp_path):
    timer = [{"start?": 1, "peek?": 0}, {"onTick!": 2}, {"onTick!": 3}, {"onFinish!": 4}, {}]
    typestate = learned(tmp_path, timer, "ignore onTick peek")
    assert typestate == machines.canonical([{"start?": 1}, {"onFinish!": 2}, {}])
    assert not any("peek" in run for run in logged_runs(tmp_path))


def test_an_ignored_heartbeat_is_quiet_once_the_timeout_has_passed(tmp_path):
    heart = [{"start?": 1}, {"onBeat!": 1, "stop?": 0}]
    typestate = learned(tmp_path, heart, "ignore onBeat", "timeout 5ms")
    assert typestate == machines.canonical(without(heart, "onBeat!"))
    done = callstar("learn", tmp_path, "--timeout", "10s", status=4)
    assert "ignored callbacks" in done.stderr


def test_an_error_callback_is_pinned_on_the_callin_that_caused_it(tmp_path):
    # The error comes behind another callback, and a `reset` in between would swallow it.
    machine = [
        {"prepare?": 1, "start?": 2, "reset?": 0},
        {"start?": 1, "prepare?": 2, "reset?": 0},
        {"onInfo!": 3, "start?": 2, "prepare?": 2, "reset?": 0},
        {"onError!": 4, "start?": 3, "prepare?": 3, "reset?": 0},
        {"reset?": 0},
    ]
    typestate = learned(tmp_path, machine, "error onError")
    assert typestate == machines.canonical(
        [{"prepare?": 1, "reset?": 0}, {"start?": 1, "reset?": 0}]
    )
    answers = callstar("query", tmp_path, "start", "reset").stdout
    assert "err" in answers.splitlines()[0]


def test_a_result_is_observed_only_once_it_is_split(tmp_path):
    machine = [
        {"cancel?": 1, "isCancelled is=false?": 0},
        {"cancel?": 1, "isCancelled is=true?": 1},
    ]
    assert len({state for state, _, _ in learned(tmp_path, machine)}) == 1
    shown = {f"isCancelled is={value}?": f"isCancelled? {value}" for value in ("true", "false")}
    typestate = learned(tmp_path, machine, "split isCancelled by is")
    assert typestate == machines.canonical(machines.rename(machine, shown))


def test_chance_may_pick_a_result(tmp_path):
    machine = [{"toss side=heads?": 1, "toss side=tails?": 2}, {"spend?": 0}, {}]
    typestate = learned(tmp_path, machine, "split toss by side", "choice toss/heads toss/tails")
    assert typestate == {(0, "toss? heads", 1), (0, "toss? tails", 2), (1, "spend?", 0)}


def test_a_branch_that_never_comes_is_left_out_after_the_stated_repeats(tmp_path):
    machine = [{"a?": 1, "b?": 2}, {"onYes!": 0, "onNo!": 3}, {"onNo!": 3}, {}]
    folder = planted(tmp_path, machine, "choice onYes onNo", "confidence 99.9%", "bound 1")
    done = callstar("learn", folder)
    assert "after 66 tries" in done.stdout + done.stderr
    assert sum(run[:2] == ["b", "wait"] for run in logged_runs(folder)) >= 66
    assert learn(folder, tmp_path)[1] == machines.canonical(machine)


def test_the_lines_compose(tmp_path):
    machine = [
        {"open/a?": 1, "open/b?": 1, "open/c?": 2, "shut?": 0, "close?": 0},
        {"onDone code=200!": 0, "onDone code=204!": 0},
        {"onDone code=404!": 0},
    ]
    typestate = learned(
        tmp_path,
        {"machine": machine, "variants": {"open": ["a", "b", "c"]}},
        "split open",
        "merge open/a open/b as good",
        "merge shut close as end",
        "split onDone by code",
        "merge onDone/200 onDone/204 as onOk",
        "limit 1 open/c",
        "state Busy = good",
    )
    assert typestate == machines.canonical(
        [
            {"good?": 1, "open/c?": 2, "end?": 0},
            {"onOk!": 0},
            {"onDone/404!": 3},
            {"good?": 4, "end?": 3},
            {"onOk!": 3},
        ]
    )
    assert "Busy" in (tmp_path / "learned.dot").read_text()


def test_variants_are_checked_to_the_bound_without_all_their_combinations(tmp_path):
    def chain(length, first):
        return [{"step?": first + n + 1} for n in range(length)] + [{}]

    variants = {"open": ["a", "b"], "step": ["x", "y", "z"]}
    machine = [{"open/a?": 1, "open/b?": 5}, *chain(3, 1), *chain(2, 5)]
    folder = planted(tmp_path / "deep", {"machine": machine, "variants": variants}, "bound 3")
    report, _ = learn(folder, tmp_path, "--probe", 0, status=3)
    assert report["suggestions"][0]["lines"] == ["split open"]

    many = {"machine": [{"step?": 0}], "variants": {"step": list("abcdefgh")}}
    report, _ = learn(planted(tmp_path / "wide", many, "bound 3"), tmp_path, "--probe", 0)
    assert report["runs"] < 8**2


@pytest.mark.parametrize("declare", [True, False])
@pytest.mark.parametrize(
    "line, cure",
    [
        ("ignore onRaedy", "`onReady`"),
        ("limit 1 paly", "`play`"),
        ("split onReady by tims", "`time`"),
    ],
)
def test_a_wrong_name_is_refused_with_the_nearest(tmp_path, line, cure, declare):
    machine = machines.rename(PLAYER, {"onReady!": "onReady time=1!"})
    folder = planted(tmp_path, {"machine": machine, "declare": declare}, "# a note", line)
    # An undeclared callback that never came may be the bug, so the result stands.
    doubtful = "onRaedy" in line and not declare
    done = callstar("learn", folder, status=0 if doubtful else 2)
    assert "purpose.conf:3: " in done.stderr and f"did you mean {cure}" in done.stderr


def test_a_state_name_that_is_dropped_gets_a_note(tmp_path):
    folder = planted(tmp_path, [{"a?": 0}], "state Old =", "state New = a")
    done = callstar("learn", folder)
    assert "New" in done.stdout and "is the same state as Old" in done.stderr


def test_what_a_callin_that_never_succeeded_threw_is_quoted(tmp_path):
    purpose(tmp_path, "link python h.py")
    (tmp_path / "h.py").write_text(
        "class Harness:\n"
        "    def __init__(self, run): pass\n"
        "    def read(self): raise OSError('no disk')\n"
    )
    assert re.search("read failed with: .*no disk", callstar("learn", tmp_path).stderr)


def test_a_callin_that_the_purpose_rules_out_gets_no_note(tmp_path):
    said = callstar("learn", planted(tmp_path, [{"a?": 0, "b?": 0}], "limit 0 b")).stderr
    assert "never succeeded" not in said


def test_two_memories_of_the_restrictions_are_never_taken_for_one(tmp_path):
    machine = [{"send?": 1, "ping?": 2}, {"onDone!": 0}, {"onPong!": 1}]
    folder = planted(tmp_path, machine, "overlap 0", "limit 2 send", "follow send with wait")
    assert learn(folder, tmp_path)[0]["states"] == 9


def test_a_model_with_inline_callbacks_is_learned_and_queried_as_one(tmp_path):
    model = tmp_path / "lamp.dot"
    model.write_text(
        'digraph { callstar=2; __start0 -> a; a -> b [label="on? onLit!"];'
        'b -> a [label="off? onDark!"] }'
    )
    assert learn(model, tmp_path)[1] == {(0, "on? onLit!", 1), (1, "off? onDark!", 0)}
    assert callstar("query", model, "on", "wait").stdout.split() == "on onLit! wait quiet".split()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_purpose_reads_the_same_however_it_was_saved(tmp_path, encoding):
    clean = learned(tmp_path / "clean", PLAYER, "limit 2 play", "timeout 20ms")
    folder = planted(tmp_path / "dossier à part", PLAYER)
    link = (folder / "purpose.conf").read_text().strip().replace("link exec", "Link\tEXEC")
    text = f"# café\r\n{link}  \r\nLIMIT\t2 play # twice\r\nTimeout 20 MS"
    (folder / "purpose.conf").write_bytes(text.encode(encoding))
    assert learn(folder, tmp_path)[1] == clean
