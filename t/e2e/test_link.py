"""The kinds of link, `callstar serve`, and several harnesses in one session."""

import socket
import subprocess
import threading
from contextlib import contextmanager

import pytest
from rig import EXACT, MODEL, faulty_link, faulty_purpose, manual_examples, noted
from support import CALLSTAR, ROOT, callstar, learn, parse_typestate, purpose, read_typestate

SERVE = f"exec callstar serve '{MODEL}'"


@contextmanager
def listening(one_at_a_time=False, drop_after=None):
    """A harness on loopback, which may close each connection after so many commands."""

    def relay(connection):
        command = f"sed -u {drop_after}q | " if drop_after else "exec "
        with connection:
            script = ["sh", "-c", f'{command}"$0" serve "$1"', CALLSTAR, MODEL]
            subprocess.run(script, stdin=connection, stdout=connection, check=False)

    def accept():
        while True:
            try:
                connection, _ = server.accept()
            except OSError:
                return
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threads.append(threading.Thread(target=relay, args=[connection]))
            threads[-1].start()
            if one_at_a_time:
                threads[-1].join()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threads = [threading.Thread(target=accept)]
        threads[0].start()
        try:
            yield f"tcp localhost:{server.getsockname()[1]}"
        finally:
            server.shutdown(socket.SHUT_RDWR)
            for thread in threads:
                thread.join()


def test_the_manuals_harness_works_as_printed(tmp_path):
    harness, conf, exchange = manual_examples("callstar-protocol.5")
    assert len(harness.splitlines()) <= 25
    folder = purpose(tmp_path / "Future", conf.strip())
    (folder / "harness.py").write_text(harness)
    assert learn(folder, tmp_path)[1] == parse_typestate(r"""
        __start0 -> pending
        pending -> settled [label="set_result?\ncancel?"]
        settled -> settled [label="cancel?"]
        settled -> told [label="done!"]
        told -> told [label="cancel?"]
    """)

    sent = [line for line in exchange.splitlines() if not line.startswith(" ")]
    replies = [line.strip() for line in exchange.splitlines() if line.startswith(" ")]
    output = subprocess.check_output(
        ["python3", "harness.py"], cwd=folder, text=True, input="\n".join(sent) + "\n"
    )
    assert output.splitlines() == replies


def test_serve_speaks_the_protocol():
    commands = "hello 1\r\ndo 5 fill\nreset\ndo 5 isHot fill boil wait wait boil pour\n"
    commands += "reset\ndo 5 fly\nbye\nreset\n"
    done = callstar("serve", ROOT / "t/models/Kettle.dot", input=commands)
    lines = [
        line.split()[0] if line.startswith("fail") else line for line in done.stdout.split("\n")
    ]
    assert lines == [
        *("hello 1", "system a%20simulation%20of%20Kettle.dot"),
        *(f"callin {name}" for name in ("fill", "boil", "isHot", "pour", "descale")),
        *("callback onBoiled", "ready", "fail"),
        *("ok", "ok @result=false", "ok", "ok", "callback onBoiled", "quiet", "err"),
        *("ok", "fail", ""),
    ]


def test_serve_really_waits_only_when_asked(tmp_path):
    folder = purpose(tmp_path / "p", f"link {SERVE}", "timeout 60min")
    assert learn(folder, tmp_path)[1] == EXACT
    with pytest.raises(subprocess.TimeoutExpired):
        subprocess.run(
            [CALLSTAR, "serve", "--real-time", MODEL], input=b"reset\ndo 60000 wait\n", timeout=0.5
        )


def test_a_synchronous_model_stays_so_over_a_link(tmp_path):
    model = tmp_path / "Toggle.dot"
    model.write_text('digraph { __start0 -> a; a -> b [label="x/on"]; b -> a [label="x/off"] }')
    assert "ready @synchronous=1" in callstar("serve", model, input="hello 1\n").stdout
    folder = purpose(tmp_path / "p", f"link exec callstar serve '{model}'")
    report, typestate = learn(folder, tmp_path)
    assert typestate == {(0, "x? on", 1), (1, "x? off", 0)}
    assert report["timeouts"] == 0


def test_observed_results_cross_the_link(tmp_path):
    model = ROOT / "t/models/Kettle.dot"
    folder = purpose(tmp_path / "p", f"link exec callstar serve '{model}'")
    assert learn(folder, tmp_path)[1] == read_typestate(model)


def test_a_model_link_says_that_it_is_a_simulation(tmp_path):
    assert learn(purpose(tmp_path / "p", f"link model '{MODEL}'"), tmp_path)[1] == EXACT
    assert "a simulation of Doorbell.dot" in (tmp_path / "learned.dot").read_text()


def test_one_harness_repeats_its_runs_exactly(tmp_path):
    script = f"tee -a commands | callstar serve '{MODEL}'"
    commands = []
    for name in "ab":
        folder = purpose(tmp_path / name, f'link exec sh -c "{script}"')
        learn(folder, tmp_path)
        commands.append((folder / "commands").read_text())
    assert commands[0] == commands[1]
    assert commands[0].startswith("hello 1\nreset\ndo 500 ")


def test_runs_that_are_sent_ahead_repeat_exactly_too(tmp_path):
    commands = []
    for name in "ab":
        folder = faulty_purpose(tmp_path / name)
        purpose(folder, f'link exec sh -c "tee -a commands | {faulty_link("batch=1")}"')
        assert learn(folder, tmp_path, "--probe", 500)[1] == EXACT
        commands.append((folder / "commands").read_text())
    assert commands[0] == commands[1]
    assert commands[0].count("\nrun 500 ") > 300 and "reset" not in commands[0]


@pytest.mark.parametrize("one_at_a_time", [False, True])
@pytest.mark.parametrize("drop_after", [None, 25])
def test_tcp_with_several_jobs(tmp_path, one_at_a_time, drop_after):
    with listening(one_at_a_time, drop_after) as link:
        assert learn(purpose(tmp_path / "p", f"link {link}"), tmp_path, "-j", 4)[1] == EXACT


def test_tcp_with_nobody_listening(tmp_path):
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{bound.getsockname()[1]}"
        done = callstar("learn", purpose(tmp_path, f"link tcp {address}"), status=5)
    assert f"purpose.conf:1: cannot connect to {address}" in done.stderr


@pytest.mark.parametrize(
    "bad",
    [
        "exec sleep 600",
        "exec false",
        "exec ./absent",
        faulty_link("fault=hang", "at=1"),
        faulty_link("fault=exit", "at=1"),
        faulty_link("fault=exit", "on=hush"),
    ],
)
def test_a_bad_link_among_good_ones_does_no_harm(tmp_path, bad):
    folder = faulty_purpose(tmp_path / "p", lines=["patience 60min"])
    late = f"exec sh -c \"sleep 0.2; callstar serve '{MODEL}'\""
    assert learn(folder, tmp_path, "--link", bad, "--link", late)[1] == EXACT


def test_links_of_different_kinds_serve_one_session(tmp_path):
    folder = faulty_purpose(tmp_path / "p")
    with listening() as tcp:
        links = ["--link", tcp, "--link", SERVE, "--link", faulty_link()]
        assert learn(folder, tmp_path, *links, "-j", 6)[1] == EXACT
    assert noted(folder, "starts") <= 2


def test_harnesses_of_different_classes_are_refused(tmp_path):
    folder = faulty_purpose(tmp_path / "p", lines=["timeout 60min"])
    links = []
    for name in ("Doorbell", "Kettle"):
        links += ["--link", f"exec callstar serve --real-time '{MODEL.with_stem(name)}'"]
    assert "the same callins" in callstar("learn", folder, *links, status=5).stderr


def test_a_mistyped_kind_gets_its_line_and_the_right_word(tmp_path):
    done = callstar("learn", purpose(tmp_path, "# a typo", "link exce ./harness"), status=2)
    assert "purpose.conf:2:" in done.stderr and "exec" in done.stderr
