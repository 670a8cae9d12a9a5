"""A session that stops early leaves its last hypothesis, and nobody can take that for a result."""

import json
import shutil
import signal
import subprocess

import pytest
from support import CALLSTAR, MODELS, PATIENCE, callstar, learn, purpose, read_typestate
from terminal import Terminal

KETTLE = MODELS / "Kettle.dot"


@pytest.fixture(name="almost")
def runs_that_leave_only_the_last_test(tmp_path):
    return learn(KETTLE, tmp_path, "--probe", 0)[0]["runs"] - 1


def test_every_format_begins_with_the_mark(tmp_path, almost):
    files = {ending: tmp_path / f"x.{ending}" for ending in ("dot", "json", "md", "mmd", "svg")}
    options = [word for path in files.values() for word in ("-o", path)]
    mealy = tmp_path / "mealy.dot"
    done = callstar("learn", KETTLE, "--max-runs", almost, "--mealy", mealy, *options, status=4)
    assert done.stdout.startswith("UNCHECKED")
    assert read_typestate(files["dot"]) == read_typestate(KETTLE)
    assert "UNCHECKED" in files.pop("svg").read_text()
    for path in [*files.values(), mealy]:
        assert "unchecked" in "".join(path.read_text().splitlines()[:2]).lower()
        assert "Exact" not in path.read_text()
    assert json.loads(files["json"].read_text())["guarantee"] is None

    for path in (files["dot"], mealy):
        assert "callstar=2;" in path.read_text()  # which readers of format 1 refuse
        again = tmp_path / "again.dot"
        assert callstar("show", path, "-o", again).stdout.startswith("UNCHECKED")
        assert "again.dot: UNCHECKED" in callstar("diff", again, KETTLE).stdout
        assert callstar("verify", path, "-", input="fill").stdout.startswith("UNCHECKED")


@pytest.mark.parametrize("runs", [1, 4, 9, 15])
def test_a_guess_before_the_first_hypothesis_calls_nothing_untried_an_error(tmp_path, runs):
    report, _ = learn(KETTLE, tmp_path, "--max-runs", runs, status=4)
    assert report["equivalence_queries"] == 0
    said = callstar("verify", tmp_path / "learned.dot", "-", input="fill\nboil", status=None)
    assert said.stdout.startswith("UNCHECKED")
    assert "misuse" not in said.stdout


def test_it_never_becomes_the_purposes_typestate(tmp_path, almost):
    folder = purpose(tmp_path / "K", "link model class.dot")
    shutil.copy(KETTLE, folder / "class.dot")
    saved, link, other = folder / "typestate.dot", tmp_path / "link.dot", tmp_path / "other.dot"
    stop = ["learn", folder, "--fresh", "--max-runs", almost]
    assert "was not written" in callstar(*stop, "-o", saved, "-o", other, "--save", status=4).stderr
    callstar("show", other, "-o", saved, status=2)
    assert not saved.exists()
    assert not (folder / ".git").exists()
    shutil.copy(KETTLE, saved)
    link.symlink_to(saved)
    callstar(*stop, "--mealy", link, status=4)
    assert link.read_bytes() == saved.read_bytes() == KETTLE.read_bytes()


def test_leaving_the_screen_at_a_limit_writes_it_too(tmp_path, almost):
    with Terminal() as terminal:
        terminal.start(KETTLE, "--max-runs", almost, "-o", tmp_path / "x.dot").wait("--max-runs to")
        terminal.press("q")
        terminal.status()
    assert "unchecked=true" in (tmp_path / "x.dot").read_text()
    assert read_typestate(tmp_path / "x.dot") == read_typestate(KETTLE)


STALLS = """
count=0
while read -r verb _ steps; do
    case $verb in
    hello) printf 'hello 1\\ncallin go\\nready\\n' ;;
    reset) count=$((count + 1)); [ $count -lt 3 ] && echo ok || echo > stalled ;;
    bye) exit ;;
    *) for step in $steps; do [ $step = go ] && echo ok || echo quiet; done ;;
    esac
done
"""


def test_a_hail_of_interrupts_loses_no_file(tmp_path):
    purpose(tmp_path, "link exec sh harness.sh", "timeout 1ms")
    (tmp_path / "harness.sh").write_text(STALLS)
    subprocess.run(["mkfifo", tmp_path / "stalled"], check=True)
    command = [CALLSTAR, "learn", ".", "-o", "x.dot", "--report", "r.json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as session:
        subprocess.run(["cat", tmp_path / "stalled"], timeout=PATIENCE, check=True)
        while session.poll() is None:
            session.send_signal(signal.SIGINT)
    assert session.returncode == 130
    assert json.loads((tmp_path / "r.json").read_text())["result"] == "interrupted"
    assert "unchecked=true" in (tmp_path / "x.dot").read_text()
