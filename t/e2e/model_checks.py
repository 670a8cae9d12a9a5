"""Checks that are made both on the project's own models and on the outside ones."""

import json
import re
import shlex

import machines
from picture import read_drawing
from support import CALLSTAR, callstar, learn, parse_typestate, purpose, read_typestate
from terminal import Terminal


def check_typestate_is_learned(tmp_path, model, bound):
    served = purpose(tmp_path / "served", f"link exec '{CALLSTAR}' serve '{model}'", "jobs 3")
    for target in model, served:
        report, typestate = learn(target, tmp_path, "--bound", bound)
        assert typestate == machines.canonical(machines.from_edges(read_typestate(model)))
        assert report["bound_needed"] == bound


def check_mealy_machine_is_learned(tmp_path, model, states, bound):
    report, _ = learn(model, tmp_path, "--bound", bound, "--probe", 0)
    assert (report["states"], report["bound_needed"]) == (states, bound)
    callstar("diff", model, tmp_path / "learned.dot")


def cost(tmp_path, models, *args):
    """The runs and the timeouts that it takes to learn all of these."""
    reports = [learn(model, tmp_path, *args)[0] for model in models]
    return [sum(report[key] for report in reports) for key in ("runs", "timeouts")]


def check_model_survives_dot(tmp_path, model, states, transitions, synchronous):
    callstar("show", model, "-o", tmp_path / "out.json")
    typestate = json.loads((tmp_path / "out.json").read_text())
    assert (len(typestate["states"]), len(typestate["transitions"])) == (states, transitions)
    assert typestate["synchronous"] == synchronous
    callstar("show", model, "-o", tmp_path / "a.dot", "--mealy", tmp_path / "b.dot")
    callstar("diff", model, tmp_path / "a.dot")
    callstar("diff", model, tmp_path / "b.dot")


def check_merge_joins_two_pairs_of_states(tmp_path, model, merge):
    folder = purpose(tmp_path, f"link model '{model}'")
    first, _ = learn(folder, tmp_path)
    purpose(tmp_path, f"link model '{model}'", merge)
    report, _ = learn(folder, tmp_path, "--reuse")
    assert report["states"] == first["states"] - 2
    assert report["runs"] <= 0.05 * first["runs"]


def findings(model, command="show"):
    """Each finding's sentence, and the arguments of the command that replays it."""
    found = re.findall(r"  - (.*)\n +callstar (query .*)", callstar(command, model).stdout)
    return [(sentence, shlex.split(replay)) for sentence, replay in found]


def queries_of_findings(model):
    return [" ".join(replay[2:]) for _, replay in findings(model)]


def zoomed(model, *size):
    with Terminal(*size) as terminal:
        terminal.start(model).wait_top("learned")
        terminal.press("2", "z")
        terminal.wait("z unzoom")
        terminal.wait_gone("drawing…")
        return terminal.whole_frame()


def check_every_edge_is_drawn(tmp_path, model, size):
    _, minimal = learn(model, tmp_path)
    assert parse_typestate(read_drawing(zoomed(model, *size))) == minimal
