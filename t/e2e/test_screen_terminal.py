"""All kinds of terminal, and all the ways to leave one."""

import os
import re
import signal

import pytest
from screen_cases import TIMER, door, timer
from support import callstar, parse_typestate, purpose, read_typestate
from terminal import Terminal

COLOUR = re.compile(r"\x1b\[(\d+;)*(3[0-8]|9[0-7])\b")


def test_without_a_terminal_it_points_to_learn(tmp_path):
    assert "callstar learn" in callstar(timer(tmp_path), status=2).stderr


@pytest.mark.parametrize("name", ["dumb", "no-such-terminal"])
def test_a_terminal_that_cannot_do_it_is_refused(tmp_path, name):
    with Terminal(160, TERM=name) as terminal:
        terminal.start(timer(tmp_path)).wait(f"TERM={name}", "callstar learn")
        assert terminal.status() == 2


def test_quitting_writes_the_files_that_were_asked_for(tmp_path):
    with Terminal() as terminal:
        terminal.start(timer(tmp_path), "-o", tmp_path / "out.dot").wait_top("learned")
        terminal.press("q")
        assert terminal.status() == 0
    assert read_typestate(tmp_path / "out.dot") == parse_typestate(TIMER)


@pytest.mark.parametrize(
    ("number", "status"),
    [(signal.SIGTERM, 130), (signal.SIGHUP, 130), (signal.SIGINT, 130), (signal.SIGABRT, 134)],
)
def test_a_signal_leaves_the_terminal_sane(tmp_path, number, status):
    with Terminal() as terminal:
        terminal.line("ulimit -c 0")
        terminal.start(door(tmp_path)).wait("Nondeterminism")
        terminal.type(":spl")
        terminal.wait(":spl")
        os.kill(terminal.pid(), number)
        assert terminal.status() == status


def test_ctrl_c_abandons_the_prompt_and_then_the_session(tmp_path):
    with Terminal() as terminal:
        terminal.start(timer(tmp_path), "--step").wait_top("paused")
        terminal.type(":ignore stop")
        terminal.wait(":ignore stop")
        terminal.press("C-c")
        terminal.wait("q quit")
        terminal.press("C-c")
        assert terminal.status() == 130


def test_ctrl_z_gives_the_shell_back_until_fg(tmp_path):
    with Terminal() as terminal:
        terminal.start(timer(tmp_path), "--step").wait_top("paused")
        terminal.press("C-z")
        assert terminal.status() == 128 + signal.SIGTSTP
        terminal.resize(120, 40)
        terminal.line("fg")
        terminal.wait("├ 5 Alphabet")
        terminal.press("Space")
        terminal.wait_top("learned")
        terminal.press("Down")
        terminal.wait("▸ s1")


def test_any_size_will_do_at_any_moment(tmp_path):
    with Terminal() as terminal:
        terminal.start(door(tmp_path)).wait("Nondeterminism")
        for keys in (["Down"], ["Tab"], ["2"], ["3"], ["4"], ["5"], ["?"], ["q", ":"]):
            terminal.press(*keys)
            for width, height in [(30, 8), (300, 90), (2, 2), (64, 18)]:
                terminal.resize(width, height)
                if width > 2:
                    terminal.wait("┌", "─┘\n")
                    terminal.until(lambda text, w=width: len(text.split("\n")[1]) == w)
        terminal.resize(20, 5)
        terminal.wait("larger window")
        terminal.resize(80, 24)
        terminal.line("quit")
        assert terminal.status() == 0


def test_a_locale_without_utf8_gets_ascii(tmp_path):
    with Terminal(LC_ALL="C") as terminal:
        terminal.start(timer(tmp_path, TIMER.replace("stop", "stöp"))).wait_top("learned")
        screen = terminal.wait("*>| s0", "st\\u00f6p?", "+[1 Table]")
        assert screen.isascii()


def test_wide_characters_keep_the_borders_in_line(tmp_path):
    with Terminal(120, 40) as terminal:
        terminal.start(timer(tmp_path, TIMER.replace("stop", "停止"))).wait_top("learned")
        terminal.wait("●▶", "↺ 停止?")
        screen = terminal.whole_frame()
        for line in screen.replace("停", "..").replace("止", "..").split("\n")[1:-3]:
            assert len(line) == 120 and line[60] in "│┬┤┼┴", line
        terminal.type(":query start 停\t\n")
        terminal.wait("\n start 停止")


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_no_color_is_obeyed(tmp_path, no_color, coloured):
    with Terminal(NO_COLOR=no_color) as terminal:
        terminal.start(timer(tmp_path)).wait_top("learned")
        assert bool(COLOUR.search(terminal.text(styles=True))) == coloured


def test_a_bad_purpose_is_reported_after_the_screen_closes(tmp_path):
    with Terminal(160) as terminal:
        terminal.start(door(tmp_path, "timeuot 1s")).wait("purpose.conf:2:", "`timeout`")
        assert terminal.status() == 2


def test_a_failure_pauses_and_its_message_outlives_the_screen(tmp_path):
    with Terminal() as terminal:
        terminal.start(purpose(tmp_path, "link exec sh -c 'echo no licence >&2; exit 3'"))
        terminal.wait("┌ The session cannot go on", "no licence", "space try again")
        terminal.wait_top("paused")
        terminal.press("q")
        assert terminal.status() == 5
        terminal.wait("no licence")
