"""Files that an earlier release wrote keep opening.

Commit 4779161 wrote the files in t/released, and f0f52d8 those in t/released/inline, but for each
harness and purpose. They ran `learn --seed 1`, f0f52d8 with `--effort 0s`, and wrote unfinished.db
with `--max-runs` added. Never write these files anew.
"""

import json
import shutil

import pytest
from support import ROOT, callstar, learn, read_typestate

FIRST = ROOT / "t" / "released"
SECOND = FIRST / "inline"
each_release = pytest.mark.parametrize("released", [FIRST, SECOND], ids=["4779161", "f0f52d8"])


def released_purpose(released, tmp_path, journal=None):
    folder = shutil.copytree(released, tmp_path / "purpose")
    if journal:
        (folder / ".callstar").mkdir()
        shutil.copy(released / journal, folder / ".callstar" / "journal.db")
    return folder


@pytest.mark.parametrize(
    "released, journal, options, stored",
    [
        (FIRST, "finished.db", ["--reuse"], 134),
        (FIRST, "unfinished.db", [], 20),
        (SECOND, "finished.db", ["--reuse"], 45),
        (SECOND, "unfinished.db", [], 10),
    ],
)
def test_every_run_of_a_released_journal_is_used(tmp_path, released, journal, options, stored):
    report, typestate = learn(released_purpose(released, tmp_path, journal), tmp_path, *options)
    assert report["reused"] == stored
    assert typestate == read_typestate(released / "typestate.dot")


@each_release
def test_a_released_typestate_passes_its_check(tmp_path, released):
    callstar("check", released_purpose(released, tmp_path))


@each_release
def test_a_released_typestate_is_read_whole(tmp_path, released):
    callstar("show", released / "typestate.dot", "-o", tmp_path / "again.dot")
    written = (tmp_path / "again.dot").read_text().splitlines()
    assert written == (released / "typestate.dot").read_text().splitlines()
    callstar("diff", released / "typestate.dot", released / "mealy.dot")


@each_release
def test_a_report_has_every_released_key(tmp_path, released):
    before = json.loads((released / "report.json").read_text())
    report, _ = learn(released_purpose(released, tmp_path), tmp_path)
    assert {key: type(report.get(key)) for key in before} == {
        key: type(value) for key, value in before.items()
    }
    assert all(report[key] == before[key] for key in ("version", "result", "states"))
