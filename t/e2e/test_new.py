"""`callstar new`: what it writes is learned as it stands, or says what is left to do."""

import re
import subprocess

import pytest
from support import callstar, learn

LIBRARY = {
    "Job": """
        public class Job extends Base<String> {
            public interface Listener { void onDone(int status); }
            public enum Mode { QUICK, SLOW }
            private Listener listener;
            private boolean started;
            public Job(Ticket ticket) {}
            public Job(String name, Mode mode) {}
            public void setListener(Listener listener) { this.listener = listener; }
            public void start() {
                if (started || closed) throw new IllegalStateException();
                started = true;
                listener.onDone(0);
            }
            public void redeem(Ticket ticket) {}
            public void join() throws InterruptedException { Thread.sleep(1000000); }
            public boolean isStarted() { return started; }
            public String url() { return ""; }
            @Deprecated public void stop() {}
        }""",
    "Base": """
        public abstract class Base<T> {
            boolean closed;
            public void close() { closed = true; }
            public void put(T item) {}
        }""",
    "Ticket": """
        public class Ticket {
            public Ticket(Ticket parent) {}
            public void close() {}
        }""",
}


@pytest.fixture(scope="module")
def jar(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    for name, text in LIBRARY.items():
        (folder / f"{name}.java").write_text(f"package shop;\n{text}")
    subprocess.run(["javac", "-d", folder, *folder.glob("*.java")], check=True)
    subprocess.run(["jar", "cf", "my shop.jar", "shop"], cwd=folder, check=True)
    return folder / "my shop.jar"


def new(folder, *arguments, **options):
    done = callstar("new", *arguments, cwd=folder, **options)
    assert "needs mending" not in done.stdout, done.stdout
    return done


def labels(typestate):
    return {label for _, label, _ in typestate}


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((), {"submit?", "shutdown?", "done!"}),
        (("--kind", "android"), {"post?", "remove?", "run!"}),
        (("--kind", "c"), {"write?", "close?", "data!", "end!"}),
        (("--kind", "script"), {"lock?", "unlock?", "locked!"}),
    ],
)
def test_each_template_is_learned_as_it_stands(tmp_path, arguments, expected):
    said = new(tmp_path, "my café-2", *arguments).stdout
    assert "callstar learn './my café-2'" in said
    assert labels(learn(tmp_path / "my café-2", tmp_path)[1]) == expected


def test_a_class_in_a_jar_is_learned_with_no_edit(tmp_path, jar):
    (tmp_path / jar.name).write_bytes(jar.read_bytes())
    new(tmp_path, "deep/Job", "--class", "shop.Job", "--jar", jar.name)
    assert "../../my shop.jar" in (tmp_path / "deep/Job/purpose.conf").read_text()
    harness = (tmp_path / "deep/Job/JobHarness.java").read_text()
    assert 'new Job("text", Job.Mode.QUICK)' in harness
    spare = re.findall(r"// @Callin\S* \S+ (\w+)", harness)
    assert sorted(spare) == ["isStarted", "join", "put", "redeem", "stop"]
    assert re.search(r"FILL IN.*\n.* redeem\(.*fillIn.*\n.* put\(.*fillIn", harness)

    _, typestate = learn(tmp_path / "deep/Job", tmp_path)
    assert labels(typestate) == {"start?", "close?", "url?", "onDone!"}
    assert [state for state, label, _ in typestate if label == "start?"] == [0]


def test_a_gap_stops_the_session_until_it_is_filled(tmp_path, jar):
    assert "FILL IN" in new(tmp_path, "T", "--class", "shop.Ticket", "--jar", jar).stdout
    said = callstar("learn", tmp_path / "T", status=5).stderr
    assert "replace fillIn() in THarness.java with a shop.Ticket" in said
    harness = tmp_path / "T/THarness.java"
    harness.write_text(harness.read_text().replace('fillIn("shop.Ticket")', "null"))
    assert learn(tmp_path / "T", tmp_path)[1] == {(0, "close?", 0)}


def test_timer_is_ready_to_run(tmp_path):
    said = new(tmp_path, "Timer", "--class", "java.util.Timer").stdout
    assert re.search(r"callins: +schedule scheduleAtFixedRate cancel\b", said)
    assert re.search(r"callbacks: +run\n", said)
    answers = callstar("query", tmp_path / "Timer", "cancel", "schedule").stdout
    assert "IllegalStateException" in answers


def test_an_android_class_is_learned_with_no_edit(tmp_path):
    new(tmp_path, "Signal", "--class", "android.os.CancellationSignal")
    _, typestate = learn(tmp_path / "Signal", tmp_path)
    assert labels(typestate) == {"cancel?", "onCancel!", "throwIfCanceled?"}
    assert [state for state, label, _ in typestate if label == "throwIfCanceled?"] == [0]


@pytest.mark.parametrize(
    "arguments",
    [
        ("java.util.concurrent.CompletableFuture",),
        ("java.net.http.WebSocket.Builder",),
        ("okhttp3.Call", "--needs", "com.squareup.okhttp3:okhttp:3.12.13"),
    ],
)
def test_the_spare_callins_compile_too(tmp_path, arguments):
    new(tmp_path, "P", "--class", *arguments)
    harness = tmp_path / "P/PHarness.java"
    text = harness.read_text().replace("// @Callin", "@Callin")
    harness.write_text(text.replace("public class PHarness", "public abstract class PHarness"))
    # An abstract harness gets past the compiler, and no further.
    assert "needs a constructor" in callstar("learn", tmp_path / "P", status=5).stderr


@pytest.mark.parametrize("there", ["P/purpose.conf", "P/PHarness.java", "P"])
def test_nothing_is_overwritten(tmp_path, there):
    (tmp_path / there).parent.mkdir(exist_ok=True)
    (tmp_path / there).write_text("mine")
    assert f"{there} is there already" in new(tmp_path, "P", status=2).stderr
    assert [file.read_text() for file in tmp_path.rglob("*") if file.is_file()] == ["mine"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--kind", "rust"), "java, android, c or script"),
        (("--kind", "c", "--class", "java.util.Timer"), "for the kinds java and android"),
        (("--kind", "java", "--sdk", "23"), "for the kind android"),
        (("--class", "java.util.Timr"), "there is no class java.util.Timr"),
        (("--class", "a/b.class"), "takes a class's name"),
        (("--class", "java.lang.Math"), "no public method"),
        (("--jar", "missing.jar"), "there is no file missing.jar"),
        (("--needs", "okhttp"), "GROUP:ARTIFACT:VERSION"),
    ],
)
def test_a_refusal_leaves_nothing_behind(tmp_path, arguments, message):
    assert message in new(tmp_path, "P", *arguments, status=2).stderr
    assert list(tmp_path.iterdir()) == []
