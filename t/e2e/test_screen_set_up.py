"""The screen, where ./run has not installed a purpose's packages yet."""

from terminal import Terminal


def test_choosing_a_purpose_that_is_not_set_up_says_what_to_run():
    with Terminal(160, 24, CALLSTAR_NOT_SET_UP=" DatabaseTutorial UvTcp ") as terminal:
        terminal.start().wait("▸ DatabaseTutorial")
        terminal.press("Enter")
        terminal.wait("needs packages", "./run DatabaseTutorial")
