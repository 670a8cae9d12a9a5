"""`link python` and `link node`: the two agents, and their bundled purposes."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest
from agents import FILES, Agent, both, harness
from rig import manual_examples, processes_in, wait_until
from support import ROOT, callstar, learn, purpose, read_typestate

HARNESSES = {
    "python": """
        import asyncio, os, socket, subprocess, threading, time
        from concurrent.futures import ThreadPoolExecutor

        class Harness:
            variants = {"mode": ["a b", "c/d"]}
            observed = ["count"]

            def __init__(self, run):
                self.run, self.log, self.loop = run, [], run.loop
            async def setup(self):
                async def echo(reader, writer):
                    while data := await reader.read(9):
                        writer.write(data)
                self.server = await asyncio.start_server(echo, "127.0.0.1", 0)
            def teardown(self):
                self.server.close()
                if "spoiled" in self.log: self.block()
                self.run.report("leak")
                raise OSError
            def mode(self, variant):
                self.run.note(chosen=variant)
                return 7
            def count(self): return len(self.log)
            def refuse_(self): raise ValueError("not now")
            def inside(self): self.run.listener("heard")("x y", self)
            def _step(self):
                self.log.append(1)
                self.run.report("step")
            def soon(self):
                for _ in range(2):
                    self.loop.call_soon(self._step)
            async def chain(self):
                for _ in range(2):
                    self._step()
                    await asyncio.sleep(0)
            def twice(self): self.loop.call_soon(lambda: (self._step(), self._step()))
            def complain(self): self._step(); raise ValueError
            def spoil(self): self.log.append("spoiled")
            def at_once(self): threading.Thread(target=self._step).start()
            def far_thread(self): threading.Timer(10**6, self._step).start()
            def timer(self): self.loop.call_later(0.03, self._step)
            def far(self): self.loop.call_later(10**6, self._step)
            def spin(self): self.loop.call_soon(self.spin)
            def thread(self): threading.Timer(0.03, self._step).start()
            def child(self):
                async def work():
                    process = await asyncio.create_subprocess_exec("sleep", "0.03")
                    await process.wait()
                    self._step()
                self.task = self.loop.create_task(work())
            def echo(self):
                async def work():
                    address = self.server.sockets[0].getsockname()
                    reader, writer = await asyncio.open_connection(*address)
                    writer.get_extra_info("socket").setsockopt(6, socket.TCP_NODELAY, 0)
                    for _ in range(30):
                        writer.write(b"x")
                        writer.write(b"y")
                        await reader.readexactly(2)
                    self._step()
                    await reader.read()
                self.task = self.loop.create_task(work())
            def noise(self):
                print("err noise")
                os.write(1, b"err noise\\n")
                os.system("echo err noise; cat; echo err noise >&4")
            def throw(self): self.loop.call_soon(int, "x")
            def reject(self): threading.Thread(target=int, args=["x"]).start()
            def late(self):
                def work():
                    time.sleep(0.03)
                    self._step()
                    raise OSError
                threading.Thread(target=work).start()
            def block(self): threading.Event().wait()
            def held(self):
                self.pool = ThreadPoolExecutor()
                self.pool.submit(lambda: (self.run.hold(), self._step()))
    """,
    "node": """
        const net = require("net"), { execSync, spawn } = require("child_process");
        const { EventEmitter, once } = require("events");

        module.exports = class {
            static variants = { mode: ["a b", "c/d"] };
            static observed = ["count"];

            constructor(run) { this.run = run; this.log = []; }
            async setup() {
                this.server = net.createServer((peer) => peer.pipe(peer)).listen(0, "127.0.0.1");
                await once(this.server, "listening");
            }
            teardown() {
                this.server.close();
                if (this.log.includes("spoiled")) this.block();
                this.run.report("leak");
                throw Error();
            }
            mode(variant) { this.run.note({ chosen: variant }); return 7; }
            count() { return this.log.length; }
            refuse_() { throw new RangeError("not now"); }
            inside() { this.run.listener("heard")("x y", new (class Harness {})()); }
            _step = () => { this.log.push(1); this.run.report("step"); };
            soon() { process.nextTick(this._step); process.nextTick(this._step); }
            async chain() { for (const _ of [1, 2]) { await null; this._step(); } }
            twice() { process.nextTick(() => { this._step(); this._step(); }); }
            complain() { this._step(); throw RangeError(); }
            spoil() { this.log.push("spoiled"); }
            timer() { setTimeout(this._step, 30).unref(); }
            far() { setTimeout(this._step, 10 ** 9); }
            spin() { setImmediate(() => this.spin()); }
            thread() { require("crypto").pbkdf2("a", "b", 30000, 9, "sha1", this._step); }
            hash() {
                const done = () => this.run.report("hashed");
                require("crypto").pbkdf2("a", "b", 30000, 9, "sha1", done);
                setImmediate(() => setImmediate(this._step));
            }
            child() { spawn("sleep", ["0.03"]).on("exit", this._step).unref(); }
            echo() {
                const client = net.connect(this.server.address().port, "127.0.0.1");
                const send = () => client.write("x", () => client.write("y"));
                client.on("connect", send).on("data", () => {
                    if (client.bytesRead === 6) this._step();
                    else if (client.bytesRead % 2 === 0) send();
                });
            }
            noise() {
                console.log("err noise");
                require("fs").writeSync(1, "err noise\\n");
                execSync("echo err noise; cat; echo err noise >&4; true", { stdio: "inherit" });
            }
            throw() { setImmediate(() => { throw new RangeError(); }); }
            reject() { Promise.reject(new RangeError()); }
            late() {
                setTimeout(() => { this._step(); Promise.reject(Error()); throw Error(); }, 20);
            }
            block() { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }
            emit() {
                const emitter = this.run.watch(new EventEmitter(), "its_");
                emitter.on("any", this._step).emit("any", 1);
                emitter.emit("error", Object.assign(Error(), { code: "EPIPE" }));
                this.run.watch(new EventTarget()).dispatchEvent(new Event("abort"));
            }
        };
    """,
}


@pytest.fixture(autouse=True)
def packages_of_the_tests(monkeypatch):
    monkeypatch.setenv("VIRTUAL_ENV", sys.prefix)
    monkeypatch.delenv("CONDA_PREFIX", raising=False)
    monkeypatch.setenv("NODE_PATH", str(ROOT / "build/npm/node_modules"))


@pytest.fixture
def agent(tmp_path, kind):
    with Agent(kind, harness(tmp_path, kind, HARNESSES[kind]) / FILES[kind]) as agent:
        yield agent


@pytest.fixture
def do(agent):
    """Takes steps after a reset. The replies lack the keys that only tell order and time."""
    order = r" @(before|ends|thread|timer)=\S+"
    return lambda *args, **keys: [re.sub(order, "", reply) for reply in agent.run(*args, **keys)]


@both
def test_answers_keys_and_prints(do):
    *answers, refusal = do("mode/a%20b noise count refuse")
    assert answers == ["ok chosen=a%20b result=7", "ok", "ok @result=0"]
    assert re.fullmatch(r"err @exception=(\w+Error) \1:%20not%20now", refusal)


@both
def test_the_loop_turns_only_in_a_wait_and_stops_at_a_callback(do):
    steps = "count wait count wait count wait"
    replies = [
        "ok",
        "ok @result=0",
        "callback step",
        "ok @result=1",
        "callback step",
        "ok @result=2",
    ]
    assert do(f"soon {steps}") == [*replies, "quiet"]
    *first, last = do(f"chain {steps}")
    assert first == replies and last.startswith("callback chain_done")


@both
def test_a_wait_is_quiet_at_once_only_if_nothing_can_come(do):
    for source in "timer", "thread", "child", "echo":
        assert do(f"{source} wait wait") == ["ok", "callback step", "quiet"], source
    assert do("far wait") == ["ok", "quiet"]
    assert do("spin wait", timeout=1) == ["ok", "quiet"]


@both
def test_inline_callbacks_and_reentry(do):
    line = "heard arg0=x%20y arg1=Harness"
    called, heard = do("inside wait")
    assert unquote(called) == f"ok @inline={line}" and heard == f"callback {line} @inline=1"
    assert do("@reenter/step/count soon wait wait")[2:] == [
        "callback step @reentry=ok%20@result%3D1",
        "callback step",
    ]
    assert "@reentry=err" in do("@reenter/heard/refuse inside wait")[2]


@both
def test_what_nobody_catches_is_a_callback_of_its_own_run_only(do, kind):
    name = {"python": "ValueError", "node": "RangeError"}[kind]
    for step in "throw", "reject":
        assert do(f"{step} wait wait") == ["ok", f"callback uncaughtException type={name}", "quiet"]
    assert do("late soon") == ["ok", "ok"]
    assert do("wait count") == ["quiet", "ok @result=0"]


@both
def test_a_blocked_callin_sends_the_replies_before_it_and_its_stack(agent):
    agent.send("run 100 count block")
    *replies, line = agent.read_until(r"log @stack=.*block")
    assert replies[-2:] == ["ok", "ok @result=0"]
    assert re.search(r"^log @stack=.*block\(harness\.\w+:\d+\)$", line)


@both
def test_a_blocked_teardown_sends_its_stack(agent):
    assert agent.run("spoil") == ["ok"]
    agent.send("reset")
    assert "teardown(harness." in agent.read_until(r"log @stack=.*block")[-1]


@both
def test_runs_can_be_sent_ahead_and_go_on_after_an_error(agent):
    agent.send("run 100 soon wait count\nrun 100 soon refuse count\ndo 100 wait count")
    replies = [agent.reply().split(" @exception")[0] for _ in range(9)]
    after_a_step = ["callback step", "ok @result=1"]
    assert replies == ["ok", "ok", *after_a_step, "ok", "ok", "err", *after_a_step]


@both
def test_a_callin_lists_what_came_before_it_once(agent):
    assert agent.run("twice wait count count wait") == [
        "ok",
        "callback step",
        "ok @result=2 @before=step",
        "ok @result=2",
        "callback step @before=1",
    ]
    *_, refusal, first, second = agent.run("twice wait complain wait wait")
    assert re.fullmatch(r"err @before=step @inline=step @exception=\w+Error \S+", refusal)
    assert [first, second] == ["callback step @before=1", "callback step @inline=1"]


@pytest.mark.skipif(sys.platform != "linux", reason="only /proc tells whether a thread sleeps")
@pytest.mark.parametrize("kind", ["python"])
def test_a_thread_that_called_back_first_is_listed(agent):
    assert agent.run("at_once count wait")[1:] == [
        "ok @result=1 @before=step%20@thread%3D1",
        "callback step @thread=1 @before=1",
    ]


@both
def test_a_promise_names_its_ends(agent):
    assert agent.run("chain") == ["ok @ends=chain_done @ends=chain_failed"]


@both
def test_a_quiet_wait_names_a_pending_timer_of_its_own_run(agent, kind):
    for callin in ["far", "far_thread"] if kind == "python" else ["far"]:
        timer = re.fullmatch(r"quiet @timer=(\d+)", agent.run(f"{callin} wait")[1])
        assert 10**9 - 10**6 < int(timer[1]) <= 10**9
        assert agent.run("wait") == ["quiet"]


@pytest.mark.parametrize("kind", ["python"])
def test_a_held_thread_goes_on_in_a_wait_and_an_idle_pool_costs_no_time(do):
    assert do("held count wait wait") == ["ok", "ok @result=0", "callback step", "quiet"]


@pytest.mark.skipif(sys.platform != "linux", reason="only /proc tells whether a thread sleeps")
@pytest.mark.parametrize("kind", ["node"])
def test_work_in_the_pool_of_threads_ends_before_the_next_step(do):
    assert do("hash wait wait") == ["ok", "callback hashed", "callback step"]


@pytest.mark.parametrize("kind", ["node"])
def test_every_event_of_an_emitter_is_a_callback(do):
    heard = [line.replace(" @inline=1", "") for line in do("emit wait wait wait wait")[1:]]
    events = ["its_any arg0=1", "step", "its_error arg0=EPIPE", "abort"]
    assert heard == [f"callback {event}" for event in events]


@pytest.mark.parametrize(
    "saved",
    [path for kind in FILES for path in sorted(ROOT.glob(f"purposes/{kind}/*/purpose.conf"))],
    ids=lambda path: path.parent.name,
)
def test_a_bundled_purpose_gives_its_saved_typestate(tmp_path, saved):
    folder = tmp_path / "a päth"
    shutil.copytree(saved.parent, folder, ignore=shutil.ignore_patterns(".callstar"))
    # A broker is a process of its own, which a busy machine may keep waiting.
    flags = ["--timeout", "1s", "-j", 16] if saved.parent.name == "PahoMqtt" else []
    assert learn(folder, tmp_path, *flags)[1] == read_typestate(folder / "typestate.dot")
    wait_until(lambda: not processes_in(folder))


@both
def test_the_template_and_the_manuals_harness_work(tmp_path, kind):
    shutil.copytree(ROOT / "src/agent/templates" / kind, tmp_path / "template")
    labels = {label for _, label, _ in learn(tmp_path / "template", tmp_path)[1]}
    assert {"python": "done!", "node": "finish!"}[kind] in labels
    source = manual_examples(f"callstar-{kind}.3")[0]
    name = {"python": "harness.py", "node": "harness.mjs"}[kind]
    folder = harness(tmp_path / "manual", kind, source, "inline", "reenter", name=name)
    assert (
        learn(folder, tmp_path)[1]
        == {
            "python": {
                (0, "cancel? cancelled!", 1),
                (0, "finish? finished!", 2),
                (0, "start?", 3),
                (1, "cancel?", 1),
                (1, "start?", 2),
                (2, "cancel?", 2),
                (3, "cancel?", 3),
                (3, "finish? finished!", 2),
            },
            "node": {(0, "abort? abort!", 1), (1, "abort?", 1), (0, "check?", 0)},
        }[kind]
    )


PYTHON = "class Harness:\n def __init__(self, run): pass\n"


@pytest.mark.parametrize(
    ("name", "source", "cause"),
    [
        ("h.py", "class Other: pass", "has to define `class Harness`"),
        ("h.py", "\nclass (", "h.py, line 2"),
        ("h.py", "class Harness:\n def go(self): pass", "write `def __init__(self, run)`"),
        ("h.py", PYTHON, "has no callin"),
        ("h.py", f"{PYTHON} def go(self, x): pass", "write `def go(self)`"),
        ("h.py", f"{PYTHON} def go(self): oops", "h.py:3: NameError"),
        ("h.js", "class Other {}", "has to export a class"),
        ("h.mjs", "\nclass (", "h.mjs:2: SyntaxError"),
        ("h.js", "module.exports = class {\ngo() { oops; } }", "h.js:2: ReferenceError"),
        ("h.js", "module.exports = class { go() {} static observed = ['og'] }", "og,"),
        ("h.mjs", "await new Promise(() => {});", "can never come"),
    ],
)
def test_a_mistake_in_the_harness_is_explained(tmp_path, name, source, cause):
    harness(tmp_path, "python" if name == "h.py" else "node", source, name=name)
    assert cause in callstar("query", tmp_path, "go", status=5).stderr


@both
def test_a_missing_harness_or_interpreter_is_explained(tmp_path, kind):
    assert "absent" in callstar("learn", purpose(tmp_path, f"link {kind} absent"), status=2).stderr
    env = {"PATH": tmp_path, "VIRTUAL_ENV": ""}
    done = callstar("learn", harness(tmp_path, kind, ""), status=5, env=env)
    assert "purpose.conf:1:" in done.stderr and "install the package" in done.stderr


def test_python_takes_the_active_or_the_nearest_or_the_shared_environment(tmp_path):
    source = f"import subject\n{PYTHON} def go(self): pass\n system = subject.PLACE"
    folder = harness(tmp_path / "project" / "purpose", "python", source)
    (folder / "requirements.txt").write_text("subject\n")
    shared = Path(os.environ["XDG_DATA_HOME"]) / "callstar" / "python"
    done = callstar("learn", folder, status=5, env={"VIRTUAL_ENV": ""})
    assert f"-m pip install -r {folder}/requirements.txt" in done.stderr.replace(
        f"{shared}/bin/pip", "-m pip"
    )
    env = {"VIRTUAL_ENV": ""}
    for venv, variable in [
        (shared, None),
        (tmp_path / "conda", "CONDA_PREFIX"),
        (folder.parent / ".venv", None),
        (tmp_path / "active", "VIRTUAL_ENV"),
    ]:
        env |= {variable: venv} if variable else {}
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
        (packages,) = venv.glob("lib/*/site-packages")
        (packages / "subject.py").write_text(f"PLACE = {str(venv)!r}")
        learn(folder, tmp_path, env=env)
        assert f"{venv}, on " in (tmp_path / "learned.dot").read_text()
    done = callstar("learn", folder, status=5, env={"VIRTUAL_ENV": tmp_path})
    assert "has no bin/python" in done.stderr


def test_node_takes_the_nearest_or_the_shared_packages(tmp_path):
    source = "module.exports = class { static system = require('subject'); go() {} }"
    folder = harness(tmp_path / "project" / "purpose", "node", source)
    (folder / "package.json").write_text('{"dependencies": {"subject": "1.2.3"}}')
    shared = Path(os.environ["XDG_DATA_HOME"]) / "callstar" / "node"
    done = callstar("learn", folder, status=5)
    assert f"npm install --prefix {shared} subject@1.2.3" in done.stderr
    for place in shared, folder.parent:
        (place / "node_modules").mkdir(parents=True)
        (place / "node_modules/subject.js").write_text(f"module.exports = {str(place)!r}")
        learn(folder, tmp_path)
        assert f"{place}, on Node" in (tmp_path / "learned.dot").read_text()


@both
def test_a_relative_search_path_starts_in_the_users_folder(tmp_path, kind):
    source = {
        "python": f"import subject\n{PYTHON} def go(self): pass",
        "node": "require('subject'); module.exports = class { go() {} }",
    }
    harness(tmp_path / "purpose", kind, source[kind])
    (tmp_path / "lib").mkdir()
    for name in "subject.py", "subject.js":
        (tmp_path / "lib" / name).touch()
    env = {"PYTHONPATH": "/absent:lib", "NODE_PATH": "/absent:lib"}
    assert "ok" in callstar("query", "purpose", "go", cwd=tmp_path, env=env).stdout
