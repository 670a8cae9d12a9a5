"""Under the agents for Python and Node, code does what it does without one."""

import functools
import re
import subprocess
from pathlib import Path

import pytest
from agents import FILES, FOREVER, INTERPRETERS, Agent, both, harness

FOLDER = Path(__file__).parent / "conformance"
PROGRAMS = {"python": FOLDER / "programs.py", "node": FOLDER / "programs.cjs"}
MOST_ELAPSES = 30


@functools.cache
def plain_events(kind):
    text = subprocess.check_output([*INTERPRETERS[kind], PROGRAMS[kind]], text=True, timeout=120)
    programs = [part.splitlines() for part in re.split("^program ", text, flags=re.M)[1:]]
    return {name: events for name, *events in programs}


def events_under(agent, program, count, virtual):
    """Waits for so many events, and then for any that should not come."""
    (reply,) = agent.run(program)
    refusal = re.findall(r"^(err) .*@exception=(\w+)", reply)
    events, elapses = [], MOST_ELAPSES if virtual else 0
    # Node's HTTP server has a real timer, which keeps a very long wait from being quiet at once.
    timeout = 1000 if virtual else FOREVER
    while True:
        reply = agent.do("wait", timeout if len(events + refusal) < count else 1)
        if not reply.startswith("quiet"):
            events.append(re.sub(r"^callback | @\S+", "", reply))
            assert reply.startswith("callback"), program
        elif elapses and len(events + refusal) < count:
            elapses -= 1
            assert agent.do("elapse").startswith("ok")
        else:
            return events + [" ".join(each) for each in refusal]


@both
@pytest.mark.parametrize("clock", ["", "next"], ids=["real", "virtual"])
def test_programs_give_the_events_of_a_plain_run(kind, clock):
    expected = plain_events(kind)
    with Agent(kind, PROGRAMS[kind], clock) as agent:
        callins = [line.split()[1] for line in agent.greeting if line.startswith("callin")]
        assert callins == [*expected, *(["elapse"] if clock else [])], agent.greeting
        for program, events in expected.items():
            assert events, program
            assert events_under(agent, program, len(events), clock) == events, program


def start(folder, kind, source):
    return Agent(kind, harness(folder, kind, source) / FILES[kind])


def test_a_loop_from_the_import_turns_and_keeps_nothing_of_a_run(tmp_path):
    source = """
        import asyncio
        LOOP = asyncio.new_event_loop()
        asyncio.set_event_loop(LOOP)
        JOBS, RUNS = asyncio.Queue(), []
        async def serve():
            while True: (await JOBS.get())()
        SERVER = LOOP.create_task(serve())

        class Harness:
            def __init__(self, run): RUNS.append(run)
            def _ring(self): RUNS[-1].report("rang")
            def soon(self): LOOP.call_soon(self._ring)
            def later(self): LOOP.call_later(0.02, self._ring)
            def ask(self): JOBS.put_nowait(self._ring)
    """
    with start(tmp_path, "python", source) as agent:
        for callin in "soon", "later", "ask":
            assert agent.run(f"{callin} wait wait later") == ["ok", "callback rang", "quiet", "ok"]


@pytest.mark.parametrize(
    "start_it",
    [
        "signal.signal(signal.SIGALRM, self.ring); signal.setitimer(signal.ITIMER_REAL, 0.05)",
        "signal.signal(signal.SIGCHLD, self.ring); os.posix_spawnp('sleep', ['-', '0.05'], {})",
        "import ctypes as c; self.ring = c.CFUNCTYPE(None)(lambda: self._late()); "
        "c.CDLL(None).pthread_create(c.byref(c.c_void_p()), None, self.ring, None)",
    ],
    ids=["alarm", "child", "native thread"],
)
def test_a_wait_goes_on_for_what_comes_from_outside_python(tmp_path, start_it):
    source = f"""
        import os, signal, time
        class Harness:
            def __init__(self, run): self.ring = self.say = lambda *_: run.report("rang")
            def _late(self): time.sleep(0.05); self.say()
            def start(self): {start_it}
    """
    with start(tmp_path, "python", source) as agent:
        assert agent.run("wait") == ["quiet"]
        assert agent.run("start wait")[1].startswith("callback rang")


def test_an_exit_in_a_task_is_one_uncaught_exception(tmp_path):
    source = """
        import asyncio, sys
        class Harness:
            def __init__(self, run): pass
            async def _main(self): sys.exit(1)
            def start(self): asyncio.create_task(self._main())
    """
    with start(tmp_path, "python", source) as agent:
        replies = agent.run("start wait wait")
        assert replies == ["ok", "callback uncaughtException type=SystemExit", "quiet"]


def test_listeners_can_be_awaited_and_annotations_are_not_evaluated(tmp_path):
    source = """
        import sys
        class Listener:
            async def on_open(self): pass
        class Harness:
            def __init__(self, run): self.listener = run.listener(Listener)
            async def open(self): await self.listener.on_open()
            if sys.version_info >= (3, 14):
                def lazy(self) -> OnlyForTheTypeChecker: pass
    """
    with start(tmp_path, "python", source) as agent:
        replies = agent.run("open wait wait")
        assert replies[1:] == ["callback on_open", "callback open_done result=None"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("asyncio.get_event_loop().close()", "closes%20the%20agent's%20event%20loop"),
        ("os.fork() or (self.run.report('x'), os._exit(0)); os.wait()", "a%20forked%20process"),
    ],
)
def test_python_says_what_it_cannot_follow(tmp_path, body, cause):
    source = f"""
        import asyncio, os
        class Harness:
            def __init__(self, run): self.run = run
            def go(self): {body}
    """
    with start(tmp_path, "python", source) as agent:
        (reply,) = agent.run("go")
        assert reply.startswith("fail") and cause in reply


def test_node_takes_fields_for_callins_but_not_what_the_constructor_assigns(tmp_path):
    source = """
        const wrap = (method) => () => method();
        module.exports = class {
            count = 0;
            arrow = () => this.count;
            wrapped = wrap(this.arrow);
            _private = () => {};
            setup = async () => { this.count = await 7; };
            constructor() {
                let subject;
                subject = function subject() {};
                this.subject = subject;
            }
        };
    """
    with start(tmp_path, "node", source) as agent:
        assert agent.greeting[2:-1] == ["callin arrow", "callin wrapped"]
        assert agent.run("wrapped") == ["ok result=7"]
