"""Mermaid's own parser accepts our diagrams, and finds our names in them."""

import json
import re
import string
import subprocess
from urllib.parse import quote

from support import MODELS, PATIENCE, ROOT, callstar

PACKAGES = ROOT / "build" / "npm"  # t/run installs t/package.json there

AWKWARD = [f"{mark}a{mark}{mark}" for mark in string.punctuation]
AWKWARD += ["end", "a --> b", "%%{init: {}}%%", "<b>x</b>", "#35;", "style a:#f;"]
AWKWARD += ["click s0", "fa:fa-car", "開く", "two words"]


def parse(*files):
    command = ["node", ROOT / "t" / "e2e" / "parse_mermaid.mjs", PACKAGES, *files]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert done.returncode == 0, done.stderr
    return dict(zip(files, json.loads(done.stdout), strict=True))


def labels(result):
    """The parser keeps a numbered entity between marks of its own."""
    lines = (line for edge in result["edges"] for line in re.split("<br/?>", edge["text"]))
    return {re.sub(r"ﬂ°°(\d+)¶ß", lambda found: chr(int(found[1])), line) for line in lines}


def test_mermaid_parses_every_diagram(tmp_path):
    bundled = sorted((ROOT / "purposes").rglob("typestate.dot"))
    assert bundled
    spelled = [quote(name, safe="") for name in AWKWARD]
    chain = "".join(
        f's{i} [label="{name}"]; s{i} -> s{i + 1} [label="{name}?"];\n'
        for i, name in enumerate(spelled)
    )
    awkward = tmp_path / "awkward.dot"
    awkward.write_text(f"digraph {{ __start0 -> s0;\n{chain}}}")
    files = []
    for model in [awkward, MODELS / "Markup.dot", *bundled]:
        files.append(tmp_path / f"{model.parent.name}-{len(files)}.mmd")
        callstar("show", model, "-o", files[-1])
    changed = tmp_path / "changed.dot"
    changed.write_text((MODELS / "Doorbell.dot").read_text().replace("onChime", "onDing"))
    files.append(tmp_path / "diff.mmd")
    callstar("diff", MODELS / "Doorbell.dot", changed, "-o", files[-1], status=1)
    broken = tmp_path / "broken.mmd"
    broken.write_text('flowchart TD\n    s0 -->|"a"b"| (\n')

    results = parse(*files, broken)
    assert "error" in results.pop(broken)
    assert {file.name: result for file, result in results.items() if "error" in result} == {}
    for file in files:
        arrows = re.findall(r"^\s*\w+ [-=.]{2,}[>o]", file.read_text(), re.M)
        drawn = [edge for edge in results[file]["edges"] if edge["stroke"] != "invisible"]
        assert len(drawn) == len(arrows) > 0, file.name
    assert {f"{name}?" for name in AWKWARD} <= labels(results[files[0]])
    assert any("onDing" in label for label in labels(results[files[-1]]))


def test_a_name_is_not_taken_for_a_direction(tmp_path):
    model, diagram = tmp_path / "a.dot", tmp_path / "a.mmd"
    model.write_text('digraph { __start0 -> s0; s0 -> s1 [label="direction LR?"] }')
    callstar("show", model, "-o", diagram)
    assert "direction LR?" in labels(parse(diagram)[diagram])
