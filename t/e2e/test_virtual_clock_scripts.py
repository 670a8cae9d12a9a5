"""`clock virtual` in the agents for Python and Node."""

import re
import sys

import pytest
from agents import FILES, Agent, both, harness

HARNESSES = {
    "python": """
        import asyncio, datetime, threading, time
        from time import monotonic

        class Harness:
            def __init__(self, run):
                self.run, self.began, self.date = run, monotonic(), datetime.datetime.now()
            async def setup(self): await asyncio.sleep(3600)
            def age(self):
                assert (datetime.datetime.now() - self.date).total_seconds() == self._age() + 3600
                return self._age()
            def _age(self): return round(monotonic() - self.began - 3600)
            def _ring(self, name="rang"): self.run.report(name, at=self._age())
            def minute(self): self.run.loop.call_later(60, self._ring)
            def chain(self):
                async def work():
                    await asyncio.sleep(10)
                    await asyncio.sleep(0)
                    self._ring("first")
                    await asyncio.sleep(10)
                    self._ring("second")
                self.task = asyncio.create_task(work())
            def periodic(self):
                def work():
                    while True:
                        time.sleep(25)
                        self._ring()
                threading.Thread(target=work, daemon=True).start()
            def soon(self): self.run.loop.call_later(0, self._ring)
            def not_early(self):
                def check():
                    if monotonic() > deadline: self._ring()
                    else: self.run.loop.call_at(deadline, check)
                deadline = monotonic() + 5
                check()
            def poll(self):
                try:
                    while time.time(): pass
                except Exception: pass
            def throw(self): self.run.loop.call_later(5, int, "x")
            def sleep(self): time.sleep(100)
            def join(self):
                thread = threading.Timer(200, int)
                thread.start()
                thread.join()
    """,
    "node": """
        const { setTimeout: sleep } = require("timers/promises");

        module.exports = class {
            constructor(run) {
                [this.run, this.began, this.date] = [run, performance.now(), new Date()];
            }
            async setup() { await sleep(3600_000); }
            age() {
                require("assert").equal((new Date() - this.date) / 1000, this._age() + 3600);
                return this._age();
            }
            _age() { return (performance.now() - this.began) / 1000 - 3600; }
            _ring = (name = "rang") => this.run.report(name, { at: this._age() });
            minute() { setTimeout(this._ring, 60_000); }
            chain() {
                sleep(10_000).then(async () => {
                    await new Promise(setImmediate);
                    this._ring("first");
                    await sleep(10_000);
                    this._ring("second");
                });
            }
            periodic() { setInterval(this._ring, 25_000); }
            soon() { setTimeout(this._ring, 0); }
            poll() { try { while (Date.now()); } catch {} }
            throw() { setTimeout(() => { throw Error(); }, 5000); }
        };
    """,
}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="threads are followed in /proc")


def start(folder, kind, clock, source=None):
    return Agent(kind, harness(folder, kind, source or HARNESSES[kind]) / FILES[kind], clock)


def brief(replies):
    """Each reply's inline callbacks, as in `rang 60`, or else the reply without the clock."""
    inline = r"@inline=(\w+)%20at%3D(\d+)"
    return [
        ", ".join(map(" ".join, re.findall(inline, reply))) or re.sub(r" @clock=\w+", "", reply)
        for reply in replies
    ]


@both
def test_elapse_moves_to_the_next_timer_and_a_wait_lets_no_time_pass(tmp_path, kind):
    with start(tmp_path, kind, "next") as agent:
        assert agent.greeting[-1].endswith(" @clock=next")
        assert agent.run("minute wait age elapse wait elapse age") == [
            "ok",
            "quiet @clock=next",
            "ok result=0",
            "ok @clock=next @inline=rang%20at%3D60",
            "callback rang at=60 @inline=1 @clock=next",
            "ok @clock=next",
            "ok result=60",
        ]
        replies = agent.run("minute periodic chain" + " elapse" * 5)[3:]
        assert brief(replies) == ["first 10", "second 20", "rang 25", "rang 50", "rang 60"]
        # The periodic timer has ended with its run.
        assert brief(agent.run("minute elapse")) == ["ok", "rang 60"]
        assert brief(agent.run("soon wait")) == ["ok", "callback rang at=0"]
        assert "@inline=uncaughtException" in agent.run("throw elapse")[1]
        assert re.match("fail .*reads%20the%20clock%20in%20a%20loop", agent.run("poll")[0])


@both
def test_elapse_by_a_fixed_time_fires_the_timers_on_the_way_in_order(tmp_path, kind):
    with start(tmp_path, kind, "30000") as agent:
        assert brief(agent.run("elapse age")) == ["ok", "ok result=30"]
        assert brief(agent.run("minute periodic chain elapse elapse age")[3:]) == [
            "first 10, second 20, rang 25",
            "rang 50, rang 60",
            "ok result=60",
        ]


def test_time_passes_while_a_callin_blocks(tmp_path):
    with start(tmp_path, "python", "next") as agent:
        assert agent.run("sleep age join age") == ["ok", "ok result=100", "ok", "ok result=300"]


def test_a_timer_that_is_set_again_for_the_same_instant_gets_past_it(tmp_path):
    with start(tmp_path, "python", "next") as agent:
        assert brief(agent.run("not_early elapse")) == ["ok", "rang 5"]


@both
def test_a_harness_cannot_have_an_elapse_of_its_own(tmp_path, kind):
    source = {
        "python": "class Harness:\n def __init__(self, run): pass\n def elapse(self): pass",
        "node": "module.exports = class { elapse() {} }",
    }
    with start(tmp_path, kind, "next", source[kind]) as agent:
        assert re.match("fail .*rename", agent.greeting[-1])
