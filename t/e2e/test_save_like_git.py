"""A save commits what `git add` and `git commit` would. Where that takes git, git makes it."""

import os
import shutil
import subprocess

import pytest
from support import callstar
from terminal import Terminal
from test_repository import append, bell, git, home  # noqa: F401 (home is a fixture)

ROT13 = "tr a-z n-za-m"


def no_git(tmp_path):
    """An environment with Graphviz, which reads the model, and no other program."""
    tools = tmp_path.parent / "no-git"
    if not tools.exists():
        tools.mkdir()
        (tools / "gvpr").symlink_to(shutil.which("gvpr"))
    return {"PATH": tools}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def commit_all(folder):
    git(folder, "add", "-A")
    git(folder, "commit", "-m", "Begin")


def begin(tmp_path, files=None, init=(), name="Bell"):
    """A committed purpose with no typestate yet. The filter `secret` stands for git-crypt."""
    top = tmp_path / "top"
    folder = bell(top / name)
    git(top, "init", *init)
    git(top, "config", "filter.secret.clean", ROT13)
    git(top, "config", "filter.secret.smudge", ROT13)
    put(
        folder, {"notes": "one\n", "data/deep": "one\n", "../beside/file": "one\n", **(files or {})}
    )
    for path in top.rglob("*"):
        os.utime(path, (1e9, 1e9))  # git reads again any file that is as new as its index
    commit_all(top)
    return folder


def tree(folder):
    return git(folder, "ls-tree", "-r", "--full-tree", "HEAD").splitlines()


def tree_by_git(folder):
    """What git would commit of the folder. This works on a copy of the index."""
    index = folder.parent.parent / "index"
    shutil.copy2(folder.parent / ".git" / "index", index)
    script = "git add -A . ; git ls-tree -r --full-tree $(git write-tree)"
    env = {**os.environ, "GIT_INDEX_FILE": str(index)}
    done = subprocess.run(
        ["sh", "-c", script], cwd=folder, env=env, capture_output=True, check=True
    )
    return done.stdout.decode().splitlines()


def save(folder, **options):
    return callstar("learn", folder, "--save", **options).stderr


def obey(said, cwd, env=None):
    """Runs the command that callstar printed."""
    (command,) = (line for line in said.splitlines() if line.startswith("  git "))
    subprocess.run(["bash", "-c", command], cwd=cwd, env={**os.environ, **(env or {})}, check=True)


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


CONVERTED = [
    ("file filter=secret", "file", "plain\n"),
    ("[attr]hide filter=secret\nfile hide", "file", "plain\n"),
    ('"a file" filter=secret', "a file", "plain\n"),
    ("file working-tree-encoding=UTF-16LE", "file", "é\n".encode("utf-16le")),
    ("file ident", "file", "$Id: 1 $ $Id: 2 $\n"),
]


@pytest.mark.parametrize(("attributes", "name", "text"), CONVERTED)
def test_what_only_git_converts_is_committed_by_git(tmp_path, attributes, name, text):
    folder = begin(tmp_path, {"../.gitattributes": attributes + "\n", name: text})
    assert "left alone" not in save(folder)
    before = tree(folder)
    assert before == tree_by_git(folder)
    assert "Nothing to save" in save(folder)

    put(folder, {name: text * 2})
    wanted = tree_by_git(folder)
    save(folder)
    assert tree(folder) == wanted != before


def test_a_new_secret_never_reaches_the_repository_in_plain_text(tmp_path):
    folder = begin(tmp_path, {".gitattributes": "*.key filter=secret\n"})
    put(folder, {"new.key": "plain\n", "soon.key": "plain\n", "staged.key": "plain\n", "soon": "x"})
    git(folder, "add", "-N", "soon.key", "soon")
    git(folder, "add", "staged.key")
    save(folder, status=2, env=no_git(tmp_path))
    save(folder)
    assert not git(folder, "status", "--porcelain")
    for name in "new", "soon", "staged":
        assert git(folder, "show", f"HEAD:./{name}.key") == "cynva\n"
    assert git(folder, "show", "HEAD:./soon") == "x"
    plain = git(folder, "hash-object", "--no-filters", "new.key").strip()
    assert plain not in git(folder, "cat-file", "--batch-all-objects", "--batch-check")


@pytest.mark.parametrize("version", ["3", "4"])
@pytest.mark.parametrize("mark", ["skip-worktree", "assume-unchanged"])
def test_a_private_edit_stays_private(tmp_path, mark, version):
    folder = begin(tmp_path)
    git(folder, "update-index", f"--{mark}", "notes", "data/deep", "../beside/file")
    git(folder, "update-index", "--index-version", version)
    marks = git(folder.parent, "ls-files", "-v")
    append(folder / "notes", "private\n")
    (folder / "data" / "deep").unlink()
    assert f"notes was left alone: it is marked {mark}" in save(folder)
    assert tree(folder) == tree_by_git(folder)
    assert git(folder.parent, "ls-files", "-v").replace("H Bell/typestate.dot\n", "") == marks

    git(folder, "config", "core.sharedRepository", "group")
    append(folder / "purpose.conf", "ignore mute\n")
    obey(save(folder, status=2, env=no_git(tmp_path)), tmp_path)
    assert git(folder, "show", "HEAD:./notes", "HEAD:./data/deep") == "one\none\n"


@pytest.mark.parametrize(
    "patterns", [["--cone", "Bell/other"], ["--no-cone", "/Bell/", "!data/", "!deep"]]
)
def test_a_sparse_checkout_deletes_nothing_and_adds_nothing_outside(tmp_path, patterns):
    folder = begin(tmp_path)
    git(folder.parent, "sparse-checkout", "set", *patterns)
    assert not (folder / "data").exists()
    put(folder, {"data/new": "new\n"})
    assert "data/new" in save(folder)
    assert tree(folder) == tree_by_git(folder)
    assert git(folder, "show", "--name-status", "--format=") == "A\tBell/typestate.dot\n"


def test_line_ends_modes_and_links_are_staged_as_git_stages_them(tmp_path):
    folder = begin(tmp_path, {"old.txt": "a\r\n", "tool": "x\n"})
    put(folder, {".gitattributes": "*.txt text\n", "new.txt": "b\r\n"})
    put(tmp_path, {"elsewhere/deep": "not of the purpose\n"})
    (folder / "tool").chmod(0o755)
    shutil.rmtree(folder / "data")
    (folder / "data").symlink_to(tmp_path / "elsewhere")
    (folder / "notes").unlink()
    put(folder, {"notes/inside": "x\n"})
    save(folder, env=no_git(tmp_path))
    assert tree(folder) == tree_by_git(folder)
    assert git(folder, "show", "HEAD:./data") == str(tmp_path / "elsewhere")
    assert "old.txt" not in git(folder, "show", "--name-only")


def test_submodules_are_left_alone(tmp_path):
    folder = begin(tmp_path)
    for name in ("moved", "absent"):
        git(bell(folder / name), "init")
        commit_all(folder / name)
    commit_all(folder)
    git(folder / "moved", "commit", "--allow-empty", "-m", "Move")
    shutil.rmtree(folder / "absent" / ".git")
    assert "moved was left alone" in save(folder)
    assert git(folder, "show", "--name-status", "--format=") == "A\tBell/typestate.dot\n"
    assert "submodule" in save(folder / "absent", status=2)


def test_a_conflict_is_not_committed(tmp_path):
    folder = begin(tmp_path)
    append(folder / "notes", "two\n")
    git(folder, "stash")
    append(folder / "notes", "three\n")
    commit_all(folder)
    git(folder, "stash", "pop", check=False)
    assert "notes has a merge conflict" in save(folder, status=2)


SIGNER = r"printf '\n[GNUPG:] SIG_CREATED \n' >&2; cat >/dev/null; echo made-up-signature"
HASCONFIG = """git config -f ../work user.name Work; git remote add origin https://example.org/a/b
    git config 'includeIf.hasconfig:remote.*.url:https://example.org/**.path' "$PWD/../work" """


@pytest.mark.parametrize(
    ("setup", "env", "why", "in_commit"),
    [
        ("git update-index --split-index", {}, "split or sparse", ""),
        ("git sparse-checkout set --sparse-index Bell", {}, "only git", ""),
        ("echo '*.dot filter=secret' >.git/info/attributes", {}, "attributes", ""),
        (HASCONFIG, {}, "hasconfig", "author Work"),
        (
            "git config commit.gpgSign 1; git config gpg.program $PWD/../sign",
            {},
            "commit.gpgsign",
            "gpgsig",
        ),
        ("cp ../hook .git/hooks/commit-msg", {}, "hook commit-msg", "Hooked"),
        (
            "mkdir h; cp ../hook h/commit-msg; git config core.hooksPath h",
            {},
            "core.hookspath",
            "Hooked",
        ),
        (
            "",
            {"GIT_CONFIG_PARAMETERS": "'user.name'='Once'"},
            "GIT_CONFIG_PARAMETERS",
            "author Once",
        ),
        ("mv .git ../store", {"GIT_DIR": "../store"}, "cannot open", ""),
    ],
)
@pytest.mark.parametrize("installed", [True, False])
def test_git_commits_or_its_command_is_printed(tmp_path, installed, setup, env, why, in_commit):
    folder = begin(tmp_path)
    top = folder.parent
    script(tmp_path / "sign", SIGNER)
    script(tmp_path / "hook", 'echo Hooked >>"$1"')
    put(top, {"staged": "mine\n"})
    subprocess.run(["sh", "-ec", f"git add staged\n{setup}"], cwd=top, check=True)
    if installed:
        assert "Saved as commit" in save(folder, env=env, cwd=top)
    else:
        said = save(folder, status=2, env=env | no_git(tmp_path), cwd=top)
        assert why in said
        obey(said, top, env)
    assert not (folder / ".git").exists()
    store = f"--git-dir={env.get('GIT_DIR', '.git')}"
    assert git(top, store, "rev-list", "--count", "HEAD") == "2\n"
    assert git(top, store, "show", "--name-only", "--format=") == "Bell/typestate.dot\n"
    assert in_commit in git(top, store, "cat-file", "commit", "HEAD")


@pytest.mark.parametrize("name", ["-it's $(touch x) `a` *", "a\nb\x1b[2J'"])
def test_the_command_quotes_any_folder_of_a_sha256_repository(tmp_path, name):
    folder = begin(tmp_path, init=["--object-format=sha256"], name=f"{name}/Bell")
    said = save(folder, status=2, env=no_git(tmp_path))
    assert "\x1b" not in said
    obey(said, tmp_path)
    assert not git(folder, "status", "--porcelain")
    append(folder / "purpose.conf", "ignore mute\n")
    assert "Refine Bell: ignore mute" in save(folder)
    assert not git(folder, "status", "--porcelain")
    obey(callstar("log", folder, status=2).stderr, tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["top"]


@pytest.mark.parametrize("kind", ["extension", "owner", "gitfile"])
def test_a_repository_that_is_refused_gets_no_second_one_inside(tmp_path, kind):
    folder = begin(tmp_path)
    top = folder.parent
    if kind == "extension":
        git(top, "config", "core.repositoryFormatVersion", "1")
        git(top, "config", "extensions.ofTheFuture", "true")
    elif kind == "gitfile":
        shutil.rmtree(top / ".git")
        (top / ".git").write_text("gitdir: ../gone\n")
    elif os.geteuid() == 0:
        os.chown(top, 12345, -1)
    else:
        pytest.skip("only root can give a folder away")
    said = save(folder, status=2)
    assert "Nothing was committed" in said
    assert (folder / "typestate.dot").exists()
    assert not (folder / ".git").exists()
    if kind == "owner":
        assert "safe.directory" in said
        git(tmp_path, "config", "--global", "safe.directory", top)
        assert "Saved as commit" in save(folder)


def test_a_repository_above_a_ceiling_is_not_used(tmp_path):
    folder = begin(tmp_path)
    assert "one was made" in save(
        folder, env={"GIT_CEILING_DIRECTORIES": f"/none:{folder.parent}/"}
    )
    assert git(folder.parent, "rev-list", "--count", "HEAD") == "1\n"


def test_the_identity_is_git_s_and_settings_that_do_not_apply_are_no_obstacle(tmp_path):
    folder = begin(tmp_path)
    git(folder, "config", "extensions.worktreeConfig", "true")
    git(folder, "config", "--worktree", "author.name", "Author")
    git(folder, "config", "remote.origin.url", "https://example.org/a")
    git(folder, "config", "includeIf.hasconfig:remote.*.url:https://example.com/**.path", "work")
    script(folder.parent / ".git/hooks/post-commit", "echo Afterwards")
    assert "Afterwards" in save(folder, env={"GIT_CONFIG_PARAMETERS": "'a.b'='c'"})
    git(folder, "commit", "--allow-empty", "-m", "By git")
    assert git(folder, "log", "-2", "--format=%an %cn") == "Author Test\n" * 2


def test_a_hook_that_refuses_is_quoted_as_text(tmp_path):
    folder = begin(tmp_path)
    script(folder.parent / ".git/hooks/pre-commit", r"printf 'Not \033[2J today'; exit 1")
    assert "Not \\x1b[2J today\nNothing was committed" in save(folder, status=2)
    assert git(folder, "rev-list", "--count", "HEAD") == "1\n"
    assert (folder / "typestate.dot").exists()


def test_a_hook_can_ask_on_the_terminal_and_the_screen_comes_back(tmp_path):
    folder = begin(tmp_path)
    asks = 'echo Passphrase: >/dev/tty; read -r word </dev/tty; echo "$word" >>"$1"; echo Thanks'
    script(folder.parent / ".git/hooks/commit-msg", asks)
    with Terminal() as terminal:
        terminal.start(folder).wait_top("learned")
        terminal.line(":save")
        terminal.wait("Passphrase:")
        terminal.line("sesame")
        terminal.wait("Saved as commit", "Thanks")
        terminal.wait_top("learned")
        assert "Passphrase" not in terminal.text()
    assert "sesame" in git(folder, "log", "-1", "--format=%B")
