"""Builds what the stand-in runs, once: an SDK folder with the real D8, and a device's programs.

app_process turns the pushed dex back into class files with dex2jar and runs them on Android's
framework code under Robolectric. So what runs is what d8 made.
"""

import contextlib
import fcntl
import hashlib
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from support import CALLSTAR, PATIENCE, ROOT

HERE = Path(__file__).parent
AGENT = ROOT / "src/agent/java"
ASYNC_TASK = ROOT / "purposes/android/AsyncTask/AsyncTaskHarness.java"
PARTS = ("core", "android", "device", "app", "archives")
R8 = "com.android.tools:r8:8.5.35"
APKSIGNER = "/usr/share/java/apksigner.jar"
DEX2JAR = "de.femtopedia.dex2jar:dex-tools:2.4.22"
ROBOLECTRIC = ["org.robolectric:robolectric:4.14.1", "junit:junit:4.13.2"]
UNWANTED = ["androidx.test:*", "androidx.test.espresso:*", "*:nativeruntime-dist-compat", "*:r8"]
ANDROID_34 = "org.robolectric:android-all:14-robolectric-10818077"
RUNTIME_23 = "org.robolectric:android-all-instrumented:6.0.1_r3-robolectric-r1-i7"
RUNTIME_34 = "org.robolectric:android-all-instrumented:14-robolectric-10818077-i7"
JAVA = "java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData"
# Each session's APK differs, but mostly its code does not.
DEX_SUM = "python3 -c " + shlex.quote(
    "import sys, zipfile; files = zipfile.ZipFile(sys.argv[1]).infolist();"
    "print(*(file.CRC for file in files if file.filename.endswith('.dex')), sep='-')"
)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
    return done.returncode == 0, done.stdout + done.stderr


def xml(name):
    tags = zip(("groupId", "artifactId", "version"), name.split(":"), strict=False)
    return "".join(f"<{tag}>{part}</{tag}>" for tag, part in tags)


def fetch(folder, artifacts, unwanted):
    """The jars, or None and what Maven said."""
    exclusions = "".join(f"<exclusion>{xml(name)}</exclusion>" for name in unwanted)
    dependencies = "".join(
        f"<dependency>{xml(name)}<exclusions>{exclusions}</exclusions></dependency>"
        for name in artifacts
    )
    (folder / "pom.xml").write_text(
        f"<project><modelVersion>4.0.0</modelVersion>{xml('callstar:standin:1')}"
        f"<dependencies>{dependencies}</dependencies></project>"
    )
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath"
    ok, said = run("mvn", "-B", "-q", goal, "-Dmdep.outputFile=jars", cwd=folder)
    return ((folder / "jars").read_text().split(":") if ok else None), said


def javac(into, classpath, sources):
    options = ["-Xlint:all,-classfile,-path,-deprecation", "-Werror", "-proc:none", "-d", into]
    ok, said = run("javac", *options, "-cp", ":".join(map(str, classpath)), *sources)
    assert ok, said


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


def quoted(*paths):
    return shlex.quote(":".join(map(str, paths)))


def write_build_tools(folder, r8):
    """With WARM_TOOLS set to the folder that warm() gives, they go to its JVM."""
    java = f"{JAVA} -cp {quoted(r8, APKSIGNER, folder / 'system')}"
    script(folder / "warm", f"exec {java} callstar.jvm.WarmTools")
    for path, main in (
        ("sdk/build-tools/35.0.0/d8", "com.android.tools.r8.D8"),
        ("sdk/build-tools/35.0.0/apksigner", "com.android.apksigner.ApkSignerTool"),
        ("bin/apksigner", "com.android.apksigner.ApkSignerTool"),
    ):
        script(
            folder / path,
            f"""[ -n "$WARM_TOOLS" ] || exec {java} {main} "$@"
cd "$WARM_TOOLS" && rm -f ok && printf '%s\\n' {main} "$@" >in && cat out && [ -e ok ]""",
        )


@contextlib.contextmanager
def warm(folder):
    """One JVM for many calls of d8 and apksigner, which must come one at a time."""
    folder.mkdir()
    os.mkfifo(folder / "in")
    os.mkfifo(folder / "out")
    with subprocess.Popen([tools() / "warm"], cwd=folder) as process:
        try:
            yield folder
        finally:
            process.kill()


def build(folder):
    # Two rounds, since Maven gives one version of each artifact.
    first, said = fetch(folder, [R8, RUNTIME_23], ["*:*"])
    if not first:
        pytest.skip(f"Maven has no d8; {R8} needs Google's repository in its settings: {said:.300}")
    jars, said = fetch(folder, [*ROBOLECTRIC, ANDROID_34, RUNTIME_34, DEX2JAR], UNWANTED)
    assert jars, said
    runtimes = [Path(jar) for jar in first + jars if "android-all-instrumented" in jar]
    for jar in runtimes:
        (folder / jar.name).symlink_to(jar)
    libraries = [jar for jar in jars if Path(jar) not in runtimes]
    write_build_tools(folder, r8=first[0])

    app = [file for part in PARTS for file in (AGENT / part).iterdir()]
    javac(folder / "app", libraries, [*app, ASYNC_TASK])
    javac(folder / "system", [folder / "app", *libraries], system_sources())
    system = quoted(folder / "system", *libraries)
    start = (
        f'cd "$DEVICE_ROOT/sockets" && exec {JAVA} -Djava.io.tmpdir="$DEVICE_ROOT" '
        f'-Drobolectric.dependency.dir={quoted(folder)} -Drobolectric.enabledSdks="$(cat ../sdk)"'
    )
    script(
        folder / "bin/app_process",
        f"""classes={quoted(folder)}/$({DEX_SUM} "$CLASSPATH").jar
[ -f "$classes" ] || {{
    {JAVA} -cp {quoted(*libraries)} com.googlecode.dex2jar.tools.Dex2jarCmd \\
        -o "$classes.$$.jar" "$CLASSPATH" && mv "$classes.$$.jar" "$classes"
}} 2>/dev/null
shift
{start} -cp "$classes:$CLASSPATH":{system} callstar.jvm.AppProcess "$@\"""",
    )
    script(folder / "bin/getprop", '[ "$1" != ro.build.version.sdk ] || cat "$DEVICE_ROOT/sdk"')
    for name in ("am", "pm"):
        script(folder / "bin" / name, f'exec sh {quoted(HERE / f"{name}.sh")} "$@"')
    script(
        folder / "bin/start_app",
        f"{start} -cp {quoted(folder / 'app')}:{system} callstar.jvm.AppProcess "
        "'callstar.jvm.AppProcess$App' AsyncTaskHarness",
    )


def system_sources():
    borrowed = ["robolectric/Environment", "robolectric/InstrumentationRegistry"]
    borrowed += ["jvm/Threads", "jvm/ProcThreads", "jvm/PortableThreads"]
    borrowed += ["jvm/Sleeper", "jvm/NativeLibraries"]
    return [*sorted(HERE.glob("*.java")), *(AGENT / f"{name}.java" for name in borrowed)]


def tools():
    """The folder with sdk/ and bin/, beside the program. It is built again after a change."""
    sources = [Path(__file__), ASYNC_TASK, *system_sources(), *sorted(AGENT.glob("*/*.java"))]
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()
    folder = CALLSTAR.resolve().parent / "standin"
    with open(folder.with_suffix(".lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / digest).exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            build(folder)
            (folder / digest).touch()
    return folder
