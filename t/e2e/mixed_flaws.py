"""Random machines with two or three causes of nondeterminism at once, learned with --accept.

    python3 t/e2e/mixed_flaws.py [FIRST_SEED [COUNT]]

prints a line for each session that does not end exact, and then the totals. The causes are those
of flaws.py, less the run before, whose cure is a real pause in every run.
"""

import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flaws
import machines
from support import learn

Machine = list[dict[str, int]]

# In the order in which they are planted.
CAUSES = ["variant", "merge", "choice", "key", "late", "race", "glitch"]
BRANCH_ODDS = [1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50]
SHOWN = {"onToss side=heads!": "onToss/heads!", "onToss side=tails!": "onToss/tails!"}
MERGED = {"onNo!": "onNoOrYes!", "onYes!": "onNoOrYes!"}


def fork(rng: random.Random, machine: Machine, first: str, second: str, alike: bool) -> Machine:
    """Puts two outcomes in the place of one of the machine's original callbacks."""
    plain = [(n, k) for n, k in flaws.edges(machine, "!") if k[2].isdigit()]
    number, label = rng.choice(plain)
    to = machine[number][label]
    other = to if alike else flaws.other_state(rng, machine, to)
    return flaws.with_outcomes(machine, number, label, {first: to, second: other})


def plant(rng: random.Random, spec: dict, cause: str) -> None:
    machine = spec["machine"]
    if cause == "merge":
        spec["machine"] = fork(rng, machine, "onYes!", "onNo!", alike=True)
    elif cause == "choice":
        spec["machine"] = fork(rng, machine, "onDone!", "onFail!", alike=False)
        spec["odds"] = {"onFail!": rng.choice(BRANCH_ODDS)}
    elif cause == "key":
        spec["machine"] = fork(rng, machine, "onToss side=heads!", "onToss side=tails!", False)
    elif cause == "late":
        # The simulation delays a state's callbacks by the name of the first.
        firsts = [[k for k in state if k.endswith("!")][:1] for state in machine]
        name = rng.choice([k[:-1] for first in firsts for k in first])
        spec["late"] = [name, rng.uniform(0.15, 0.5), rng.randrange(600, 2500)]
    else:
        spec.update(getattr(flaws, f"plant_{cause}")(rng, machine).spec)


def random_spec(seed: int) -> tuple[list[str], dict]:
    """Draws machines until the seed's causes fit, and bound 2 is enough."""
    rng = random.Random(seed)
    causes = sorted(rng.sample(CAUSES, rng.randint(2, 3)), key=CAUSES.index)
    while True:
        machine = machines.minimise(machines.random_machine(rng, rng.randint(3, 6), 3, 0.6))
        spec: dict = {"machine": machine, "ids": True, "seed": rng.randrange(1 << 30)}
        if len(machine) < 3 or len(machines.callins_of(machine)) < 3:
            continue
        try:
            for cause in causes:
                plant(rng, spec, cause)
        except IndexError:
            continue
        if max(machines.bound_needed(machine), machines.bound_needed(spec["machine"])) <= 2:
            return causes, spec


def truths(spec: dict, lines: list[str]) -> list[set]:
    """Two callbacks with one future may be merged or kept apart: both typestates are exact."""
    machine = machines.rename(spec["machine"], SHOWN)
    if "race" in spec:
        # Where one variant races, the cure may be for the whole callin.
        racing = [spec["race"][0]]
        callin = racing[0].split("/")[0]
        if f"follow {callin} with wait" in lines:
            racing = [callin, f"{callin}/a", f"{callin}/b"]
        machine = machines.minimise(machines.follow(machine, racing))
    for name in spec.get("variants", {}):
        # The cure of a race can leave out the only place where the variants differ.
        a, b = f"{name}/a?", f"{name}/b?"
        if all(state.get(a) == state.get(b) for state in machine):
            machine = machines.rename(machine, {a: f"{name}?", b: f"{name}?"})
    return [machines.canonical(machines.rename(machine, names)) for names in ({}, MERGED)]


def trial(folder: Path, seed: int) -> tuple[str, str]:
    """Says `exact`, `stopped` or `wrong`, and describes the session."""
    causes, spec = random_spec(seed)
    report, typestate = learn(flaws.planted(folder, spec), folder, "--accept", status=None)
    lines = flaws.added_lines(folder)
    if report["result"] != "learned":
        verdict = "stopped"
    else:
        verdict = "exact" if typestate in truths(spec, lines) else "wrong"
    return verdict, f"{' '.join(causes)} {spec.get('odds', '')}: {report['runs']} runs, {lines}"


def main(first: int = 2000, count: int = 100) -> None:
    def in_scratch(seed: int) -> str:
        with tempfile.TemporaryDirectory() as folder:
            verdict, text = trial(Path(folder), seed)
        if verdict != "exact":
            print(f"seed {seed} {verdict}: {text}", flush=True)
        return verdict

    with ThreadPoolExecutor(2) as pool:
        totals = Counter(pool.map(in_scratch, range(first, first + count)))
    print(", ".join(f"{totals[verdict]} {verdict}" for verdict in ("exact", "stopped", "wrong")))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
