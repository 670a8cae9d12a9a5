"""Follows callstar-bugs(7): its files, commands and output come from the page."""

import shutil

from pages import examples, type_in
from support import ROOT, callstar

PACKAGES = ROOT / "build/npm/node_modules"  # t/run installs t/package.json there


def install(command, folder):
    """Does what the page's npm command does, from the releases that are installed already."""
    name, version = command.split()[-1].split("@")
    shutil.rmtree(folder / "node_modules", ignore_errors=True)
    (folder / "node_modules").mkdir()
    (folder / "node_modules" / name).symlink_to(PACKAGES / f"{name}-{version}")


def test_the_page_works_as_it_is_written(tmp_path):
    old, harness, link, learn, query, guard, broken, fix, diff = examples("callstar-bugs.7")
    conf = tmp_path / "Queue/purpose.conf"
    install(old, tmp_path)
    conf.parent.mkdir()
    conf.with_name("harness.js").write_text(harness)
    conf.write_text(link)
    type_in(learn, tmp_path)
    type_in(query, tmp_path)
    assert f"Guard: {guard}" in learn
    conf.write_text(conf.read_text() + guard)
    type_in(broken, tmp_path, status=1)
    new, holds = fix.split("\n", 1)
    install(new, tmp_path)
    type_in(holds, tmp_path)
    callstar("check", "./Queue", cwd=tmp_path)
    type_in(diff, tmp_path, status=1)
