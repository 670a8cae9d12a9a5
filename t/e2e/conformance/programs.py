"""Small programs, each a callin. test_conformance.py compares their events with a plain run's.

A plain run calls those whose names begin with `blocking` with no event loop, and the others in one.
"""

import asyncio
import contextvars
import datetime
import functools
import multiprocessing
import os
import pickle
import queue
import signal
import socket
import sys
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

TICK = 0.02
USER = contextvars.ContextVar("user", default="nobody")


class Job:
    def work(self):
        return "worked"


class Decorated:
    """A decorator that makes an object of a method."""

    def __init__(self, method):
        functools.update_wrapper(self, method)

    def __call__(self, harness):
        return self.__wrapped__(harness)


class Harness:
    def __init__(self, run):
        self.run, self.say = run, run.report

    async def order_of_handles(self):
        loop = asyncio.get_running_loop()
        loop.call_later(0, self.say, "now")
        loop.call_later(TICK, self.say, "later")
        loop.call_soon(self.say, "soon")
        loop.call_soon(self.say, "never").cancel()
        await asyncio.sleep(0)
        self.say("turned")
        await asyncio.sleep(2 * TICK)

    async def generator_that_is_left(self):
        closed = asyncio.Event()

        async def items():
            try:
                yield 1
                yield 2
            finally:
                await asyncio.sleep(0)
                self.say("closed")
                closed.set()

        async for item in items():
            self.say("item", value=item)
            break
        await closed.wait()

    async def timeout_cancels(self):
        async def slow():
            try:
                await asyncio.sleep(1000)
            finally:
                self.say("cancelled")

        await asyncio.wait_for(slow(), TICK)

    def returns_a_future(self):
        future = asyncio.get_running_loop().create_future()
        asyncio.get_running_loop().call_soon(future.set_result, 7)
        return future

    def returns_an_awaitable(self):
        class Request:
            def __await__(request):
                self.say("sent")
                yield
                return 200

        return Request()

    async def exits(self):
        await asyncio.sleep(0)
        sys.exit(1)

    async def context_of_a_task(self):
        async def child():
            self.say("child", user=USER.get())
            USER.set("child")

        USER.set("parent")
        await asyncio.create_task(child())
        return USER.get()

    async def own_exception_handler(self):
        loop = asyncio.get_running_loop()
        loop.set_exception_handler(lambda _, context: self.say("handled"))
        loop.call_soon(int, "x")
        await asyncio.sleep(0)

    async def fresh_loop(self):
        return asyncio.get_running_loop().get_exception_handler()

    async def nested_run_is_refused(self):
        inner = asyncio.sleep(0)
        try:
            asyncio.run(inner)
        finally:
            inner.close()

    async def executor(self):
        return await asyncio.to_thread(lambda: time.sleep(TICK) or "slept")

    async def signal_handler(self):
        loop, got = asyncio.get_running_loop(), asyncio.Event()
        loop.add_signal_handler(signal.SIGUSR1, got.set)
        os.kill(os.getpid(), signal.SIGUSR1)
        await got.wait()

    async def sockets(self):
        near, far = socket.socketpair()
        reader, writer = await asyncio.open_connection(sock=near)
        asyncio.get_running_loop().call_later(TICK, far.send, b"line\n")
        self.say("read", line=await reader.readline())
        writer.close()
        far.close()

    async def child_process(self):
        return await (await asyncio.create_subprocess_exec("sh", "-c", "exit 3")).wait()

    async def forked_process(self):
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            return await asyncio.wrap_future(pool.submit(time.sleep, TICK))

    async def loop_on_a_thread(self):
        loop = asyncio.new_event_loop()
        threading.Thread(target=loop.run_forever, daemon=True).start()
        sleep = asyncio.run_coroutine_threadsafe(asyncio.sleep(TICK, "slept"), loop)
        self.say(await asyncio.wrap_future(sleep))
        loop.call_soon_threadsafe(loop.stop)

    async def timeouts_of_threads(self):
        def consume(items):
            self.say("item", value=items.get(timeout=1000))
            self.say("set", value=threading.Event().wait(TICK))
            items.get(timeout=TICK)

        items = queue.Queue()
        threading.Timer(TICK, items.put, ["x"]).start()
        await asyncio.to_thread(consume, items)

    async def clocks_agree(self):
        def read():
            wall = datetime.datetime.now(datetime.timezone.utc).timestamp()  # noqa: UP017
            return time.time(), time.monotonic(), time.perf_counter(), wall

        before = read()
        await asyncio.sleep(2 * TICK)
        return all(now - before[i] > TICK for i, now in enumerate(read()))

    # It comes late, since it leaves a child process, with which waits take their real time.
    async def spawned_process(self):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return await asyncio.wrap_future(pool.submit(Job().work))

    def values_stay_plain(self):
        class Holder:
            clock = time.monotonic

        now = datetime.datetime.now()
        self.say("date", same=pickle.loads(pickle.dumps(now)) == now, kind=type(now).__name__)
        self.say("clock", kind=type(Holder().clock()).__name__, arguments=len(sys.argv))

    @Decorated
    def decorated(self):
        self.say("called")

    def blocking_run(self):
        for result in "first", "second":
            self.say(asyncio.run(asyncio.sleep(TICK, result)))

    def blocking_with_its_own_loop(self):
        loop = asyncio.new_event_loop()
        asyncio.set_event_loop(loop)
        both = asyncio.gather(asyncio.sleep(0, "a"), asyncio.sleep(TICK, "b"))
        self.say("".join(loop.run_until_complete(both)))
        loop.close()

    def blocking_where_no_loop_may_run(self):
        asyncio.set_event_loop(None)
        asyncio.get_running_loop()

    def blocking_on_the_current_loop(self):
        self.say(asyncio.get_event_loop().run_until_complete(asyncio.sleep(TICK, "slept")))

    def blocking_until_a_thread_has_slept(self):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(lambda: time.sleep(TICK) or self.say("slept"))
        time.sleep(TICK)
        self.say("joined")
        Future().result(timeout=TICK)


class PlainRun:
    """Prints events as the agent names them."""

    def report(self, name, **keys):
        print(name, *(f"{key}={value}".replace("\n", "%0A") for key, value in keys.items()))


async def run_in_loop(run, name):
    result = getattr(Harness, name)(Harness(run))
    if result is not None:
        try:
            run.report(f"{name}_done", result=await result)
        except BaseException as error:
            run.report(f"{name}_failed", type=type(error).__name__)


def run_plainly(name):
    print("program", name)
    if not name.startswith("blocking"):
        return asyncio.run(run_in_loop(PlainRun(), name))
    asyncio.set_event_loop(asyncio.new_event_loop())
    try:
        getattr(Harness(PlainRun()), name)()
    except Exception as error:
        print("err", type(error).__name__)


if __name__ == "__main__":
    for program in vars(Harness):
        if not program.startswith("_"):
            run_plainly(program)
