"""`diff` and `check` give each changed step once, the gravest first."""

import json

from support import callstar, purpose


def model(path, edges, attributes=""):
    parts = (edge.split() for edge in edges)
    body = "".join(f'{a} -> {b} [label="{" ".join(label)}"];\n' for a, *label, b in parts)
    path.write_text(f"digraph M {{ callstar=2; __start0 -> n0; {attributes}\n{body}}}")
    return path


def differences(folder, old, new, old_attributes="", new_attributes=""):
    a, b = model(folder / "a", old, old_attributes), model(folder / "b", new, new_attributes)
    said = callstar("diff", a, b, "--report", folder / "r.json", status=1).stdout
    report = json.loads((folder / "r.json").read_text())
    assert report["verdict"] == "different"
    assert all(found["text"] in said for found in report["differences"])
    return report["differences"]


def queue(*endings):
    """It counts to three, and `close` is followed by these callbacks wherever it is."""
    edges = [f"n{i} add? n{i + 1}" for i in range(3)]
    edges += [f"n{i} {label}" for i in range(4) for label in ("close? c0", f"size? {i} n{i}")]
    for i, ending in enumerate(endings):
        edges += [f"c{i} {ending}! c{i + 1}", f"c{i} add? c{i}"]
    return edges


def test_a_lost_callback_is_one_difference_with_all_callbacks_up_to_rest(tmp_path):
    old, new = queue("onFlush", "onEnd", "onClosed"), queue("onFlush", "onClosed")
    assert differences(tmp_path, old, new) == [
        {
            "text": "At the start, close brings onFlush then onEnd then onClosed in a, "
            "but brings onFlush then onClosed in b.",
            "trace": ["close", "wait", "wait", "wait"],
            "states": 4,
        }
    ]


def test_what_a_client_notices_is_first_and_the_purposes_limits_are_one_last_line(tmp_path):
    old = ["n0 peek? 1 n0", "n0 go? n1", "n1 go? onGone! n2", "n0 x? n0", "n1 y? n1"]
    new = ["n0 peek? 2 n0", "n0 go? n1", "n1 go? n2"]
    found = differences(tmp_path, old, new, "", 'n0 [outside="x"]; n1 [outside="y"];')
    assert [each["trace"] for each in found] == [["go", "go"], ["peek"], ["x"]]
    assert "outside the purpose in b" in found[2]["text"] and " y " in found[2]["text"]


def test_a_callback_that_moves_into_its_callin_is_not_called_lost(tmp_path):
    [found] = differences(tmp_path, ["n0 go? n1", "n1 done! n2"], ["n0 go? done! n2"])
    assert found["text"].endswith("brings done in a, but brings done before it returns in b.")


def test_a_callin_that_blocks_and_a_fault_that_no_edge_shows(tmp_path):
    edges, learned = ["n0 go? n1", "n1 get? n1"], "bound=2;"
    fault = 'findings="reentry|get throws inside onDone.||go|get"; n0 [blocks="get"];'
    assert [
        each["text"] for each in differences(tmp_path, edges, edges, learned, learned + fault)
    ] == [
        "At the start, get is not allowed in a, but blocks in b.",
        "Only in b: get throws inside onDone.",
    ]


def test_the_report_of_check_has_the_verdict(tmp_path):
    purpose(tmp_path, "link model class.dot")
    model(tmp_path / "typestate.dot", queue("onEnd"))
    for endings, status, verdict in (["onEnd"], 0, "same"), (["onEnd", "onEnd"], 1, "different"):
        model(tmp_path / "class.dot", queue(*endings))
        callstar("check", tmp_path, "--report", tmp_path / "r.json", status=status)
        report = json.loads((tmp_path / "r.json").read_text())
        assert (report["verdict"], len(report["differences"])) == (verdict, status)


def test_a_callback_that_is_lost_comes_before_one_that_is_replaced(tmp_path):
    old, new = ["n0 a? ok! n1", "n1 b? ok! n2"], ["n0 a? ok! n1", "n1 b? n2"]
    found = differences(tmp_path, [*old, "n0 c? ok! n2"], [*new, "n0 c? failed! n2"])
    assert [each["trace"] for each in found] == [["a", "b"], ["c"]]


def test_a_callback_that_comes_only_after_a_quiet_wait_is_missing_until_then(tmp_path):
    old = ["n0 go? n1", "n1 done! n2"]
    [found] = differences(tmp_path, old, ["n0 go? n3", "n3 wait n1", old[1]])
    assert found["text"].endswith("brings done in a, but brings no callback in b.")
