"""What callstar says when the states multiply or the check would be long, and what it then does."""

import re
import sys

import pytest
from support import callstar, learn, parse_typestate, purpose
from terminal import Terminal

DEEP = 40  # more than callstar tells from an endless count


def dot(start, edges):
    """A model of all that `edges(state)`, a list of (label, state), reaches from the start."""
    states, lines = [start], []
    for number, state in enumerate(states):
        for label, target in edges(state):
            if target not in states:
                states.append(target)
            lines.append(f's{number} -> s{states.index(target)} [label="{label}"];\n')
    return "digraph {\ncallstar=2;\n__start0 -> s0;\n" + "".join(lines) + "}\n"


def model(folder, text, *lines):
    purpose(folder, "link model class.dot", *lines)
    (folder / "class.dot").write_text(text)
    return folder


def added(folder):
    lines = (folder / "purpose.conf").read_text().splitlines()
    return [line for line in lines if line and not line.startswith(("#", "link", "bound"))]


def suggested(said):
    return re.findall(r"^ +\d\. (.*)$", said, re.M)


def requests(queue):
    """Four kinds of request, one of each at a time, which are answered in order: 65 states."""
    edges = [(f"{kind}?", queue + kind) for kind in "abcd" if kind not in queue]
    return edges + ([(f"on_{queue[0]}!", queue[1:])] if queue else [])


def test_a_large_class_gets_advice_once_and_early_and_is_learned_whole(tmp_path):
    text = dot("", requests)
    report, typestate = learn(model(tmp_path, text), tmp_path, "--accept")
    assert typestate == parse_typestate(text)
    assert added(tmp_path) == []
    said = callstar("learn", tmp_path, "--fresh").stderr
    assert said.count("Advice: in 31 of 32 states so far a callback is still due") == 1
    assert said.count("Advice") == 1
    assert suggested(said) == ["overlap 1", "overlap 0"]
    assert int(re.search(r"of (\d+) stored runs", said).group(1)) < report["runs"] / 2
    promised = int(re.findall(r"Expect at least (\d+)", said)[1])
    assert learn(model(tmp_path, text, "overlap 0"), tmp_path)[0]["states"] == promised


@pytest.mark.parametrize("lines", [["overlap 3"], ["ignore d"]])
def test_no_advice_for_a_small_class_or_against_a_chosen_overlap(lines, tmp_path):
    assert "Advice" not in callstar("learn", model(tmp_path, dot("", requests), *lines)).stderr


def test_the_screen_pauses_for_advice_and_goes_on_without_it(tmp_path):
    with Terminal(120, 40) as terminal:
        terminal.start(model(tmp_path, dot("", requests))).wait("Advice: in 31 of 32", "overlap 0")
        terminal.press("Space")
        terminal.wait("learned", "65 states")
    assert added(tmp_path) == []


def test_the_screen_takes_advice(tmp_path):
    with Terminal(120, 40) as terminal:
        terminal.start(model(tmp_path, dot("", requests))).wait("Advice")
        terminal.press("Enter")
        terminal.wait("Kept")
        terminal.press("Space")
        terminal.wait_top("learned")
    assert added(tmp_path) == ["overlap 1"]


def test_inline_callbacks_that_pile_up_are_not_called_counting(tmp_path):
    text = dot(0, lambda on: [("start? onStart!", 1), ("cancel? onEnd!" if on else "cancel?", 0)])
    report, _ = learn(model(tmp_path, text), tmp_path, status=4)
    assert [suggestion["lines"] for suggestion in report["suggestions"]] == [["inline"]]
    assert "count" not in report["summary"]
    assert learn(tmp_path, tmp_path, "--accept")[1] == parse_typestate(text)
    assert added(tmp_path) == ["inline"]


def test_a_finite_class_with_inline_callbacks_is_told_of_inline_first(tmp_path):
    text = dot(0, lambda n: [(f"next? on{n}! after{n}!", n + 1)] if n < 5 else [])
    said = callstar("learn", model(tmp_path, text)).stderr
    assert "only wait for a callback that came inside its callin" in said
    assert suggested(said)[0] == "inline"


def test_callins_that_loop_are_named_before_a_long_check(tmp_path):
    getters = [f"get{n}" for n in range(16)]

    def edges(n):
        return [(f"step{n}?", (n + 1) % 3)] + [(f"{getter}?", n) for getter in getters]

    said = callstar("learn", model(tmp_path, dot(0, edges))).stderr
    (line,) = suggested(said)
    assert sorted(line.split()) == sorted(["neutral", *getters])
    promised, without = map(int, re.search(r"about (\d+) runs instead of (\d+)", said).groups())
    assert promised < without / 4
    assert learn(model(tmp_path, dot(0, edges), line), tmp_path)[0]["runs"] < without / 4


def stream(most):
    """What is written while it is corked comes out once each cork has had its uncork."""

    def edges(state):
        corks, data = state
        steps = [("uncork?", (max(corks - 1, 0), data)), ("write?", (corks, True))]
        steps.append(("cork?", (min(corks + 1, most), data)))
        return steps + ([("onDrain!", (0, False))] if data and not corks else [])

    return dot((0, False), edges)


@pytest.mark.parametrize("bound", [1, 2, 3, 4])
def test_nesting_that_shows_only_in_a_later_callback_is_found(bound, tmp_path):
    _, typestate = learn(model(tmp_path, stream(DEEP), f"bound {bound}"), tmp_path, "--accept")
    assert added(tmp_path) == ["pending 2 cork until uncork"]
    two_levels = parse_typestate(re.sub(r'(s\d+) -> \1 \[label="cork.*\n', "", stream(2)))
    assert bound == 1 or typestate == two_levels  # one input does not tell its states apart


def test_nesting_with_an_end_is_learned(tmp_path):
    assert learn(model(tmp_path, stream(5), "bound 6"), tmp_path)[1] == parse_typestate(stream(5))
    assert learn(model(tmp_path, stream(7)), tmp_path, "--fresh")[0]["result"] == "learned"


def test_a_queue_that_only_a_round_of_inputs_takes_from_is_counting(tmp_path):
    """Each time that the gate is opened one item gets through, and the last brings a callback."""

    def edges(state):
        items, passing = state
        steps = [("put?", (min(items + 1, DEEP), passing)), ("open?", (items, items > 0))]
        steps.append(("shut?", (items - (passing and items > 1), passing and items == 1)))
        return steps + ([("onEmpty!", (0, False))] if passing else [])

    learn(model(tmp_path, dot((0, False), edges)), tmp_path, "--accept", "--probe", 300)
    assert added(tmp_path) == ["pending 1 put until onEmpty"]


@pytest.mark.parametrize(
    "used_up, line", [(True, "pending 1 add until onDone"), (False, "limit 2 add")]
)
def test_an_answer_that_grows_with_a_loop_is_counting(used_up, line, tmp_path):
    def edges(n):
        return [("add?", min(n + 1, DEEP)), ("fire?" + " onDone!" * n, 0 if used_up else n)]

    report, _ = learn(model(tmp_path, dot(0, edges), "inline"), tmp_path, "--accept")
    assert added(tmp_path) == ["inline", line]
    assert report["states"] <= 3


@pytest.mark.parametrize("cycle, status", [(9, 0), (DEEP, 4)])
def test_a_result_counts_unless_it_goes_round(cycle, status, tmp_path):
    text = dot(0, lambda n: [("add?", (n + 1) % cycle), (f"size? is{n}", n)])
    report, _ = learn(model(tmp_path, text), tmp_path, status=status)
    assert report["states"] == (5 if status else cycle)


# A wait names the whole queue, so the table reaches all 326 states without a counterexample.
SLOW_HARNESS = """
import sys, time
for line in sys.stdin:
    verb, *words = line.split()
    if verb == "hello":
        print("hello 1", *(f"callin {kind}" for kind in "abcde"), "ready", sep="\\n")
    elif verb == "reset":
        queue = ""
        print("ok")
    for step in words[1:] if verb == "do" else []:
        if step != "wait":
            queue += step * (step not in queue)
            print("ok")
        elif queue:
            print(f"callback on_{queue}")
            queue = queue[1:]
        else:
            time.sleep(int(words[0]) / 1000)
            print("quiet")
    sys.stdout.flush()
"""


def test_only_accept_cuts_growth_short_because_it_would_take_long(tmp_path):
    purpose(tmp_path, f"link exec {sys.executable} harness.py", "timeout 2ms", "bound 9")
    (tmp_path / "harness.py").write_text(SLOW_HARNESS)
    report, _ = learn(tmp_path, tmp_path, "--max-states", 110, "--accept", status=4)
    assert "more than 110 states" in report["message"]
    assert report["suggestions"][0]["lines"] == ["overlap 1"]
    callstar("learn", tmp_path, "--max-runs", 10, status=4)
    assert "overlap" not in (tmp_path / "purpose.conf").read_text()
    callstar("learn", tmp_path, "--accept", "--max-runs", 300, status=None)
    assert "overlap 1" in (tmp_path / "purpose.conf").read_text()


def first_suggestion(folder, text, *lines):
    return learn(model(folder, text, *lines), folder, status=4)[0]["suggestions"][0]


def test_pending_names_an_end_that_the_count_did_not_show(tmp_path):
    """Requests succeed until the line is cut, and fail from then on."""

    def edges(state):
        count, is_cut = state
        steps = [("send?", (min(count + 1, DEEP), is_cut)), ("cut?", (count, True))]
        return steps + [("onLost!" if is_cut else "onSent!", (count - 1, is_cut))] * (count > 0)

    (line,) = first_suggestion(tmp_path, dot((0, False), edges))["lines"]
    assert line.split()[:4] == ["pending", "1", "send", "until"]
    assert sorted(line.split()[4:]) == ["onLost", "onSent"]


def test_a_job_that_runs_at_every_tick_needs_a_limit(tmp_path):
    def edges(state):
        jobs, due = state
        if due:
            return [("onRun!", (jobs, due - 1))]
        return [("add?", (min(jobs + 1, DEEP), 0)), ("tick?", (jobs, jobs))]

    assert first_suggestion(tmp_path, dot((0, 0), edges))["lines"] == ["limit 2 add"]


def test_a_queue_that_grows_at_rest_is_found_early(tmp_path):
    def edges(state):
        items, paused = state
        steps = [("push?", (min(items + 1, DEEP), paused))]
        steps += [("pause?", (items, True)), ("resume?", (items, False))]
        return steps + [("onDone!", (items - 1, False))] * (items > 0 and not paused)

    folder = model(tmp_path, dot((0, False), edges), "overlap 0")
    report, _ = learn(folder, tmp_path, status=4)
    assert report["suggestions"][0]["lines"] == ["pending 1 push until onDone"]
    assert report["states"] < 12


PROMISES = """
import asyncio

class Harness:
    def __init__(self, run):
        self.gate = asyncio.Event()

    async def fetch(self):
        await self.gate.wait()

    def open(self):
        self.gate.set()
"""


def test_pending_names_a_declared_end_that_has_never_come(tmp_path):
    purpose(tmp_path, "link python harness.py", "timeout 20ms", "inline", "overlap 0")
    (tmp_path / "harness.py").write_text(PROMISES)
    learn(tmp_path, tmp_path, "--accept")
    assert added(tmp_path)[3:] == ["pending 1 fetch until fetch_done fetch_failed"]
