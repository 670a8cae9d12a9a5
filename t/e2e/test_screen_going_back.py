"""The screen says what going back to an earlier commit left alone."""

from screen_cases import commit_all, door, git
from terminal import Terminal


def test_going_back_names_a_private_file_and_keeps_it(tmp_path):
    place = door(tmp_path, "split approach")
    (place / "notes").write_text("shared\n")
    commit_all(place)
    git(place, "update-index", "--assume-unchanged", "notes")
    (place / "notes").write_text("private\n")
    with Terminal() as terminal:
        terminal.start(place).wait_top("learned")
        terminal.press("v")
        terminal.wait("History of Door")
        terminal.press("b")
        terminal.wait("The later commits stay")
        terminal.press("y")
        terminal.wait("notes was left alone: it is marked assume-unchanged.")
    assert (place / "notes").read_text() == "private\n"
