"""Reads a drawing of a typestate back from its characters, following each line as an eye would.

It fails on a line that breaks off, forks or has no label, and on any character that belongs to no
box and no arrow. It shares nothing with the code that draws.
"""

import re

EAST, SOUTH, WEST, NORTH = (1, 0), (0, 1), (-1, 0), (0, -1)
PORTS = {"├": EAST, "╞": EAST, "┬": SOUTH, "╥": SOUTH, "┤": WEST, "╡": WEST, "┴": NORTH, "╨": NORTH}
HEADS = {"▶": EAST, "▼": SOUTH, "◀": WEST, "▲": NORTH}
CORNERS = {
    **dict.fromkeys("╭╔", {NORTH: EAST, WEST: SOUTH}),
    **dict.fromkeys("╮╗", {NORTH: WEST, EAST: SOUTH}),
    **dict.fromkeys("╰╚", {SOUTH: EAST, WEST: NORTH}),
    **dict.fromkeys("╯╝", {SOUTH: WEST, EAST: NORTH}),
}
ACROSS, ALONG, CROSSINGS, DOUBLE = "─═╌", "│║╎", "┼╪╫╬", "═║╔╗╚╝╞╥╡╨"


def is_text(character):
    return character != " " and character.isascii()


class Picture:
    def __init__(self, lines):
        self.cells = {(x, y): c for y, row in enumerate(lines) for x, c in enumerate(row)}
        self.unread = {p for p, c in self.cells.items() if c != " "}
        self.owner, self.contents, self.corners = {}, {}, {}
        for x, y in sorted(self.unread):
            self.read_box(x, y)

    def at(self, x, y):
        return self.cells.get((x, y), " ")

    def read_box(self, left, top):
        right, bottom = left + 1, top + 1
        while self.at(right, top) in "─╌┴╨▼":
            right += 1
        while self.at(left, bottom) in "│╎┤╡":
            bottom += 1
        corners = [self.at(x, y) for y in (top, bottom) for x in (left, right)]
        if corners != list("╭╮╰╯"):
            return
        rows = [
            "".join(self.at(x, y) for x in range(left + 1, right)) for y in range(top + 1, bottom)
        ]
        name, *loops = (part.strip() for part in " ".join(rows).split("↺"))
        self.contents[name] = [symbol for line in loops for symbol in line.split(",")]
        self.corners[name] = (left, top)
        for y in range(top, bottom + 1):
            for x in range(left, right + 1):
                self.owner[x, y] = name
                self.unread.discard((x, y))

    def read_word(self, x, y):
        while is_text(self.at(x - 1, y)):
            x -= 1
        word = ""
        while is_text(self.at(x, y)):
            assert (x, y) in self.unread, f"two arrows share the label at {x},{y}"
            self.unread.remove((x, y))
            word += self.at(x, y)
            x += 1
        return word

    def follow(self, x, y):
        """The labels of the arrow that leaves here, and the box that it points at."""
        way, symbols, strokes = PORTS[self.at(x, y)], [], {self.at(x, y) in DOUBLE}
        while True:
            x, y = x + way[0], y + way[1]
            c = self.at(x, y)
            if HEADS.get(c) == way:
                self.unread.discard((x, y))
                break
            assert (x, y) not in self.owner, f"a line runs into a box at {x},{y}"
            if is_text(c):
                word = self.read_word(x, y)
                symbols += word.split(",")
                x += way[0] * (len(word) - 1)
                continue
            if c not in CROSSINGS:
                assert (x, y) in self.unread, f"a line breaks off or joins another at {x},{y}"
                strokes.add(c in DOUBLE)
                way = way if c in (ACROSS if way[0] else ALONG) else CORNERS[c][way]
            self.unread.discard((x, y))
        assert symbols, f"the arrow that ends at {x},{y} has no label"
        assert strokes == {symbol.endswith("!") for symbol in symbols}, "callbacks alone are double"
        return symbols, self.owner[x + way[0], y]

    def edges(self):
        """The initial state, and every (state, label, state)."""
        found = [(name, symbol, name) for name, loops in self.contents.items() for symbol in loops]
        for (x, y), name in self.owner.items():
            if self.at(x, y) in PORTS:
                symbols, target = self.follow(x, y)
                found += [(name, symbol, target) for symbol in symbols]
        (start,) = (n for n, (x, y) in self.corners.items() if self.at(x - 2, y + 1) == "●")
        x, y = self.corners[start]
        assert self.unread == {(x - 2, y + 1), (x - 1, y + 1)}, "stray characters"
        states = [name for name in self.contents if not name.startswith("any state")]
        edges = []
        for source, symbol, target in found:
            but = re.fullmatch(r"any state(?: but (.*))?", source)
            sources = set(states) - set((but.group(1) or "").split(", ")) if but else [source]
            edges += [(state, symbol, target) for state in sources]
        return start, edges


def read_drawing(screen):
    """The zoomed Hypothesis pane as typestate DOT."""
    rows = [line[1:-1] for line in screen.split("\n") if line.startswith("│")]
    start, edges = Picture(rows).edges()
    assert len(set(edges)) == len(edges), "an edge is drawn twice"
    return f"__start0 -> {start}\n" + "".join(f'{a} -> {b} [label="{s}"]\n' for a, s, b in edges)
