"""Random typestates, and what the tests need to know about them without asking callstar.

A machine is a list of states, the first being the initial one. A state maps a label (`open?`,
`onDone!` or `wait`) to the next state's number.
"""


def callins_of(machine):
    return sorted({label[:-1] for state in machine for label in state if label.endswith("?")})


def rests(state):
    """Whether a wait is quiet here and changes nothing."""
    return all(label.endswith("?") for label in state)


def refine(machine):
    """Each state's class of equivalent states, and the inputs it takes to tell classes apart."""

    def steps(number):
        state = machine[number]
        return sorted({**state, "wait": number}.items() if rests(state) else state.items())

    classes, rounds = [0] * len(machine), 0
    while True:
        keys = [tuple((label, classes[to]) for label, to in steps(n)) for n in range(len(machine))]
        numbers = {key: n for n, key in enumerate(dict.fromkeys(keys))}
        if rounds and len(numbers) == len(set(classes)):
            return classes, rounds
        classes, rounds = [numbers[key] for key in keys], rounds + 1


def trim(machine):
    """The reachable states, numbered breadth-first by label."""
    order, numbers = [0], {0: 0}
    for state in order:
        for _, to in sorted(machine[state].items()):
            if to not in numbers:
                numbers[to] = len(order)
                order.append(to)
    return [{label: numbers[to] for label, to in machine[state].items()} for state in order]


def minimise(machine):
    classes, _ = refine(machine)
    joined = [None] * len(set(classes))
    for state, own in zip(machine, classes, strict=True):
        edges = {label: classes[to] for label, to in state.items()}
        joined[own] = {k: to for k, to in edges.items() if (k, to) != ("wait", own)}
    return trim(joined)


def bound_needed(machine):
    return refine(trim(machine))[1]


def canonical(machine):
    """What support.parse_typestate() gives for the same typestate."""
    states = minimise(machine)
    return {(n, label, to) for n, state in enumerate(states) for label, to in state.items()}


def rename(machine, names):
    return [{names.get(label, label): to for label, to in state.items()} for state in machine]


def product(machine, start, step):
    """The machine under a rule: step(memory, label) is the next memory, or None to forbid it."""
    order, result = [(0, start)], []
    for number, memory in order:
        state = machine[number]
        edges = {}
        for label, to in ({**state, "wait": number} if rests(state) else state).items():
            pair = (to, step(memory, label))
            if pair[1] is not None:
                if pair not in order:
                    order.append(pair)
                edges[label] = order.index(pair)
        result.append(edges)
    return result


def follow(machine, callins):
    def step(needs_wait, label):
        return None if needs_wait and label.endswith("?") else label[:-1] in callins

    return product(machine, False, step)


def random_machine(rng, states, callins, allowed=0.5, callbacks=2, pending=0.4, drifting=0.0):
    """One with exactly this many reachable states; some may be equivalent."""
    machine = [{} for _ in range(states)]
    free = []
    for number, state in enumerate(machine):
        labels = [f"c{i}?" for i in range(callins) if rng.random() < allowed]
        if rng.random() < pending:
            labels.append(f"on{rng.randrange(callbacks)}!")
        if number and free:
            parent, label = free.pop(rng.randrange(len(free)))
            machine[parent][label] = number
        if not labels and not free:
            labels.append(f"c{rng.randrange(callins)}?")
        state.update({label: rng.randrange(states) for label in labels})
        free += [(number, label) for label in labels]
    # Time alone changes some states, into ones that then stay as they are.
    resting = [n for n, state in enumerate(machine) if rests(state)]
    drifters = [n for n in resting[1:] if rng.random() < drifting]
    for number in drifters:
        machine[number]["wait"] = rng.choice([n for n in resting if n not in drifters])
    return machine


def to_dot(machine, callins=None):
    lines = ["digraph model {", f'callins="{" ".join(callins or callins_of(machine))}";']
    lines += ['__start0 [shape=none, label=""];', "__start0 -> s0;"]
    for number, state in enumerate(machine):
        lines += [f's{number} -> s{to} [label="{label}"];' for label, to in state.items()]
    return "\n".join([*lines, "}", ""])


def from_edges(edges):
    """The machine of a result of support.parse_typestate()."""
    machine = [{} for _ in range(1 + max(to for _, _, to in edges))]
    for state, label, to in edges:
        machine[state][label] = to
    return machine
