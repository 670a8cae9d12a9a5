"""Under the Java agent, small programs bring the events that they bring in a plain run."""

import re
import subprocess

import jdks
import pytest
from support import PATIENCE, ROOT
from test_java import AGENT, FOREVER, after_greeting, source

PROGRAMS = ROOT / "t/e2e/conformance/Programs.java"
NAMES = re.findall(r"^    public void (\w+)\(\)", PROGRAMS.read_text(), re.M)
JDKS = jdks.find(11)
HARNESS = """
    final Programs programs =
        new Programs(event -> report(event.toString()), new VirtualClock().scheduler());
    @Callin({%s}) void start(String name) throws Exception { programs.start(name); }
"""


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classes")
    variants = ", ".join(f'"{name}"' for name in NAMES)
    (folder / "Under.java").write_text(source("Under", HARNESS % variants))
    sources = [*AGENT.glob("core/*.java"), *AGENT.glob("jvm/*.java"), folder / "Under.java"]
    options = "-J-XX:TieredStopAtLevel=1", "--release=11"
    subprocess.run(["javac", *options, "-d", folder, PROGRAMS, *sources], check=True)
    return folder


@pytest.mark.parametrize("release", JDKS)
def test_the_agent_reports_what_a_plain_run_does(classes, release):
    def java(*arguments, lines=()):
        command = [JDKS[release] / "bin/java", "-XX:TieredStopAtLevel=1", "-cp", classes]
        return subprocess.run(
            [*command, *arguments],
            input="\n".join(lines),
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=True,
        ).stdout.splitlines()

    names = [name for name in NAMES if name != "virtualThread" or release >= 21]
    plain = dict(zip(names, map(str.split, java("Programs", *names)), strict=True))
    lines = [f"run {FOREVER} start/{name}" + " wait" * len(plain[name]) for name in names]
    replies = iter(after_greeting(java("callstar.jvm.JvmHost", "Under", lines=["hello 1", *lines])))
    for name in names:
        reset, start, *waits = [next(replies).split(" @")[0] for _ in range(2 + len(plain[name]))]
        assert (reset, start) == ("ok", "ok"), name
        assert waits == [f"callback {event}" for event in plain[name]], name
