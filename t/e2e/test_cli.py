"""The command line: usage, finding purposes, outputs, the report, signals and completion."""

import contextlib
import json
import os
import pty
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from support import CALLSTAR, PATIENCE, ROOT, callstar, learn, purpose, read_typestate

KETTLE = ROOT / "t" / "models" / "Kettle.dot"
SERVE = f"exec {shlex.quote(str(CALLSTAR))} serve"
COMMANDS = ["learn", "query", "check", "diff", "verify", "show", "log", "list", "new", "serve"]


def test_the_help_and_the_manual_name_every_command_and_option():
    overview = callstar("--help").stdout
    manual = (ROOT / "man" / "callstar.1").read_text()
    assert re.findall(r"^  callstar ([a-z]+)", overview, re.M) == COMMANDS
    for command in COMMANDS:
        own = callstar(command, "--help").stdout
        assert own.startswith(f"Usage: callstar {command}")
        assert f".It Cm {command}" in manual
        for option in re.findall(r" --([a-z-]+)", own + overview):
            assert re.search(rf"(Fl|,) -{option}\b", manual), option
    assert re.fullmatch(r"callstar \d+\.\d+\.\d+\n", callstar("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("lern K", "did you mean `callstar learn`?"),
        ("learn", "Usage: callstar learn PURPOSE"),
        ("learn K K", "too many arguments"),
        ("query K", "too few arguments"),
        ("learn K --bond 2", "did you mean --bound?"),
        ("learn K --bound", "--bound needs a value"),
        ("learn K --bound two", "whole number from 1 to 64"),
        ("learn K -j0", "whole number from 1 to 256"),
        ("learn K --timeout soon", "--timeout"),
        ("learn K --link=", "--link is empty"),
        ("learn K --fresh --reuse", "contradict"),
        ("learn K --save", "is a model"),
        ("show K --accept", "--accept is not for show"),
        ("learn K -o out.pdf", ".dot .svg .png .json .mmd .md"),
        ("learn K -o nowhere/out.dot", "folder does not exist"),
        ("learn K -o a.dot --mealy a.dot", "already reads or writes"),
        ("learn K -o K", "already reads or writes"),
        ("learn K --report K", "already reads or writes"),
        ("diff K K -o d.md", ".dot .svg .png .mmd"),
        ("learn AsyncTsak", "did you mean AsyncTask?"),
        ("learn missing.dot", "no such file"),
        ("learn .", "no purpose.conf"),
        ("query K fil", "fill"),
        ("K", "callstar learn"),
    ],
)
def test_wrong_usage_is_explained_and_changes_nothing(tmp_path, arguments, said):
    shutil.copy(KETTLE, tmp_path)
    words = [KETTLE.name if word == "K" else word for word in arguments.split()]
    done = callstar(*words, status=2, cwd=tmp_path, stdin=subprocess.DEVNULL)
    assert said in done.stderr
    assert not done.stdout
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [KETTLE.read_bytes()]


def test_learn_prints_the_typestate_and_writes_what_was_asked(tmp_path):
    report, typestate = learn(KETTLE, tmp_path, "--bound=3", "--mealy", tmp_path / "mealy.dot")
    assert typestate == read_typestate(KETTLE)
    assert (report["result"], report["states"], report["bound"]) == ("learned", 4, 3)
    for key in ("queries", "runs", "steps", "timeouts", "equivalence_queries", "bound_needed"):
        assert report[key] > 0
    callstar("diff", tmp_path / "mealy.dot", KETTLE)
    done = callstar("learn", KETTLE)
    assert done.stdout.startswith("Kettle: 4 states, 5 callins, 1 callback\n")
    assert "Learned in" in done.stderr
    assert not re.search("[\r\x1b]", done.stderr)


def test_query_prints_an_answer_a_line():
    done = callstar("query", KETTLE, "wait", "fill", "boil", "wait", "isHot", "boil", "pour")
    answers = [line.split(None, 1)[1] for line in done.stdout.splitlines()]
    assert answers == ["quiet", "ok", "ok", "onBoiled", "true", "err", "not run"]


@pytest.mark.parametrize(
    ("arguments", "status", "result"),
    [
        (["--max-runs", "3"], 4, "limit"),
        (["--link", "exec false"], 5, "link-failed"),
        (["--link", "teleport"], 2, "bad-input"),
        (["--bound", "none"], 2, "bad-input"),
        (["-o", "out.pdf"], 2, "bad-input"),
    ],
)
def test_the_report_is_written_whatever_the_outcome(tmp_path, arguments, status, result):
    folder = purpose(tmp_path / "K", f"link model {shlex.quote(str(KETTLE))}")
    report, typestate = learn(folder, tmp_path, *arguments, status=status)
    assert report["result"] == result
    if result == "limit":
        assert "unchecked=true" in (tmp_path / "learned.dot").read_text()
    else:
        assert typestate is None
    assert report["message"]


def test_a_conflict_shows_its_traces_and_suggestions(tmp_path):
    folder = purpose(tmp_path / "Coin", "link model coin.dot")
    (folder / "coin.dot").write_text(
        'digraph { __start0 -> a; a -> b [label="toss?"]; b -> c [label="onHeads!\\nonTails!"] }'
    )
    done = callstar("learn", folder, "--report", tmp_path / "r.json", status=3)
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["result"] == "nondeterministic"
    answers = {trace["steps"][report["differs_at"]]["answer"] for trace in report["traces"]}
    assert answers == {"onHeads", "onTails"}
    assert len(re.findall(r"\d+ of \d+ runs +toss +wait(?:→|->)on", done.stderr)) == 2
    assert f"1. {report['suggestions'][0]['lines'][0]}" in done.stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_session_still_reports(tmp_path, ending):
    os.mkfifo(tmp_path / "started")
    folder = purpose(tmp_path / "Slow", "link exec sh -c 'echo > ../started; exec sleep 600'")
    with subprocess.Popen([CALLSTAR, "learn", folder, "--report", tmp_path / "r.json"]) as child:
        (tmp_path / "started").read_text()
        child.send_signal(ending)
        assert child.wait(PATIENCE) == 130
    assert json.loads((tmp_path / "r.json").read_text())["result"] == "interrupted"


def test_progress_on_a_terminal_is_one_line_that_is_cleared(tmp_path):
    folder = purpose(tmp_path / "K", f"link {SERVE} {shlex.quote(str(KETTLE))} --real-time")
    ours, theirs = pty.openpty()
    command = [CALLSTAR, "learn", folder, "--timeout", "5ms"]
    env = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=env) as child:
        os.close(theirs)
        seen = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                seen += chunk
        os.close(ours)
        assert child.wait(PATIENCE) == 0
    progress, cleared, _ = seen.partition(b"\r\x1b[KLearned in")
    assert cleared
    assert progress.startswith(b"\r")
    assert b"\n" not in progress


def test_a_link_s_file_is_looked_for_in_the_purpose_and_then_here(tmp_path):
    folder = purpose(tmp_path / "P", "link exec false")
    shutil.copy(KETTLE, tmp_path / "my model.dot")
    link = f"{SERVE} 'my model.dot'"
    assert callstar("query", "P", "fill", "--link", link, cwd=tmp_path).stdout.split()[1] == "ok"
    shutil.copy(KETTLE.with_name("Doorbell.dot"), folder / "my model.dot")
    assert callstar("query", "P", "ring", "--link", link, cwd=tmp_path).stdout.split()[1] == "ok"


def test_the_user_s_own_purposes_come_first_and_names_match_in_any_case():
    own = Path(os.environ["XDG_DATA_HOME"]) / "callstar" / "repository"
    purpose(own / "AsyncTask", "", "#  Mine, \x1b[1mbold", f"link model {shlex.quote(str(KETTLE))}")
    listing = callstar("list").stdout
    assert re.match(r"yours:\n  AsyncTask +Mine, \\x1b\[1mbold\n", listing)
    assert re.search(r"^  android/AsyncTask +\S", listing, re.M)
    assert callstar("query", "asynctask", "fill").stdout.split() == ["fill", "ok"]


def test_a_full_disk_under_standard_output_is_an_error():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [CALLSTAR, "show", KETTLE], stdout=full, stderr=subprocess.PIPE, text=True, check=False
        )
    assert done.returncode == 2
    assert "standard output" in done.stderr


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("le", ["learn"]),
        ("learn AsyncT", ["AsyncTask"]),
        ("learn --max", ["--max-states", "--max-runs"]),
        ("serve --r", ["--real-time"]),
        ("show Ke", ["Kettle.dot"]),
        ("new X --kind a", ["android"]),
    ],
)
def test_bash_completion(line, offers):
    script = """. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _callstar "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    completion = ROOT / "src" / "cli" / "callstar.bash"
    command = ["bash", "-c", script, "bash", completion, CALLSTAR, *line.split()]
    assert subprocess.check_output(command, cwd=KETTLE.parent, text=True).split() == offers
