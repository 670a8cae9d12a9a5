"""The agent for Python harnesses; see callstar-python(3).

usage: callstar.py HARNESS SHARED-ENVIRONMENT, with the link on descriptors 3 and 4
"""

from __future__ import annotations

import asyncio
import collections
import contextlib
import enum
import fcntl
import gc
import heapq
import inspect
import os
import platform
import re
import shlex
import signal
import socket
import struct
import sys
import termios
import threading
import time
import traceback
import types
from collections.abc import Callable, Iterator
from typing import Any

MOST_CALLBACKS = 100_000
MOST_LEFTOVER_EVENTS = 10_000
MOST_REPLY_BYTES = 60_000
MOST_STACK_BYTES = 900
MOST_CHARACTERS = 500
BUSY_SECONDS = 10
FAR_TIMEOUTS = 20  # A timer that is this many timeouts away does not keep a wait going.
FUTEX_CALL = {"x86_64": "202", "aarch64": "98", "riscv64": "98"}.get(platform.machine())


class HarnessError(Exception):
    """The harness is at fault, so the run says nothing about the class."""


BREAKS_HARNESS = (HarnessError, ImportError, NameError, MemoryError)


def send(line: str) -> None:
    data = f"{line}\n".encode()
    while data:
        data = data[os.write(4, data) :]


def escape(text: str) -> str:
    text = text.encode(errors="replace").decode()
    return re.sub(r"[\0- \x7f%/=]", lambda match: f"%{ord(match[0]):02X}", text)


def encode(value: object) -> str:
    """A value as a word. An object's own text often holds an address, so its class stands in."""
    if isinstance(value, enum.Enum):
        value = value.name
    elif not (value is None or isinstance(value, (str, bytes, int, float, os.PathLike))):
        value = type(value).__name__
    return escape(str(value)[:MOST_CHARACTERS])


def pairs(keys: dict[str, object]) -> str:
    return "".join(f" {encode(key)}={encode(value)}" for key, value in keys.items())


def explain(error: BaseException) -> str:
    return str(error) if isinstance(error, HarnessError) else f"{type(error).__name__}: {error}"


class Threads:
    """Asks Linux's /proc what the other threads do. Without it, waits take their real time."""

    def __init__(self, *own: int | None) -> None:
        self.own = {str(task) for task in own}
        self.at_rest: dict[str, str] = {}
        self.known = "voluntary_ctxt_switches" in self.read(str(own[0]), "status")

    @staticmethod
    def read(task: str, name: str) -> str:
        try:
            with open(f"/proc/self/task/{task}/{name}", "rb", buffering=0) as file:
                return file.read().decode("latin-1")
        except OSError:
            return ""

    def scan(self) -> dict[str, str] | None:
        """How often each thread has gone to sleep, or None if one is awake."""
        sleeps = {}
        for task in set(os.listdir("/proc/self/task")) - self.own:
            found = re.search(
                r"\nState:\tS.*\nvoluntary\S+\t(\d+)", self.read(task, "status"), re.S
            )
            if not found:
                return None
            sleeps[task] = found[1]
        return sleeps

    def settle(self) -> None:
        """Returns when all sleep. Two equal scans prove that they did so at one moment."""
        start = time.monotonic()
        while self.known:
            now = self.scan()
            if now == self.at_rest:
                return
            if time.monotonic() - start > BUSY_SECONDS:
                print("callstar: a thread stays busy, so steps no longer wait for other threads")
                self.known = False
            elif now is None:
                time.sleep(0.0002)
            else:
                self.at_rest = now

    def may_wake(self) -> bool:
        """False if all have slept since settle(), each on a lock and with no timeout."""
        calls = [self.read(task, "syscall").split() for task in self.at_rest]
        locked = all(call[:1] == [FUTEX_CALL] and call[4] == "0x0" for call in calls)
        return not (self.known and locked and self.scan() == self.at_rest)


def has_children() -> bool:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def own_sockets() -> Iterator[socket.socket]:
    """Borrows each socket of this process in turn."""
    if socket.getdefaulttimeout() is not None:
        return  # Borrowing would make a blocking socket non-blocking.
    for name in os.listdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            if os.readlink(f"/proc/self/fd/{name}").startswith("socket:"):
                borrowed = socket.SocketType(fileno=int(name))
                try:
                    yield borrowed  # type: ignore[misc]
                finally:
                    borrowed.detach()


def silent_sockets() -> set[int]:
    """The sockets that only this process writes to, and to which no byte is on its way."""
    silent, connections, flushed = set(), {}, set()
    for each in own_sockets():
        with contextlib.suppress(OSError):
            if each.family == socket.AF_UNIX:
                peer = each.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
                if struct.unpack("3i", peer)[0] == os.getpid():
                    silent.add(each.fileno())
            elif each.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN):
                if each.getsockname()[0] in ("127.0.0.1", "::1"):
                    silent.add(each.fileno())
            else:
                # This sends a delayed acknowledgement, for which the other end may hold data back.
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                ends = each.getsockname(), each.getpeername()
                connections[each.fileno()] = ends
                if not any(fcntl.ioctl(each.fileno(), termios.TIOCOUTQ, bytes(4))):
                    flushed.add(ends[::-1])
    return silent | {fd for fd, ends in connections.items() if ends in flushed}


class Loop(asyncio.SelectorEventLoop):
    """asyncio's own loop, run one handle at a time, which its public methods cannot do."""

    _ready: collections.deque[asyncio.Handle]
    _scheduled: list[asyncio.TimerHandle]
    _selector: Any
    _ssock: socket.socket
    _process_events: Callable[[Any], None]
    _thread_id: int | None
    left_in_turn = 0

    def enter(self) -> None:
        asyncio.set_event_loop(self)
        asyncio._set_running_loop(self)
        self._thread_id = threading.get_ident()

    def leave(self) -> None:
        asyncio._set_running_loop(None)
        self._thread_id = None
        self.close()

    def dispatch(self) -> bool:
        """Runs the next handle, in asyncio's order, and says whether there was one."""
        if not self.left_in_turn:
            self._process_events(self._selector.select(0))
            while self.next_timer() <= 0:
                self._ready.append(self.pop_timer())
            self.left_in_turn = len(self._ready)
        if not self.left_in_turn:
            return False
        self.left_in_turn -= 1
        handle = self._ready.popleft()
        if not handle.cancelled():
            handle._run()
        return True

    def pop_timer(self) -> asyncio.TimerHandle:
        return heapq.heappop(self._scheduled)

    def next_timer(self) -> float:
        while self._scheduled and self._scheduled[0].cancelled():
            self.pop_timer()
        return self._scheduled[0].when() - self.time() if self._scheduled else float("inf")

    def sleep(self, seconds: float) -> float:
        """Sleeps until there is something to dispatch, and gives the time that it took."""
        start, seconds = self.time(), max(0, min(seconds, self.next_timer()))
        self._selector.select(seconds)
        return min(self.time() - start, seconds)

    def may_wake(self, timeout: float) -> bool:
        watched = set(self._selector.get_map()) - {self._ssock.fileno()}
        return bool(
            self.next_timer() < FAR_TIMEOUTS * timeout
            or signal.getitimer(signal.ITIMER_REAL)[0]
            or has_children()
            or (watched and not watched <= silent_sockets())
            or self._selector.select(0)
        )


class Run:
    """What a harness's constructor gets. Whatever is reported to it after its end is dropped."""

    def __init__(self, threads: Threads) -> None:
        self.loop = Loop()
        self.loop.set_exception_handler(lambda _, context: self._loop_error(context))
        self._threads = threads
        self._main = threading.current_thread()
        self._lock = threading.RLock()
        self._callbacks: collections.deque[list[str]] = collections.deque()  # the parts of lines
        self._inline: list[list[str]] | None = None
        self._notes = threading.local()
        self._listeners: dict[object, Any] = {}
        self._held: collections.deque[threading.Event] = collections.deque()
        self._tasks: list[asyncio.Future[Any]] = []
        self._armed: tuple[str, Callable[[], str]] | None = None
        self._reentering: threading.Thread | None = None
        self._broken: BaseException | None = None
        self._ended = False

    def report(self, name: str, /, **keys: object) -> None:
        """Reports a callback, from any thread."""
        if not isinstance(name, str) or not name:
            return self._fail(HarnessError(f"report() takes a callback's name, not {name!r}"))
        callback, thread, call = [encode(name), pairs(keys)], threading.current_thread(), None
        with self._lock:
            if self._ended:
                return None
            if len(self._callbacks) >= MOST_CALLBACKS:
                return self._fail(HarnessError(f"too many callbacks are waiting, such as {name}"))
            self._callbacks.append(callback)
            if self._inline is not None and thread is self._main:
                self._inline.append(callback)
            if self._armed and self._armed[0] == callback[0] and not self._reentering:
                call, self._armed, self._reentering = self._armed[1], None, thread
        if call:
            try:
                callback.append(f" @reentry={escape(call())}")
            except BREAKS_HARNESS as error:
                self._fail(error)
            self._reentering = None
        return self._wake()

    def listener(self, name: str | type | list[str]) -> Any:
        """A function that reports its calls; for a class or names, an object whose methods do."""
        if not isinstance(name, str):
            base = name if isinstance(name, type) else type("Listener", (), {})
            own = [n for n, _ in inspect.getmembers(base, inspect.isfunction) if n[0] != "_"]
            names = own if isinstance(name, type) else name
            methods = {each: staticmethod(self.listener(each)) for each in names}
            made = type(base.__name__, (base,), methods)()
            return self._listeners.setdefault((name if name is base else None, *names), made)
        # The run keeps it, for a class that holds it weakly or is to remove it again.
        return self._listeners.setdefault(
            name,
            lambda *args, **keys: self.report(
                name, **{f"arg{i}": value for i, value in enumerate(args)}, **keys
            ),
        )

    def note(self, **keys: object) -> None:
        """Adds keys to the answer of the callin that is running."""
        vars(self._notes).setdefault("keys", {}).update(keys)

    def hold(self) -> None:
        """Blocks a background thread until the run waits for a callback, or ends."""
        released = threading.Event()
        with self._lock:
            if self._ended or threading.current_thread() in (self._main, self._reentering):
                return
            self._held.append(released)
        self._wake()
        released.wait()

    def _wake(self) -> None:
        with self._lock:
            if threading.current_thread() is not self._main and not self._ended:
                self.loop.call_soon_threadsafe(lambda: None)

    def _fail(self, error: BaseException) -> None:
        self._broken = self._broken or error
        self._wake()

    def _uncaught(self, error: BaseException) -> None:
        if not self._ended:
            traceback.print_exception(type(error), error, error.__traceback__)
        if isinstance(error, BREAKS_HARNESS):
            self._fail(error)
        else:
            self.report("uncaughtException", type=error)

    def _loop_error(self, context: dict[str, Any]) -> None:
        if "exception" in context:
            self._uncaught(context["exception"])

    def _call(self, harness: object, name: str, args: list[str]) -> str:
        """Makes a callin, and gives its reply."""
        kind = type(harness)
        keys: dict[str, object] = {}
        outer, self._notes.keys = getattr(self._notes, "keys", {}), keys
        try:
            result = getattr(kind, name)(harness, *args)
        except BREAKS_HARNESS:
            raise
        except BaseException as error:
            return f"err {encode(explain(error))}"
        finally:
            self._notes.keys = outer
        if inspect.iscoroutine(result):
            self._tasks.append(self.loop.create_task(self._finish(callin_name(name), result)))
        elif name in setting(kind, "observed", ()):
            keys["@result"] = result
        elif result is not None:
            keys["result"] = result
        return f"ok{pairs(keys)}"

    async def _finish(self, name: str, coroutine: Any) -> None:
        try:
            result = await coroutine
        except BREAKS_HARNESS as error:
            self._fail(error)
        except (Exception, asyncio.CancelledError) as error:
            self.report(f"{name}_failed", type=error)
        else:
            self.report(f"{name}_done", result=result)

    def _with_inline(self, call: Callable[[], str]) -> str:
        inside: list[list[str]] = []
        self._inline = inside
        try:
            reply = call()
        finally:
            self._inline = None
        size = len(reply.encode())
        for callback in inside if reply.startswith("ok") else ():
            word = f" @inline={escape(''.join(callback))}"
            size += len(word.encode())
            if size > MOST_REPLY_BYTES:
                break
            reply += word
            callback.append(" @inline=1")
        return reply

    def _wait(self, timeout: float) -> str:
        """The timeout counts sleep and the loop's work, but not the wait for a processor."""
        spent = 0.0
        while True:
            self._threads.settle()
            start = time.thread_time()
            with self._lock:
                if self._broken:
                    raise self._broken
                reentering = self._reentering
                if self._callbacks and not reentering:
                    line = "".join(self._callbacks.popleft())
                    return f"callback {line} @ms={int(min(spent, timeout) * 1000)}"
            if reentering:
                time.sleep(0.001)
            elif self.loop.dispatch():
                spent += time.thread_time() - start
                # What was due in time is still handled, but a loop that never rests is left.
                if spent > timeout + 0.1 and not self._callbacks:
                    return "quiet"
            elif self._held:
                self._held.popleft().set()
            elif spent < timeout and (self._threads.may_wake() or self.loop.may_wake(timeout)):
                spent += self.loop.sleep(min(timeout - spent, spent + 0.001, 0.05))
            elif not (self._callbacks or self._broken or self.loop._ready):
                return "quiet"

    def _complete(self, result: object) -> None:
        """Turns the loop until the result of setup() or teardown() is there."""
        if inspect.isawaitable(result):
            task = asyncio.ensure_future(result)
            while not task.done():
                if not self.loop.dispatch():
                    self.loop.sleep(1)
            task.result()

    def _end(self, harness: Any) -> None:
        with self._lock:
            self._ended = True
        while self._held:
            self._held.popleft().set()
        self._threads.settle()
        # The object may be in any state, so that closing it may well raise.
        with contextlib.suppress(Exception, asyncio.CancelledError):
            self._complete(type(harness).teardown(harness))
        for task in asyncio.all_tasks(self.loop):
            task.cancel()
        for _ in range(MOST_LEFTOVER_EVENTS):
            self._threads.settle()
            if not self.loop.dispatch():
                break
        self.loop.leave()


def setting(kind: type, name: str, default: Any) -> Any:
    """An attribute of the harness's class, unless a callin has taken the name."""
    value = getattr(kind, name, default)
    return default if callable(value) else value


def callin_name(method: str) -> str:
    return method.removesuffix("_")


def load(path: str) -> type:
    module = sys.modules["__harness__"] = types.ModuleType("__harness__")
    module.__file__ = path
    sys.path[0] = os.path.dirname(path)
    with open(path, "rb") as file:
        exec(compile(file.read(), path, "exec", dont_inherit=True), vars(module))
    kind = getattr(module, "Harness", None)
    if not isinstance(kind, type):
        raise HarnessError(f"{path} has to define `class Harness`")
    check_arguments(kind, "__init__", "self", "run")
    return kind


def check_arguments(kind: type, name: str, *arguments: str) -> None:
    method = getattr(kind, name)
    with contextlib.suppress(TypeError):
        if inspect.isfunction(method) and inspect.signature(method).bind(*arguments):
            return
    raise HarnessError(f"write `def {name}({', '.join(arguments)})` in the class Harness")


def find_callins(kind: type) -> dict[str, list[str]]:
    """The public methods in the order of the source, each with its variants."""
    variants, callins = setting(kind, "variants", {}), {}
    for base in reversed(kind.__mro__):
        for name, method in vars(base).items():
            if inspect.isfunction(method) and name[0] != "_" and name not in ("setup", "teardown"):
                callins[name] = [str(variant) for variant in variants.get(name, ())]
                check_arguments(kind, name, "self", *(["variant"] if callins[name] else []))
    for name in [*variants, *setting(kind, "observed", ())]:
        if name not in callins:
            raise HarnessError(f"`variants` or `observed` names {name}, which is no callin")
    if not callins:
        raise HarnessError("the class Harness has no callin; give it a public method")
    return callins


def install_command(module: str, shared: str) -> str:
    listed = os.path.abspath("requirements.txt")
    what = f"-r {shlex.quote(listed)}" if os.path.exists(listed) else f"PACKAGE-WITH-{module}"
    if sys.prefix != sys.base_prefix:
        return f"{shlex.quote(sys.executable)} -m pip install {what}"
    shared = shlex.quote(shared)
    return f"python3 -m venv --system-site-packages {shared} && {shared}/bin/pip install {what}"


class Agent:
    def __init__(self, path: str, shared: str) -> None:
        self.path, self.shared = path, shared
        self.steps: dict[str, tuple[str, list[str]]] = {}
        self.run: Run | None = None
        self.harness: Any = None
        self.earlier: set[threading.Thread] = set()  # threads that an earlier run left behind
        self.began: float | None = None  # of a callin whose stack has not been sent
        self.lock = threading.Lock()
        watchdog = threading.Thread(target=self.watch, daemon=True)
        watchdog.start()
        self.threads = Threads(threading.get_native_id(), watchdog.native_id)
        threading.excepthook = self.thread_error

    def serve(self) -> None:
        for line in open(3, encoding="utf-8"):
            command, *words = line.rstrip("\r\n").split(" ")
            try:
                if command == "hello":
                    self.greet()
                elif command == "reset" and self.steps:
                    self.reset()
                elif command == "do" and self.run:
                    self.perform(self.run, int(words[0]) / 1000, words[1:])
                elif command == "bye":
                    break
                elif command:
                    raise HarnessError(f"unexpected command {command}")
            except BaseException as error:
                self.fail(error)
        self.end_run()

    def fail(self, error: BaseException) -> None:
        text = explain(error)
        if isinstance(error, ModuleNotFoundError):
            text += f"; install it with: {install_command(str(error.name), self.shared)}"
        elif not isinstance(error, HarnessError):
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f[0] != __file__]
            print("".join(traceback.format_list(frames)), end="")
            places = [f"{f.filename}:{f.lineno}: " for f in frames if f.filename == self.path]
            text = "".join(places[-1:]) + text
        send(f"fail {escape(text[:2000])}")

    def greet(self) -> None:
        send("hello 1")
        self.kind = load(self.path)
        self.first_threads = set(threading.enumerate())
        system = f"{platform.python_implementation()} {platform.python_version()}"
        named = setting(self.kind, "system", "")
        send(f"system {encode(f'{named}, on {system}' if named else system)}")
        for method, variants in find_callins(self.kind).items():
            name = encode(callin_name(method))
            send(" ".join(["callin", name, *map(encode, variants)]))
            steps = {f"{name}/{encode(variant)}": (method, [variant]) for variant in variants}
            self.steps.update(steps or {name: (method, [])})
        for callback in setting(self.kind, "callbacks", ()):
            send(f"callback {encode(callback)}")
        # Collecting only between runs keeps finalisers from coming at random steps.
        gc.disable()
        gc.freeze()
        send("ready @inline=1 @reenter=1")

    def end_run(self) -> None:
        if self.run:
            self.run._end(self.harness)
            self.earlier = set(threading.enumerate()) - self.first_threads
        self.run = self.harness = None

    def reset(self) -> None:
        self.end_run()
        gc.collect()
        self.run = run = Run(self.threads)
        run.loop.enter()
        self.harness = self.kind(run)
        if hasattr(self.kind, "setup"):
            run._complete(self.kind.setup(self.harness))
        self.threads.settle()
        send("ok")

    def perform(self, run: Run, timeout: float, steps: list[str]) -> None:
        for step in steps:
            if step == "wait":
                reply = run._wait(timeout)
            elif step.startswith("@reenter/"):
                _, callback, callin = step.split("/", 2)
                run._armed, reply = (callback, self.prepare(run, callin)), "ok"
            else:
                self.began = time.monotonic()
                try:
                    reply = run._with_inline(self.prepare(run, step))
                finally:
                    with self.lock:
                        self.began = None
                self.threads.settle()
            send(reply)
            if reply.startswith("err"):
                return

    def prepare(self, run: Run, step: str) -> Callable[[], str]:
        harness, (method, args) = self.harness, self.steps[step]
        return lambda: run._call(harness, method, args)

    def thread_error(self, failure: threading.ExceptHookArgs) -> None:
        run, error = self.run, failure.exc_value
        if run and error and failure.exc_type is not SystemExit:
            if failure.thread not in self.earlier:
                run._uncaught(error)

    def watch(self) -> None:
        """Tells where a callin stands once it has run for a second."""
        while True:
            with self.lock:
                left = self.began + 1 - time.monotonic() if self.began else 1
                if left <= 0:
                    send(f"log @stack={main_stack()}")
                    self.began = None
            time.sleep(max(left, 0))


def main_stack() -> str:
    text, main = "", threading.main_thread().ident or 0
    for frame, line in traceback.walk_stack(sys._current_frames()[main]):
        code = frame.f_code
        place = f"{code.co_name}({os.path.basename(code.co_filename)}:{line})"
        longer = text + escape(f"\n{place}" if text else place)
        if len(longer.encode()) > MOST_STACK_BYTES:
            break
        if code.co_filename != __file__:
            text = longer
    return text


if __name__ == "__main__":
    if sys.version_info < (3, 9):  # noqa: UP036
        sys.exit("`link python` needs Python 3.9 or later; set VIRTUAL_ENV to a newer one")
    sys.modules["callstar"] = sys.modules[__name__]
    os.set_inheritable(3, False)
    os.set_inheritable(4, False)
    Agent(sys.argv[1], sys.argv[2]).serve()
    os._exit(0)  # A thread that the class has left must not keep the process.
