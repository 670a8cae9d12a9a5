"""Harnesses in Kotlin, with suspend functions and flows. Each start of the compiler is dear."""

import contextlib
import shutil

import pytest
from standin.bench import Bench, assert_clean
from support import callstar, learn, parse_typestate, purpose, read_typestate
from test_android import PURPOSES, answers, copy, slow

SESSION = """
import callstar.*
import kotlinx.coroutines.*
import kotlinx.coroutines.flow.*

enum class Status { Out, In }

class Own : Harness() {
    val scope = HarnessScope()
    val status = MutableStateFlow(Status.Out)
    var used = false

    init { scope.collect("status", status.drop(1).take(1)) }

    @Callin suspend fun login() {
        check(!used)
        used = true
        withContext(Dispatchers.IO) { }
        delay(100)
        status.value = Status.In
    }
%s}
"""
MORE = """
    @Callin suspend fun sleep() = withContext(Dispatchers.Default) { delay(3_600_000) }
    @Callin("a", "b") suspend fun echo(word: String): Result<String> = Result.success(word)
    @Callin fun crash() { scope.launch { yield(); error("nothing catches this") } }
"""
# The end of the flow is inside the assignment, which comes before the end of the function.
LOGIN = """
    __start0 -> out
    out -> busy [label="login?"]
    busy -> in [label="status/In!"]
    in -> over [label="status_done!"]
    over -> done [label="login_done!"]
"""
LINES = "limit 1 login", "split status by value"


def test_coroutines_on_a_plain_jvm(tmp_path):
    link = "link java Own.kt", "needs org.jetbrains.kotlinx:kotlinx-coroutines-core-jvm:1.10.2"
    folder = purpose(tmp_path / "p", *link, *LINES, "ignore sleep echo crash")
    (folder / "Own.kt").write_text(SESSION % MORE)
    assert learn(folder, tmp_path)[1] == parse_typestate(LOGIN)

    purpose(folder, *link, "clock virtual", "timeout 3000s")  # A real wait would outlast the test.
    steps = "login wait login wait elapse wait wait wait sleep wait elapse wait crash wait"
    assert answers(folder, steps).split() == [
        *("ok", "quiet", "ok", "login_failed", "ok", "status", "status_done", "login_done"),
        *("ok", "quiet", "ok", "sleep_done", "ok", "uncaughtException"),
    ]


def test_the_bundled_channel_gives_its_saved_typestate(tmp_path):
    saved = read_typestate(PURPOSES / "java/KotlinChannel/typestate.dot")
    assert learn(copy("KotlinChannel", tmp_path, "java"), tmp_path)[1] == saved


@slow
def test_a_compile_error_names_its_line(tmp_path):
    (tmp_path / "Own.kt").write_text("class Own {\n    fun go( {}\n}\n")
    said = callstar("learn", purpose(tmp_path, "link java Own.kt"), status=5).stderr
    assert "Own.kt does not compile" in said and "Own.kt:2:" in said


@slow
@pytest.mark.skipif(not shutil.which("aapt2"), reason="aapt is not installed")
def test_an_app_is_installed_learned_and_removed_on_the_stand_in_device(tmp_path):
    with contextlib.ExitStack() as cleanup:
        bench = Bench(tmp_path, cleanup)
        bench.install_sdk()
        device = bench.plug(34)
        (bench.purpose / "Own.kt").write_text(SESSION % "")
        assert bench.learn("link adb Own.kt", "app", *LINES)[1] == parse_typestate(LOGIN)
        assert_clean(bench.server, device)
