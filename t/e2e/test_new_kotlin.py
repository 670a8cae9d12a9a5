"""`callstar new` on classes in Kotlin. They are compiled once, since the compiler is slow."""

import re

import pytest
from support import callstar, purpose
from test_android import answers, slow

COROUTINES = "org.jetbrains.kotlinx:kotlinx-coroutines-core-jvm:1.10.2"
KETTLE = """
package kitchen

import kotlinx.coroutines.*
import kotlinx.coroutines.flow.*

sealed interface Water {
    data object Cold : Water
    data class Hot(val degrees: Int) : Water
}

class Kettle(
    private val heat: suspend Water.(Int) -> Int,
    private val litres: Int = 2,
    private val onEmpty: () -> Unit = {},
    private val dispatcher: CoroutineDispatcher = Dispatchers.IO,
) {
    private val current = MutableStateFlow<Water>(Water.Cold)
    val water: StateFlow<Water> = current

    suspend fun start(goal: Int = 80) {
        require(litres == 2 && goal == 80 && dispatcher != Dispatchers.IO)
        current.value = Water.Hot(withContext(dispatcher) { current.value.heat(goal) })
    }

    fun pour() {
        check(current.value is Water.Hot)
        current.value = Water.Cold
        onEmpty()
    }

    internal fun descale() = onEmpty()
}
"""
BELL = """
package hall

import kotlinx.coroutines.*

class Bell(private val onRing: () -> Unit) {
    fun press() { MainScope().launch { onRing() } }
}

internal class Gong(private val struck: Runnable) {
    fun strike() = struck.run()
}
"""
# callstar compiles the files beside a harness, and this one copies out the classes.
EXPORT = """
import callstar.*
import java.io.File

class Export : Harness() {
    @Callin fun export() {
        val classes = File(javaClass.protectionDomain.codeSource.location.toURI())
        for (name in listOf("kitchen", "hall"))
            classes.resolve(name).copyRecursively(File("$name/$name"), overwrite = true)
    }
}
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = purpose(tmp_path_factory.mktemp("kotlin"), "link java Export.kt")
    for name, source in {"Kettle": KETTLE, "Bell": BELL, "Export": EXPORT}.items():
        (folder / f"{name}.kt").write_text(source)
    assert answers(folder, "export").split() == ["ok"]
    return folder


def draft(built, folder, name):
    classes = built / name.split(".")[0]
    callstar("new", folder, "--class", name, "--jar", classes, "--needs", COROUTINES)
    return (folder / "purpose.conf").read_text().splitlines()


def test_defaults_a_dispatcher_a_suspend_function_and_a_flow(built, tmp_path):
    folder = tmp_path / "tea"
    lines = draft(built, folder, "kitchen.Kettle")
    assert "link java TeaHarness.kt" in lines and "split water by value" in lines
    assert "descale" not in (folder / "TeaHarness.kt").read_text()
    # The heating lasts, so that it is too early to pour when that has begun.
    assert answers(folder, "wait start wait pour").split()[2:] == ["heat", "err"]
    said = callstar("query", folder, *["wait", "start", "wait", "wait", "wait", "pour"]).stdout
    heard = re.findall(r"water/\w+|heat|start_\w+|onEmpty", said)
    assert set(heard[2:4]) == {"water/Hot", "start_done"} and heard[4:] == ["water/Cold", "onEmpty"]


@slow
def test_the_main_dispatcher_asks_for_android(built, tmp_path):
    assert "link android DoorHarness.kt" in draft(built, tmp_path / "door", "hall.Bell")


@slow
def test_an_internal_class_gets_a_harness_in_java(built, tmp_path):
    draft(built, tmp_path / "gong", "hall.Gong")
    assert "gong.strike()" in (tmp_path / "gong/GongHarness.java").read_text()
