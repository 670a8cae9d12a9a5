"""Follows callstar-walkthrough(7): its files, edits, commands and output come from the page."""

import re
import subprocess

import pytest
from pages import examples, type_in

PAGE = "callstar-walkthrough.7"


def edit(example, file):
    before, after = example.splitlines()
    assert before in file.read_text()
    file.write_text(file.read_text().replace(before, after))


@pytest.mark.sanitize
def test_the_walkthrough_works_as_it_is_written(tmp_path):
    source, new, cure, query, learn, check, fault, failing_check = examples(PAGE)
    for arguments in ("init -q", "config user.name Test", "config user.email test@example.org"):
        subprocess.run(["git", *arguments.split()], cwd=tmp_path, check=True)
    (tmp_path / "login.py").write_text(source)
    type_in(new, tmp_path)
    harness = tmp_path / "Login/harness.py"
    assert re.search(r"# EDIT: .*\n    def send", harness.read_text())
    edit(cure, harness)
    type_in(query, tmp_path)
    type_in(learn, tmp_path)
    saved = subprocess.check_output(["git", "ls-files"], cwd=tmp_path, text=True).split()
    assert saved == ["Login/harness.py", "Login/purpose.conf", "Login/typestate.dot"]
    type_in(check, tmp_path)
    edit(fault, tmp_path / "login.py")
    type_in(failing_check, tmp_path, status=1)
