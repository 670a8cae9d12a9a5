"""Installing from a clone's tarball, and using the result with the sources gone."""

import os
import pwd
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from support import PATIENCE, ROOT, parse_typestate, read_typestate

JOBS = f"-j{os.cpu_count()}"

ASYNC_TASK = """
    __start0 -> new
    new -> running [label="execute?"]
    new -> early [label="cancel?"]
    early -> early [label="cancel?"]
    early -> late [label="execute?"]
    early -> done [label="onCancelled!"]
    running -> late [label="cancel?"]
    running -> done [label="onPostExecute!"]
    late -> late [label="cancel?"]
    late -> done [label="onCancelled!"]
    done -> done [label="cancel?"]
"""


def run(folder, *command, **options):
    done = subprocess.run(
        command,
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=False,
        **options,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout[-4000:]}\n{done.stderr[-4000:]}"
    return done.stdout


@pytest.fixture
def scratch():
    """Unlike tmp_path, a folder that another user can enter."""
    with tempfile.TemporaryDirectory(prefix="callstar-install-") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder).resolve()


def clone(scratch):
    """A clone of the working tree as it is now, committed or not."""
    if not (ROOT / ".git").exists():
        pytest.skip("the sources are not a git checkout")
    origin = scratch / "origin"
    for name in run(ROOT, "git", "ls-files", "-zco", "--exclude-standard").split("\0"):
        if (ROOT / name).is_file():
            (origin / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, origin / name)
    run(origin, "git", "init")
    run(origin, "git", "add", ".")
    run(origin, "git", "-c", "user.name=Test", "-c", "user.email=t@example.org", "commit", "-m.")
    run(scratch, "git", "clone", f"file://{origin}", "clone")
    shutil.rmtree(origin)
    return scratch / "clone"


def unpacked_tarball(scratch):
    sources = clone(scratch)
    run(sources, "autoreconf", "-i")
    run(sources, "./configure")
    run(sources, "make", "dist")
    (tarball,) = sources.glob("callstar-*.tar.gz")
    run(scratch, "tar", "-xf", tarball)
    shutil.rmtree(sources)
    (sources,) = scratch.glob("callstar-*")
    return sources


def install(sources, prefixes):
    """Builds beside the sources, and installs as configured and then as the README says."""
    build = sources / "build"
    build.mkdir()
    run(build, "../configure", f"--prefix={prefixes[0]}")
    run(build, "make", JOBS, "install")
    run(build, "make", "uninstall")
    assert not [path for path in prefixes[0].rglob("*") if not path.is_dir()]
    run(build, "make", "install")
    run(build, "make", JOBS, "install", f"prefix={prefixes[1]}")
    # This fails if the tarball lacks a source of the suites.
    run(build, "make", "--dry-run", "suites")


def plain_user(home):
    """Options that run a command with this home, and never as root."""
    home.mkdir()
    (home / ".gitconfig").write_text("[user]\nname = Test\nemail = t@example.org\n")
    env = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "VIRTUAL_ENV"))}
    env.pop("CC", None)
    options = {"env": {**env, "HOME": str(home)}}
    if os.geteuid() == 0:
        nobody = pwd.getpwnam("nobody")
        os.chown(home, nobody.pw_uid, nobody.pw_gid)
        # Java takes the home folder from the password file, where this user has none.
        options["env"]["MAVEN_OPTS"] = f"{env.get('MAVEN_OPTS', '')} -Duser.home={home}"
        options.update(user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[])
    return options


def test_an_installed_callstar_needs_neither_its_sources_nor_root(scratch, monkeypatch):
    monkeypatch.setenv("CFLAGS", "-O0")
    if shutil.which("ccache"):
        monkeypatch.setenv("CC", "ccache cc")
    prefixes = scratch / "with a späce", scratch / "opt" / "callstar-1.0+tar"
    sources = unpacked_tarball(scratch)
    install(sources, prefixes)
    shutil.rmtree(sources)

    home = scratch / "home"
    user = plain_user(home)
    for number, prefix in enumerate(prefixes):
        for page in (ROOT / "man").iterdir():
            assert (prefix / "share" / "man" / f"man{page.suffix[1:]}" / page.name).is_file()
        assert (prefix / "share" / "bash-completion" / "completions" / "callstar").is_file()
        program = prefix / "bin" / "callstar"
        before = sorted(prefix.rglob("*"))
        # Saving comes last, since from then on the name means the user's own copy.
        save = ["--save"] if prefix == prefixes[-1] else []
        run(home, program, "learn", "AsyncTask", "-o", f"{number}.dot", *save, **user)
        assert read_typestate(home / f"{number}.dot") == parse_typestate(ASYNC_TASK)
        run(home, program, "query", "Inotify", "wait", **user)
        for name in ["python/AsyncioTask", "node/Writable"] if save else []:
            run(home, program, "learn", Path(name).name, "-o", "agent.dot", **user)
            saved = ROOT / "purposes" / name / "typestate.dot"
            assert read_typestate(home / "agent.dot") == read_typestate(saved)
        assert sorted(prefix.rglob("*")) == before

    own = home / ".local" / "share" / "callstar" / "repository"
    assert "AsyncTask/typestate.dot" in run(own, "git", "ls-files", **user)
