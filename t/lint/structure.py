"""Checks the structure of the C source: no circles of includes, layers in order, unique types.

usage: structure.py [ROOT]     prints one line for each fault, and fails if there is any
"""

import re
import sys
from collections.abc import Iterator
from os.path import normpath
from pathlib import Path

# From the top down. A folder may include its own headers and those of the rows below its own.
LAYERS = [
    ["src/cli"],
    ["ui"],
    ["src/scaffold"],
    ["src/session"],
    ["src/diagnosis", "src/pool", "src/store"],
    ["src/purpose", "src/link", "src/learn"],
    ["src/format", "src/protocol"],
    ["src/model"],
    # The agents go into users' programs, so they must not include even src/base.
    ["src/base", "src/agent"],
]
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}

# Each file's text without its comments, by its path from the root.
Sources = dict[Path, str]


def read_sources(root: Path) -> Sources:
    literal_or_comment = re.compile(
        r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|/\*.*?\*/|//[^\n]*""", re.S
    )
    paths = sorted(path for top in ("src", "ui") for path in (root / top).rglob("*.[ch]"))
    return {
        path.relative_to(root): literal_or_comment.sub(lambda m: m[1] or " ", path.read_text())
        for path in paths
    }


def includes(sources: Sources) -> Iterator[tuple[Path, Path]]:
    """Each file with each of the project's headers that it includes."""
    for path, text in sources.items():
        for name in re.findall(r'^\s*#\s*include\s*["<](.*?)[">]', text, re.M):
            places = (Path(normpath(base / name)) for base in (path.parent, Path("src"), Path()))
            if header := next((place for place in places if place in sources), None):
                yield path, header


def circles(sources: Sources) -> Iterator[str]:
    """The shortest circle through each module that is in one. X.c and X.h are one module."""
    uses: dict[Path, set[Path]] = {path.with_suffix(""): set() for path in sources}
    for path, header in includes(sources):
        uses[path.with_suffix("")] |= {header.with_suffix("")} - {path.with_suffix("")}
    reported: set[Path] = set()
    for start in uses:
        routes, seen = [[start]], {start}
        for route in routes:
            if start in uses[route[-1]] and start not in reported:
                reported.update(route)
                yield "a circle of includes: " + " -> ".join(map(str, [*route, start]))
            routes += [[*route, module] for module in sorted(uses[route[-1]] - seen)]
            seen |= uses[route[-1]]


def folder_of(path: Path) -> str:
    return "ui" if path.parts[0] == "ui" else "/".join(path.parts[:2])


def layer_faults(sources: Sources) -> Iterator[str]:
    for folder in sorted({folder_of(path) for path in sources} - set(DEPTH)):
        yield f"{folder} is in no layer; add it to LAYERS in t/lint/structure.py"
    for path, header in includes(sources):
        user, used = folder_of(path), folder_of(header)
        if user != used and user in DEPTH and used in DEPTH and DEPTH[used] <= DEPTH[user]:
            yield f"{path} includes {header}, but {used} is not in a layer below {user}"


def type_names(text: str) -> set[str]:
    """The structs, unions, enums and typedefs that a header defines, and not merely declares."""
    text = re.sub(r'^\s*#(?:.*\\\n)*.*|"(?:\\.|[^"\\\n])*"', "", text, flags=re.M)
    names = set(re.findall(r"\b(?:struct|union|enum)\s+(\w+)\s*\{", text))
    # What is left of a typedef without bodies, sizes and macro calls ends in its name, unless it
    # is that of a function, whose name comes before the first parameters.
    count = 1
    while count:
        text, count = re.subn(r"\{[^{}]*\}|\[[^][]*\]|\b[A-Z_]+\([^()]*\)", " ", text)
    for typedef in re.findall(r"\btypedef\b[^;]*;", text):
        names.update(re.findall(r"(\w+)\s*(?:\)|\((?!\s*\*)|;)", typedef)[:1])
    return names


def repeated_types(sources: Sources) -> Iterator[str]:
    first: dict[str, Path] = {}
    for path, text in sources.items():
        for name in sorted(type_names(text)) if path.suffix == ".h" else []:
            if first.setdefault(name, path) != path:
                yield f"the type name `{name}` is defined in {first[name]} and in {path}"


def main() -> None:
    root = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[2]
    sources = read_sources(root)
    if not sources:
        sys.exit(f"{root} has no C source in src or ui")
    faults = [*circles(sources), *layer_faults(sources), *repeated_types(sources)]
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
