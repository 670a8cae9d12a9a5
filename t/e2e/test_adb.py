"""`link adb`, through the real adb client and server, against a stand-in device. No phone is used.

Behind the stand-in, the dex that the real d8 made runs on Android's framework code in a JVM.
"""

import contextlib
import shutil
import signal
import socket
import subprocess
import threading

import jdks
import pytest
from standin import adbd, tools
from standin.bench import ASYNC_TASK, HARNESS, Bench, assert_clean, at_run
from standin.server import end_daemon, free_port, private_environment, until
from support import CALLSTAR, PATIENCE, callstar, purpose

pytestmark = pytest.mark.skipif(not shutil.which("adb"), reason="adb is not installed")


@pytest.fixture
def bench(tmp_path):
    with contextlib.ExitStack() as cleanup:
        yield Bench(tmp_path, cleanup)


def test_async_task_is_learned_across_a_pulled_cable(bench):
    bench.install_sdk()
    device = bench.plug()

    def replug():
        until(lambda: not list(device.tmp.iterdir()))  # The device cleans up by itself.
        bench.server.plug(device)

    def pull():
        device.pull()
        threading.Thread(target=replug).start()

    at_run(device, 12, pull)
    report, typestate = bench.learn(HARNESS, "patience 300s")
    assert typestate == ASYNC_TASK
    assert device.runs == report["runs"] + 1  # Only the run in flight was repeated.
    saved = (bench.folder / "learned.dot").read_text()
    assert "API 23" in saved and "on a JVM that stands in for a device" in saved
    assert_clean(bench.server, device)


def test_two_devices_behind_another_server_share_a_session(bench):
    bench.install_sdk()
    remote = bench.new_server("remote")
    first, second = bench.plug(23, remote), bench.plug(34, remote)
    bench.plug(server=remote, authorised=False)
    # Neither may finish the session before the other has started.
    at_run(first, 1, lambda: until(lambda: second.runs))
    at_run(second, 1, lambda: until(lambda: first.runs))
    _, typestate = bench.learn(f"{HARNESS} all --server 127.0.0.1:{remote.port}", "patience 300s")
    assert typestate == ASYNC_TASK
    assert first.runs and second.runs
    assert_clean(remote, first)
    assert_clean(remote, second)


def test_an_app_serves_adb_alone_and_a_lost_device_loses_no_run(bench):
    bench.install_sdk()
    device = bench.plug()
    device.run("exec start_app")
    until(lambda: list(device.sockets.iterdir()))
    name = next(device.sockets.iterdir()).name
    with until(lambda: device.connect(name, uid=10123)) as other_app:
        other_app.settimeout(PATIENCE)
        assert other_app.recv(100) == b""

    line = f"link adb --app {name.removeprefix('callstar.')}"
    at_run(device, 20, device.pull)
    purpose(bench.purpose, line, "patience 2s")
    stopped = callstar("learn", bench.purpose, "--probe", 0, env=bench.env, status=5)
    assert f"the device {device.serial} was disconnected" in stopped.stderr

    bench.server.plug(device)
    resumed, typestate = bench.learn(line)
    assert typestate == ASYNC_TASK
    assert "in the app" in (bench.folder / "learned.dot").read_text()
    afresh, _ = bench.learn(line)
    assert resumed["runs"] < afresh["runs"]


CONTEXT_HARNESS = """package my.own;
import android.os.Handler;
import callstar.*;
public class H extends AndroidHarness {
    @Callin void name() { report(context().getPackageName()); System.out.println("ready"); }
    @Callin void crash() { new Handler().postDelayed(() -> "".charAt(1), 20); }
    @Callin void bind() {
        try {
            context().bindService(null, null, 0);
        } catch (Error swallowed) {
        }
    }
    @Callin void swallow() {
        try {
            android.provider.Settings.Secure.getString(context().getContentResolver(), "a");
        } catch (SecurityException swallowed) {
        }
    }
    @Callin void wrap() {
        try {
            new android.media.MediaPlayer().setDataSource(wav(1).getPath());
        } catch (java.io.IOException e) {
            report("onError", "cause", new IllegalStateException(e));
        }
    }
}
"""


def test_the_shell_has_a_context(bench):
    bench.install_sdk()
    device = bench.plug(34)
    (bench.purpose / "H.java").write_text(CONTEXT_HARNESS)
    purpose(bench.purpose, f"link adb H.java {device.serial}")
    inputs = ["name", "wait", "crash", "wait"]
    answers = callstar("query", bench.purpose, *inputs, env=bench.env).stdout
    assert "com.android.shell" in answers and "uncaughtException" in answers
    assert_clean(bench.server, device)


@pytest.mark.parametrize(
    ("callin", "refusal"),
    [
        ("bind", "only an app can bind a service"),
        ("swallow", "Unable to find app for caller"),
        ("wrap", "setDataSourceFD failed"),
    ],
)
def test_a_refusal_is_no_answer_whatever_the_class_makes_of_it(bench, callin, refusal):
    bench.install_sdk()
    bench.plug()
    (bench.purpose / "H.java").write_text(CONTEXT_HARNESS)
    purpose(bench.purpose, "link adb H.java")
    said = bench.first_failure(callin)
    assert refusal in said and "add the line `app`" in said


def test_a_killed_callstar_leaves_nothing_on_the_device(bench, monkeypatch):
    bench.install_sdk()
    bench.programs = bench.folder / "bin"
    tools.script(bench.programs / "app_process", "touch started; exec sleep 1000")
    device = bench.plug(34)
    for name, value in bench.env.items():
        monkeypatch.setenv(name, str(value))
    for ending, status in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        with subprocess.Popen([CALLSTAR, "learn", purpose(bench.purpose, HARNESS)]) as session:
            until(lambda: session.poll() is not None or list(device.tmp.glob("*/started")))
            session.send_signal(ending)
        assert session.returncode == status
        until(lambda: not list(device.tmp.iterdir()))
        assert_clean(bench.server, device)


def test_a_device_that_cannot_take_or_start_the_agent(bench):
    bench.install_sdk()
    bench.programs = bench.folder / "bin"
    tools.script(bench.programs / "app_process", "echo Aborted >&2; exit 134")
    device = bench.plug()
    said = bench.refusal(HARNESS)
    assert "the agent ended as it started" in said and "Aborted" in said
    device.full = True
    said = bench.refusal(HARNESS)
    assert "cannot copy the harness" in said and "No space left" in said
    assert_clean(bench.server, device)


def test_each_trouble_with_a_device_has_its_message(bench):
    assert "no device is attached" in bench.refusal(HARNESS)
    locked = bench.plug(authorised=False)
    assert f"{locked.serial} has not authorised this computer" in bench.refusal(HARNESS)
    ready = bench.plug()
    said = bench.refusal(HARNESS)
    assert "several devices" in said and locked.serial in said and ready.serial in said
    assert "there is no device nexus;" in bench.refusal(f"{HARNESS} nexus")
    assert "named twice" in bench.refusal(f"{HARNESS} {ready.serial} {ready.serial}", status=2)
    assert "com.example offers no harness" in bench.refusal("link adb --app com.example all")
    bench.env["ANDROID_SERIAL"] = ready.serial
    ready.pull()
    bench.server.await_state(ready, "offline")
    assert f"{ready.serial} is offline" in bench.refusal(HARNESS)


def test_missing_and_failing_tools(bench):
    bench.plug()
    if not shutil.which("d8"):
        assert "needs the Android SDK's d8" in bench.refusal(HARNESS)
    del bench.env["HOME"]
    for version in ("9.0.0", "34.0.0"):
        d8 = bench.env["ANDROID_HOME"] / "build-tools" / version / "d8"
        tools.script(d8, f'echo "Error in {version} from $(command -v java)" >&2; exit 1')
    *_, jdk = jdks.find(11).values()
    bench.env["JAVA_HOME"] = jdk
    said = bench.refusal(HARNESS)
    assert "d8 cannot translate AsyncTaskHarness.java" in said and "Error in 34.0.0" in said
    assert f"from {jdk.resolve()}/bin/java" in said
    bench.env["PATH"] = bench.folder / "nowhere"
    assert "there is no adb on PATH" in bench.refusal(HARNESS)


def test_a_server_that_is_absent_or_is_none(bench):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        line = f"{HARNESS} --server 127.0.0.1:{ours.getsockname()[1]}"
        assert "no adb server answers" in bench.refusal(line)
        ours.listen()
        adbd.spawn(lambda: [ours.accept()[0].close() for _ in range(2)])
        assert "does not answer as an adb server" in bench.refusal(line)


def test_the_local_server_is_started_if_need_be(bench):
    port = free_port()
    bench.env.update(private_environment(bench.folder / "home", port))
    try:
        assert "no device is attached" in bench.refusal(HARNESS)
    finally:
        end_daemon(port)


def test_a_device_refuses_the_virtual_clock(bench):
    folder = purpose(bench.purpose, HARNESS, "clock virtual")
    assert "time is real on a device" in callstar("learn", folder, env=bench.env, status=2).stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("link adb --server none", "link adb FILE.java [SERIAL...]"),
        ("link adb Missing.java", "there is no file"),
        (f"{HARNESS} --app com.example", "link adb --app PACKAGE"),
        ("link adb --app 'a b'", "takes an app's package"),
        (f"{HARNESS} --server", "--server needs a value"),
        (f"{HARNESS} --server localhost", "--server HOST:PORT"),
        (f"{HARNESS} -s 1", "and no -s"),
    ],
)
def test_a_wrong_line_is_refused(bench, line, message):
    said = bench.refusal(line, status=2)
    assert "purpose.conf:1" in said and message in said
