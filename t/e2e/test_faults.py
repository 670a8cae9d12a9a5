"""Nothing is lost: faulty harnesses, killed sessions, and journals that cannot be used."""

import os
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from rig import EXACT, MODEL, faulty_link, faulty_purpose, noted, processes_in, start, wait_until
from support import CALLSTAR, callstar, learn, purpose

NOBODY = 65534


def limited(kind, most):
    return lambda: resource.setrlimit(kind, (most, most))


MEMORY_CAP = limited(resource.RLIMIT_DATA, 256 << 20)


def saved_files(folder):
    """Gives the purpose a saved typestate, and returns what must stay as it is."""
    shutil.copy(MODEL, folder / "typestate.dot")
    return intact_files(folder)


def intact_files(folder):
    return [(folder / name).read_bytes() for name in ("purpose.conf", "typestate.dot")]


@contextmanager
def doomed_session(folder, last_run, *flags):
    """A session that gets no further than this run, and ends by kill -9."""
    (folder / "freeze").write_text("." * last_run)
    with start("learn", folder, *flags) as session:
        try:
            yield session
        finally:
            session.kill()
    assert session.returncode == -signal.SIGKILL
    (folder / "freeze").unlink()


def await_freeze(folder, session):
    wait_until(lambda: noted(folder, "frozen") or session.poll() is not None)


@pytest.mark.parametrize(
    "options",
    [
        ["fault=exit", "at=20"],
        ["fault=exit", "at=8"],
        ["fault=kill,torn", "chance=0.03"],
        ["fault=fail,garbage,long", "chance=0.02"],
        ["fault=exit", "at=20", "batch=1"],
    ],
)
def test_a_harness_that_fails_now_and_then_is_restarted(tmp_path, options):
    folder = faulty_purpose(tmp_path / "p", *options)
    assert learn(folder, tmp_path)[1] == EXACT
    assert noted(folder, "starts") > 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["fault=exit", "at=1"], "exited with status 3"),
        (["fault=hang", "on=wait"], "patience of 300ms"),
        (["fault=logs", "on=wait"], "patience of 300ms"),
        (["fault=noise", "on=wait"], "patience of 300ms"),
        (["fault=hang", "at=1"], "patience of 300ms"),
        (["fault=long", "on=hush"], "limit of 65536 bytes"),
        (["fault=garbage", "on=hush"], "DEBUG: here"),
        (["fault=fail", "on=wait"], "out of sorts"),
    ],
)
def test_a_lasting_fault_ends_the_session(tmp_path, options, cause):
    impatient = "patience" in cause
    folder = faulty_purpose(tmp_path / "p", *options, lines=["patience 300ms"] * impatient)
    report = tmp_path / "report.json"
    done = callstar("learn", folder, "--report", report, status=5, preexec_fn=MEMORY_CAP)
    assert "query: " in done.stderr and "standard error" in done.stderr
    assert cause in done.stderr and noted(folder, "faults") <= 10
    assert len(done.stderr) < 50000
    assert "link-failed" in report.read_text()
    wait_until(lambda: not processes_in(folder))


def test_a_harness_that_never_greets(tmp_path):
    folder = purpose(tmp_path, "link exec sh -c 'echo loading >&2; sleep 600'", "patience 100ms")
    done = callstar("learn", folder, status=5)
    assert "did not send `hello 1`" in done.stderr and "loading" in done.stderr


def test_too_many_callins_are_refused_under_a_memory_cap(tmp_path):
    folder = purpose(tmp_path, "link exec sh -c 'echo hello 1; seq -f \"callin c%.0f\" inf'")
    assert "1000 callins" in callstar("learn", folder, status=4, preexec_fn=MEMORY_CAP).stderr


def test_escape_sequences_never_reach_the_terminal(tmp_path):
    done = callstar("learn", faulty_purpose(tmp_path, "fault=escape", "on=ring"), status=5)
    shown = done.stdout + done.stderr
    assert "title" in shown and "red" in shown
    assert not set(shown) & set("\x1b\x07\x9b\ufffd")


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_no_child_outlives_callstar(tmp_path, how):
    script = "trap '' TERM HUP INT; sleep 600 & echo >> started; sleep 600"
    folder = purpose(tmp_path, f'link exec sh -c "{script}"', "jobs 3", "patience 60min")
    with start("learn", folder) as session:
        wait_until(lambda: noted(folder, "started") == 3)
        assert len(processes_in(folder)) >= 6
        session.send_signal(how)
    assert how != signal.SIGINT or session.returncode == 130
    wait_until(lambda: not processes_in(folder))


def test_a_killed_session_resumes_where_it_was(tmp_path):
    folder = faulty_purpose(tmp_path / "p")
    purpose(folder, f'link exec sh -c "tee -a commands | {faulty_link()}"')
    with doomed_session(folder, 40) as session:
        await_freeze(folder, session)
    report, typestate = learn(folder, tmp_path)
    assert typestate == EXACT and report["reused"] == 39
    _, before, after = (folder / "commands").read_text().split("hello 1")
    spot_check = 5
    assert len(set(before.split("reset")) & set(after.split("reset")) - {"\n"}) <= spot_check


def test_a_kill_loses_only_the_run_under_way_and_the_one_sent_ahead(tmp_path):
    folder = faulty_purpose(tmp_path / "p", "batch=1")
    with doomed_session(folder, 300, "--probe", 500) as session:
        await_freeze(folder, session)
    assert learn(folder, tmp_path)[0]["reused"] in (298, 299)


def test_a_second_session_is_told_who_holds_the_purpose(tmp_path):
    with doomed_session(faulty_purpose(tmp_path, lines=["patience 60min"]), 5) as first:
        await_freeze(tmp_path, first)
        before = saved_files(tmp_path)
        for flags in ([], ["--fresh"]):
            assert f"process {first.pid}" in callstar("learn", tmp_path, *flags, status=2).stderr
        assert first.poll() is None and intact_files(tmp_path) == before
    assert learn(tmp_path, tmp_path)[1] == EXACT


def overwrite_the_start(journal):
    with journal.open("r+b") as file:
        file.write(b"not a journal" * 20)


def cut_short(journal):
    os.truncate(journal, journal.stat().st_size * 2 // 3)


def edit(sql):
    def change(journal):
        with closing(sqlite3.connect(journal)) as database:
            database.executescript(sql)

    return change


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (overwrite_the_start, "damaged"),
        (cut_short, "damaged"),
        (edit("UPDATE runs SET steps = x'0108' WHERE id = 9"), "damaged"),
        (edit("PRAGMA user_version = 99"), "newer callstar"),
    ],
)
def test_a_journal_that_cannot_be_read(tmp_path, spoil, cause):
    folder = faulty_purpose(tmp_path / "p")
    before = saved_files(folder)
    callstar("learn", folder, "--max-runs", 30, status=4)
    spoil(folder / ".callstar" / "journal.db")
    done = callstar("learn", folder, status=2)
    assert cause in done.stderr and "journal.db" in done.stderr and "--fresh" in done.stderr
    assert intact_files(folder) == before
    assert learn(folder, tmp_path, "--fresh")[1] == EXACT


# A limit on the size of files stands in for the disk, since mounting a small one needs privileges.
@pytest.mark.parametrize("room", [0, 1000, 40000])
def test_a_full_disk(tmp_path, room):
    folder = purpose(tmp_path / "p", f"link exec callstar serve '{MODEL}'")
    before = saved_files(folder)
    done = callstar("learn", folder, status=2, preexec_fn=limited(resource.RLIMIT_FSIZE, room))
    assert "free some space" in done.stderr and ".callstar" in done.stderr
    assert intact_files(folder) == before
    assert learn(folder, tmp_path)[1] == EXACT


@pytest.mark.parametrize("learned_before", [False, True])
def test_a_read_only_folder(learned_before):
    # Root can write anywhere, and another user cannot reach pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        top = Path(name)
        program = shutil.copy(CALLSTAR, top)
        folder = purpose(top / "p", "link exec callstar serve typestate.dot")
        before = saved_files(folder)
        if learned_before:
            callstar("learn", folder)
        state = top / "state"
        state.mkdir()
        for path in [top, *top.rglob("*")]:
            path.chmod(0o555)
        for mode, status, text in (0o555, 2, "writable"), (0o777, 0, "is read-only"):
            state.chmod(mode)
            done = subprocess.run(
                [program, "learn", folder],
                capture_output=True,
                text=True,
                cwd=top,
                env={**os.environ, "XDG_STATE_HOME": str(state)},
                user=NOBODY if os.geteuid() == 0 else None,
                check=False,
            )
            assert done.returncode == status and text in done.stderr, done.stderr
        assert intact_files(folder) == before


@pytest.mark.parametrize("batch", range(8))
def test_soak(tmp_path, batch):
    """200 sessions in all. Each is killed at a random run or moment, over a faulty harness."""
    faults = 0
    for seed in range(batch * 25, (batch + 1) * 25):
        dice = random.Random(seed)
        kinds = "hang" if seed % 40 == 0 else "exit,kill,fail,garbage,torn"
        options = [f"seed={seed}", f"fault={kinds}", "chance=0.003"]
        lines = [f"jobs {dice.choice([1, 1, 2])}", "patience 1s" if kinds == "hang" else ""]
        folder = faulty_purpose(tmp_path / str(seed), *options, lines=lines)
        with doomed_session(folder, dice.randint(1, 50)) as session:
            if seed % 2:
                time.sleep(dice.uniform(0, 0.05))
            else:
                await_freeze(folder, session)
        assert learn(folder, tmp_path)[1] == EXACT, seed
        faults += noted(folder, "faults")
    assert faults >= 10
