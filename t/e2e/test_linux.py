"""`link c`, the C agent, and the bundled purposes for Linux libraries."""

import shutil

import pytest
from rig import manual_examples, processes_in, wait_until
from support import ROOT, callstar, learn, parse_typestate, purpose, read_typestate


def c_purpose(folder, source, *lines, flags=""):
    purpose(folder, f"link c harness.c {flags}", "timeout 5ms", "jobs 4", *lines)
    (folder / "harness.c").write_text(source)
    return folder


@pytest.mark.parametrize("name", ["Inotify", "CurlMulti", "Mosquitto", "UvTcp"])
def test_a_bundled_purpose_gives_its_saved_typestate(tmp_path, name):
    folder = tmp_path / name
    shutil.copytree(
        ROOT / "purposes/linux" / name, folder, ignore=shutil.ignore_patterns(".callstar")
    )
    # A broker is a process of its own, which a busy machine may keep waiting.
    flags = ["--timeout", "1s", "-j", 48] if name == "Mosquitto" else []
    assert learn(folder, tmp_path, *flags)[1] == read_typestate(folder / "typestate.dot")
    wait_until(lambda: not processes_in(folder))


def test_the_manuals_harness_works_as_printed(tmp_path):
    folder = c_purpose(tmp_path / "a päth", manual_examples("callstar-c.3")[0], "timeout 20ms")
    assert learn(folder, tmp_path)[1] == parse_typestate("""
        __start0 -> off
        off -> off [label="disarm?"]
        off -> on [label="arm?"]
        on -> on [label="arm?"]
        on -> off [label="disarm?"]
        on -> off [label="expired!"]
    """)


def test_a_crash_is_an_err_and_learning_goes_on(tmp_path):
    source = """
        #include <callstar.h>
        #include <stdlib.h>
        static int one, *volatile cell;
        void harness_reset(void) { cell = NULL; }
        CALLIN(use) { ++*cell; return true; }
        CALLIN(make) { if (cell) return callstar_err("made"); cell = &one; return true; }
        CALLIN(drop) { if (!cell) abort(); cell = NULL; return true; }
    """
    report, typestate = learn(c_purpose(tmp_path / "p", source), tmp_path)
    assert typestate == {(0, "make?", 1), (1, "use?", 1), (1, "drop?", 0)}
    assert report["crashes"] > 0
    assert "crash" in callstar("show", tmp_path / "learned.dot").stdout


def test_variants_values_timers_and_threads(tmp_path):
    source = """
        #include <callstar.h>
        #include <pthread.h>
        #include <stdio.h>
        #include <string.h>
        #include <unistd.h>
        static bool used;
        __attribute__((constructor)) static void early(void) { write(1, "ok\\n", 3); }
        static void later(void *mode) { callstar_report("on done", "mode", mode); }
        static void *elsewhere(void *mode) { later(mode); return NULL; }
        void harness_setup(void) { callstar_system("a test, 100%% made up"); }
        void harness_reset(void) { used = false; }
        CALLIN(go, "a timer", "a=thread") {
            puts("err noise");
            if (getchar() != EOF || used)
                return false;
            used = true;
            pthread_t thread;
            if (strcmp(variant, "a timer") == 0)
                callstar_after(0, later, "1 2");
            else if (pthread_create(&thread, NULL, elsewhere, "3") == 0)
                pthread_join(thread, NULL);
            return callstar_ok("n", callstar_number(-7));
        }
    """
    lines = ["split go", "split 'on done' by mode"]
    typestate = learn(c_purpose(tmp_path / "p", source, *lines), tmp_path)[1]
    assert typestate == {
        (0, "go/a timer?", 1),
        (0, "go/a=thread?", 2),
        (1, "on done/1 2!", 3),
        (2, "on done/3!", 3),
    }
    assert "a test, 100% made up" in (tmp_path / "learned.dot").read_text()


def test_a_changed_header_is_compiled_in(tmp_path):
    source = """
        #include <callstar.h>
        #include "rule.h"
        void harness_reset(void) {}
        CALLIN(go) { return ALLOWED; }
    """
    folder = c_purpose(tmp_path / "p", source, flags="-I..")
    for allowed, typestate in [(1, {(0, "go?", 0)}), (0, set())]:
        (tmp_path / "rule.h").write_text(f"#define ALLOWED {allowed}\n")
        assert learn(folder, tmp_path)[1] == typestate


RESET = "void harness_reset(void) {}"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (f"{RESET}\nCALLIN(go) {{ return oops; }}", "harness.c:3:"),
        ("CALLIN(go) { return true; }", "Define `void harness_reset(void)`"),
        (f"{RESET}\nbool f(void);\nCALLIN(go) {{ return f(); }}", "Name its libraries"),
        (f"{RESET}\nint main(void) {{}}", "The agent has main()"),
        ("#include <absent.h>", "development package"),
        (RESET, "defines no CALLIN"),
        (f'{RESET}\nCALLIN(go) {{ callstar_fail("no %s", "server"); }}', "no server"),
    ],
)
def test_a_mistake_in_the_harness_is_explained(tmp_path, source, cause):
    folder = c_purpose(tmp_path, f"#include <callstar.h>\n{source}\n")
    assert cause in callstar("learn", folder, status=5).stderr


def test_a_missing_source_or_compiler_is_explained(tmp_path):
    done = callstar("learn", purpose(tmp_path, "link c absent.c"), status=2)
    assert "purpose.conf:1:" in done.stderr and "absent.c" in done.stderr
    done = callstar("learn", c_purpose(tmp_path, ""), status=5, env={"CC": "absent-cc"})
    assert "needs a C compiler" in done.stderr
