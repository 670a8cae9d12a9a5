#!/usr/bin/env python3
"""Measures how soon the screen answers a key, and what it costs while paused.

callstar learns a random model of 1,000 states and 16 callins on a 200x50 pseudo-terminal. The
latency is the time from writing a key to reading the text that only this key brings up.
The CPU time that the screen's thread used meanwhile tells a slow screen from a busy machine.
"""

import os
import pty
import random
import select
import statistics
import subprocess
import tempfile
import termios
import time
from pathlib import Path

CALLSTAR = os.environ.get("CALLSTAR", str(Path(__file__).resolve().parents[2] / "build/callstar"))
STATES, CALLINS, SAMPLES, PAUSE_SECONDS = 1000, 16, 100, 5


def model() -> str:
    rng = random.Random(1)
    lines = ["digraph Large {", "__start0 -> s0;"]
    for state in range(STATES):
        lines.append(f's{state} -> s{(state + 1) % STATES} [label="c0?"];')
        for callin in range(1, CALLINS):
            if rng.random() < 0.4:
                lines.append(f's{state} -> s{rng.randrange(STATES)} [label="c{callin}?"];')
    return "\n".join([*lines, "}"])


class Screen:
    def __init__(self, path: Path) -> None:
        self.fd, child = pty.openpty()
        termios.tcsetwinsize(child, (50, 200))
        env = {**os.environ, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8"}
        self.process = subprocess.Popen(
            [CALLSTAR, path],
            stdin=child,
            stdout=child,
            stderr=child,
            env=env,
            start_new_session=True,
        )
        os.close(child)
        self.learned = False

    def read(self, seconds: float) -> bytes:
        data = os.read(self.fd, 1 << 20) if select.select([self.fd], [], [], seconds)[0] else b""
        self.learned |= b" learned " in data
        return data

    def idle(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.read(left)

    def press(self, keys: bytes, answer: bytes) -> float:
        """The milliseconds until the answer."""
        seen, start = b"", time.monotonic()
        os.write(self.fd, keys)
        while answer not in seen:
            seen += self.read(1)
            if time.monotonic() - start > 60:
                raise TimeoutError(f"{keys!r} never brought {answer!r}")
        return 1000 * (time.monotonic() - start)

    def sample(self) -> tuple[float, float]:
        """Pages through the table and opens the prompt, which paints every pane."""
        main = str(self.process.pid)
        before = self.cpu_ms(main)
        latency = self.press(b"\x06:", b"Escape")
        spent = self.cpu_ms(main) - before
        self.press(b"\x7f", b"quit")
        self.idle(0.02)
        return latency, spent

    def cpu_ms(self, threads: str = "*") -> float:
        tasks = Path(f"/proc/{self.process.pid}/task").glob(threads)
        return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e6


def report(when: str, samples: list[tuple[float, float]]) -> None:
    latencies, spent = zip(*samples, strict=True)
    print(
        f"{len(samples)} keys {when}: median {statistics.median(latencies):.1f} ms, "
        f"worst {max(latencies):.1f} ms, most CPU {max(spent):.1f} ms"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "Large.dot"
        path.write_text(model())
        screen = Screen(path)
        try:
            screen.press(b"", b"s0")
            busy = [screen.sample() for _ in range(10)]
            screen.press(b" ", b"paused")
            screen.idle(2)
            before = screen.cpu_ms()
            screen.idle(PAUSE_SECONDS)
            spent = screen.cpu_ms() - before
            print(f"CPU while paused: {spent:.2f} ms in {PAUSE_SECONDS} s")
            os.write(screen.fd, b" ")
            while not screen.learned:
                busy.append(screen.sample())
            report("while learning", busy)
            report("on the finished table", [screen.sample() for _ in range(SAMPLES)])
        finally:
            screen.process.terminate()
            while screen.process.poll() is None:
                try:
                    screen.read(0.1)
                except OSError:
                    screen.process.wait()


if __name__ == "__main__":
    main()
