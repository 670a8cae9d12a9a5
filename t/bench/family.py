"""Seeded typestates that need bound 3 to 5: retries, lockouts, handshakes and small queues.

Each is a core of one kind, and some have callins that do nothing, a `close` and a second mode. The
form of a machine is that of t/e2e/machines.py.
"""

import random

import machines

Machine = list[dict[str, int]]


def retries(rng: random.Random) -> Machine:
    """Gives up after some tries, which come by themselves or each need a callin."""
    tries, by_hand = rng.randint(2, 5), rng.random() < 0.5
    machine: Machine = [{"start?": 1}]
    for _ in range(tries):
        machine.append({"onRetry!": len(machine) + 1, "cancel?": 0})
        if by_hand:
            machine.append({"again?": len(machine) + 1, "cancel?": 0})
    return [*machine, {"onFailed!": 0, "cancel?": 0}]


def lockout(rng: random.Random) -> Machine:
    """Refuses even the right key after some wrong ones. Some forget those on a success."""
    wrong, forgets = rng.randint(3, 5), rng.random() < 0.5
    shut: Machine = [{"bad?": n + 1, "good?": wrong + 1 + n} for n in range(wrong)]
    opened: Machine = [{"lock?": 0 if forgets else n} for n in range(wrong)]
    return [*shut, rng.choice([{}, {"bad?": wrong}, {"unblock?": 0}]), *opened]


def handshake(rng: random.Random) -> Machine:
    """Accepts any message in silence, and answers only one order of them."""
    messages = [f"m{n}?" for n in range(rng.randint(2, 4))]
    steps = [rng.choice(messages) for _ in range(rng.randint(2, 4))]
    dead = len(steps) + 2
    astray = rng.choice([0, dead])
    machine = [{**dict.fromkeys(messages, astray), step: n + 1} for n, step in enumerate(steps)]
    machine += [{"onReady!": dead - 1}, {"send?": dead - 1}]
    return [*machine, dict.fromkeys(messages, dead)]


def queue(rng: random.Random) -> Machine:
    """Holds a few items. One more is refused or dropped, and a callback or a callin takes one."""
    size, take = rng.randint(3, 5), rng.choice(["onItem!", "take?"])
    machine: Machine = [{"put?": min(n + 1, size)} for n in range(size + 1)]
    if rng.random() < 0.5:
        del machine[size]["put?"]
    for n in range(1, size + 1):
        machine[n][take] = n - 1
    return machine


def decorate(rng: random.Random, core: Machine) -> Machine:
    machine = [dict(state) for state in core]
    if rng.random() < 0.4:
        for number, state in enumerate(machine):
            state["peek?"] = number
    if rng.random() < 0.4:
        for state in machine:
            state["close?"] = len(machine)
        machine.append({})
    if rng.random() < 0.4:
        later = [{label: to + 2 for label, to in state.items()} for state in machine]
        machine = [{"open?": 1}, {"onOpen!": 2}, *later]
    return machine


KINDS = [retries, lockout, handshake, queue]


def member(seed: int) -> Machine:
    """The kinds take turns."""
    rng = random.Random(seed)
    while True:
        machine: Machine = machines.minimise(decorate(rng, KINDS[seed % len(KINDS)](rng)))
        if 3 <= machines.bound_needed(machine) <= 5:
            return machine
