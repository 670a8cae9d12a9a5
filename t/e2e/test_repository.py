"""Saving purposes in git. The real git is the judge of what callstar did."""

import os
import shutil
import subprocess

import pytest
from support import ROOT, callstar, purpose

DOORBELL = ROOT / "t" / "models" / "Doorbell.dot"
IDENTITY = "[user]\nname = Test\nemail = test@example.org\n"


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    (folder / ".gitconfig").write_text(IDENTITY + "[init]\ndefaultBranch = trunk\n")
    for name in list(os.environ):
        if name.startswith("GIT_") or name in ("EMAIL", "XDG_CONFIG_HOME"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(folder))
    return folder


def git(folder, *args, check=True):
    command = ["git", "-C", folder, *args]
    return subprocess.run(command, capture_output=True, text=True, check=check).stdout


def bell(folder):
    purpose(folder, "# A bell", "link model class.dot")
    shutil.copy(DOORBELL, folder / "class.dot")
    return folder


def append(path, text):
    path.write_text(path.read_text() + text)


@pytest.fixture
def project(tmp_path):
    """A repository with one commit, and a purpose that is not in it yet."""
    git(tmp_path, "init")
    for name in ("staged", "edited", "deleted"):
        (tmp_path / name).write_text("one\n")
    (tmp_path / ".gitignore").write_text("*.class\n")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "-m", "Begin")
    return bell(tmp_path / "the [a] purposes" / "Bell")


def test_a_save_commits_the_folder_and_leaves_all_other_work_alone(tmp_path, project):
    append(tmp_path / "staged", "two\n")
    (tmp_path / "added").write_text("new\n")
    (tmp_path / "intended").write_text("soon\n")
    git(tmp_path, "add", "staged", "added")
    git(tmp_path, "add", "-N", "intended")
    git(tmp_path, "rm", "deleted")
    append(tmp_path / "staged", "three\n")
    append(tmp_path / "edited", "two\n")
    bell(project.with_name("Bell2"))
    (project / "Harness.class").write_text("built\n")
    (project / "data").mkdir()
    (project / "data" / "run.sh").write_text("#!/bin/sh\n")
    (project / "data" / "run.sh").chmod(0o755)
    before = git(tmp_path, "diff"), git(tmp_path, "diff", "--cached")

    assert "on trunk: Add Bell" in callstar("learn", project, "--save").stderr
    assert git(project, "show", "--name-only", "--format=").splitlines() == [
        f"the [a] purposes/Bell/{name}"
        for name in ("class.dot", "data/run.sh", "purpose.conf", "typestate.dot")
    ]
    assert git(project, "ls-tree", "HEAD", "data/run.sh").startswith("100755")
    assert (git(tmp_path, "diff"), git(tmp_path, "diff", "--cached")) == before
    assert not git(project, "status", "--porcelain", ".")
    assert "Add Bell" in git(tmp_path, "reflog", "-1")
    git(tmp_path, "fsck", "--strict")

    assert "Nothing to save" in callstar("learn", project, "--save").stderr
    shutil.rmtree(project / "data")
    callstar("learn", project, "--save")
    assert git(project, "show", "--name-status", "--format=%s").split()[:3] == [
        "Update",
        "Bell",
        "D",
    ]


def test_a_refinement_is_one_added_line_and_the_message_says_why(tmp_path, project):
    callstar("learn", project, "--save")
    model = project / "class.dot"
    model.write_text(model.read_text().replace("onChime!", "onDing!\\nonDong!"))
    git(tmp_path, "commit", "-am", "Chime in two ways")
    callstar("learn", project, "--accept", "--save")
    change = git(project, "show", "-U0", "--format=", "purpose.conf").splitlines()
    (line,) = (text[1:] for text in change[5:])
    assert line.startswith("merge onD")
    message = git(tmp_path, "log", "-1", "--format=%B")
    assert message.startswith(f"Refine Bell: {line}\n\nAdded: {line}\n  Why: ")


def test_log_and_revisions(tmp_path, project):
    assert "no history yet" in callstar("log", project).stderr
    callstar("learn", project, "--save")
    git(tmp_path, "commit", "--allow-empty", "-m", "Elsewhere")
    append(project / "purpose.conf", "ignore mute\n")
    callstar("learn", project, "--save")
    heads = [line for line in callstar("log", project).stdout.splitlines() if line[:1].strip()]
    assert [line.split("  ")[2] for line in heads] == ["Refine Bell: ignore mute", "Add Bell"]

    first = heads[1].split()[0]
    assert "mute is allowed" in callstar("diff", f"{project}@{first}", project, status=1).stdout
    callstar("diff", f"{project}@HEAD@{{1}}", DOORBELL)
    callstar("diff", f"{project}/typestate.dot@HEAD~1", DOORBELL)
    assert "no revision `v9`" in callstar("show", f"{project}@v9", status=2).stderr
    assert "not in revision" in callstar("show", f"{project}@HEAD~3", status=2).stderr

    git(tmp_path, "clone", "--depth=1", f"file://{tmp_path}", "shallow")
    shallow = tmp_path / "shallow" / project.relative_to(tmp_path)
    assert "ignore mute" in callstar("log", shallow).stdout


def test_with_no_repository_one_is_made(tmp_path):
    folder = bell(tmp_path / "Bell")
    assert "no git repository" in callstar("log", folder, status=2).stderr
    assert f"one was made in {folder}" in callstar("learn", folder, "--save").stderr
    assert git(folder, "ls-files").split() == ["class.dot", "purpose.conf", "typestate.dot"]
    assert not git(folder, "status", "--porcelain")


def test_an_unborn_branch_gets_its_first_commit(tmp_path):
    git(tmp_path, "init", "-b", "fresh")
    (tmp_path / "other").write_text("staged\n")
    git(tmp_path, "add", "other")
    callstar("learn", bell(tmp_path / "Bell"), "--save")
    assert git(tmp_path, "ls-tree", "--name-only", "fresh") == "Bell\n"
    assert git(tmp_path, "status", "--porcelain") == "A  other\n"


def test_a_detached_head_moves_and_the_user_is_told(tmp_path, project):
    git(tmp_path, "checkout", "--detach")
    assert "detached HEAD" in callstar("learn", project, "--save").stderr
    assert git(tmp_path, "log", "--format=%s", "HEAD") == "Add Bell\nBegin\n"
    assert git(tmp_path, "log", "--format=%s", "trunk") == "Begin\n"


def test_a_linked_worktree_commits_on_its_own_branch(tmp_path, project):
    git(tmp_path, "worktree", "add", "side")
    callstar("learn", shutil.move(project, tmp_path / "side"), "--save")
    assert git(tmp_path, "log", "--format=%s", "trunk..side") == "Add Bell\n"
    assert not git(tmp_path / "side", "status", "--porcelain")


def test_the_identity_may_come_from_the_environment(home, tmp_path, project):
    (home / ".gitconfig").unlink()
    env = {"GIT_AUTHOR_NAME": "Robot", "GIT_AUTHOR_EMAIL": "robot@example.org"}
    callstar("learn", project, "--save", env=env)
    assert git(tmp_path, "log", "-1", "--format=%an %ce") == "Robot robot@example.org\n"


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("~/.gitconfig", "", "git config --global user.name"),
        (".git/index.lock", "", ".lock file"),
        (".git/refs/heads/trunk.lock", "", ".lock file"),
        (".git/MERGE_HEAD", "0" * 40, "a merge is in progress"),
        (".git/rebase-merge/interactive", "", "a rebase is in progress"),
        (".git/info/exclude", "Bell/", "git ignores this file"),
    ],
)
def test_an_obstacle_is_named_and_loses_nothing(home, tmp_path, project, file, text, said):
    obstacle = tmp_path / os.path.expanduser(file)
    obstacle.parent.mkdir(exist_ok=True)
    obstacle.write_text(text)
    append(project / "purpose.conf", "ignore mute\n")
    index = (tmp_path / ".git" / "index").read_bytes()
    assert said in callstar("learn", project, "--save", status=2).stderr
    assert (tmp_path / ".git" / "index").read_bytes() == index
    assert git(tmp_path, "log", "--format=%s") == "Begin\n"
    assert "ignore mute" in (project / "typestate.dot").read_text()

    obstacle.unlink()
    shutil.rmtree(tmp_path / ".git" / "rebase-merge", ignore_errors=True)
    (home / ".gitconfig").write_text(IDENTITY)
    callstar("learn", project, "--reuse", "--save")
    assert "ignore mute" in git(project, "show", "HEAD:./purpose.conf")
