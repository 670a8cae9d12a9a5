"""Whole sessions on the screen: steps, conflicts, the prompt, the editor and the repository."""

import os
import re
import shutil
from pathlib import Path

from screen_cases import TIMER, commit_all, door, git, timer
from support import ROOT, parse_typestate, read_typestate
from terminal import Terminal


def runs(screen):
    return int(re.search(r"(\d+) runs?", screen).group(1))


def lines_of(place):
    return (place / "purpose.conf").read_text().splitlines()[1:]


def test_the_table_changes_while_the_session_runs(tmp_path):
    """The harness holds back its eighth run until the test has seen the table."""
    place, gate = door(tmp_path, "split approach", "patience 600s"), tmp_path / "gate"
    os.mkfifo(gate)
    script = (place / "door.sh").read_text()
    held = f'reset) [ $((runs += 1)) -lt 8 ] && sleep 0.1; [ $runs = 8 ] && read -r _ <"{gate}"; '
    (place / "door.sh").write_text(script.replace("reset) ", held))
    with Terminal(120, 40) as terminal:
        early = terminal.start(place).wait("s0 ε", "7 runs")
        assert "learned" not in early and " s5 " not in early
        gate.write_text("go\n")
        terminal.wait("learned", " s5 ")


def test_steps_go_by_run_by_table_change_and_by_hypothesis(tmp_path):
    with Terminal() as terminal:
        terminal.start(timer(tmp_path), "--step").wait("paused", "0 runs", "Nothing has run yet")
        terminal.press(".")
        terminal.wait("paused", " 1 run ")
        terminal.press("n")
        terminal.wait("paused", "s0 is the state")
        terminal.press("n")
        terminal.wait("paused", "Row `start`")
        terminal.press("N")
        terminal.wait("paused", "Hypothesis 1")
        terminal.press("N")
        terminal.wait("paused", "Hypothesis 2", "+s3")
        terminal.press("Space")
        terminal.wait_top("learned")


def test_a_suggestion_is_previewed_applied_and_undone(tmp_path):
    place = door(tmp_path)
    with Terminal() as terminal:
        terminal.start(place).wait("Nondeterminism", "paused")
        terminal.press("p", "Enter")
        terminal.wait("would keep")
        assert lines_of(place) == []
        terminal.press("2", "Enter")
        terminal.wait("Added `merge", "paused")
        terminal.press("u")
        terminal.wait("Undone")
        assert lines_of(place) == []
        terminal.press("Space")
        terminal.wait("Nondeterminism")
        terminal.press("Escape")
        terminal.wait("esc back to the panel")
        terminal.press("Escape")
        terminal.wait("Nondeterminism")
        terminal.press("Enter", "Space")
        terminal.wait_top("learned")
        assert lines_of(place) == ["split approach"]


def test_a_conflict_can_be_run_again_and_a_run_discarded(tmp_path):
    with Terminal() as terminal:
        before = runs(terminal.start(door(tmp_path)).wait("Nondeterminism"))
        terminal.press("r")
        terminal.until(lambda text: "Nondeterminism" in text and runs(text) > before)
        terminal.press("x")
        terminal.wait(":discard ")
        terminal.press("Enter")
        terminal.wait("Kept", "space resume")


def test_the_prompt_completes_edits_and_remembers(tmp_path):
    place, inputrc = door(tmp_path), tmp_path / "inputrc"
    inputrc.write_text('$if callstar\n"\\C-xq": "query approach leave"\n$endif\n')
    with Terminal(INPUTRC=inputrc) as terminal:
        terminal.start(place).wait("Nondeterminism")
        terminal.type(":sp\ton\t")
        terminal.wait("onAnswer   onSilence")
        terminal.type("A\t\t\t")
        terminal.wait(":split onAnswer by mood")
        terminal.press("C-u")
        terminal.type("plit aproach")
        terminal.press("Home", "s", "Enter")
        terminal.wait("did you mean")
        terminal.press(":", "C-x", "q", "Enter")
        terminal.wait("\n approach", " leave\n")
        terminal.line(":q")
        assert terminal.status() == 0
        assert lines_of(place) == []
        terminal.start(place).wait("Nondeterminism")
        terminal.press(":", "Up", "Up", "Up")
        terminal.wait(":split aproach")
        terminal.press("Escape")
        terminal.wait("q quit")


def test_the_user_teaches_what_the_bound_hides(tmp_path):
    chain = "".join(f's{i} -> s{i + 1} [label="go?"];\n' for i in range(9))
    model = timer(tmp_path, f"digraph Chain {{\n__start0 -> s0;\n{chain}}}\n")
    with Terminal(120, 40) as terminal:
        terminal.start(model, "--probe", 0).wait("learned", " 1 state ")
        terminal.line(":counterexample" + " go" * 10)
        terminal.wait("learned", "10 states", "go✗", "inputs")


def test_symbols_are_split_and_merged_by_selection(tmp_path):
    place = door(tmp_path)
    with Terminal() as terminal:
        terminal.start(place).wait("Nondeterminism")
        terminal.press("Tab", "5", "Enter")
        terminal.wait(":split approach")
        terminal.press("Enter")
        terminal.wait("approach/friend?")
        terminal.press("End", "x", "Up", "m")
        terminal.line("onReply")
        terminal.wait("onReply!")
        assert lines_of(place) == ["split approach", "merge onSilence onAnswer as onReply"]


def test_a_broken_edit_returns_to_the_editor(tmp_path):
    place, editor = door(tmp_path / "a b"), tmp_path / "editor"
    editor.write_text(
        'printf "$(grep -c slip "$2") slips: "; read -r change; sed -i "$change" "$2"\n'
    )
    with Terminal(EDITOR=f"sh {editor} --option") as terminal:
        terminal.start(place).wait("Nondeterminism")
        terminal.press("e")
        terminal.wait("0 slips:")
        terminal.line("2i echo slip >&2; exit 1")
        terminal.wait("slip", "Go back to the editor?")
        terminal.press("Enter")
        terminal.wait("1 slips:")
        terminal.line("2d; s/ stranger//")
        terminal.wait("connected again")
        terminal.line(":resume")
        terminal.wait_top("learned")


def test_quitting_asks_and_saving_offers_a_repository(tmp_path):
    place = door(tmp_path)
    with Terminal() as terminal:
        terminal.start(place).wait("Nondeterminism")
        terminal.type(":split approach\nq")
        terminal.wait("unsaved")
        terminal.press("n")
        terminal.wait_gone("unsaved")
        terminal.press("q", "s")
        terminal.wait("Make one")
        terminal.press("y")
        assert terminal.status() == 0
    assert "split approach" in git(place, "show", "HEAD:purpose.conf")


def test_a_save_that_fails_does_not_quit(tmp_path):
    place = door(tmp_path, "split approach")
    commit_all(place)
    (place / ".git/index.lock").touch()
    with Terminal() as terminal:
        terminal.start(place).wait_top("learned")
        terminal.type(":save\n:quit\n")
        terminal.wait("locked")
        (place / ".git/index.lock").unlink()
        terminal.type(":save It's a door # really\n:quit\n")
        assert terminal.status() == 0
    assert git(place, "log", "-1", "--format=%s") == "It's a door # really\n"


def test_the_history_compares_and_goes_back(tmp_path):
    place = door(tmp_path, "split approach")
    commit_all(place)
    with Terminal() as terminal:
        terminal.start(place).wait_top("learned")
        terminal.line(":save With leave")
        terminal.wait("Saved")
        terminal.type(":ignore leave\n:resume\n")
        terminal.wait("learned", "5 states")
        terminal.line(":save Without leave")
        terminal.wait("Saved")
        terminal.press("v")
        terminal.see("""
            ┌ History of Door ───────────────────────
            │▸░░░░░░░ ░░░░-░░-░░ ░░:░░  Without leave
            │ ░░░░░░░ ░░░░-░░-░░ ░░:░░  With leave
            │ ░░░░░░░ ░░░░-░░-░░ ░░:░░  Start
        """)
        terminal.press("Down", "Enter")
        terminal.wait("┌ Differences", "leave is allowed")
        terminal.press("q", "b")
        terminal.wait("The later commits stay")
        terminal.press("y")
        terminal.wait("learned", "6 states")
        assert lines_of(place) == ["split approach"]


def test_a_purpose_is_copied_to_where_the_user_says(tmp_path):
    place = door(tmp_path / "bundled")
    with Terminal(HOME=tmp_path) as terminal:
        terminal.start(place).wait("Nondeterminism")
        terminal.type(":copy ~/mine\n:split approach\n")
        terminal.wait("Added")
    assert (lines_of(place), lines_of(tmp_path / "mine/Door")) == ([], ["split approach"])


def test_export_writes_the_typestate(tmp_path):
    with Terminal(HOME=tmp_path) as terminal:
        terminal.start(timer(tmp_path)).wait_top("learned")
        terminal.line(":export out.doc")
        terminal.wait(".svg")
        terminal.line(":export '~/my timer.dot'")
        terminal.wait("Wrote")
    assert read_typestate(tmp_path / "my timer.dot") == parse_typestate(TIMER)


def test_the_list_of_purposes_opens_one(tmp_path):
    door(Path(os.environ["XDG_DATA_HOME"]) / "callstar" / "repository", "# A door of my own")
    with Terminal() as terminal:
        terminal.start().wait("tutorial  start here", "▸ DatabaseTutorial")
        terminal.press("Down", "Down", "Down")
        terminal.wait("▸ Door", "A door of my own")
        terminal.press("Enter")
        terminal.wait("Nondeterminism")


def test_the_tutorial_ends_in_one_clean_commit(tmp_path):
    place = tmp_path / "DatabaseTutorial"
    source = ROOT / "purposes/tutorial/DatabaseTutorial"
    shutil.copytree(source, place, ignore=shutil.ignore_patterns(".callstar"))
    commit_all(tmp_path)
    with Terminal() as terminal:
        terminal.start(place).wait("Nondeterminism", "▸ 1 split ctor", "onOpen", "onCreate")
        terminal.line(":split ctor")
        terminal.wait("Added `split ctor`", "paused")
        terminal.line(":resume")
        terminal.wait_top("learned")
        terminal.type(":save\n:quit\n")
        assert terminal.status() == 0
    assert git(tmp_path, "rev-list", "--count", "HEAD") == "2\n"
    assert git(tmp_path, "status", "--porcelain") == ""
    changed = git(tmp_path, "show", "--format=", "--name-only").split()
    assert changed == ["DatabaseTutorial/purpose.conf", "DatabaseTutorial/typestate.dot"]
    patch = git(tmp_path, "log", "-p", "-1", "--", changed[0])
    assert re.findall(r"^[-+](?![-+]).*", patch, re.M) == ["+split ctor"]
    assert "split ctor" in git(tmp_path, "log", "-1", "--format=%s")
    labels = {label for _, label, _ in read_typestate(place / "typestate.dot")}
    assert {"ctor/fileExists?", "ctor/noFileExists?", "onCreate!", "onOpen!"} <= labels
