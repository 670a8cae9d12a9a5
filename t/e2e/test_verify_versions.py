"""`verify` reads a typestate as its version of the format means it."""

import pytest
from support import callstar


@pytest.mark.parametrize(("version", "status"), [("", 0), ("callstar=1;", 0), ("callstar=2;", 1)])
def test_a_word_with_a_mark_is_a_result_before_version_2(tmp_path, version, status):
    model, log = tmp_path / "Dog.dot", tmp_path / "walk.log"
    model.write_text(
        f'digraph {{ {version} callins="call sit"; __start0 -> a;'
        ' a -> b [label="call? woof!"]; b -> a [label="sit?"] }'
    )
    log.write_text("call? woof!\nsit\n")
    said = callstar("verify", model, log, status=status).stdout
    assert ("callbacks that may come: woof" if status else "all of the log fits") in said
