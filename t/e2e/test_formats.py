"""Reading models in every dialect, and writing every format."""

import json
import re
import shutil
import xml.etree.ElementTree as ET

import pytest
from model_checks import check_model_survives_dot
from support import MODELS, callstar, read_typestate

KETTLE = MODELS / "Kettle.dot"
START = '__start0 [shape=none, label=""]; __start0 -> s0;'


def export(model, path):
    callstar("show", model, "-o", path)
    return path


def as_json(model, tmp_path):
    return json.loads(export(model, tmp_path / "out.json").read_text())


def written(tmp_path, text):
    (tmp_path / "model.dot").write_text(text)
    return tmp_path / "model.dot"


def svg_texts(path):
    texts = ET.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return [text.text.strip() for text in texts]


@pytest.mark.parametrize(
    ("name", "states", "transitions"),
    [
        ("Doorbell", 6, 9),
        ("Printer", 8, 13),
        ("Lift", 8, 22),
        ("mealy/Turnstile", 3, 3 * 3),
        ("mealy/Radio", 3, 3 * 4),
        ("mealy/Safe", 4, 4 * 3),
        ("mealy/StampCard", 5, 5 * 2),
        ("mealy/Pen", 2, 3),
    ],
)
def test_models_are_read_and_survive_both_kinds_of_dot(tmp_path, name, states, transitions):
    model = MODELS / f"{name}.dot"
    check_model_survives_dot(tmp_path, model, states, transitions, name.startswith("mealy"))


@pytest.mark.parametrize(
    "edges",
    [
        's0 -> s1 [label="a/x"]; s0 -> s1 [label="b/x"]; s1 -> s0 [label="a / y / z"];',
        r's0 -> s1 [label="a / x\nb / x"]; s1 -> s0 [label=" a/y %2F z "];',
        "s0 -> s1 [label=<a | b<br />x>]; s1 -> s0 [label=<a<BR/>y / z>];",
    ],
)
def test_mealy_dialects(tmp_path, edges):
    typestate = as_json(written(tmp_path, f"digraph {{ s1; {START} {edges} }}"), tmp_path)
    assert [(t["from"], t["symbol"], t["result"], t["to"]) for t in typestate["transitions"]] == [
        ("s0", "a", "x", "s1"),
        ("s0", "b", "x", "s1"),
        ("s1", "a", "y / z", "s0"),
    ]
    assert typestate["states"][1]["errors"] == ["b"]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: f"// café\n{text}".encode("latin-1"),
        lambda text: text.replace("  ", "\t").replace("\n", "  \n").rstrip().encode(),
        lambda text: text.replace("digraph", "DiGraph").replace('?"', '? "').encode(),
    ],
)
def test_a_model_reads_the_same_however_it_was_saved(tmp_path, save):
    model = tmp_path / "my modèls" / "Kettle.DOT"
    model.parent.mkdir()
    model.write_bytes(save(KETTLE.read_text()))
    assert callstar("show", model).stdout == callstar("show", KETTLE).stdout


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no graph"),
        ("digraph {\n s0 -> [\n}", "model.dot:2: this is not DOT"),
        ("digraph { s0; s1; }", "no edges"),
        (f'digraph {{ callins="a"; {START} }}', "no edges"),
        ('digraph { s0 -> s1 [label="a?"] }', "__start0 -> s0"),
        (f'digraph {{ {START} __start0 -> s1; s0 -> s1 [label="a?"] }}', "one initial state"),
        (f'digraph {{ {START} s0 -> s1 [label="a"]; s1 [shape=doublecircle] }}', "DFA"),
        (
            f'digraph {{ {START} s0 -> s1 [label="a?"]; s0 -> s0 [label="a?"] }}',
            "two edges for `a`",
        ),
        (f'digraph {{ {START} s0 -> s1 [label="a/x"]; s0 -> s0 [label="a/y"] }}', "two edges"),
        (f'digraph {{ {START} s0 -> s1 [label="a/err"]; s0 -> s0 [label="a/ok"] }}', "two edges"),
        (f'digraph {{ {START} s0 -> s1 [label="a?"]; s1 -> s0 [label="b"] }}', "s1 -> s0 has the"),
        (f'digraph {{ {START} s0 -> s1 [label="a?"]; s1 -> s0 }}', "s1 -> s0 has no label"),
        ("graph { s0 -- s1 }", "undirected"),
        (f'strict digraph {{ {START} s0 -> s1 [label="a?"] }}', "strict"),
        ("digraph { a -> b } digraph { c -> d }", "several graphs"),
        (f'digraph {{ callstar=3; {START} s0 -> s1 [label="a?"] }}', "newer callstar"),
        (f'digraph {{ {START} s0 -> s1 [label="{"a" * 3000}?"] }}', "limit of 1024 bytes"),
        (
            f"digraph {{ {START} {' '.join(f's0 -> s0 [label=<c{i}?>]' for i in range(1001))} }}",
            "limit of 1000 callins",
        ),
        (f"digraph {{ {' '.join(f's{i};' for i in range(20100))} }}", "limit of 20000"),
        (f"digraph {{ {'a->' * 500001}a }}", "limit of 500000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_file_that_is_no_machine_gets_its_cause(tmp_path, text, cause):
    done = callstar("show", written(tmp_path, text), status=2)
    assert "model.dot" in done.stderr
    assert cause in done.stderr


def test_without_graphviz_the_message_names_it(tmp_path):
    assert "install Graphviz" in callstar("show", KETTLE, status=2, env={"PATH": tmp_path}).stderr


def test_typestate_dot_is_canonical_and_keeps_the_guarantee(tmp_path):
    upload = (MODELS / "Upload.dot").read_text()
    assert export(MODELS / "Upload.dot", tmp_path / "a.dot").read_text() == upload.split("\n", 1)[1]
    lines = KETTLE.read_text().splitlines()
    shuffled = written(tmp_path, "\n".join(lines[:3] + lines[-2:2:-1] + lines[-1:]))
    first, second = export(KETTLE, tmp_path / "b.dot"), export(shuffled, tmp_path / "c.dot")
    assert first.read_bytes() == second.read_bytes()
    assert read_typestate(first) == read_typestate(KETTLE)


def test_mealy_dot_is_complete_and_tells_outside_from_err(tmp_path):
    callstar("show", MODELS / "Upload.dot", "--mealy", tmp_path / "mealy.dot")
    edges = re.findall(
        r'(s\d) -> (s\d) \[label="(.*)/(.*)"\]', (tmp_path / "mealy.dot").read_text()
    )
    inputs = ["send:small", "send:large", "retry", "close", "wait"]
    assert {(edge[0], edge[2]) for edge in edges} == {
        (f"s{n}", i) for n in range(7) for i in inputs
    }
    assert {("s1", "s6", "send:small", "outside"), ("s1", "s6", "close", "err")} < set(edges)
    assert {edge[3] for edge in edges if edge[0] == "s6"} == {"err"}
    assert as_json(tmp_path / "mealy.dot", tmp_path)["states"][1]["outside"] == [
        "send/small",
        "send/large",
    ]


def test_a_wait_that_fails_survives_mealy_dot(tmp_path):
    model = written(tmp_path, f'digraph {{ {START} s1 [crashes=wait]; s0 -> s1 [label="free?"] }}')
    callstar("show", model, "--mealy", tmp_path / "mealy.dot")
    assert as_json(tmp_path / "mealy.dot", tmp_path)["states"][1]["crashes"] == ["wait"]
    (tmp_path / "quiet.dot").write_text(model.read_text().replace("crashes", "comment"))
    done = callstar("diff", model, tmp_path / "quiet.dot", status=1)
    assert "After free, wait crashes in model.dot, but brings no callback" in done.stdout


def test_the_picture_has_names_joined_edges_and_a_legend(tmp_path):
    svg = export(KETTLE, tmp_path / "kettle.svg")
    assert {"Kettle", "Heating", "onBoiled!", "isHot? true", "Legend"} < set(svg_texts(svg))
    edges = {
        group[0].text: ET.tostring(group, encoding="unicode")
        for group in ET.parse(svg).iter("{http://www.w3.org/2000/svg}g")
        if group.get("class") == "edge"
    }
    assert "fill?" in edges["s1->s1"]
    assert "isHot? false" in edges["s1->s1"]
    assert [name for name, drawn in edges.items() if "dasharray" in drawn] == ["s2->s3"]
    assert export(KETTLE, tmp_path / "kettle.PNG").read_bytes().startswith(b"\x89PNG")


def test_a_callin_that_nearly_every_state_shares_is_drawn_once(tmp_path):
    edges = [f's{i} -> s{i + 1} [label="next?"]; s{i} -> s0 [label="reset?"];' for i in range(7)]
    model = written(tmp_path, f"digraph {{ {START} s7 [label=End]; {' '.join(edges)} }}")
    texts = svg_texts(export(model, tmp_path / "a.svg"))
    assert (texts.count("reset?"), texts.count("next?")) == (1, 7)
    assert "any state but End" in texts


def test_another_engine_draws_where_dot_fails(tmp_path):
    fake = tmp_path / "bin" / "dot"
    fake.parent.mkdir()
    fake.write_text(
        f'#!/bin/sh\ncase "$*" in *sfdp*) exec {shutil.which("dot")} "$@";; esac\nexit 1'
    )
    fake.chmod(0o755)
    (fake.parent / "gvpr").symlink_to(shutil.which("gvpr"))
    callstar("show", KETTLE, "-o", tmp_path / "a.svg", env={"PATH": fake.parent})
    assert "Heating" in svg_texts(tmp_path / "a.svg")
    fake.unlink()
    callstar("show", KETTLE, "-o", tmp_path / "a.dot", env={"PATH": fake.parent})


def test_the_page_has_a_diagram_a_table_and_the_guarantee(tmp_path):
    page = export(MODELS / "Upload.dot", tmp_path / "a.md").read_text()
    diagram = export(MODELS / "Upload.dot", tmp_path / "a.mmd").read_text()
    assert f"```mermaid\n{diagram}```" in page
    assert 's0 -->|"send/small?<br>send/large?"| s1' in diagram
    assert 's1 -.->|"onDone/ok!"| s3' in diagram
    assert "| s3 | close? → s4 | | retry | | send/small, send/large |" in page
    for fact in ("System: a made-up uploader", "Bound: 2", "Timeout: 50ms", "- limit 1 send"):
        assert fact in page


def test_markup_in_names_stays_text(tmp_path):
    model = MODELS / "Markup.dot"
    names = ['say"hi"', "<script>alert(1)</script>", "back\\slash\\", "a b|c"]
    assert as_json(model, tmp_path)["callins"] == [*names, "\x1b[31mred", "R&amp;D", "開く", "why?"]
    texts = svg_texts(export(model, tmp_path / "a.svg"))
    assert {'<b>Mark"up</b> \\N ]]>', '<i>"first"</i>', "R&amp;D?", "\\x1b[31mred?"} < set(texts)
    assert all(any(text.startswith(f"{name}?") for text in texts) for name in names)
    page = export(model, tmp_path / "a.md").read_text()
    assert set(re.findall(r"<[^>]*>", page)) == {"<br>"}
    assert "![y]" not in page
    assert len({row.count("|") for row in page.splitlines() if row.startswith("|")}) == 1
    arrows = [line for line in page.splitlines() if "->|" in line]
    assert arrows
    assert all(re.fullmatch(r' +s\d \S+\|"[^"|]*"\| s\d', line) for line in arrows)
    assert "\x1b" not in page + callstar("show", model).stdout


def test_only_version_2_has_inline_callbacks(tmp_path):
    for version, key in ("", "result"), ("callstar=1;", "result"), ("callstar=2;", "inline"):
        model = written(tmp_path, f'digraph {{ {version} {START} s0 -> s1 [label="say? hi!"] }}')
        assert key in as_json(model, tmp_path)["transitions"][0]
