"""Purposes for planted.py, and random machines with one cause of nondeterminism each."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import machines
from support import purpose

HARNESS = Path(__file__).with_name("planted.py")


def planted(folder, spec, *lines):
    """Writes a purpose whose harness simulates `spec`; a bare machine will do."""
    purpose(folder, f"link exec '{sys.executable}' -S '{HARNESS}' class.spec", *lines)
    change(folder, spec)
    return folder


def change(folder, spec):
    """The file's ending keeps callstar from seeing that it has changed."""
    spec = spec if isinstance(spec, dict) else {"machine": spec}
    (folder / "class.spec").write_text(json.dumps({**spec, "log": "runs.log"}))


def added_lines(folder, own=0):
    """What --accept has put after the link and the test's `own` lines."""
    return (folder / "purpose.conf").read_text().splitlines()[1 + own :]


def logged_runs(folder):
    return [line.split() for line in (folder / "runs.log").read_text().splitlines()]


@dataclass
class Case:
    spec: dict
    first: str  # how the first suggestion has to begin
    truth: list  # the machine, once the suggestion is accepted


def edges(machine, ending):
    return [(n, k) for n, state in enumerate(machine) for k in state if k.endswith(ending)]


def other_state(rng, machine, state):
    return rng.choice([n for n in range(len(machine)) if n != state])


def plant_variant(rng, machine):
    number, label = rng.choice(edges(machine, "?"))
    name = label[:-1]
    truth = [{k: to for k, to in state.items() if k != label} for state in machine]
    for state, old in zip(truth, machine, strict=True):
        if label in old:
            state[f"{name}/a?"] = state[f"{name}/b?"] = old[label]
    truth[number][f"{name}/b?"] = other_state(rng, machine, machine[number][label])
    return Case({"machine": truth, "variants": {name: ["a", "b"]}}, f"split {name}", truth)


def with_outcomes(machine, number, old, outcomes):
    copy = [dict(state) for state in machine]
    del copy[number][old]
    copy[number].update(outcomes)
    return copy


def plant_merge(rng, machine):
    number, label = rng.choice(edges(machine, "!"))
    to = machine[number][label]
    real = with_outcomes(machine, number, label, {"onHeads!": to, "onTails!": to})
    truth = with_outcomes(machine, number, label, {"onHeadsOrTails!": to})
    return Case({"machine": real, "ids": True}, "merge onHeads onTails as ", truth)


def plant_choice(rng, machine):
    number, label = rng.choice(edges(machine, "!"))
    to = machine[number][label]
    outcomes = {"onHeads!": to, "onTails!": other_state(rng, machine, to)}
    truth = with_outcomes(machine, number, label, outcomes)
    return Case({"machine": truth, "ids": True}, "choice onHeads onTails", truth)


def plant_key(rng, machine):
    case = plant_choice(rng, machine)
    sent = {"onHeads!": "onToss side=heads!", "onTails!": "onToss side=tails!"}
    shown = {"onHeads!": "onToss/heads!", "onTails!": "onToss/tails!"}
    spec = {"machine": machines.rename(case.truth, sent), "ids": True}
    return Case(spec, "split onToss by side", machines.rename(case.truth, shown))


def plant_late(rng, machine):
    _, label = rng.choice(edges(machine, "!"))
    late = [label[:-1], rng.uniform(0.15, 0.5), rng.randrange(600, 2500)]
    return Case({"machine": machine, "late": late}, "timeout ", machine)


def plant_race(rng, machine):
    """A callin whose pending callback, when it comes first, makes another callin fail."""
    racy = [
        label[:-1]
        for number, label in edges(machine, "?")
        for pending in [machine[machine[number][label]]]
        for callback in pending
        if callback.endswith("!")
        and any(k.endswith("?") and k not in machine[pending[callback]] for k in pending)
    ]
    name = rng.choice(racy)
    spec = {"machine": machine, "race": [name, rng.uniform(0.3, 0.6)]}
    return Case(spec, f"follow {name} with wait", machines.follow(machine, [name]))


def plant_history(rng, machine):
    label = rng.choice([k for k in machine[0] if k.endswith("?")])
    spec = {"machine": machine, "history": [label[:-1], other_state(rng, machine, 0)]}
    return Case(spec, "settle ", machine)


def plant_glitch(rng, machine):
    return Case({"machine": machine, "glitch": rng.uniform(0.01, 0.02)}, "tolerate ", machine)


PLANTERS = [
    plant_variant,
    plant_merge,
    plant_choice,
    plant_key,
    plant_late,
    plant_race,
    plant_history,
    plant_glitch,
]


def random_case(rng, planter):
    """Draws until the flaw fits the machine, and bound 2 is enough with and without it."""
    while True:
        machine = machines.minimise(machines.random_machine(rng, rng.randint(3, 6), 3, 0.6))
        try:
            case = planter(rng, machine)
        except IndexError:
            continue
        truth = machine if "race" in case.spec else case.truth  # its added waits are free
        needed = max(machines.bound_needed(machine), machines.bound_needed(truth))
        if len(machine) >= 3 and len(machines.callins_of(machine)) == 3 and needed <= 2:
            case.spec["seed"] = rng.randrange(1 << 30)
            return case
