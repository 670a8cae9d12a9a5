"""Each check of structure.py fails on a small tree with that fault, and passes on a sound one."""

import subprocess
import sys
from pathlib import Path

import pytest

SOUND = {
    "src/base/vec.h": "struct vec { int len; };\ntypedef VEC(int) Numbers;",
    "src/base/vec.c": '#include "base/vec.h"\n/*\n#include "model/run.h"\n*/\nenum run { A };',
    "src/model/run.h": '#include "base/vec.h"\nstruct vec;\nstruct run { struct vec *steps; };',
    "src/model/walk.h": '#include "model/run.h"\n// struct vec { };\ntypedef VEC(int) Steps;',
    "src/model/verify.h": '#include "walk.h"\ntypedef void (*Visit)(Numbers);',
    "src/pool/pool.h": "",
    "ui/views/table.h": '#include "model/verify.h"\n#include <stdio.h>',
}


def faults(root, changes):
    for name, text in {**SOUND, **changes}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text + "\n")
    command = [sys.executable, Path(__file__).with_name("structure.py"), root]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == bool(done.stderr)
    return done.stderr.splitlines()


def test_a_sound_tree_passes(tmp_path):
    assert faults(tmp_path, {}) == []


def test_a_circle_through_a_c_file_is_named_once(tmp_path):
    assert faults(tmp_path, {"src/model/run.c": '#include "model/verify.h"'}) == [
        "a circle of includes: src/model/run -> src/model/verify -> src/model/walk -> src/model/run"
    ]


@pytest.mark.parametrize(
    ("path", "header"),
    [
        ("src/base/text.c", "model/run.h"),
        ("src/base/text.c", "../model/run.h"),
        ("src/session/repo/save.c", "ui/views/table.h"),
        ("src/store/journal.c", "pool/pool.h"),
        ("src/agent/c/loop.c", "base/vec.h"),
    ],
)
def test_an_include_must_point_down(tmp_path, path, header):
    [fault] = faults(tmp_path, {path: f'#include "{header}"'})
    assert fault.startswith(f"{path} includes") and "is not in a layer below" in fault


def test_a_new_folder_needs_a_layer(tmp_path):
    [fault] = faults(tmp_path, {"src/extra/a.c": '#include "base/vec.h"'})
    assert fault.startswith("src/extra is in no layer")


@pytest.mark.parametrize(
    "definition",
    [
        "struct vec {\n int a;\n};",
        "union vec { int a; };",
        "enum vec { ONE };",
        "struct outer { struct vec { int a; } inner; };",
        "typedef unsigned vec;",
        "typedef char vec[SIZE];",
        "typedef VEC(struct run *) vec;",
        "typedef struct { union { int a; } b; } vec;",
        "typedef bool (*vec)(void *context);",
        "typedef void vec(int a, void (*b)(int));",
    ],
)
def test_a_type_name_is_defined_once(tmp_path, definition):
    assert faults(tmp_path, {"ui/list.h": definition}) == [
        "the type name `vec` is defined in src/base/vec.h and in ui/list.h"
    ]
