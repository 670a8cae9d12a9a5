"""From a class's name to its typestate on the screen, and taking a callin in or out."""

import os
import re
import signal
from pathlib import Path

import pytest
from rig import processes_in, wait_until
from screen_cases import both_sizes
from support import purpose
from terminal import Terminal

ALL_KEPT = r"Kept ([1-9]\d*) of \1 stored"

LAMP = """
class Lamp:
    def __init__(self, on_lit):
        self._on_lit, self._lit = on_lit, False

    def light(self):
        if self._lit:
            raise RuntimeError("lit already")
        self._lit = True
        self._on_lit()

    def douse(self):
        self._lit = False

    def dust(self):
        pass

    def smash(self):
        raise RuntimeError("no")
"""

SPIN = """
class Spin:
    def go(self):
        open("began", "w")
        while True:
            pass
"""


def fill_in(terminal, name):
    """Goes from the list of purposes to the form's last line, with a Python class."""
    terminal.start().wait("A class of your own")
    terminal.press("Home", "Enter")
    terminal.wait("Class:")
    terminal.line(name)
    terminal.wait("java (a guess)")
    terminal.press("Home", "Down", "Enter", "Enter", "Enter", "End")
    terminal.wait("python")


def try_it(terminal):
    terminal.press("Enter")
    terminal.wait("runs the class's real code", "y run it")
    terminal.press("y")


def select(terminal, name):
    """Moves the cursor of a list to the line that has this name."""
    cursor = re.compile(r"[▸>] (?:\[.\])? *(\w+)")
    while (now := terminal.until(cursor.search).group(1)) != name:
        terminal.press("Down")
        terminal.until(lambda text, now=now: now not in cursor.findall(text), name)


def files(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/home.py").write_text(LAMP + SPIN)
    return tmp_path / "work"


@both_sizes
def test_from_the_list_to_a_learned_typestate(folder, size):
    with Terminal(*size, folder, LC_ALL="C" if size[0] > 80 else "C.UTF-8") as terminal:
        fill_in(terminal, "home.Lamp")
        try_it(terminal)
        screen = terminal.wait("[x] light", "[x] douse", "[ ] dust", "smash", "2 of 4 ticked")
        assert re.search(r"light +.*on_lit", screen)
        assert files(folder) == ["home.py"]
        select(terminal, "dust")
        terminal.press("Space")
        terminal.wait("[x] dust")
        select(terminal, "smash")
        terminal.press("Space")
        terminal.wait("smash cannot be a callin", "3 of 4 ticked")
        terminal.press("Enter")
        terminal.wait("Wrote Lamp/harness.py and Lamp/purpose.conf", "link python harness.py")
        terminal.press("Enter")
        assert "2 states" in terminal.wait_top("learned")
        terminal.type(":export lamp.dot\n:quit\n")
        assert terminal.status() == 0
    labels = set(re.findall(r'label="(\w+\?.*?)"', (folder / "lamp.dot").read_text()))
    assert labels == {"light? on_lit!", "douse?", "dust?"}


def test_an_error_leads_back_to_the_form_with_its_entries(folder):
    with Terminal(folder=folder) as terminal:
        fill_in(terminal, "home.Lam")
        try_it(terminal)
        terminal.wait("The trial failed", "there is no class home.Lam")
        terminal.press("Enter")
        terminal.wait("--class    home.Lam", "--kind     python", "there is no class home.Lam")
        terminal.press("Home", "Enter")
        terminal.wait("Class: home.Lam")
        terminal.line("p")
        terminal.wait("--class    home.Lamp", "▸ Try the class")
        try_it(terminal)
        terminal.wait("[x] light")
    assert files(folder) == ["home.py"]


def test_a_cancelled_trial_leaves_no_file_and_no_process(folder):
    with Terminal(folder=folder) as terminal:
        fill_in(terminal, "home.Spin")
        for key in ("Escape", "C-c"):
            try_it(terminal)
            terminal.wait("Trying home.Spin", "esc cancel")
            wait_until(lambda: list(folder.glob(".*/began")))
            harnesses = processes_in(next(folder.glob(".*/began")).parent)
            assert harnesses
            terminal.press(key)
            terminal.wait("The trial was cancelled", "--class    home.Spin")
            assert files(folder) == ["home.py"]
            assert not any(Path(f"/proc/{pid}").exists() for pid in harnesses)
        try_it(terminal)
        wait_until(lambda: list(folder.glob(".*/began")))
        os.kill(terminal.pid(), signal.SIGTERM)
        assert terminal.status() == 130
    assert files(folder) == ["home.py"]


def test_a_key_takes_a_callin_in_and_out(tmp_path):
    machine = 'digraph M { callins="a b c"; __start0 -> s0; s0 -> s1 [label="a?"];\n'
    machine += 's1 -> s2 [label="b?"]; s2 -> s0 [label="c?"]; }'
    place = purpose(tmp_path / "M", "link model m.dot", "ignore b c  # for now", "bound 2")
    (place / "m.dot").write_text(machine)
    conf = place / "purpose.conf"
    before = conf.read_text()
    with Terminal() as terminal:
        terminal.start(place).wait_top("learned")
        terminal.press("5", "z", "Down")
        terminal.wait("t in/out", "e adds a callin")
        terminal.press("t")
        screen = terminal.wait("Took back `ignore b`.")
        assert re.search(ALL_KEPT, screen)
        assert conf.read_text() == before.replace("ignore b c", "ignore c")
        terminal.press("Space")
        terminal.wait_top("3 states")
        terminal.press("t")
        terminal.wait("Added `ignore b`.")
        assert conf.read_text().endswith("\nignore b\n")
        terminal.press("t")
        assert re.search(ALL_KEPT, terminal.wait("Took back `ignore b`."))
        assert conf.read_text() == before.replace("ignore b c", "ignore c")
        terminal.press("u", "u", "u")
        wait_until(lambda: conf.read_text() == before)
