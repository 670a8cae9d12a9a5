"""The check for macOS has to fail on what only Linux has."""

import pytest
from macos import check

PORTABLE = "#include <unistd.h>\nint main(void) { int ends[2]; return pipe(ends); }"
LINUX_ONLY = {
    "'sys/eventfd.h' file not found": "#include <sys/eventfd.h>",
    "undeclared function 'prctl'": "int main(void) { return prctl(0); }",
    "no member named 'st_mtim'": "#include <sys/stat.h>\nint n = sizeof((struct stat){0}.st_mtim);",
    "macOS has no prctl": "int prctl(int, ...);\nint main(void) { return prctl(0); }",
    "macOS has no hook": "__attribute__((weak)) int hook(void);\nint main(void) { return hook(); }",
}


def faults(tmp_path, text, processor="arm64"):
    (tmp_path / "sample.c").write_text(text + "\n")
    return check([(tmp_path / "sample.c", processor, [])])


@pytest.mark.parametrize("processor", ["arm64", "x86_64"])
def test_a_posix_call_passes(tmp_path, processor):
    assert faults(tmp_path, PORTABLE, processor) == []


@pytest.mark.parametrize("complaint", LINUX_ONLY)
def test_what_only_linux_has_is_refused(tmp_path, complaint):
    [fault] = faults(tmp_path, LINUX_ONLY[complaint])
    assert complaint in fault
