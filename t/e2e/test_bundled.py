"""The bundled Java purposes, the findings in purposes/README.md, and t/bench/walk.py."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import CALLSTAR, PATIENCE, ROOT, callstar, learn, read_typestate

PURPOSES = ROOT / "purposes"


def copy(name, tmp_path):
    left_out = shutil.ignore_patterns(".callstar")
    return shutil.copytree(PURPOSES / name, tmp_path / "purpose", ignore=left_out)


def walk(folder, walks):
    command = [sys.executable, ROOT / "t/bench/walk.py", folder, f"--walks={walks}", "--jobs=8"]
    env = {**os.environ, "CALLSTAR": str(CALLSTAR)}
    return subprocess.run(
        command, env=env, capture_output=True, text=True, timeout=PATIENCE, check=False
    )


@pytest.mark.parametrize("name", ["GuavaService", "GrpcCall"])
def test_a_java_purpose_gives_its_saved_typestate(tmp_path, name):
    folder = copy(f"java/{name}", tmp_path)
    # Bound 2 already finds every state of both, in half of the runs that GrpcCall's 3 takes.
    assert learn(folder, tmp_path, "--bound", 2)[1] == read_typestate(folder / "typestate.dot")


@pytest.mark.parametrize(
    ("name", "finding"),
    [
        ("java/GrpcCall", "onHeaders!, cancel is accepted but brings no onClose"),
        ("linux/UvTcp", "After connect, shutdown is accepted but gets no callback until close"),
    ],
)
def test_the_first_finding_is_the_defect(name, finding):
    findings = callstar("show", PURPOSES / name).stdout.split("Worth a look:\n")[1]
    assert finding in findings.splitlines()[0]


def test_each_state_line_has_named_a_saved_state():
    named = 0
    for saved in PURPOSES.glob("*/*/typestate.dot"):
        for name in re.findall(r"^state (\w+)", saved.with_name("purpose.conf").read_text(), re.M):
            assert f'label="{name}"' in saved.read_text(), saved
            named += 1
    assert named


def test_walks_agree_with_a_saved_typestate():
    done = walk(PURPOSES / "linux/UvTcp", 200)
    assert done.returncode == 0 and "0 of 200 walks disagree" in done.stdout, done


@pytest.mark.parametrize(
    ("right", "wrong", "difference"),
    [
        ("connect_cb/ECANCELED!", "connect_cb/ok!", "connect close wait: expected connect_cb/ok"),
        ("overlap 1", "overlap 2", "expected outside"),
    ],
)
def test_walks_find_a_planted_mistake(tmp_path, right, wrong, difference):
    saved = copy("linux/UvTcp", tmp_path) / "typestate.dot"
    saved.write_text(saved.read_text().replace(right, wrong))
    done = walk(saved.parent, 60)
    assert done.returncode == 1 and difference in done.stdout, done
