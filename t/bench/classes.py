"""Runs `callstar new` and then `learn --accept` on real classes, and prints a row for each.

usage: classes.py [-k FOLDER] [NAME...]

-k keeps the purposes in the folder. CALLSTAR names the program. The row of a class that is in
CALLSTAR_OUTSIDE_PROJECT is left out without that variable. Run it twice, for warm caches.
The last rows need httptools and aiosignal in VIRTUAL_ENV, and archiver and generic-pool in
NODE_PATH.
"""

import argparse
import json
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

CALLSTAR = os.environ.get("CALLSTAR", str(Path(__file__).resolve().parents[2] / "build/callstar"))
PROJECT = os.environ.get("CALLSTAR_OUTSIDE_PROJECT")
MOST_SECONDS = 180

# The scaffold was developed with these.
CLASSES = [
    ["android.os.CancellationSignal"],
    ["android.os.HandlerThread"],
    ["android.animation.ValueAnimator"],
    ["android.app.Dialog"],
    ["android.content.AsyncTaskLoader"],
    ["java.util.concurrent.CompletableFuture"],
    ["java.util.concurrent.SubmissionPublisher"],
    [
        "com.google.common.util.concurrent.AbstractService",
        "--needs",
        "com.google.guava:guava:33.0.0-jre",
    ],
    [
        "io.reactivex.rxjava3.subjects.PublishSubject",
        "--needs",
        "io.reactivex.rxjava3:rxjava:3.1.8",
    ],
    [
        "io.netty.channel.embedded.EmbeddedChannel",
        "--needs",
        "io.netty:netty-transport:4.1.110.Final",
    ],
    [
        "kotlinx.coroutines.Job",
        "--needs",
        "org.jetbrains.kotlinx:kotlinx-coroutines-core-jvm:1.8.1",
        "--from",
        "kotlinx.coroutines.JobKt.Job(null)",
    ],
    *([["com.acme.upload.Uploader", "--project", PROJECT]] if PROJECT else []),
    ["concurrent.futures.Future", "--kind", "python"],
    ["asyncio.Task", "--kind", "python", "--from", "asyncio.create_task(asyncio.sleep(0.02))"],
    ["stream.Writable", "--kind", "node"],
]

# These were picked only when it was finished.
CLASSES += [
    ["android.widget.PopupMenu"],
    ["android.animation.LayoutTransition"],
    ["java.util.prefs.Preferences"],
    [
        "io.grpc.Context.CancellableContext",
        "--needs",
        "io.grpc:grpc-api:1.84.0",
        "--from",
        "io.grpc.Context.current().withCancellation()",
    ],
    [
        "org.apache.commons.lang3.concurrent.EventCountCircuitBreaker",
        "--needs",
        "org.apache.commons:commons-lang3:3.17.0",
    ],
    ["net.jodah.expiringmap.ExpiringMap", "--needs", "net.jodah:expiringmap:0.5.11"],
    ["httptools.HttpRequestParser", "--kind", "python"],
    ["aiosignal.Signal", "--kind", "python"],
    ["archiver.ZipArchive", "--kind", "node"],
    [
        "generic-pool.Pool",
        "--kind",
        "node",
        "--from",
        'require("generic-pool").createPool({create: async () => ({}), destroy() {}}, {max: 1})',
    ],
]


def processor_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def run(folder: Path, name: str, *arguments: str) -> tuple[int, str]:
    command = ["timeout", str(MOST_SECONDS), CALLSTAR, *arguments]
    # Otherwise the row of Preferences would clear the user's own.
    stores = [f"-Djava.util.prefs.{each}Root='{folder}'" for each in ("user", "system")]
    env = os.environ | {"JAVA_TOOL_OPTIONS": " ".join(stores)}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)
    (folder / f"{name}.{arguments[0]}.txt").write_text(done.stderr + done.stdout)
    return done.returncode, done.stdout


def measure(folder: Path, name: str, arguments: list[str]) -> str:
    start, used = time.monotonic(), processor_seconds()
    status, said = run(folder, name, "new", name, "--class", *arguments)
    trial = time.monotonic() - start
    states = f"new: status {status}"
    if not status:
        report = folder / f"{name}.json"
        status, _ = run(
            folder, name, "learn", f"./{name}", "--accept", "--fresh", "--report", str(report)
        )
        states = (
            f"learn: status {status}"
            if status
            else json.loads(report.read_text())["resting_states"]
        )
    lists = dict(
        line.strip().split(":", 1)
        for line in said.splitlines()
        if line.startswith("  call") and ":" in line
    )
    cells = [name, states, lists.get("callins", "").strip(), lists.get("callbacks", "").strip()]
    times = [processor_seconds() - used, trial, time.monotonic() - start]
    return f"| {' | '.join([*map(str, cells), *(f'{each:.0f}' for each in times)])} |"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("-k", type=Path)
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    print("| class | resting states | callins | callbacks | processor, s | new, s | both, s |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.k or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for arguments in CLASSES:
            name = arguments[0].rsplit(".", 1)[1]
            if name in options.names or not options.names:
                print(measure(folder, name, arguments), flush=True)


if __name__ == "__main__":
    main()
