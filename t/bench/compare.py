"""Measures callstar and its peers, and prints Markdown tables. t/bench/run sets it up."""

import json
import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import family
import machines
from support import CALLSTAR, MODELS, OUTSIDE_MODELS, ROOT, purpose, read_typestate

Machine = list[dict[str, int]]
HERE = Path(__file__).parent
PEERS = ["AALpy L*", "AALpy KV", "AALpy L#", "LearnLib L*", "LearnLib TTT"]
PEER_CPU_SECONDS = 120
REPEATS = 5
STEP_REPEATS = 3
# The tests that a class gets where its waits are real. A model shows their cost without sleeping.
REAL_WAITS = "--effort", "0s"
FAMILY_SEEDS = range(100_000, 101_000)
WRONG_SEEDS = FAMILY_SEEDS[:100]
OWN = [MODELS / f"{name}.dot" for name in ("Doorbell", "Printer", "Lift")]
PHONE = sorted((OUTSIDE_MODELS / "phone").glob("*.dot"))
MEDIA_PLAYER = sorted((OUTSIDE_MODELS / "models").glob("MediaPlayer.dot"))


@dataclass
class Cost:
    runs: int
    timeouts: int
    cpu: float
    wall: float
    mib: float
    exact: bool


def measure(*command: object) -> tuple[str, float, float, float]:
    """A command's output; its CPU seconds, with its children's; its wall seconds; its peak MiB."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (PEER_CPU_SECONDS, PEER_CPU_SECONDS))

    began = time.monotonic()
    with tempfile.TemporaryFile("w+") as out:
        child = subprocess.Popen(
            [str(word) for word in command], stdout=out, stderr=subprocess.DEVNULL, preexec_fn=limit
        )
        _, status, usage = os.wait4(child.pid, 0)
        wall, cpu = time.monotonic() - began, usage.ru_utime + usage.ru_stime
        if os.WIFSIGNALED(status) and cpu > PEER_CPU_SECONDS * 0.9:
            raise TimeoutError
        if status:
            sys.exit(f"this failed: {command}")
        out.seek(0)
        return out.read(), cpu, wall, usage.ru_maxrss / 1024


def try_callstar(work: Path, target: Path, machine: Machine, *options: object) -> Cost:
    report, dot = work / "report.json", work / "learned.dot"
    _, cpu, wall, mib = measure(CALLSTAR, "learn", target, "--report", report, "-o", dot, *options)
    figures = json.loads(report.read_text())
    exact = read_typestate(dot) == machines.canonical(machine)
    return Cost(figures["runs"], figures["timeouts"], cpu, wall, mib, exact)


def run_callstar(work: Path, target: Path, machine: Machine, *options: object) -> Cost:
    cost = try_callstar(work, target, machine, *options)
    if not cost.exact:
        sys.exit(f"callstar got {target} wrong")
    return cost


def mealy_table(machine: Machine, callins: list[str]) -> str:
    sink = len(machine)
    lines = [" ".join([*callins, "wait"])]
    for number, state in enumerate(machine):
        row = [f"ok {state[c + '?']}" if c + "?" in state else f"err {sink}" for c in callins]
        callbacks = [f"{label[:-1]} {to}" for label, to in state.items() if label.endswith("!")]
        lines.append(" ".join([*row, *(callbacks or [f"quiet {state.get('wait', number)}"])]))
    return "\n".join([*lines, " ".join([f"err {sink}"] * (len(callins) + 1)), ""])


def java_command(main_class: str) -> list[str]:
    jars = ROOT / "build" / "learnlib"
    return ["java", "-cp", f"{jars}:{jars}/lib/*", main_class]


def peer_command(peer: str) -> list[str]:
    tool, learner = peer.split()
    if tool == "AALpy":
        return [sys.executable, str(HERE / "aalpy_peer.py"), learner]
    return [*java_command("LearnLibPeer"), learner]


def run_peer(work: Path, peer: str, machine: Machine, callins: list[str], mode: str) -> Cost:
    table = work / "table.txt"
    table.write_text(mealy_table(machine, callins))
    out, cpu, wall, mib = measure(*peer_command(peer), table, mode)
    figures = json.loads(out)
    if not figures["exact"]:
        sys.exit(f"{peer} got a model wrong")
    return Cost(figures["runs"], figures["timeouts"], cpu, wall, mib, exact=True)


def median(take: Callable[[], Cost], key: Callable[[Cost], float]) -> Cost:
    """Of several tries, unless one takes long."""
    tries = [take()]
    tries += [take() for _ in range(REPEATS - 1 if tries[0].wall < 8 else 0)]
    return sorted(tries, key=key)[len(tries) // 2]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: object) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def read_model(path: Path) -> tuple[Machine, list[str]]:
    callins = path.read_text().split('callins="')[1].split('"')[0].split()
    return machines.from_edges(read_typestate(path)), callins


def random_model(work: Path, states: int) -> tuple[Path, Machine, list[str]]:
    machine = machines.random_machine(random.Random(1), states, 16, 0.4, callbacks=4)
    path = work / f"random{states}.dot"
    path.write_text(machines.to_dot(machine))
    return path, machine, machines.callins_of(machine)


def runs_row(name: str, costs: Iterable[tuple[int, int]]) -> None:
    row(name, *(f"{runs:,} / {timeouts:,}" for runs, timeouts in costs))


def runs_table(work: Path, peers: list[str]) -> None:
    def model_row(path: Path) -> list[tuple[int, int]]:
        machine, callins = read_model(path)
        costs = [run_callstar(work, path, machine, *how) for how in (("--probe", 0), REAL_WAITS)]
        costs += [run_peer(work, peer, machine, callins, "count") for peer in peers]
        counts = [(cost.runs, cost.timeouts) for cost in costs]
        runs_row(path.stem, counts)
        return counts

    header("runs / timeouts", "callstar `--probe 0`", "callstar, real waits", *peers)
    for path in OWN:
        model_row(path)
    if PHONE:
        columns = zip(*map(model_row, PHONE), strict=True)
        totals = ((sum(r for r, _ in c), sum(t for _, t in c)) for c in columns)
        runs_row("**the phone models**", totals)
    for path in MEDIA_PLAYER:
        model_row(path)


def bench_counts(work: Path) -> None:
    runs_table(work, [])
    path, machine, _ = random_model(work, 100)
    costs = [
        run_callstar(work, path, machine, *options) for options in (("--probe", 0), REAL_WAITS)
    ]
    runs_row("100 random states", ((cost.runs, cost.timeouts) for cost in costs))


def bench_runs(work: Path) -> None:
    runs_table(work, PEERS)


def core_row(work: Path, states: int, learner: str) -> None:
    path, machine, callins = random_model(work, states)
    if learner == "callstar":
        cost = counted = median(
            lambda: run_callstar(work, path, machine, "--probe", 0), lambda c: c.cpu
        )
    else:
        cost = median(lambda: run_peer(work, learner, machine, callins, "plain"), lambda c: c.cpu)
        counted = run_peer(work, learner, machine, callins, "count")
    figures = f"{counted.runs:,}", f"{counted.timeouts:,}", f"{cost.cpu:.3g}", f"{cost.mib:.0f}"
    row(f"{states:,}", learner, *figures)


def bench_core(work: Path) -> None:
    header("states", "learner", "runs", "timeouts", "CPU seconds", "peak MiB")
    for states in 100, 1000:
        for learner in "callstar", *PEERS:
            try:
                core_row(work, states, learner)
            except TimeoutError:
                row(f"{states:,}", learner, "", "", f"over {PEER_CPU_SECONDS}", "")


def learn_member(work: Path, seed: int, *options: object) -> Cost:
    machine, path = family.member(seed), work / "member.dot"
    path.write_text(machines.to_dot(machine))
    return try_callstar(work, path, machine, *options)


def bench_family(work: Path) -> None:
    header("machines", "wrong", "median runs", "median CPU seconds", "most CPU seconds")
    costs = [learn_member(work, seed) for seed in FAMILY_SEEDS]
    runs, cpu = [cost.runs for cost in costs], [cost.cpu for cost in costs]
    figures = f"{statistics.median(runs):,.0f}", f"{statistics.median(cpu):.2f}", f"{max(cpu):.2f}"
    row(f"{len(costs):,}", sum(not cost.exact for cost in costs), *figures)


def peer_is_exact(work: Path, peer: str, runs: list[int]) -> list[bool]:
    arguments: list[object] = []
    for seed, most in zip(WRONG_SEEDS, runs, strict=True):
        machine, table = family.member(seed), work / f"{seed}.txt"
        table.write_text(mealy_table(machine, machines.callins_of(machine)))
        arguments += [table, most]
    out, *_ = measure(*peer_command(peer), *arguments)
    return [json.loads(line)["exact"] for line in out.splitlines()]


def bench_wrong(work: Path) -> None:
    """Each peer gets as many runs for a machine as callstar took for it."""
    peers = ["AALpy KV", "LearnLib TTT"]
    columns = [f"{peer}{what}" for peer in peers for what in ("", " alone right")]
    header(f"wrong of {len(WRONG_SEEDS)}", "median runs", "callstar", *columns)
    for name, options in ("real waits", REAL_WAITS), ("by default", ()):
        own = [learn_member(work, seed, *options) for seed in WRONG_SEEDS]
        cells: list[object] = [sum(not cost.exact for cost in own)]
        for peer in peers:
            try:
                theirs = peer_is_exact(work, peer, [cost.runs for cost in own])
            except TimeoutError:
                cells += [f"over {PEER_CPU_SECONDS} s", ""]
                continue
            cells.append(theirs.count(False))
            cells.append(sum(b and not a.exact for a, b in zip(own, theirs, strict=True)))
        row(name, f"{statistics.median(cost.runs for cost in own):,.0f}", *cells)


def pool_rows(work: Path, path: Path) -> None:
    machine, _ = read_model(path)
    link = f"link exec '{CALLSTAR}' serve --real-time '{path}'"
    folder = purpose(work / path.stem, link, "timeout 50ms")

    def learn(jobs: int) -> Cost:
        options = "--probe", 0, "-j", jobs
        return median(lambda: run_callstar(work, folder, machine, *options), lambda c: c.wall)

    costs = {jobs: learn(jobs) for jobs in (1, 8)}
    for jobs, cost in costs.items():
        row(path.stem, jobs, cost.runs, f"{cost.wall:.2f}", f"{costs[1].wall / cost.wall:.1f}")


def bench_pool(work: Path) -> None:
    header("model", "harnesses", "runs", "seconds", "speed-up")
    for path in MODELS / "Lift.dot", *MEDIA_PLAYER:
        pool_rows(work, path)


def bench_journal(work: Path) -> None:
    path, machine, _ = random_model(work, 200)
    folder = purpose(work / "journal", f"link exec '{CALLSTAR}' serve '{path}'")
    header("measure", "result")
    stored = median(lambda: run_callstar(work, folder, machine, "--probe", 0), lambda c: c.wall)
    row("a run through the link and into the journal", f"{stored.wall / stored.runs * 1e3:.3f} ms")
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    pinned = median(lambda: run_callstar(work, folder, machine, "--probe", 0), lambda c: c.wall)
    os.sched_setaffinity(0, cores)
    row("the same, with both programs on one core", f"{pinned.wall / pinned.runs * 1e3:.3f} ms")
    again = median(
        lambda: run_callstar(work, folder, machine, "--probe", 0, "--reuse"), lambda c: c.wall
    )
    row(f"loading and projecting {stored.runs:,} runs, to the typestate", f"{again.wall:.2f} s")


@dataclass
class Steps:
    steps: int
    wall: float
    cpu: float


def own_steps(folder: Path) -> Steps:
    """What the further tests add to a session, which leaves the harness's start out."""

    def learn(effort: str) -> Steps:
        report = folder / "report.json"
        options = "--fresh", "--effort", effort, "--report", report
        _, cpu, wall, _ = measure(CALLSTAR, "learn", folder, *options)
        return Steps(json.loads(report.read_text())["steps"], wall, cpu)

    short, long = learn("0s"), learn("3s")
    return Steps(long.steps - short.steps, long.wall - short.wall, long.cpu - short.cpu)


def peer_steps(command: list[str]) -> Steps:
    return Steps(**json.loads(measure(*command)[0]))


def steps_row(name: str, learner: str, take: Callable[[], Steps]) -> None:
    tries = sorted((take() for _ in range(STEP_REPEATS)), key=lambda t: t.wall / t.steps)
    cost = tries[len(tries) // 2]
    times = (f"{seconds / cost.steps * 1e3:.4f}" for seconds in (cost.wall, cost.cpu))
    row(name, learner, f"{cost.steps:,}", *times)


def bench_steps(work: Path) -> None:
    classes = {
        "python/AsyncioTask": {"AALpy L*": [sys.executable, str(HERE / "aalpy_task.py")]},
        "node/Writable": {},
        "java/GuavaService": {"LearnLib TTT": java_command("LearnLibService")},
    }
    header("class", "learner", "steps", "ms a step", "CPU ms a step")
    for path, peers in classes.items():
        folder = work / Path(path).name
        shutil.copytree(ROOT / "purposes" / path, folder)
        # The first session fetches and compiles, which the others must not be charged for.
        measure(CALLSTAR, "learn", folder, *REAL_WAITS)
        steps_row(folder.name, "callstar", partial(own_steps, folder))
        for peer, command in peers.items():
            steps_row(folder.name, peer, partial(peer_steps, command))


def bench_screen(_: Path) -> None:
    print(flush=True)
    subprocess.run([sys.executable, HERE / "screen.py"], check=True)


def main() -> None:
    benches = {
        "counts": bench_counts,
        "runs": bench_runs,
        "core": bench_core,
        "family": bench_family,
        "wrong": bench_wrong,
        "pool": bench_pool,
        "journal": bench_journal,
        "steps": bench_steps,
        "screen": bench_screen,
    }
    if not set(sys.argv[1:]) <= set(benches):
        sys.exit(f"usage: t/bench/run [{'] ['.join(benches)}]")
    for name in sys.argv[1:] or benches:
        with tempfile.TemporaryDirectory() as work:
            benches[name](Path(work))


if __name__ == "__main__":
    main()
