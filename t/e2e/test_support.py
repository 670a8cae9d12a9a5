"""The tests notice a sanitizer's report, even where they accept any exit status."""

import subprocess

import pytest
import support


@pytest.mark.parametrize(
    ("fault", "report"),
    [
        ("char *p = malloc(1); free(p); return *p;", "heap-use-after-free"),
        ("volatile int n = 2147483647; return n + argc;", "signed integer overflow"),
    ],
)
def test_a_sanitizer_s_report_fails_the_test(tmp_path, monkeypatch, fault, report):
    source, program = tmp_path / "faulty.c", tmp_path / "faulty"
    source.write_text(f"#include <stdlib.h>\nint main(int argc, char **argv) {{ {fault} }}\n")
    # At a random address, a program under an older ASan sometimes fails to start.
    flags = "-w", "-no-pie", "-fsanitize=address,undefined"
    subprocess.run(["cc", *flags, "-o", program, source], check=True)
    monkeypatch.setattr(support, "CALLSTAR", program)
    with pytest.raises(AssertionError, match=report):
        support.callstar(status=None)
