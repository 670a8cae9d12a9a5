"""Runs `callstar new` and then `learn --accept` on real classes, and prints a row for each.

usage: classes.py [-k FOLDER] [-n] [NAME...]

The rows are those of the tables in README.md. -k keeps the purposes and all output in the folder,
and -n stops after `new`, whose own session then counts. CALLSTAR names the program. The row of a
class that is in CALLSTAR_OUTSIDE_PROJECT is left out without that variable. Run it twice, for warm
caches. The last rows need httptools and aiosignal in VIRTUAL_ENV, and archiver and generic-pool in
NODE_PATH.
"""

import argparse
import json
import os
import re
import resource
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

CALLSTAR = os.environ.get("CALLSTAR", str(Path(__file__).resolve().parents[2] / "build/callstar"))
PROJECT = os.environ.get("CALLSTAR_OUTSIDE_PROJECT")
MOST_SECONDS = 600
MOST_RESTING_STATES = 20

# The arguments after --class, and the main calls and callbacks, which are model-labelled. Each of
# those is a pattern that some name in the purpose has to match.
CLASSES = {
    "android.os.CancellationSignal": "cancel onCancel",
    "android.os.HandlerThread": "start quit(Safely)? onLooperPrepared",
    "android.animation.ValueAnimator": "start cancel end onAnimationEnd onAnimationCancel",
    "android.app.Dialog": "show dismiss cancel onShow onDismiss onCancel",
    "android.content.AsyncTaskLoader": "startLoading forceLoad cancelLoad onLoadComplete",
    "java.util.concurrent.CompletableFuture": "complete completeExceptionally cancel accept|apply",
    "java.util.concurrent.SubmissionPublisher": "submit|offer request close onNext onComplete",
    "com.google.common.util.concurrent.AbstractService --needs com.google.guava:guava:33.0.0-jre": (
        "startAsync stopAsync notifyStarted notifyStopped doStart doStop"
    ),
    "io.reactivex.rxjava3.subjects.PublishSubject --needs io.reactivex.rxjava3:rxjava:3.1.8": (
        "onNext onError onComplete dispose"
    ),
    "io.netty.channel.embedded.EmbeddedChannel --needs io.netty:netty-transport:4.1.110.Final": (
        "write(One)?Inbound close|finish channelRead channelInactive"
    ),
    "kotlinx.coroutines.Job --needs org.jetbrains.kotlinx:kotlinx-coroutines-core-jvm:1.8.1"
    " --from 'kotlinx.coroutines.JobKt.Job(null)'": "cancel invoke",
    f"com.acme.upload.Uploader --project {shlex.quote(PROJECT or '')}": (
        "connect upload cancel close onConnected onUploaded onCancelled"
    ),
    "concurrent.futures.Future --kind python": "cancel set_result set_exception done_callback",
    "asyncio.Task --kind python --from 'asyncio.create_task(asyncio.sleep(0.02))'": (
        "cancel done_callback"
    ),
    "stream.Writable --kind node": "write end destroy finish close",
    # The further ten.
    "android.widget.PopupMenu": "show dismiss onDismiss",
    "android.animation.LayoutTransition": "addChild removeChild startTransition endTransition",
    "java.util.prefs.Preferences": "put remove|clear removeNode preferenceChange",
    "io.grpc.Context.CancellableContext --needs io.grpc:grpc-api:1.84.0"
    " --from 'io.grpc.Context.current().withCancellation()'": "cancel|close cancelled",
    "org.apache.commons.lang3.concurrent.EventCountCircuitBreaker"
    " --needs org.apache.commons:commons-lang3:3.17.0": (
        "open close incrementAndCheckState propertyChange"
    ),
    "net.jodah.expiringmap.ExpiringMap --needs net.jodah:expiringmap:0.5.11": "put remove expired",
    "httptools.HttpRequestParser --kind python": "feed_data on_message_complete",
    "aiosignal.Signal --kind python": "append freeze send send_done",
    "archiver.ZipArchive --kind node": "append finalize abort entry",
    "generic-pool.Pool --kind node --from"
    """ 'require("generic-pool").createPool({create: async () => ({}), destroy() {}}, {max: 1})'""": (  # noqa: E501
        "acquire release drain acquire_done release_done"
    ),
}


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


def find_missing(said: str, main: str) -> list[str]:
    names = " ".join(re.findall(r"^  call(?:in|back)s: (.*)", said, re.M)).split()
    return [each for each in main.split() if not any(re.fullmatch(each, name) for name in names)]


def measure(folder: Path, name: str, arguments: list[str], main: str, learns: bool) -> str:
    start, used = time.monotonic(), processor_seconds()
    status, said = run(folder, name, "new", name, "--class", *arguments)
    faults = [f"`new` ends with status {status}"] if status else []
    first = re.search(r"ended with (\d+) resting", said)
    states = int(first[1]) if first and not learns else 0
    if not status and (missing := find_missing(said, main)):
        faults.append(f"no {', '.join(missing)}".replace("|", " or "))
    if not status and learns:
        report = folder / f"{name}.json"
        status, _ = run(
            folder, name, "learn", f"./{name}", "--accept", "--fresh", "--report", str(report)
        )
        faults += [f"`learn` ends with status {status}"] if status else []
        states = 0 if status else json.loads(report.read_text())["resting_states"]
    if not status and not 0 < states <= MOST_RESTING_STATES:
        faults.append("too many states")
    times = [f"{each:.0f}" for each in (processor_seconds() - used, time.monotonic() - start)]
    cells = [name, str(states or "none"), *times, "no" if faults else "yes", "; ".join(faults)]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("-k", type=Path)
    parser.add_argument("-n", action="store_true")
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    print("| class | resting states | processor, s | by the clock, s | aim met | what is wrong |")
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.k or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for command, wanted in CLASSES.items():
            arguments = shlex.split(command)
            name = arguments[0].rsplit(".", 1)[1]
            if all(arguments) and (name in options.names or not options.names):
                print(measure(folder, name, arguments, wanted, not options.n), flush=True)


if __name__ == "__main__":
    main()
