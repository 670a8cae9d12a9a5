"""Files that an earlier release wrote keep opening.

Commit 4779161 wrote all of t/released but the harness and the purpose, with `learn --seed 1`.
It wrote unfinished.db with `--max-runs 20` added. Never write these files anew.
"""

import json
import shutil

import pytest
from support import ROOT, callstar, learn, read_typestate

RELEASED = ROOT / "t" / "released"


def released_purpose(tmp_path, journal=None):
    folder = shutil.copytree(RELEASED, tmp_path / "door")
    if journal:
        (folder / ".callstar").mkdir()
        shutil.copy(RELEASED / journal, folder / ".callstar" / "journal.db")
    return folder


@pytest.mark.parametrize(
    "journal, options, stored", [("finished.db", ["--reuse"], 134), ("unfinished.db", [], 20)]
)
def test_every_run_of_a_released_journal_is_used(tmp_path, journal, options, stored):
    report, typestate = learn(released_purpose(tmp_path, journal), tmp_path, *options)
    assert report["reused"] == stored
    assert typestate == read_typestate(RELEASED / "typestate.dot")


def test_a_released_typestate_passes_its_check(tmp_path):
    callstar("check", released_purpose(tmp_path))


def test_a_released_typestate_is_read_whole(tmp_path):
    callstar("show", RELEASED / "typestate.dot", "-o", tmp_path / "again.dot")
    written = (tmp_path / "again.dot").read_text().splitlines()
    assert written == (RELEASED / "typestate.dot").read_text().splitlines()
    callstar("diff", RELEASED / "typestate.dot", RELEASED / "mealy.dot")


def test_a_report_has_every_released_key(tmp_path):
    released = json.loads((RELEASED / "report.json").read_text())
    report, _ = learn(released_purpose(tmp_path), tmp_path)
    assert {key: type(report.get(key)) for key in released} == {
        key: type(value) for key, value in released.items()
    }
    assert all(report[key] == released[key] for key in ("version", "result", "states"))
