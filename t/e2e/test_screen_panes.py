"""Each pane as a picture, on a small terminal and on a large one."""

import pytest
from screen_cases import both_sizes, door, timer
from terminal import Terminal


@pytest.fixture
def learned(tmp_path, size):
    with Terminal(*size) as terminal:
        terminal.start(timer(tmp_path)).wait_top("learned")
        yield terminal


@pytest.fixture
def queried(tmp_path, size):
    """A session whose only runs are these three."""
    with Terminal(*size) as terminal:
        terminal.start(door(tmp_path), "--step").wait_top("paused")
        for inputs in ("approach/friend knock wait", "knock", "approach/stranger leave wait"):
            terminal.line(f":query {inputs}")
        terminal.wait(" 3 runs")
        yield terminal


@both_sizes
def test_table(learned, size):
    small = """
        ┌[1 Table] 5 Alphabet ─────────── ▶ ┬
        │                   wait    start   │
        │  s0 ε             quiet   ok      │
        │  s1 start         onTick  err     │
        │  s2 start stop    quiet   err     │
        │  s3 start wait    onTick  err     │
        │ ╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌ │
        │ =s0 wait          quiet   ok      │
        │ =s2 …t stop stop  quiet   err     │
    """
    large = """
        ┌[1 Table]──────────────────────────────────────────────────┬
        │                      start  stop  wait    wait wait       │
        │  s0 ε                ok     err   quiet   quiet quiet     │
        │  s1 start            err    ok    onTick  onTick onTick   │
        │  s2 start stop       err    ok    quiet   quiet quiet     │
        │  s3 start wait       err    ok    onTick  onTick quiet    │
        │ ╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌ │
        │ =s0 wait             ok     err   quiet   quiet quiet     │
        │ =s2 start stop stop  err    ok    quiet   quiet quiet     │
    """
    learned.see(small if size[0] == 80 else large)


@pytest.mark.parametrize("size", [(80, 18)])
def test_the_headers_stay_while_the_table_scrolls_both_ways(learned):
    learned.press("End", "Right", "Right", "Right")
    learned.see("""
        ┌[1 Table] 5 Alphabet ────────── ◀▲ ┬
        │                   wait wait       │
        │ ╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌ │
        │ =s0 wait          quiet quiet     │
    """)
    learned.press("Home", "Down", "Enter")
    learned.wait("┌ runs start wait wait ", "start wait→onTick wait→onTick")


@both_sizes
def test_new_cells_and_the_unclosed_row_are_marked(tmp_path, size):
    with Terminal(*size) as terminal:
        terminal.start(timer(tmp_path), "--step").wait("Nothing has run yet")
        terminal.press("n")
        terminal.wait("s0 is the state", "+err")
        terminal.press("n")
        terminal.see("""
            │  s0 ε       ok     err   quiet
            │ ╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌
            │ new start  ░err   +ok   +onTick
        """)


@both_sizes
def test_hypothesis(learned, size):
    small = """
        ┬ 2 Hypothesis 2, final ───────────────────┐
        │                              ╭────╮      │
        │                            ●▶│ s0 │      │
        │                              ╰───┬╯      │
        │                                  │       │
        │                                start?    │
        │      ╭────────────╮          ╭───▼╮      │
        │      │ s3         │◀onTick!══╡ s1 │      │
        │      ╰─┬─────────╥╯          ╰┬───╯      │
        │        │         ║            │          │
        │    stop?         onTick!      │          │
        │      ╭─▼─────────▼╮           │          │
        │      │ s2 ↺ stop? │◀────stop?─╯          │
        │      ╰────────────╯                      │
    """
    large = """
          ╭────╮
        ●▶│ s0 │
          ╰──┬─╯
             │
           start?
             │
          ╭──▼─╮          ╭─────────╮
          │ s1 ╞══onTick!▶│ s3      │
          ╰───┬╯          ╰┬───────╥╯
              │            │       ║
              │        stop?       onTick!
              │            │       ║
              │           ╭▼───────▼╮
              ╰─stop?────▶│ s2      │
                          │ ↺ stop? │
                          ╰─────────╯
    """
    learned.see(small if size[0] == 80 else large)


@both_sizes
def test_earlier_hypotheses_and_their_changes_as_a_list(learned):
    learned.press("2", "t", "[")
    learned.see("""
        │ s1
        │   stop? ─▶ s2
        │  +onTick! ═▶ s3
        │   not allowed: start
        │ s2
        │   stop? ─▶ s2
        │   not allowed: start
        │+s3
        │  +stop? ─▶ s2
    """)
    learned.press("[")
    learned.wait("Hypothesis 1 of 2", "onTick! ═▶ s1")
    learned.press("]", "]", "t")
    learned.wait("Hypothesis 2, final", "●▶")


@both_sizes
def test_a_selected_state_is_marked_in_both_panes(learned):
    learned.press("Down", "Down", "Down")
    learned.wait("│▸ s3 start wait", "│▸s3", "●▶")
    learned.press("2", "Down")
    learned.wait("│▸ s2 start stop", "│▸s2")


@pytest.mark.parametrize("size", [(40, 11)])
def test_a_drawing_that_does_not_fit_pans(learned):
    learned.press("2", "z")
    first = learned.until(lambda text: "●▶" in text and "drawing…" not in text and text)
    assert "▼" in first.split("\n")[1]
    learned.press("J", "J", "J")
    learned.until(lambda text: "▲" in text.split("\n")[1] and "▼" not in text.split("\n")[1])


@both_sizes
def test_counterexamples(learned, size):
    small = """
        ├[3 Counterexamples] 7 Races: 1 ────┼
        │▸1 +s3 +column wait wait           │
        │  inputs   …t wait   │wait   wait  │
        │  expected …  onTick │onTick onTick│
        │  observed …  onTick │onTick quiet │
    """
    large = """
        ├[3 Counterexamples] 7 Races: 1 ────────────────────────────┼
        │▸1 +s3 +column wait wait  from ░░░░░░░░░░░░░░░             │
        │  inputs   start wait   │wait   wait                       │
        │  expected ok    onTick │onTick onTick                     │
        │  observed ok    onTick │onTick quiet                      │
    """
    learned.press("3", "Down")
    learned.see(small if size[0] == 80 else large)
    learned.wait("Hypothesis 1 of 2", "expected path s0→s1→s1→s1→s1")
    learned.press("Enter")
    learned.wait("split point", "expected onTick, observed quiet")


@both_sizes
def test_runs(queried):
    queried.press("4", "Up")
    queried.see("""
        ┼[4 Runs] 6 Output  8 Findings
        │ 1 approach/friend knock wait→onAnswer
        │▸2 knock✗
        │ 3 approach/stranger leave wait→quiet
    """)
    queried.line("/LEAVE")
    queried.see("""
        ┼[4 Runs /LEAVE] 6 Output
        │▸3 approach/stranger leave wait→quiet
    """)
    queried.press("Enter")
    queried.wait("Run 3 was made because you asked")


@both_sizes
def test_output_shows_an_escape_sequence_as_text(queried):
    queried.press("6")
    queried.see(r"""
        ┼ 4 Runs [6 Output] 8 Findings
        │ the door is \x1b[2Jready
    """)


@both_sizes
def test_alphabet(queried):
    queried.press("5")
    queried.see("""
        │▸ approach?     2× friend | strang
        │  knock?        1×
        │  leave?        1×
        │  onAnswer!     1×
        │    mood = glad
        │  onSilence!    0×
    """)


@both_sizes
def test_conflict(tmp_path, size):
    with Terminal(*size) as terminal:
        terminal.start(door(tmp_path)).see("""
            ┌ Nondeterminism: the same inputs gave two answers ─────────────
            │
            │  ░░ of ░░ runs   approach (friend)     knock   wait→onAnswer
            │  ░░ of ░░ runs   approach (stranger)   knock   wait→onSilence
            │                  ^^^^^^^^^^^^^^^^^^^           ^^^^^^^^^^^^^^
            │
            │ ▸ 1 split approach
        """)
        terminal.wait("keeps", "2 merge onAnswer onSilence as")


@both_sizes
def test_help_and_findings(learned):
    learned.press("?")
    learned.wait("┌ Help", "pause, or resume")
    learned.press("End")
    learned.wait("end the session")
    learned.press("q", "i")
    learned.wait("┌ Findings", "Timer: 4 states")
