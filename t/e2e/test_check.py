"""`check` fails for a class that has changed, and for no other."""

import json
import random

import pytest
from support import callstar, purpose


def write(path, edges, attributes=""):
    lines = [f's{a} -> s{b} [label="{label}"];' for (a, label), b in edges.items()]
    path.write_text(f"digraph C {{ {attributes} __start0 -> s0;\n" + "\n".join(lines) + "}")


def lock(code):
    """Only the whole code opens it, so a session at bound 1 sees one state."""
    edges = {(at, f"{key}?"): 0 for at in range(len(code)) for key in "abc"}
    edges |= {(at, f"{key}?"): at + 1 for at, key in enumerate(code)}
    return edges | {(len(code), "onOpen!"): 0}


@pytest.mark.parametrize("seed", range(10))
def test_states_that_a_fresh_session_misses_are_neither_gone_nor_untested(tmp_path, seed):
    rng = random.Random(seed)
    code = rng.choices("abc", k=rng.randint(4, 7))
    edges = lock(code)
    purpose(tmp_path, "link model class.dot", "bound 1")
    write(tmp_path / "typestate.dot", edges)
    write(tmp_path / "class.dot", edges)
    options = ["--seed", seed, "--probe", 0]
    assert "1 state," in callstar("learn", tmp_path, *options).stdout
    assert "No difference" in callstar("check", tmp_path, *options).stdout

    at = rng.randrange(2, len(code))
    wrong = rng.choice([key for key in "abc" if key != code[at]])
    del edges[at, f"{wrong}?"]
    write(tmp_path / "class.dot", edges)
    said = callstar("check", tmp_path, *options, status=1).stdout
    assert "1 difference between" in said
    assert f"After {' '.join(code[:at])}, {wrong} is allowed in the saved" in said


@pytest.mark.parametrize(("needed", "used"), [(4, 4), (40, 2)])
def test_the_needed_bound_is_used_where_it_fits(tmp_path, needed, used):
    purpose(tmp_path, "link model class.dot")
    write(tmp_path / "class.dot", lock("a"))
    write(tmp_path / "typestate.dot", lock("a"), f"callstar=1; bound=2; bound_needed={needed};")
    said = callstar("check", tmp_path, "--report", tmp_path / "r.json").stderr
    assert json.loads((tmp_path / "r.json").read_text())["bound"] == used
    assert ("needs bound 40" in said) == (needed > used)


# `go` is allowed once. The arguments are how rare onFail is, and the callbacks that it declares.
HARNESS = """
period=$1 count=0
shift
while read -r verb _ steps; do
    case $verb in
    hello) echo 'hello 1'; echo 'callin go'; for name; do echo "callback $name"; done; echo ready ;;
    reset) state=new; echo ok ;;
    bye) exit ;;
    *) for step in $steps; do
        case $state-$step in
        new-go) state=busy; echo ok ;;
        *-go) echo err; break ;;
        busy-wait) state=over count=$((count + 1))
            [ $((count % period)) = 0 ] && echo 'callback onFail' || echo 'callback onDone' ;;
        *) echo quiet ;;
        esac
    done ;;
    esac
done
"""
NEVER = 1000000


def harness(folder, arguments, *lines):
    (folder / "harness.sh").write_text(HARNESS)
    purpose(folder, f"link exec sh harness.sh {arguments}", "timeout 1ms", "bound 1", *lines)


def test_a_branch_is_gone_only_after_many_tries(tmp_path):
    choice = "choice onDone onFail"
    harness(tmp_path, "2 onDone onFail", choice)
    callstar("learn", tmp_path, "-o", tmp_path / "typestate.dot")
    harness(tmp_path, "250 onDone onFail", choice)
    assert "No difference" in callstar("check", tmp_path, "--probe", 0).stdout
    harness(tmp_path, f"{NEVER} onDone onFail", choice)
    assert "onFail" in callstar("check", tmp_path, "--probe", 0, status=1).stdout


@pytest.mark.parametrize(
    "line",
    [
        "choice onDone onFail",
        "merge onDone onFail as onEnd",
        "ignore onFail",
        "error onFail",
        "pending 1 go until onDone onFail",
    ],
)
def test_a_vanished_callback_is_a_difference(tmp_path, line):
    harness(tmp_path, f"{2 if line.startswith('choice') else NEVER} onDone onFail", line)
    callstar("learn", tmp_path, "-o", tmp_path / "typestate.dot")
    callstar("check", tmp_path)
    harness(tmp_path, f"{NEVER} onDone", line)
    assert "onFail has vanished" in callstar("check", tmp_path, status=1).stdout
    harness(tmp_path, f"{NEVER} onDone", line, "ignore onTypo")
    assert "onTypo" in callstar("check", tmp_path, status=2).stderr
