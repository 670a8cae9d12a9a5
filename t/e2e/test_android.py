"""The bundled Android purposes and the tutorials, on the framework's code under Robolectric."""

import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import jdks
import pytest
from support import ROOT, callstar, learn, purpose, read_typestate

PURPOSES = ROOT / "purposes"
ANDROID = sorted(path.name for path in (PURPOSES / "android").iterdir())
NEED_A_DEVICE = ["MediaCodec", "MediaRecorder"]
ON_THE_HOST = [name for name in ANDROID if name not in NEED_A_DEVICE]
# What a result has to say where something other than the framework's own code answered.
STAND_INS = {
    "BluetoothAdapter": "stand-ins for: IBluetooth",
    "DownloadManager": "stand-ins for: DownloadProvider",
    "FileObserver": "stand-ins for: FileObserver",
    "MediaPlayer": "simulated: [^;]*MediaPlayer",
    "MediaScannerConnection": "stand-ins for: IMediaScannerService",
    "SpeechRecognizer": "stand-ins for: IRecognitionService",
    "SpellCheckerSession": "stand-ins for: ISpellCheckerSession",
    "VelocityTracker": "simulated: [^;]*MotionEvent.*stand-ins for: VelocityTracker",
}
slow = pytest.mark.skipif(
    not os.environ.get("CALLSTAR_SLOW_TESTS"), reason="set CALLSTAR_SLOW_TESTS to run it"
)


def copy(name, tmp_path, group="android"):
    """The purpose without its stored runs and its saved typestate."""
    left_out = shutil.ignore_patterns(".callstar", "typestate.dot")
    return shutil.copytree(PURPOSES / group / name, tmp_path / name, ignore=left_out)


def saved(name):
    return PURPOSES / "android" / name / "typestate.dot"


def check_says_what_ran(name, typestate):
    [system] = re.findall(r'^ *system="(.*)";$', typestate.read_text(), re.M)
    level = 34 if name == "ValueAnimator" else 23  # The others are the paper's, at its level.
    assert f"(API {level}) framework code under Robolectric" in system
    if name in STAND_INS:
        assert re.search(STAND_INS[name], system)
    else:
        assert "stand-in" not in system and name not in system


@pytest.mark.parametrize("name", ON_THE_HOST)
def test_learning_afresh_gives_the_saved_typestate_and_says_what_ran(name, tmp_path):
    learn(copy(name, tmp_path), tmp_path)
    assert read_typestate(tmp_path / "learned.dot") == read_typestate(saved(name))
    check_says_what_ran(name, tmp_path / "learned.dot")


@pytest.mark.parametrize("name", NEED_A_DEVICE)
def test_a_device_s_harness_builds_and_starts(name, tmp_path):
    link = f"android {name}Harness.java"
    assert "release" in callstar("query", copy(name, tmp_path), "release", "--link", link).stdout


@pytest.mark.parametrize("name", ON_THE_HOST)
def test_a_saved_typestate_says_what_ran(name):
    check_says_what_ran(name, saved(name))


SMOKE = """
    import android.animation.*;
    import android.os.*;
    import callstar.*;
    public class Smoke extends AndroidHarness {
        final ValueAnimator animator = ValueAnimator.ofInt(0, 1);
        { animator.addListener(listener(Animator.AnimatorListener.class)); }
        // Robolectric rewrites a class of its own here, and reads the JDK's to do so.
        @Callin void cookies() {
            android.webkit.CookieManager.getInstance().removeAllCookies(all -> report("removed"));
        }
        @Callin void task() {
            new AsyncTask<Void, Void, Void>() {
                protected Void doInBackground(Void... none) { return null; }
                protected void onPostExecute(Void none) { report("executed"); }
            }.execute();
        }
        @Callin void animate() { animator.setDuration(700).start(); }
    }
"""


def answers(folder, steps, **options):
    lines = callstar("query", folder, *steps.split(), **options).stdout.splitlines()
    return " ".join(line.split()[1] for line in lines)


@pytest.mark.parametrize("home", jdks.find(17).values(), ids=map(str, jdks.find(17)))
def test_a_recent_api_level_runs_on_every_jdk(home, tmp_path):
    folder = purpose(tmp_path, "link android Smoke.java", "timeout 500ms")
    (folder / "Smoke.java").write_text(SMOKE)
    steps = "cookies wait task wait animate wait wait"
    expected = "ok removed ok executed ok onAnimationStart quiet"  # It outlasts the timeout.
    assert answers(folder, steps, env={"JAVA_HOME": home}) == expected


HOST = """
    import android.animation.*;
    import android.app.*;
    import android.os.*;
    import android.view.*;
    import callstar.*;
    public class Own extends ActivityHarness<Own.Screen> {
        public static class Screen extends Activity {
            Runnable started;
            protected void onStart() { super.onStart(); new Handler().post(started); }
        }
        record Moment(long millis) {}
        final HandlerThread thread = new HandlerThread("slow");
        final ValueAnimator spinner = ValueAnimator.ofInt(0, 1);
        Own() {
            super(Screen.class);
            activity().started = () -> report("started");
        }
        protected void tearDown() { thread.quit(); spinner.cancel(); }

        @Callin void arm() {
            thread.start();
            long early = new Moment(1_000_000).millis();
            new Handler(thread.getLooper()).postDelayed(() -> report("early"), early);
            new Handler().postDelayed(() -> report("late"), 2 * early);
        }
        @Callin void spin() {
            spinner.setDuration(10).setRepeatCount(ValueAnimator.INFINITE);
            spinner.addListener(new AnimatorListenerAdapter() {
                public void onAnimationEnd(Animator animator) { report("onEnd"); }
            });
            spinner.start();
        }
        @Callin void swipe() {
            GestureDetector detector = new GestureDetector(
                context(), listener(GestureDetector.OnGestureListener.class));
            int[] kinds = {MotionEvent.ACTION_DOWN, MotionEvent.ACTION_MOVE, MotionEvent.ACTION_UP};
            for (int i = 0; i < 3; i++) {
                detector.onTouchEvent(MotionEvent.obtain(0, 20 * i, kinds[i], 200 * i, 0, 0));
            }
        }
        @Callin void attach() {
            View view = attachToWindow(new View(context()));
            view.post(() -> report(view.getWidth() > 0 ? "laidOut" : "empty"));
        }
    }
"""


def host_purpose(folder, *lines):
    purpose(folder, "link android Own.java", *lines)
    (folder / "Own.java").write_text(HOST)
    return folder


def test_the_host_does_not_change_what_a_class_does(tmp_path):
    stories = {
        "spin wait": "ok quiet",
        "swipe wait wait wait": "ok onDown onScroll onFling",
        "attach wait": "ok laidOut",
        "create start wait resume pause stop start wait": "ok ok started ok ok ok ok started",
        "destroy": "err",
    }
    assert answers(host_purpose(tmp_path), " ".join(stories)) == " ".join(stories.values())


@slow
def test_what_the_host_lacks_is_no_answer_of_the_class(tmp_path):
    with zipfile.ZipFile(tmp_path / "own.aar", "w") as aar:
        aar.writestr("AndroidManifest.xml", '<manifest package="own"/>')
        aar.writestr("R.txt", "int string greeting 0x0\n")
    (tmp_path / "Own.java").write_text("""
        public class Own extends callstar.AndroidHarness {
            @callstar.Callin void read() { context().getString(own.R.string.greeting); }
        }
    """)
    folder = purpose(tmp_path, "link android Own.java", "needs own.aar", "sdk 23")
    assert "resources load only on a device" in callstar("query", folder, "read", status=5).stderr


@pytest.mark.parametrize(
    ("lines", "edges"),
    [
        (["timeout 3000s"], {(0, "arm?", 1), (1, "early!", 2), (2, "late!", 3)}),
        (
            ["clock virtual", "inline"],
            {(0, "arm?", 1), (0, "elapse?", 0), (1, "elapse? early!", 2), (2, "elapse? late!", 3)}
            | {(3, "elapse?", 3)},
        ),
    ],
)
def test_the_clock_is_virtual_on_every_looper(tmp_path, lines, edges):
    others = "ignore attach spin swipe create start resume pause stop destroy"
    assert learn(host_purpose(tmp_path / "p", "sdk 23", others, *lines), tmp_path)[1] == edges


@pytest.mark.parametrize(
    ("name", "status", "cure", "states"),
    [
        ("DatabaseTutorial", 3, "split ctor", 6),
        ("FlakyTutorial", 3, "merge onFailure onResponse", 3),
        ("CountingTutorial", 4, "pending 1 submit until onDone", 4),
        ("GrowthTutorial", 4, "inline", 3),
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
    classpath = ":".join([*wanted, *map(str, cache.glob("aar-*/*/classes.jar"))])
    parts = ("core", "android", "jvm", "robolectric", "standin", "finish")
    sources = [path for part in parts for path in (ROOT / "src/agent/java" / part).glob("*.java")]
    sources += PURPOSES.glob("*/*/*.java")
    # Several of the classes under study are deprecated; the other three concern only the jars.
    lint = ["-Xlint:all,-deprecation,-classfile,-path,-options", "-Werror", "-proc:none"]
    command = ["javac", *lint, "--release=8", "-cp", classpath, "-d", tmp_path, *sources]
    subprocess.run(command, check=True)
