"""The lines that keep a typestate small: inline, overlap, neutral, final and pending."""

import itertools
import random

import pytest
from pipelines import Lines, minimal, random_pipeline
from support import callstar, learn, parse_typestate, purpose, read_typestate

DEEPEST_BOUND = 3

CASES = {
    "inline": Lines(),
    "overlap 0": Lines(overlap=0),
    "overlap 1": Lines(overlap=1),
    "overlap 2": Lines(overlap=2),
    "neutral": Lines(neutral=["g", "h"]),
    "final": Lines(final="c"),
    "pending until a callin": Lines(pending=(2, "a", "b")),
    "pending until an inline callback": Lines(pending=(1, "b", "P"), overlap=1),
    "pending until a callback": Lines(pending=(1, "a", "Y"), neutral=["g"]),
    "ignore": Lines(overlap=0, ignore="P"),
    "error": Lines(overlap=1, error="Q"),
    "all": Lines(1, "c", (2, "a", "b"), (3, "b"), "a", neutral=["g", "h"]),
}


def model(folder, text, *lines):
    purpose(folder, "link model class.dot", *lines)
    (folder / "class.dot").write_text(text)
    return folder


def machine(*edges):
    """A model from edges like `0 start? 1`."""
    parts = (edge.split() for edge in edges)
    body = "".join(f's{a} -> s{b} [label="{" ".join(label)}"];\n' for a, *label, b in parts)
    return "digraph { callstar=2;\n__start0 -> s0;\n" + body + "}\n"


@pytest.mark.parametrize("case", CASES)
def test_random_classes_are_learned_exactly(case, tmp_path):
    lines, learned = CASES[case], 0
    for seed in itertools.count():
        pipeline = random_pipeline(random.Random(f"{case} {seed}"))
        expected, bound = minimal(lines.machine(pipeline))
        if bound > DEEPEST_BOUND or not 3 <= len({edge[2] for edge in expected}) <= 40:
            continue
        folder = model(tmp_path / str(seed), pipeline.dot(), f"bound {bound}", *lines.text())
        jobs = ["-j", 3] if seed % 4 == 0 else []
        _, typestate = learn(folder, folder, "--probe", 0, *jobs)
        assert typestate == expected, f"seed {seed}"
        learned += 1
        if learned == 12:
            break


def test_raising_overlap_keeps_the_runs_and_lowering_it_needs_next_to_none(tmp_path):
    pipeline = random_pipeline(random.Random(7))
    runs, stored = [], 0
    for overlap in 0, 1, 2, 0:
        lines = Lines(overlap=overlap)
        folder = model(tmp_path, pipeline.dot(), *lines.text())
        report, typestate = learn(folder, folder, "--reuse")
        assert typestate == minimal(lines.machine(pipeline))[0]
        assert report["reused"] == stored
        stored += report["runs"]
        runs.append(report["runs"])
    assert runs[3] < runs[0] / 4


def test_two_answers_outside_the_overlap_are_no_conflict(tmp_path):
    racy = machine(
        "0 start? 1", "1 onDone! 0", "0 poll? idle 0", "1 poll? early 1", "1 poll? late 1"
    )
    learn(model(tmp_path, racy), tmp_path, status=3)
    report, typestate = learn(model(tmp_path, racy, "overlap 0"), tmp_path)
    assert report["reused"] > 0
    assert typestate == parse_typestate(machine("0 start? 1", "1 onDone! 0", "0 poll? idle 0"))


def test_a_choice_among_inline_callbacks(tmp_path):
    coin = machine("0 load? onStart! onHit! 1", "0 load? onStart! 2", "2 onMiss! 3", "1 take? 0")
    coin = coin.replace('"load? onStart!"', '"load? onStart! onSkip!"')
    _, typestate = learn(model(tmp_path, coin, "inline", "choice onHit onSkip"), tmp_path)
    assert typestate == parse_typestate(coin)


def wide_class(rng):
    """15 states and 6 callins that change them, beside 34 that do not. Gives the edges."""
    edges = {(state, "c0"): f"c0? {(state + 1) % 15}" for state in range(15)}
    for state, callin in itertools.product(range(15), range(1, 6)):
        if rng.random() < 0.6:
            edges[state, f"c{callin}"] = f"c{callin}? {rng.randrange(15)}"
    for state, getter in itertools.product(range(15), range(34)):
        if getter > 3 or rng.random() < 0.7:
            edges[state, f"n{getter}"] = f"n{getter}? {state}"
    return edges


NEUTRAL = "neutral " + " ".join(f"n{getter}" for getter in range(34))


def test_neutral_callins_cost_few_runs(tmp_path):
    text = machine(*(f"{at[0]} {edge}" for at, edge in wide_class(random.Random(1)).items()))
    report, typestate = learn(model(tmp_path, text, NEUTRAL), tmp_path)
    assert typestate == parse_typestate(text)
    assert report["states"] == 15
    assert report["runs"] <= 8000


@pytest.mark.parametrize("seed", range(4))
def test_a_side_effect_of_a_neutral_callin_is_caught(seed, tmp_path):
    rng = random.Random(seed)
    edges = wide_class(rng)
    state, other = rng.sample(range(15), 2)
    edges[state, "n20"] = f"n20? {other}"
    text = machine(*(f"{at[0]} {edge}" for at, edge in edges.items()))
    report, _ = learn(model(tmp_path, text, NEUTRAL), tmp_path, status=3)
    assert report["summary"] == "n20 is not neutral"
    assert report["suggestions"][0]["lines"] == [f"undo {NEUTRAL}", NEUTRAL.replace(" n20", "")]
    assert learn(tmp_path, tmp_path, "--accept")[1] == parse_typestate(text)


def test_a_neutral_callin_that_leads_to_an_unknown_state_is_caught(tmp_path):
    text = machine(
        "0 start? 1", "1 onDone! 0", "0 peek? 0", "1 peek? 2", "2 peek? 2", "2 onLate! 0"
    )
    report, _ = learn(model(tmp_path, text, "neutral peek"), tmp_path, status=3)
    assert report["summary"] == "peek is not neutral"


QUEUE = machine("0 submit? 1", "1 submit? 1", "1 onItem! 0", "0 close? 2", "1 close? 2")


def test_a_restriction_hides_no_error_that_was_seen(tmp_path):
    learn(model(tmp_path, QUEUE, "pending 1 submit until onItem"), tmp_path)
    (tmp_path / "log").write_text("close\nsubmit\n")
    said = callstar("verify", tmp_path / "learned.dot", tmp_path / "log", status=1).stdout
    assert "misuse" in said


def test_an_error_from_before_the_restriction_is_a_note(tmp_path):
    learn(model(tmp_path, QUEUE), tmp_path)
    said = callstar("learn", model(tmp_path, QUEUE, "final close"), "--reuse")
    assert "saw fail, such as the last one of `close " in said.stderr
    assert "outside the purpose: submit, close" in said.stdout
    learn(tmp_path, tmp_path, "--fresh")
    assert 'outside="submit close"' in (tmp_path / "learned.dot").read_text()


ANIMATOR = machine("0 start? onStart! 1", "1 cancel? true onCancel! onEnd! 0", "1 onEnd! 0")


@pytest.mark.parametrize("option", ["-o", "--mealy"])
def test_inline_callbacks_come_back_from_a_file(option, tmp_path):
    learn(model(tmp_path, ANIMATOR, "inline"), tmp_path)
    assert "callstar=2;" in (tmp_path / "learned.dot").read_text()
    callstar("show", tmp_path / "learned.dot", option, tmp_path / "other.dot")
    callstar("show", tmp_path / "other.dot", "-o", tmp_path / "back.dot")
    assert read_typestate(tmp_path / "back.dot") == parse_typestate(ANIMATOR)


def test_a_result_that_ends_in_a_mark_stays_a_result_in_the_first_format(tmp_path):
    (tmp_path / "old.dot").write_text(machine("0 ask? yes! 0").replace("callstar=2", "callstar=1"))
    callstar("show", tmp_path / "old.dot", "-o", tmp_path / "new.dot")
    assert "callstar=1;" in (tmp_path / "new.dot").read_text()


def test_a_log_has_the_inline_callbacks_after_their_callin(tmp_path):
    (tmp_path / "class.dot").write_text(ANIMATOR)
    (tmp_path / "good").write_text("start\nonStart\ncancel\nonCancel\nonEnd\nstart\n")
    (tmp_path / "bad").write_text("start\nonStart\ncancel\nonEnd\n")
    callstar("verify", tmp_path / "class.dot", tmp_path / "good")
    callstar("verify", tmp_path / "class.dot", tmp_path / "bad", status=1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("inline", "the harness does not say which callbacks come inside a callin"),
        ("inline all", "write this as `inline`"),
        ("reenter", "the harness cannot make a callin from inside a callback"),
        ("overlap", "write this as `overlap N`"),
        ("overlap many", "`many` is not a number"),
        ("neutral onItem", "`onItem` is a callback"),
        ("final clos", "did you mean `close`?"),
        ("pending 1 submit until submit", "stands on both sides"),
    ],
)
def test_a_wrong_line_is_refused_with_its_place(line, message, tmp_path):
    said = callstar("learn", model(tmp_path, QUEUE, line), status=2).stderr
    assert "purpose.conf:2: " in said
    assert message in said
