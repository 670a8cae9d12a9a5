"""`callstar new` on classes that need more than a constructor and plain arguments."""

import re
import subprocess
import textwrap

from support import learn
from test_new import commands, labels, new, reasons

PYTHON = """
import asyncio, threading, weakref

class Signal:
    def __init__(self):
        self.slots = weakref.WeakSet()
    def subscribe(self, who):
        self.slots.add(who)
    def unsubscribe(self, who):
        self.slots.discard(who)
    def emit(self):
        for each in list(self.slots):
            each()

class Agenda:
    def __init__(self):
        self.tasks = []
    def note(self, task_function):
        self.tasks.append(task_function)
    def work(self):
        while self.tasks:
            self.tasks.pop()()

class Reader:
    def __init__(self, path, listener):
        self.path, self.listener, self.text = path, listener, open(path).read()
    def look(self):
        before, self.text = self.text, open(self.path).read()
        if self.text != before:
            self.listener.changed()
            self.after_change()
    def after_change(self):
        "A subclass may do more."

class Metronome:
    def __init__(self, on_beat):
        self.hook, self.timer = on_beat, None
    def _beat(self):
        self.timer = None
        self.start()
        self.hook()
    def start(self):
        self.timer = self.timer or asyncio.get_running_loop().call_later(60, self._beat)
    def stop(self):
        self.timer = self.timer and self.timer.cancel()

class Log:
    def __init__(self):
        self.draft, self.hooks = None, {}
    def on_saved(self, function):
        self.hooks["saved"] = function
    def on_lost(self, function):
        self.hooks["lost"] = function
    def edit(self, function):
        self.draft = function() or "text"
    def save(self):
        self.hooks.get("saved" if self.draft else "lost", int)()
    def peek(self, function):
        function()

class Turnstile:
    def __init__(self, on_pass):
        self.hook, self.lock = on_pass, threading.Lock()
    def acquire(self):
        self.lock.acquire()
        self.hook()
    def get(self):
        if not self.lock.locked():
            threading.Event().wait()
"""

NODE = """
const { EventEmitter } = require("node:events");
exports.default = class Oven extends EventEmitter {
  constructor(options) {
    super();
    if (typeof options.recipe !== "function") throw new Error("no recipe");
    this.recipe = options.recipe;
  }
  start() {
    if (this.hot) throw new Error("hot");
    this.hot = true;
    this.recipe().then(() => this.emit("baked"));
  }
};
exports.Scale = class {
  constructor(owner) { this.owner = owner ?? {}; }
  weigh() { this.owner.onweight?.(1); }
};
exports.lamp = () => ({
  lit: false,
  onlit: null,
  light() { if (!this.lit) this.onlit?.(); this.lit = true; },
});
"""

JAVA = {
    "Clock": "public interface Clock { long now(); long zone(); }",
    "SystemClock": """
        public class SystemClock implements Clock {
            public static final SystemClock INSTANCE = new SystemClock();
            private SystemClock() {}
            public long now() { return 0; }
            public long zone() { return 0; }
        }""",
    "Lift": """
        import java.util.*;
        import java.util.concurrent.*;
        import java.util.function.*;
        public class Lift {
            public enum Way { UP, DOWN }
            public class Events {
                public void onArrival(Consumer<String> consumer) { arrival = consumer; }
            }
            private Consumer<String> arrival = floor -> {};
            private boolean loaded, up;
            public interface CabinFactory { Object build(int size); StringBuilder name(); }
            public Lift(Clock clock, CabinFactory factory) { clock.now(); factory.name().length(); }
            public Events getEvents() { return new Events(); }
            public void load(List<String> people) { loaded = !people.isEmpty(); }
            public void move(Way way) {
                if (!loaded || up == (way == Way.UP)) throw new IllegalStateException();
                up = !up;
                arrival.accept("floor");
            }
            public CompletionStage<Void> open() { return CompletableFuture.completedFuture(null); }
        }""",
}


def python_class(folder, name):
    (folder / "things.py").write_text(PYTHON)
    return new(folder, name, "--kind", "python", "--class", f"things.{name}").stdout


def typestate_of(folder, name):
    return learn(folder / name, folder)[1]


def test_a_listener_is_found_by_trying_kept_alive_and_can_be_removed(tmp_path):
    assert reasons(python_class(tmp_path, "Signal"))["subscribe"].endswith("in the constructor")
    assert typestate_of(tmp_path, "Signal") == {
        (0, "unsubscribe?", 1),
        (0, "emit? subscribe_who!", 0),
        (1, "unsubscribe?", 1),
        (1, "emit?", 1),
    }


def test_a_call_that_queues_work_is_a_callin(tmp_path):
    said = python_class(tmp_path, "Agenda")
    assert "A first session with these ended with" in said
    assert {"note?", "work?", "work? task_function!"} < labels(typestate_of(tmp_path, "Agenda"))


def test_a_class_gets_a_file_that_changes_a_listener_with_methods_and_its_hooks(tmp_path):
    python_class(tmp_path, "Reader")
    assert (1, "look? changed! after_change!", 2) in typestate_of(tmp_path, "Reader")


def test_a_function_that_is_called_at_once_counts_only_with_another_effect(tmp_path):
    assert reasons(python_class(tmp_path, "Log"))["peek"] == "made no difference"
    assert labels(typestate_of(tmp_path, "Log")) == {
        "edit? function!",
        "save? on_lost!",
        "save? on_saved!",
    }


def test_a_periodic_callback_is_kept(tmp_path):
    python_class(tmp_path, "Metronome")
    assert not any(line.startswith("ignore") for line in commands(tmp_path / "Metronome"))
    assert {(0, "start?", 1), (1, "elapse? on_beat!", 1), (1, "stop?", 0)} < typestate_of(
        tmp_path, "Metronome"
    )


def test_a_main_call_that_blocks_when_it_is_repeated_gets_a_limit(tmp_path):
    assert reasons(python_class(tmp_path, "Turnstile"))["get"] == "blocks"
    assert "limit 1 acquire" in commands(tmp_path / "Turnstile")
    assert typestate_of(tmp_path, "Turnstile") == {(0, "acquire? on_pass!", 1)}


def test_node_options_default_exports_and_factories(tmp_path):
    (tmp_path / "home.js").write_text(NODE)
    new(tmp_path, "Oven", "--kind", "node", "--class", "./home.Oven")
    assert typestate_of(tmp_path, "Oven") == {(0, "start? recipe!", 1), (1, "baked!", 2)}
    new(tmp_path, "Scale", "--kind", "node", "--class", "./home.Scale")
    assert typestate_of(tmp_path, "Scale") == {(0, "weigh? onweight!", 0)}
    lamp = ("Lamp", "--kind", "node", "--class", "./home.Lamp")
    assert "call that in --from" in new(tmp_path, *lamp, status=2).stderr
    new(tmp_path, *lamp, "--from", f'require("{tmp_path}/home").lamp()')
    assert (0, "light? onlit!", 1) in typestate_of(tmp_path, "Lamp")


def test_java_singletons_collections_enums_publishers_and_promises(tmp_path):
    for name, text in JAVA.items():
        (tmp_path / f"{name}.java").write_text(f"package house;\n{textwrap.dedent(text)}")
    subprocess.run(["javac", "-d", tmp_path, *tmp_path.glob("*.java")], check=True)
    subprocess.run(["jar", "cf", "house.jar", "house"], cwd=tmp_path, check=True)
    new(tmp_path, "Lift", "--class", "house.Lift", "--jar", "house.jar")
    assert re.search(
        r"new Lift\(SystemClock.INSTANCE,", (tmp_path / "Lift/LiftHarness.java").read_text()
    )
    assert labels(typestate_of(tmp_path, "Lift")) == {
        "load?",
        "open? open_done!",
        "move_UP? onArrival!",
        "move_DOWN? onArrival!",
    }
