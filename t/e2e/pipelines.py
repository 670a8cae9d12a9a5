"""Random classes with inline callbacks and pipelined requests, and what each purpose line makes of
them. The lines' meanings are worked out here from the manual, with none of callstar's code."""

from dataclasses import dataclass, field

DEEPEST_QUEUE = 3


@dataclass
class Pipeline:
    """A state is a mode and the queue of callbacks that are due. A callin's effect depends on the
    mode, and may drop the queue. A callback may change the mode."""

    callins: list
    getters: list
    effects: dict  # (mode, callin) -> (mode, inline callbacks, later callbacks, drops)
    arrivals: dict  # (mode, callback) -> mode
    readings: dict  # (mode, getter) -> result, or None for an error

    start = (0, ())

    def moves(self, state):
        """Each allowed input with its result, its inline callbacks and the next state."""
        mode, queue = state
        for callin in self.callins:
            if effect := self.effects.get((mode, callin)):
                after, inline, later, drops = effect
                due = (() if drops else queue) + later
                if len(due) <= DEEPEST_QUEUE:
                    yield callin, "", inline, (after, due)
        for getter in self.getters:
            if (result := self.readings[mode, getter]) is not None:
                yield getter, result, (), state
        if queue:
            yield "wait", queue[0], (), (self.arrivals.get((mode, queue[0]), mode), queue[1:])

    def dot(self):
        states, lines = [self.start], []
        for number, state in enumerate(states):
            for *move, target in self.moves(state):
                states += [target] * (target not in states)
                lines.append(f's{number} -> s{states.index(target)} [label="{label(*move)}"];')
        callins = " ".join(self.callins + self.getters)
        return (
            f'digraph {{ callstar=2; callins="{callins}"; __start0 -> s0;\n'
            + "\n".join(lines)
            + "}\n"
        )


def label(name, result, inline):
    if name == "wait":
        return f"{result}!"
    return " ".join([f"{name}?", *filter(None, [result]), *(f"{it}!" for it in inline)])


def random_pipeline(rng):
    modes, callins, getters = range(rng.randint(2, 4)), ["a", "b", "c"], ["g", "h"]

    def some(names, most):
        return tuple(rng.choices(names, k=rng.randint(0, most)))

    effects = {
        (mode, callin): (rng.choice(modes), some("PQ", 2), some("XY", 2), rng.random() < 0.15)
        for mode in modes
        for callin in callins
        if rng.random() < 0.8
    }
    effects[0, "a"] = (1, ("P", "Q"), ("X", "Y"), False)
    arrivals = {(m, c): rng.choice(modes) for m in modes for c in "XY" if rng.random() < 0.3}
    readings = {(m, g): rng.choice(["", "", "1", None]) for m in modes for g in getters}
    return Pipeline(callins, getters, effects, arrivals, readings)


@dataclass
class Lines:
    overlap: int | None = None
    final: str | None = None
    pending: tuple | None = None  # (N, callin, the callin or callback after `until`)
    limit: tuple | None = None
    follow: str | None = None
    ignore: str | None = None  # an inline callback
    error: str | None = None  # the same
    neutral: list = field(default_factory=list)

    def text(self):
        yield "inline"
        for verb in "overlap", "final", "ignore", "error":
            if getattr(self, verb) is not None:
                yield f"{verb} {getattr(self, verb)}"
        if self.pending:
            yield "pending {} {} until {}".format(*self.pending)
        if self.limit:
            yield "limit {} {}".format(*self.limit)
        if self.follow:
            yield f"follow {self.follow} with wait"
        if self.neutral:
            yield "neutral " + " ".join(self.neutral)

    def moves(self, pipeline, state):
        """The labels and next states of the class as the purpose sees it."""
        inner, early, ended, pending, made, must_wait = state
        resting = not inner[1]
        if resting and must_wait:
            yield "wait", (inner, 0, ended, pending, made, False)
        for name, result, inline, target in pipeline.moves(inner):
            callin = name != "wait"
            counted = bool(self.pending) and name == self.pending[1]
            limited = bool(self.limit) and name == self.limit[1]
            if callin and (
                ended
                or must_wait
                or (self.overlap is not None and not resting and early >= self.overlap)
                or (counted and pending >= self.pending[0])
                or (limited and made >= self.limit[0])
                or self.error in inline
            ):
                continue
            inline = [it for it in inline if it != self.ignore]
            seen = [name if callin else result, *inline]
            left = max(pending + counted - seen.count(self.pending[2]), 0) if self.pending else 0
            is_early = callin and not resting and name not in self.neutral
            count = early + is_early if self.overlap is not None and target[1] else 0
            after = (target, count, ended or name == self.final, left, made + limited)
            yield label(name, result, inline), (*after, name == self.follow)

    def machine(self, pipeline):
        """Each state's labels, with the state that each leads to. The start comes first."""
        states, edges = [(pipeline.start, 0, False, 0, 0, False)], {}
        for state in states:
            edges[state] = dict(self.moves(pipeline, state))
            states += [it for it in dict.fromkeys(edges[state].values()) if it not in states]
        return edges


def minimal(edges):
    """The machine as support.parse_typestate() gives it, and the inputs that it takes to tell its
    states apart. A quiet wait that changes nothing has no edge."""

    def outgoing(state):
        waits = any(it.endswith("!") and "?" not in it for it in edges[state])
        return edges[state] if waits else {"wait": state, **edges[state]}

    classes, rounds = dict.fromkeys(edges, 0), 0
    while True:
        numbers = {}
        finer = {
            state: numbers.setdefault(
                (classes[state], frozenset((k, classes[v]) for k, v in outgoing(state).items())),
                len(numbers),
            )
            for state in edges
        }
        if len(numbers) == len(set(classes.values())):
            break
        classes, rounds = finer, rounds + 1
    member = {number: state for state, number in classes.items()}
    order, result = [classes[next(iter(edges))]], set()
    for number, it in enumerate(order):
        for symbol, target in sorted(edges[member[it]].items()):
            if symbol != "wait" or classes[target] != it:
                order += [classes[target]] * (classes[target] not in order)
                result.add((number, symbol, order.index(classes[target])))
    return result, rounds
