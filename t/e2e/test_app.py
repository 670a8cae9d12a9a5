"""The `app` line and t/device, through the real adb and build tools, against the stand-in device.

No phone is used.
"""

import contextlib
import itertools
import re
import shutil
import signal
import subprocess
import sys
import threading
import zipfile

import pytest
from standin import tools
from standin.bench import ASYNC_TASK, HARNESS, Bench, assert_clean, at_run
from standin.server import until
from support import CALLSTAR, MODELS, PATIENCE, ROOT, callstar, purpose

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["adb", "aapt", "aapt2", "zipalign", "apksigner"])),
    reason="adb, aapt, zipalign or apksigner is not installed",
)

ANDROID = ROOT / "purposes/android"
# None stands for a purpose that does without an app.
PERMISSIONS = {
    "AsyncTask": None,
    "BluetoothAdapter": ["BLUETOOTH", "BLUETOOTH_ADMIN", "BLUETOOTH_CONNECT"],
    "CountDownTimer": None,
    "DownloadManager": ["INTERNET", "ACCESS_NETWORK_STATE"],
    "FileObserver": None,
    "ImageLoader": ["INTERNET"],
    "MediaCodec": None,
    "MediaPlayer": [],
    "MediaRecorder": ["RECORD_AUDIO"],
    "MediaScannerConnection": [],
    "OkHttpCall": None,
    "RequestQueue": None,
    "SQLiteOpenHelper": [],
    "SpeechRecognizer": ["RECORD_AUDIO"],
    "SpellCheckerSession": None,
    "ValueAnimator": None,
    "VelocityTracker": None,
}


@pytest.fixture
def bench(tmp_path):
    with contextlib.ExitStack() as cleanup:
        bench = Bench(tmp_path, cleanup)
        bench.install_sdk()
        yield bench


def output(*command):
    ok, said = tools.run(*command)
    assert ok, said
    return said


def copy(bench, name):
    ignored = shutil.ignore_patterns(".callstar")
    return shutil.copytree(ANDROID / name, bench.folder / name, ignore=ignored)


def apps(device):
    return sorted(path.name for path in device.packages.glob("callstar.app.s*"))


def test_each_bundled_purpose_makes_a_signed_app(bench, monkeypatch):
    """The device refuses each, which spares starting it, and keeps what it was offered."""
    warm = bench.cleanup.enter_context(tools.warm(bench.folder / "warm"))
    monkeypatch.setenv("WARM_TOOLS", str(warm))
    device = bench.plug(34)
    (device.root / "restricted").touch()
    assert sorted(PERMISSIONS) == sorted(path.name for path in ANDROID.iterdir())
    for name, permissions in PERMISSIONS.items():
        folder = copy(bench, name)
        lines = (folder / "purpose.conf").read_text().splitlines()
        assert any(line.split()[0] == "app" for line in lines) == (permissions is not None), name
        purpose(folder, *lines, "app")
        said = callstar("learn", folder, "--link", "adb", env=bench.env, status=5).stderr
        assert "does not install the app" in said and "INSTALL_FAILED_USER_RESTRICTED" in said
        assert "Verify apps over USB" in said
        check_apk(bench, device.root / "refused.apk", name)
    assert_clean(bench.server, device)


def check_apk(bench, apk, name):
    signature = output(bench.programs / "apksigner", "verify", "-v", "--print-certs", apk)
    assert "(JAR signing): true" in signature and "Scheme v2): true" in signature
    assert "DN: CN=callstar" in signature
    output("zipalign", "-c", "4", apk)
    asked = re.findall(r"uses-permission: name='(.*)'", output("aapt", "dump", "permissions", apk))
    expected = [*(PERMISSIONS[name] or []), "QUERY_ALL_PACKAGES"]
    assert asked == [f"android.permission.{each}" for each in expected]
    badging = output("aapt", "dump", "badging", apk)
    target = 32 if name == "BluetoothAdapter" else 34
    assert "sdkVersion:'21'" in badging and f"targetSdkVersion:'{target}'" in badging
    package = re.match(r"package: name='(callstar\.app\.s[0-9a-f]{16})'", badging)[1]
    manifest = output("aapt", "dump", "xmltree", apk, "AndroidManifest.xml")
    assert re.search(rf'targetPackage\(\w+\)="{package}"', manifest)
    with zipfile.ZipFile(apk) as files:
        code = files.read("classes.dex")
        assert files.getinfo("resources.arsc").compress_type == zipfile.ZIP_STORED
    declared = re.findall(r'name\(\w+\)="(callstar\.\w+)"', manifest)
    assert declared == ["callstar.AppActivity", "callstar.AppInstrumentation"]
    for each in [*declared, f"{name}Harness"]:
        assert f"L{each.replace('.', '/')};".encode() in code


def test_an_app_is_learned_across_a_crash_and_a_pulled_cable_and_removed(bench):
    device = bench.plug()

    def trouble():
        if device.runs == 10:
            device.run(f"am force-stop {apps(device)[0]}").communicate()
        elif device.runs == 30:
            device.pull()
            threading.Thread(target=bench.server.plug, args=[device]).start()

    device.on_run = trouble
    report, typestate = bench.learn(HARNESS, "app RECORD_AUDIO", "patience 300s")
    assert typestate == ASYNC_TASK and report["restarts"] == 2
    saved = (bench.folder / "learned.dot").read_text()
    assert "on a JVM that stands in for a device, in callstar's app" in saved
    assert "asks for RECORD_AUDIO" in saved
    assert_clean(bench.server, device)


def test_what_a_killed_or_cut_off_session_leaves_goes_at_the_next_start(bench):
    programs = shutil.copytree(bench.programs, bench.folder / "bin")
    bench.programs = programs
    tools.script(programs / "app_process", 'touch "$3/started"; exec sleep 1000')
    device = bench.plug(34)
    foreign = ["callstar.app.s0123456789abcdef", "com.example.player"]
    for name in foreign:
        (device.packages / name).mkdir()
    purpose(bench.purpose, HARNESS, "app INTERNET")

    copies = itertools.count()

    def start():
        """A session, and its app once that runs."""
        before = set(device.packages.glob("*/started"))
        command = [
            CALLSTAR,
            "learn",
            shutil.copytree(bench.purpose, bench.folder / f"copy{next(copies)}"),
        ]
        session = subprocess.Popen(command, env=bench.environment(), stderr=subprocess.PIPE)
        bench.cleanup.enter_context(session)
        bench.cleanup.callback(session.kill)
        until(lambda: session.poll() is not None or set(device.packages.glob("*/started")) - before)
        assert session.poll() is None, session.stderr.read()
        return session, (set(device.packages.glob("*/started")) - before).pop().parent.name

    def said_by(session):
        return session.communicate(timeout=PATIENCE)[1].decode()

    killed, first = start()
    cut_off, second = start()
    assert apps(device) == sorted([foreign[0], first, second])  # The first is still in use.
    killed.kill()
    assert (
        f"Installing the app {first} on {device.serial} until the session ends, "
        "with android.permission.INTERNET." in said_by(killed)
    )
    device.pull()
    assert f"The app {second} may still be on {device.serial}" in said_by(cut_off)
    until(lambda: all(process.poll() is not None for process in device.processes))
    bench.server.plug(device)

    last, _ = start()
    last.send_signal(signal.SIGINT)
    said = said_by(last)
    assert f"Removed the app {first}," in said and f"Removed the app {second}," in said
    log = (device.root / "pm.log").read_text()
    for name in foreign:
        assert name not in log
        (device.packages / name).rmdir()
    assert_clean(bench.server, device)


def test_t_device_prints_a_table_and_without_app_the_session_stops(bench):
    device = bench.plug(34)
    command = [sys.executable, ROOT / "t/device", "--probe", "0", "--out", bench.folder / "out"]
    done = subprocess.run(
        [*command, "SQLiteOpenHelper", "AsyncTask"],
        env={**bench.environment(), "CALLSTAR": str(CALLSTAR)},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == 0, done.stderr
    assert "(API 34) framework code on a JVM that stands in for a device." in done.stdout
    for row in ("SQLiteOpenHelper | app | 8 | 8", "AsyncTask | shell user | 5 | 5"):
        assert re.search(rf"^\| {re.escape(row)} \| \d+ \| \d+ \| the same \|$", done.stdout, re.M)
    assert_clean(bench.server, device)

    folder = copy(bench, "SQLiteOpenHelper")
    purpose(folder, *(x for x in (folder / "purpose.conf").read_text().splitlines() if x != "app"))
    said = callstar("learn", folder, "--link", "adb", env=bench.env, status=5).stderr
    assert "Unable to find app for caller" in said and "add the line `app`" in said
    assert_clean(bench.server, device)


def test_t_device_reports_a_session_that_stopped(bench):
    done = subprocess.run(
        [sys.executable, ROOT / "t/device", "--out", bench.folder / "out", "MediaCodec"],
        env={**bench.environment(), "CALLSTAR": str(CALLSTAR)},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == 5 and "Learned on" not in done.stdout
    assert "| stopped: link-failed |" in done.stdout and "no device is attached" in done.stdout


LIBRARY_HARNESS = """import callstar.*;
public class H extends AndroidHarness {
    @Callin void look() {
        report("number" + Integer.toHexString(my.library.R.string.greeting));
        report(new java.util.Scanner(H.class.getResourceAsStream("/my/word.txt")).next());
        report(context() instanceof android.app.Activity ? "inActivity" : "inBackground");
    }
    @Callin void record() { new android.media.MediaRecorder().setAudioSource(1); }
}
"""


def write_library(folder):
    with zipfile.ZipFile(folder / "classes.jar", "w") as jar:
        jar.writestr("my/word.txt", "fromTheJar")
        jar.writestr("META-INF/OLD.SF", "another's signature")
    with zipfile.ZipFile(folder / "library.aar", "w") as aar:
        aar.write(folder / "classes.jar", "classes.jar")
        aar.writestr("AndroidManifest.xml", '<manifest package="my.library"/>')
        aar.writestr("R.txt", "int string greeting 0x0\n")
        aar.writestr(
            "res/values/values.xml",
            '<resources><bool name="on">true</bool><string name="greeting">Hi</string></resources>',
        )
        aar.writestr("assets/tone.txt", "la")
        aar.writestr("jni/x86_64/libtone.so", "code")


def test_an_app_has_its_libraries_resources_and_only_the_named_permissions(bench):
    device = bench.plug()
    write_library(bench.purpose)
    (bench.purpose / "H.java").write_text(LIBRARY_HARNESS)
    kept = bench.folder / "kept.apk"
    at_run(device, 1, lambda: shutil.copy(next(device.packages.glob("*/base.apk")), kept))

    def query(app, *inputs, status=0):
        purpose(bench.purpose, "link adb H.java", "needs library.aar", app)
        return callstar("query", bench.purpose, *inputs, env=bench.env, status=status)

    answers = query("app RECORD_AUDIO OF_A_LATER_RELEASE", "record", "look", *["wait"] * 3).stdout
    resources = output("aapt2", "dump", "resources", kept)
    number = re.search(r'resource 0x(\w+) string/greeting\s+\(\) "Hi"', resources)[1]
    assert f"number{number}" in answers and "fromTheJar" in answers and "inActivity" in answers
    with zipfile.ZipFile(kept) as files:
        assert {"assets/tone.txt", "lib/x86_64/libtone.so"} <= set(files.namelist())
        assert "META-INF/OLD.SF" not in files.namelist()

    purpose(bench.purpose, "link adb H.java", "needs library.aar", "app")
    assert "Add RECORD_AUDIO to the `app` line" in bench.first_failure("record")
    said = query("app REBOOT", "record", status=5).stderr
    assert "Android does not grant android.permission.REBOOT" in said
    assert_clean(bench.server, device)


def test_other_links_take_no_notice_of_the_line(tmp_path):
    model = f"link model {next(iter(sorted(MODELS.glob('*.dot'))))}"
    for name, lines in (("with", [model, "app CAMERA"]), ("without", [model])):
        callstar("learn", purpose(tmp_path / name / "P", *lines), "-o", tmp_path / f"{name}.dot")
    assert (tmp_path / "with.dot").read_bytes() == (tmp_path / "without.dot").read_bytes()


@pytest.mark.parametrize("word", ['"a\'/><b"', "$HOME", "''", "-g"])
def test_a_permission_is_a_plain_name(tmp_path, word):
    said = callstar("learn", purpose(tmp_path, HARNESS, f"app {word}"), status=2).stderr
    assert "purpose.conf:2" in said and "is no permission" in said
