"""`callstar new`: what it writes is learned as it stands, or it says what it needs."""

import re
import signal
import subprocess
import time

import pytest
from support import CALLSTAR, callstar, learn

# The names say nothing, or the wrong thing: only a trial can tell what these methods do.
LIBRARY = {
    "Job": """
        public class Job {
            public interface Listener { void onDone(int status); }
            public static class Builder {
                public Builder(java.util.concurrent.Executor executor) { this.executor = executor; }
                public Job build() { return new Job(executor); }
                private final java.util.concurrent.Executor executor;
            }
            private static int dice;
            private final java.util.concurrent.Executor executor;
            private Listener listener;
            private volatile boolean armed, running;
            private Job(java.util.concurrent.Executor executor) { this.executor = executor; }
            public void tell(Listener listener) { this.listener = listener; }
            public void alpha() { armed = true; }
            public void beta() {
                if (!armed || running) throw new IllegalStateException();
                running = true;
                executor.execute(() -> {
                    running = false;
                    if (listener != null) listener.onDone(0);
                });
            }
            public void gamma() { beta(); }
            public void start() {}
            public void label(String[] names) { names[0].length(); }
            public Job copy() { return new Job(executor); }
            public void park() { new java.util.concurrent.Semaphore(0).acquireUninterruptibly(); }
            public void leave() { System.exit(3); }
            public void roll() { if (listener != null && dice++ % 2 == 0) listener.onDone(1); }
            public void redeem(Job other) {}
            public boolean isRunning() { return running; }
            @Deprecated public void stop() { listener.onDone(2); }
        }""",
    "Engine": """
        abstract class Engine<T> {
            private boolean up;
            protected abstract void doBoot(T reason);
            protected final void booted() { if (up) throw new IllegalStateException(); up = true; }
            void boot(T reason) { if (!up) doBoot(reason); }
        }""",
    "Ticket": """
        public abstract class Ticket {
            public abstract void punch();
        }""",
    "Booth": """
        public class Booth {
            public static Ticket sell() {
                return new Ticket() {
                    boolean used;
                    public void punch() { if (used) throw new RuntimeException(); used = true; }
                };
            }
        }""",
}

VALVE = """
import threading

class Valve:
    def __init__(self):
        self.depth, self.held, self.hook = 0, False, None
        open("litter", "w").close()
    def subscribe(self, callback):
        self.hook = callback
    def lock(self):
        self.depth += 1
    def unlock(self):
        self.depth = max(0, self.depth - 1)
    def pour(self):
        if self.depth:
            raise RuntimeError("locked")
        if self.hook:
            self.hook()
    def hang(self):
        threading.Event().wait()
"""

KINDS = """
class Tank:
    def __init__(self):
        self.level, self.hook, self.gauge = 0, None, len
    def subscribe(self, callback):
        self.hook = callback
    def fill(self):
        self.level += 1
        if self.hook:
            self.hook()
    def drain(self):
        if not self.level:
            raise RuntimeError("empty")
        self.level -= 1

class Panel:
    def __init__(self, on_up, on_down):
        self.hooks, self.bits = (on_down, on_up), 0
    def _flip(self, bit):
        self.bits ^= bit
        self.hooks[bool(self.bits & bit)]()
    def red(self): self._flip(1)
    def green(self): self._flip(2)
    def blue(self): self._flip(4)
    def white(self): self._flip(8)
    def black(self): self._flip(16)
    def start(self): self._flip(32)

class Promise:
    def __init__(self, on_settled):
        self.hook, self.outcome = on_settled, None
    def _settle(self, outcome):
        if not self.outcome:
            self.outcome = outcome
            self.hook()
    def keep(self):
        self._settle("kept")
    def wipe(self):
        self.outcome.strip()
"""

BELL = """
const { EventEmitter } = require("node:events");
exports.Bell = class extends EventEmitter {
  _sound(done) { throw new Error("not implemented"); }
  ring(tune) {
    if (!tune || this.rung) throw new Error("no");
    this.rung = true;
    this._sound(() => this.emit("rung"));
  }
  polish() {}
};
"""


@pytest.fixture(scope="module")
def jar(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    for name, text in LIBRARY.items():
        (folder / f"{name}.java").write_text(f"package shop;\n{text}")
    subprocess.run(["javac", "-d", folder, *folder.glob("*.java")], check=True)
    subprocess.run(["jar", "cf", "my shop.jar", "shop"], cwd=folder, check=True)
    return folder / "my shop.jar"


def new(folder, *arguments, **options):
    return callstar("new", *arguments, cwd=folder, **options)


def labels(typestate):
    return {label for _, label, _ in typestate}


def reasons(said):
    """The reason that `new` gives for each method."""
    groups = re.findall(r"^  ([\w ]+): (\S.*)$", said.split("Chosen of")[1], re.M)
    return {name: reason for names, reason in groups for name in names.split()}


def commands(folder):
    lines = (folder / "purpose.conf").read_text().splitlines()
    return [command for line in lines if (command := line.partition("#")[0].strip())]


def pending(folder, names):
    """The number in the purpose's `pending` line for these names."""
    return int(re.search(rf"^pending (\d) {names}$", "\n".join(commands(folder)), re.M)[1])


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


def test_methods_are_chosen_by_what_they_do(tmp_path, jar):
    (tmp_path / jar.name).write_bytes(jar.read_bytes())
    done = new(tmp_path, "deep/Job", "--class", "shop.Job", "--jar", jar.name)
    assert done.stderr.startswith("The trial runs the class's real code")
    assert reasons(done.stdout) == {
        "alpha": "changes what beta does",
        "beta": "brings onDone",
        "isRunning": "shows the state",
        "gamma": "does the same as beta",
        "start": "made no difference",
        "label": "made no difference",
        "copy": "made no difference",
        "tell": "is called once, in the constructor",
        "park": "blocks",
        "leave": "ends the process",
        "roll": "does not do the same each time",
        "redeem": "needs an argument that callstar cannot make",
    }
    assert commands(tmp_path / "deep/Job")[1:] == [
        "needs '../../my shop.jar'",
        "timeout 500ms",
        "split isRunning by result",
        "neutral isRunning",
        "inline",
        "overlap 1",
    ]
    assert {file.name for file in tmp_path.iterdir()} == {"deep", jar.name}
    assert "park" not in (tmp_path / "deep/Job/JobHarness.java").read_text()
    report, typestate = learn(tmp_path / "deep/Job", tmp_path)
    assert report["resting_states"] == 2
    assert {"alpha?", "beta?", "onDone!"} < labels(typestate)


def test_a_package_private_abstract_class_gets_a_subclass(tmp_path, jar):
    new(tmp_path, "E", "--class", "shop.Engine", "--jar", jar)
    assert learn(tmp_path / "E", tmp_path)[1] == {
        (0, "boot? doBoot!", 0),
        (0, "booted?", 1),
        (1, "boot?", 1),
    }


def test_a_class_with_no_behaviour_needs_from(tmp_path, jar):
    arguments = ("T", "--class", "shop.Ticket", "--jar", jar)
    said = new(tmp_path, *arguments, status=2).stderr
    assert "has no behaviour of its own" in said
    assert re.search(r"--from EXPRESSION\n.*\n  shop\.Booth\.sell\(\)", said)
    assert "does not compile" in new(tmp_path, *arguments, "--from", "sell()", status=2).stderr
    assert list(tmp_path.iterdir()) == []
    new(tmp_path, *arguments, "--from", "shop.Booth.sell()")
    assert learn(tmp_path / "T", tmp_path)[1] == {(0, "punch?", 1)}


def test_only_the_sdk_of_an_android_class_is_offered(tmp_path):
    said = new(tmp_path, "Signal", "--class", "android.os.CancellationSignal").stdout
    # The class also has the hidden setRemote.
    assert set(reasons(said)) == {"cancel", "isCanceled", "setOnCancelListener", "throwIfCanceled"}
    _, typestate = learn(tmp_path / "Signal", tmp_path)
    assert (0, "cancel? onCancel!", 1) in typestate
    assert [state for state, label, _ in typestate if label == "throwIfCanceled?"] == [0]


@pytest.mark.sanitize
def test_a_python_class_that_counts_gets_its_restriction(tmp_path):
    (tmp_path / "plumbing.py").write_text(VALVE)
    said = new(tmp_path, "V", "--kind", "python", "--class", "plumbing.Valve").stdout
    assert reasons(said)["hang"] == "blocks"
    assert "inline" in commands(tmp_path / "V")
    most = pending(tmp_path / "V", "lock until unlock")
    assert list(tmp_path.rglob("litter")) == []
    report, typestate = learn(tmp_path / "V", tmp_path)
    assert report["resting_states"] == most + 1
    assert labels(typestate) == {"lock?", "unlock?", "pour? subscribe_callback!"}


def new_of_kind(folder, name):
    (folder / "kinds.py").write_text(KINDS)
    return reasons(new(folder, name, "--kind", "python", "--class", f"kinds.{name}").stdout)


def test_a_counted_callin_that_brings_a_callback_gets_a_restriction(tmp_path):
    new_of_kind(tmp_path, "Tank")
    assert pending(tmp_path / "Tank", "fill until drain") in (1, 2)
    assert labels(learn(tmp_path / "Tank", tmp_path)[1]) == {"fill? subscribe_callback!", "drain?"}


@pytest.mark.sanitize
def test_callins_make_way_until_the_states_are_few(tmp_path):
    said = new_of_kind(tmp_path, "Panel")
    assert said["black"].endswith("but makes too many states")
    report, typestate = learn(tmp_path / "Panel", tmp_path)
    assert report["resting_states"] == 16
    assert "start? on_up!" in labels(typestate)


def test_a_missing_value_is_no_rule_of_the_class(tmp_path):
    assert new_of_kind(tmp_path, "Promise")["wipe"] == "made no difference"


@pytest.mark.sanitize
def test_a_node_class_gets_a_subclass_and_its_events(tmp_path):
    (tmp_path / "bell.js").write_text(BELL)
    new(tmp_path, "B", "--kind", "node", "--class", "./bell.Bell")
    assert learn(tmp_path / "B", tmp_path)[1] == {(0, "ring? _sound!", 1), (1, "rung!", 2)}


@pytest.mark.sanitize
def test_an_interrupted_trial_leaves_nothing_behind(tmp_path):
    (tmp_path / "slow.py").write_text(
        "class Spin:\n    def go(self):\n        open('began', 'w')\n        while True: pass\n"
    )
    command = [CALLSTAR, "new", "S", "--kind", "python", "--class", "slow.Spin"]
    with subprocess.Popen(command, cwd=tmp_path) as process:
        while process.poll() is None and not list(tmp_path.glob(".*/began")):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert [file.name for file in tmp_path.iterdir()] == ["slow.py"]


@pytest.mark.parametrize("there", ["P/purpose.conf", "P/PHarness.java", "P"])
@pytest.mark.sanitize
def test_nothing_is_overwritten(tmp_path, there):
    (tmp_path / there).parent.mkdir(exist_ok=True)
    (tmp_path / there).write_text("mine")
    assert f"{there} is there already" in new(tmp_path, "P", status=2).stderr
    assert [file.read_text() for file in tmp_path.rglob("*") if file.is_file()] == ["mine"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--kind", "rust"), "java, android, python, node, c or script"),
        (("--kind", "c", "--class", "java.util.Timer"), "for the kinds java, android, python and"),
        (("--kind", "node", "--needs", "a:b:1"), "for the kinds java and android"),
        (("--kind", "java", "--sdk", "23"), "for the kind android"),
        (("--class", "java.util.Timr"), "there is no class java.util.Timr"),
        (("--kind", "python", "--class", "queue.Que"), "there is no class queue.Que"),
        (("--kind", "node", "--class", "stream.Wet"), "exports no class Wet"),
        (("--kind", "python", "--class", "queue.Queue", "--from", "1/0"), "ZeroDivisionError"),
        (("--class", "a/b.class"), "takes a class's name"),
        (("--class", "java.lang.Math"), "no public method"),
        (("--from", "x"), "--from needs --class"),
        (("--project", "."), "a folder with a pom.xml"),
        (("--jar", "missing.jar"), "there is no file missing.jar"),
        (("--needs", "okhttp"), "GROUP:ARTIFACT:VERSION"),
    ],
)
def test_a_refusal_leaves_nothing_behind(tmp_path, arguments, message):
    assert message in new(tmp_path, "P", *arguments, status=2).stderr
    assert list(tmp_path.iterdir()) == []
