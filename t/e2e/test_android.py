"""The bundled Android purposes and the tutorials, on the framework's code under Robolectric."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT, callstar, learn, parse_typestate, purpose, read_typestate, shared

PURPOSES = ROOT / "purposes"
ANDROID = sorted(path.name for path in (PURPOSES / "android").iterdir())
NEED_A_DEVICE = ["MediaCodec", "MediaRecorder"]
ON_THE_HOST = [name for name in ANDROID if name not in NEED_A_DEVICE]


def copy(name, tmp_path, group="android"):
    """The purpose without its stored runs and its saved typestate."""
    left_out = shutil.ignore_patterns(".callstar", "typestate.dot")
    return shutil.copytree(PURPOSES / group / name, tmp_path / name, ignore=left_out)


def saved(name):
    return PURPOSES / "android" / name / "typestate.dot"


def test_sixteen_purposes_take_half_of_the_paper_s_lines():
    files = [*PURPOSES.glob("android/*/*.java"), *PURPOSES.glob("android/*/purpose.conf")]
    assert len(ANDROID) == 16
    assert sum(len(file.read_text().splitlines()) for file in files) <= 898


@pytest.mark.parametrize("name", ON_THE_HOST)
def test_learning_afresh_gives_the_saved_typestate(name, tmp_path):
    learn(copy(name, tmp_path), tmp_path)
    assert read_typestate(tmp_path / "learned.dot") == read_typestate(saved(name))


@pytest.mark.parametrize("name", NEED_A_DEVICE)
def test_a_device_s_harness_builds_and_starts(name, tmp_path):
    link = f"android {name}Harness.java"
    assert "release" in callstar("query", copy(name, tmp_path), "release", "--link", link).stdout


@pytest.mark.parametrize(
    ("name", "names"),
    [
        (
            "AsyncTask",
            {"exec?": "execute?", "postexec!": "onPostExecute!", "cancelled!": "onCancelled!"},
        ),
        ("CountDownTimer", {"finished!": "onFinish!"}),
    ],
)
def test_the_phone_has_the_same_typestate(name, names):
    phone = parse_typestate(shared(f"phone/{name}.dot").read_text(), names)
    assert read_typestate(saved(name)) == phone


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("AsyncTask", "(API 23) framework code under Robolectric"),
        ("MediaPlayer", "MediaPlayer is simulated by Robolectric"),
        ("SpeechRecognizer", "SpeechRecognizer runs over a stand-in service"),
    ],
)
def test_a_typestate_says_what_ran(name, words):
    assert words in saved(name).read_text()


def test_a_recent_api_level_runs(tmp_path):
    folder = copy("AsyncTask", tmp_path)
    conf = folder / "purpose.conf"
    conf.write_text(conf.read_text().replace("sdk 23", "sdk 34"))
    assert learn(folder, tmp_path)[1] == read_typestate(saved("AsyncTask"))
    assert "(API 34)" in (tmp_path / "learned.dot").read_text()


def test_the_clock_is_virtual_on_every_looper(tmp_path):
    folder = purpose(tmp_path / "Slow", "link android Slow.java", "sdk 23", "timeout 3000s")
    (folder / "Slow.java").write_text("""
        import android.os.*;
        public class Slow extends callstar.Harness {
            final HandlerThread thread = new HandlerThread("slow");
            final Handler main = new Handler();
            boolean used;
            @callstar.Callin void start() {
                if (used) throw new IllegalStateException();
                used = true;
                thread.start();
                new Handler(thread.getLooper()).postDelayed(() -> report("early"), 1_000_000);
                main.postDelayed(() -> report("late"), 2_000_000);
            }
            protected void tearDown() { thread.quit(); }
        }
    """)
    assert learn(folder, tmp_path)[1] == {(0, "start?", 1), (1, "early!", 2), (2, "late!", 3)}


@pytest.mark.parametrize(
    ("name", "status", "cure", "states"),
    [
        ("DatabaseTutorial", 3, "split ctor", 6),
        ("FlakyTutorial", 3, "merge onFailure onResponse", 3),
        ("CountingTutorial", 4, "pending 1 submit until onDone", 4),
    ],
)
def test_a_tutorial_stops_for_help_and_takes_it(name, status, cure, states, tmp_path):
    folder = copy(name, tmp_path, "tutorial")
    report, _ = learn(folder, tmp_path, status=status)
    assert report["suggestions"][0]["lines"][0].startswith(cure)

    report, _ = learn(folder, tmp_path, "--accept")
    assert report["states"] == states
    assert cure in (folder / "purpose.conf").read_text()


def test_the_agent_and_the_harnesses_pass_javac_s_lint(tmp_path):
    # One query with every library puts all their names into the cache.
    folder = copy("AsyncTask", tmp_path)
    lines = [
        line
        for conf in PURPOSES.glob("*/*/purpose.conf")
        for line in conf.read_text().splitlines(True)
    ]
    with (folder / "purpose.conf").open("a") as conf:
        conf.writelines(sorted({line for line in lines if line.startswith("needs ")}))
    callstar("query", folder, "wait")
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "callstar" / "jvm"
    jars = [jar for path in cache.glob("maven-*/jars") for jar in path.read_text().split(":")]
    wanted = [jar for jar in jars if jar.endswith(".jar") and "instrumented" not in jar]
    classpath = ":".join([*wanted, *map(str, cache.glob("maven-*/*/classes.jar"))])
    parts = ("core", "android", "jvm", "robolectric", "standin")
    sources = [path for part in parts for path in (ROOT / "src/agent/java" / part).glob("*.java")]
    sources += [*PURPOSES.glob("android/*/*.java"), *PURPOSES.glob("tutorial/*/*.java")]
    # Several of the classes under study are deprecated; the other three concern only the jars.
    lint = ["-Xlint:all,-deprecation,-classfile,-path,-options", "-Werror", "-proc:none"]
    command = ["javac", *lint, "--release=8", "-cp", classpath, "-d", tmp_path, *sources]
    subprocess.run(command, check=True)
