"""The Java agent on a plain JVM, and how callstar builds a Java harness."""

import os
import re
import shutil
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import PATIENCE, ROOT, callstar, learn, parse_typestate, purpose

AGENT = ROOT / "src" / "agent" / "java"

# A wait that took this long for real would outlast the test's patience.
FOREVER = 10 * PATIENCE * 1000

READY = "ready @inline=1 @reenter=1 @order=1 @run=1"

HARNESSES = {
    "Sample": """
        interface Events { boolean onEvent(String text, int number, Object thing); }
        static Events earlier, latest;
        final ExecutorService pool = Executors.newCachedThreadPool();
        final Events events = listener(Events.class);
        int count;

        { earlier = latest; latest = events; }
        protected void tearDown() { pool.shutdown(); }

        @Callin int count() { return ++count; }
        @Callin({"plain", "a b/c"}) String echo(String variant) { return variant; }
        @Callin(name = "notify") void fire() { events.onEvent("50% =\\n", 7, new Object[0]); }
        @Callin void flood() { for (int i = 0; i < 200; i++) report("big", "k", "=".repeat(99)); }
        @Callin void stall() throws Exception { Thread.sleep(2000); }
        @Callin void fireEarlier() { earlier.onEvent("", 0, null); }
        @Callin void refuse() { throw new IllegalStateException("not now"); }
        @Callin void missClass() { throw new NoClassDefFoundError("Gone"); }
        @Callin void wrapMissing() { throw new RuntimeException(new NoSuchMethodError("gone")); }
        @Callin void reportMissing() { report("onError", "cause", new NoClassDefFoundError("A")); }
        @Callin void pry() throws Exception {
            String.class.getDeclaredField("value").setAccessible(true);
        }
        @Callin void swallow() { try { listener(String.class); } catch (Error swallowed) {} }
        @Callin void misuseFixture() { file(null); }
        @Callin void ownNull() { java.util.Objects.requireNonNull(null); }
        @Callin void trip() { report("tripped"); throw new IllegalStateException(); }
        @Callin void quick() { pool.execute(() -> report("early")); }
        @Callin void misreport() { report("odd", "key"); }
        @Callin void crash() { pool.execute(() -> { throw new ArithmeticException(); }); }
        @Callin void work() {
            int number = ++count;
            pool.execute(() -> { hold(); report("done", "number", number); });
        }
        @Callin void compute() {
            pool.execute(() -> {
                for (long end = System.nanoTime() + 200_000_000; System.nanoTime() < end;) {}
                report("computed");
            });
        }
        @Callin void sleep() {
            pool.submit(() -> { Thread.sleep(200); report("woke"); return 0; });
        }
        @Callin({"200", "404", "0"}) void get(String status) {
            String url = url(Integer.parseInt(status));
            pool.submit(() -> {
                try {
                    var http = (java.net.HttpURLConnection) new java.net.URL(url).openConnection();
                    int code = http.getResponseCode();
                    var body = code == 200 ? http.getInputStream() : http.getErrorStream();
                    int width = javax.imageio.ImageIO.read(body).getWidth();
                    report("got", "code", code, "width", width);
                } catch (IOException e) {
                    report("lost");
                }
            });
        }
        @Callin long frames() throws Exception {
            return javax.sound.sampled.AudioSystem.getAudioFileFormat(wav(250)).getFrameLength();
        }
        @Callin boolean create() throws IOException { return file("mark").createNewFile(); }
    """,
    "Timed": """
        final VirtualClock clock = new VirtualClock();
        final ScheduledExecutorService scheduler = clock.scheduler();
        final long start = clock.millis();
        @Callin void arm() { scheduler.schedule(() -> report("rang"), 1, TimeUnit.HOURS); }
        @Callin void tick() {
            scheduler.scheduleAtFixedRate(() -> report("tick"), 40, 40, TimeUnit.MILLISECONDS);
        }
        @Callin long now() { return clock.millis() - start; }
        @Callin void sleep() {
            scheduler.submit(() -> { Thread.sleep(50); report("woke"); return 0; });
        }
    """,
    "Elapses": "@Callin void elapse() {}",
    "Empty": "",
    "Waits": '@Callin(name = "wait") void pause() {}',
    "Takes": "@Callin void open(int mode) {}",
    "Throws": '@Callin void go() {}  Throws() { throw new IllegalStateException("no disk"); }',
}


def source(name, body):
    return (
        "import callstar.*;\nimport java.io.*;\nimport java.util.concurrent.*;\n"
        f"public class {name} extends Harness {{\n{body}\n}}\n"
    )


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classes")
    for name, body in HARNESSES.items():
        (folder / f"{name}.java").write_text(source(name, body))
    sources = [*AGENT.glob("core/*.java"), *AGENT.glob("jvm/*.java"), *folder.glob("*.java")]
    subprocess.run(["javac", "-d", folder, *sources], check=True)
    return folder


def converse(classes, name, *lines, clock=None):
    """Everything that the agent says. It must leave no file behind."""
    temporary = classes / "tmp"
    temporary.mkdir(exist_ok=True)
    done = subprocess.run(
        ["java", f"-Djava.io.tmpdir={temporary}", "-cp", classes, "callstar.jvm.JvmHost", name],
        input="".join(f"{line}\n" for line in ("hello 1", *lines)),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=True,
        env={**os.environ, **({"CALLSTAR_CLOCK": clock} if clock else {})},
    )
    assert not list(temporary.iterdir())
    return done.stdout.splitlines()


def runs(classes, *words, timeout=FOREVER, name="Sample", clock=None):
    """The replies to each word's steps, without the times."""
    lines = [line for word in words for line in ("reset", f"do {timeout} {word}")]
    return after_greeting(converse(classes, name, *lines, clock=clock))


def after_greeting(replies):
    [ready] = [number for number, reply in enumerate(replies) if reply.startswith(READY)]
    return [re.sub(r" @ms=\d+", "", reply) for reply in replies[ready + 1 :]]


def test_greeting_lists_callins_variants_and_listeners(classes):
    greeting = converse(classes, "Sample")
    assert greeting[0] == "hello 1"
    assert greeting[1].startswith("system Java%20")
    assert "callin echo plain a%20b%2Fc" in greeting
    assert "callin notify" in greeting
    assert greeting[-2:] == ["callback onEvent", READY]


def test_results_and_arguments_are_encoded(classes):
    assert runs(classes, "echo/a%20b%2Fc notify wait") == [
        "ok",
        "ok result=a%20b%2Fc",
        "ok @inline=onEvent%20arg0%3D50%2525%2520%253D%250A%20arg1%3D7%20arg2%3DObject[]",
        "callback onEvent arg0=50%25%20%3D%0A arg1=7 arg2=Object[] @inline=1",
    ]


def test_inline_callbacks_that_do_not_fit_stay_ordinary(classes):
    _, flood, *callbacks = runs(classes, "flood" + " wait" * 200)
    listed = flood.count(" @inline=")
    assert len(flood.encode()) < 65536 and 0 < listed < 200
    marked = [line.endswith(" @inline=1") for line in callbacks]
    assert marked == [True] * listed + [False] * (200 - listed)


def test_an_armed_callin_is_made_once_inside_the_callback(classes):
    words = "@reenter/done/refuse work work wait wait", "@reenter/done/echo/plain work wait"
    assert runs(classes, *words) == [
        *("ok", "ok", "ok", "ok"),
        "callback done number=1 @thread=1 @reentry=err%20IllegalStateException:%2520not%2520now",
        "callback done number=2 @thread=1",
        *("ok", "ok", "ok", "callback done number=1 @thread=1 @reentry=ok%20result%3Dplain"),
    ]


def test_a_slow_callin_tells_where_it_stands(classes):
    _, log, *rest = runs(classes, "stall wait")
    assert log.startswith("log @stack=") and rest == ["ok", "quiet"]
    frames = log.removeprefix("log @stack=").split("%0A")
    assert frames[0].startswith("java.lang.Thread.sleep")
    assert re.fullmatch(r"Sample\.stall\(Sample\.java:\d+\)", frames[-1])


def test_an_exception_is_err_and_ends_the_steps(classes):
    assert runs(classes, "refuse count", "ownNull") == [
        *("ok", "err @exception=IllegalStateException IllegalStateException:%20not%20now"),
        *("ok", "err @exception=NullPointerException NullPointerException"),
    ]


def test_a_callin_lists_once_what_had_already_happened(classes):
    early = "early%20@thread%3D1"
    lines = "reset", "do 9 quick quick wait trip count", "do 9 count wait wait wait"
    assert after_greeting(converse(classes, "Sample", *lines)) == [
        *("ok", "ok", f"ok @before={early}", "callback early @thread=1 @before=1"),
        f"err @before={early} @inline=tripped @exception=IllegalStateException "
        "IllegalStateException",
        *("ok result=1", "callback early @thread=1 @before=1", "callback tripped @inline=1"),
        "quiet",
    ]


def test_run_is_reset_and_do_in_one(classes):
    words = "count work wait wait", "refuse count", "count"
    at_once = converse(
        classes, "Sample", *(f"run {FOREVER} {word}" for word in words), "do 9 count"
    )
    assert after_greeting(at_once) == [*runs(classes, *words), "ok result=2"]


def test_the_clock_moves_in_a_wait_as_far_as_its_timeout(classes):
    assert runs(classes, "arm wait now", "tick wait now", name="Timed", timeout=1000) == [
        *("ok", "ok", "quiet @timer=3599000", "ok result=1000"),
        *("ok", "ok", "callback tick @thread=1", "ok result=40"),
    ]


def test_under_the_virtual_clock_only_elapse_moves_it(classes):
    words = "tick", "elapse now arm wait elapse now wait", "sleep wait now"
    assert runs(classes, *words, name="Timed", clock="next") == [
        *("ok", "ok"),
        *("ok", "ok @clock=next", "ok result=0", "ok", "quiet @clock=next"),
        *("ok @inline=rang%20@thread%3D1 @clock=next", "ok result=3600000"),
        "callback rang @thread=1 @inline=1 @clock=next",
        *("ok", "ok", "callback woke @thread=1 @clock=next", "ok result=0"),
    ]
    _, _, elapsed, now = runs(classes, "tick elapse now", name="Timed", clock="100")
    assert elapsed.count("@inline=tick") == 2 and now == "ok result=100"
    assert converse(classes, "Elapses", clock="next")[-1].startswith("fail `clock%20virtual`")


def test_a_reset_gives_a_new_object_and_a_new_folder(classes):
    once = ["ok", "ok result=1", "ok result=true", "ok result=false"]
    assert runs(classes, "count create create", "count create create") == once + once


def test_an_earlier_run_reports_nothing(classes):
    assert runs(classes, "work notify", "fireEarlier wait")[-2:] == ["ok", "quiet"]


def test_held_work_ends_in_order_and_only_in_a_wait(classes):
    replies = runs(classes, *["work work notify work wait wait wait wait wait"] * 50)
    waits = [reply for reply in replies if not reply.startswith("ok")]
    words = [reply.split(" @")[0].split()[-1] for reply in waits]
    assert words == ["arg2=Object[]", "number=1", "number=2", "number=3", "quiet"] * 50


def test_a_busy_thread_is_waited_for_past_the_timeout(classes):
    assert runs(classes, "compute wait wait", timeout=1)[2:] == [
        "callback computed @thread=1",
        "quiet",
    ]


def test_a_sleeping_thread_keeps_a_wait_going(classes):
    assert runs(classes, "sleep wait wait")[2:] == ["callback woke @thread=1", "quiet"]


def test_an_uncaught_exception_is_a_callback(classes):
    expected = "callback uncaughtException type=ArithmeticException @thread=1"
    assert runs(classes, "crash wait")[-1] == expected


def test_fixtures_are_read_by_the_jdk(classes):
    replies = runs(classes, "frames get/200 wait get/404 wait get/0 wait")
    assert [reply.removesuffix(" @thread=1") for reply in replies if reply != "ok"] == [
        "ok result=2000",
        "callback got code=200 width=1",
        "callback got code=404 width=1",
        "callback lost",
    ]


def test_a_broken_harness_fails_and_goes_on(classes):
    words = ["missClass", "misreport wait", "absent", "echo", "echo/absent", "count/absent"]
    words += ["wrapMissing", "reportMissing", "pry", "swallow", "misuseFixture"]
    replies = [reply for reply in runs(classes, *words, "count") if reply != "ok"]
    assert [reply.split()[0] for reply in replies] == ["fail"] * len(words) + ["ok"]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("Empty", "mark a method with @Callin"),
        ("Waits", "the name wait is taken"),
        ("Takes", "Takes.open: a callin takes no argument"),
        ("Throws", "no disk"),
        ("java.lang.String", "must extend callstar.Harness"),
    ],
)
def test_a_malformed_harness_is_explained(classes, name, advice):
    hello, failure = converse(classes, name)
    assert hello == "hello 1"
    assert failure.startswith("fail ")
    assert advice in failure.replace("%20", " ")


def java_purpose(folder, body, *lines):
    purpose(folder, "link java Own.java", *lines)
    (folder / "Own.java").write_text(source("Own", body))
    return folder


def complaint(folder, status, **options):
    return callstar("learn", folder, status=status, **options).stderr


ONCE = """
    boolean used;
    @Callin void use() { if (used) throw new IllegalStateException(); used = true; }
"""
ONCE_TYPESTATE = {(0, "use?", 1)}


def test_the_manual_s_example_is_learned(tmp_path):
    manual = (ROOT / "man" / "callstar-java.3").read_text()
    example = re.search(r"is complete:\n\.Bd[^\n]*\n(.*?)\.Ed", manual, re.S).group(1)
    folder = purpose(tmp_path / "Task", "link java Task.java")
    (folder / "Task.java").write_text(example)
    expected = """
        __start0 -> idle
        idle -> busy [label="submit?"]
        busy -> busy [label="submit?"]
        idle -> cancelling [label="cancel?"]
        busy -> cancelling [label="cancel?"]
        busy -> over [label="finished!"]
        cancelling -> cancelling [label="submit?\\ncancel?"]
        cancelling -> over [label="cancelled!"]
        over -> over [label="submit?\\ncancel?"]
    """
    assert learn(folder, tmp_path)[1] == parse_typestate(expected)


def test_nothing_that_the_class_prints_reaches_the_link(tmp_path):
    body = """
        @Callin void shout() throws Exception {
            System.out.println("err");
            new FileOutputStream(FileDescriptor.out).write("err\\n".getBytes());
            new ProcessBuilder("sh", "-c", "echo err; cat").inheritIO().start().waitFor();
        }
    """
    folder = java_purpose(tmp_path / "p", body, "timeout 1ms")
    assert learn(folder, tmp_path)[1] == {(0, "shout?", 0)}


def test_a_change_in_a_neighbouring_class_is_compiled(tmp_path):
    folder = purpose(tmp_path / "mon répertoire", "link java Own.java")
    body = "final lib.Door door = new lib.Door(); @Callin void use() { door.use(); }"
    (folder / "Own.java").write_text("package org.example;\n" + source("Own", body))
    (folder / "lib").mkdir()
    door = "package lib; public class Door { int n; public void use() { n += 1 / (%d - n); } }"
    environment = {"LC_ALL": "C"}
    (folder / "lib" / "Door.java").write_text(door % 1)
    assert learn(folder, tmp_path, env=environment)[1] == ONCE_TYPESTATE
    (folder / "lib" / "Door.java").write_text(door % 2)
    assert learn(folder, tmp_path, env=environment)[1] == {(0, "use?", 0)}


def test_sessions_share_a_cold_cache_and_then_compile_nothing(tmp_path):
    environment = {"XDG_CACHE_HOME": tmp_path / "cache"}
    folders = [java_purpose(tmp_path / name, ONCE) for name in "abc"]
    with ThreadPoolExecutor() as pool:
        results = pool.map(lambda folder: learn(folder, folder, env=environment)[1], folders)
    assert list(results) == [ONCE_TYPESTATE] * 3

    def stamps():
        return {path: path.stat().st_mtime_ns for path in tmp_path.glob("cache/**/*.class")}

    before = stamps()
    learn(folders[0], tmp_path, env=environment)
    assert before
    assert stamps() == before
    with zipfile.ZipFile(tmp_path / "cache/callstar/callstar.jar") as for_editors:
        assert "callstar/Harness.class" in for_editors.namelist()


def test_a_jvm_that_dies_leaves_no_files(tmp_path):
    body = """
        @Callin void die() throws IOException {
            File.createTempFile("left", "over");
            Runtime.getRuntime().halt(9);
        }
    """
    temporary = tmp_path / "tmp"
    temporary.mkdir()
    folder = java_purpose(tmp_path / "p", body)
    done = callstar("query", folder, "die", status=None, env={"TMPDIR": temporary})
    assert "status 9" in done.stdout + done.stderr
    assert not list(temporary.iterdir())


def test_needs_takes_a_jar(tmp_path):
    library = tmp_path / "Gate.java"
    library.write_text(f"public class Gate {{ {ONCE.replace('@Callin', 'public')} }}")
    body = "final Gate gate = new Gate(); @Callin void use() { gate.use(); }"
    folder = java_purpose(tmp_path / "p", body, "needs gate.jar")
    subprocess.run(["javac", library], check=True)
    subprocess.run(["jar", "cf", folder / "gate.jar", "Gate.class"], cwd=tmp_path, check=True)
    assert learn(folder, tmp_path)[1] == ONCE_TYPESTATE


def test_a_listener_may_be_an_abstract_class(tmp_path):
    body = """
        abstract static class Base<T> {
            Base(int size) {}
            abstract boolean take(T value);
            void onEnd() {}
            void help() { take(null); }
        }
        abstract static class Named extends Base<String> { Named(String name) { super(0); } }
        final Named named = listener(Named.class);
        final Runnable task = listener(java.util.TimerTask.class);
        @Callin void go() { named.help(); named.onEnd(); task.run(); }
    """
    steps = "go", "wait", "wait", "wait", "wait"
    said = callstar("query", java_purpose(tmp_path, body), *steps).stdout
    assert said.split()[1::2] == ["ok", "take", "onEnd", "run", "quiet"]


def test_a_compile_error_names_its_line(tmp_path):
    message = complaint(java_purpose(tmp_path, "@Callin void go() { nonsense(); }"), 5)
    assert "Own.java:5: error" in message
    assert "nonsense" in message


def test_a_reset_that_throws_is_shown(tmp_path):
    body = ONCE + 'Own() { throw new IllegalStateException("no disk"); }'
    assert "no disk" in complaint(java_purpose(tmp_path, body), 5)


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        (["link java"], "purpose.conf:1"),
        (["link java Absent.java"], "there is no file"),
        (["link java Own.java Other.java"], "only options for the JVM"),
        (["link java Own.java", "needs okhttp"], "GROUP:ARTIFACT:VERSION"),
        (["link java Own.java", "needs a:b:</version>"], "GROUP:ARTIFACT:VERSION"),
        (["link android Own.java", "sdk 19"], "from 21 to 35"),
    ],
)
def test_a_bad_line_is_refused(tmp_path, lines, advice):
    assert advice in complaint(purpose(java_purpose(tmp_path, ONCE), *lines), 2)


def test_an_unknown_artifact_is_named(tmp_path):
    folder = java_purpose(tmp_path, ONCE, "needs org.example:absent:1.0")
    # Offline, so that no repository is asked for a name that does not exist.
    wrapper = tmp_path / "bin" / "mvn"
    wrapper.parent.mkdir()
    wrapper.write_text(f'#!/bin/sh\nexec {shutil.which("mvn")} --offline "$@"\n')
    wrapper.chmod(0o755)
    message = complaint(folder, 5, env={"PATH": f"{wrapper.parent}:{os.environ['PATH']}"})
    assert "Maven could not fetch org.example:absent:1.0" in message


def test_missing_tools_are_named(tmp_path):
    folder = java_purpose(tmp_path / "p", ONCE, "needs org.example:absent:1.0")
    jdk = tmp_path / "jdk"
    (jdk / "bin").mkdir(parents=True)
    environment = {"PATH": jdk / "bin", "JAVA_HOME": ""}
    assert "apt install default-jdk-headless" in complaint(folder, 5, env=environment)

    (jdk / "bin" / "javac").touch(0o755)
    (jdk / "release").write_text('JAVA_VERSION="1.8.0_402"\n')
    assert "is Java 8" in complaint(folder, 5, env=environment)

    (jdk / "release").write_text('JAVA_VERSION="17.0.2"\n')
    assert "apt install maven" in complaint(folder, 5, env=environment)
