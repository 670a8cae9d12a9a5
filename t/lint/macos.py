"""Compiles every C file of the product and the C agent for macOS, with warnings as errors.

The compiler, Apple's headers and the list of libSystem's symbols come from the package ziglang.
The headers of other libraries are this machine's. Nothing is linked or run, but each symbol that
the objects use has to be ours, libSystem's or one of those libraries'.

usage: macos.py BUILD-FOLDER
"""

import os
import re
import struct
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OLDEST_MACOS = "11.0"
WARNINGS = "-Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes -Werror"
LIBRARIES = "ncursesw tinfo readline sqlite3 git2 jansson"
# These go by the start of their symbols: macOS's libiconv, and what the harnesses link.
OTHER_LIBRARIES = "_iconv", "_curl_", "_mosquitto_"
# Only these are offered, so that none of Linux's own headers can stand in for a missing one.
HEADERS = """curses.h ncurses_dll.h term.h unctrl.h readline sqlite3.h git2.h git2 jansson.h
    jansson_config.h curl mosquitto.h"""
# The bundled harnesses that macOS can run are compiled too. They are programs of their own.
HARNESSES = "CurlMulti", "Mosquitto"


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def find_zig() -> Path:
    spec = find_spec("ziglang")
    if not spec or not spec.origin:
        sys.exit("the Python package ziglang is missing; t/run installs it")
    return Path(spec.origin).parent


def offer_headers(folder: Path) -> None:
    places = Path("/usr/include"), Path("/usr/include", output("cc", "-print-multiarch").strip())
    for name in HEADERS.split():
        for place in places:
            if (place / name).exists():
                (folder / name).symlink_to(place / name)
                break


def provided_symbols() -> set[str]:
    stubs = (find_zig() / "lib/libc/darwin/libSystem.tbd").read_text()
    symbols = set(re.findall(r"[\w$]+", stubs))
    for name in LIBRARIES.split():
        library = Path(output("cc", f"-print-file-name=lib{name}.so").strip())
        # The name without a version may be a script for the linker.
        for file in library.parent.glob(f"lib{name}.so.*"):
            listing = output("nm", "-D", "--defined-only", file)
            symbols |= {f"_{symbol}" for symbol in re.findall(r"^\w+ \w (\w+)", listing, re.M)}
    return symbols


def read_symbols(file: Path) -> tuple[set[str], set[str]]:
    """The external symbols that a Mach-O object defines, and those that it uses."""
    data, at, symbol_table = file.read_bytes(), 32, 2
    while (command := struct.unpack_from("<2I", data, at))[0] != symbol_table:
        at += command[1]
    entries, count, strings = struct.unpack_from("<3I", data, at + 8)
    defined: set[str] = set()
    used: set[str] = set()
    for offset, kind in struct.iter_unpack("<IB11x", data[entries : entries + 16 * count]):
        name = data[strings + offset : data.index(0, strings + offset)].decode()
        if kind & 1:
            (used if kind == 1 else defined).add(name)
    return defined, used


def compile_file(source: Path, processor: str, flags: list[str], target: Path) -> str:
    """Returns the compiler's complaint, or nothing."""
    lib = find_zig() / "lib"
    # `zig cc` would add a cache and flags of its own.
    command = [str(lib.parent / "zig"), "clang", f"--target={processor}-apple-macos{OLDEST_MACOS}"]
    command += ["-nostdinc", f"-isystem{lib}/include", f"-isystem{lib}/libc/include/any-darwin-any"]
    command += [*WARNINGS.split(), *flags, "-c", str(source), "-o", str(target)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return f"{done.stderr}{source} does not compile for {processor}" if done.returncode else ""


def check(units: list[tuple[Path, str, list[str]]]) -> list[str]:
    """The faults of these files, each with its processor and flags."""
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as threads:
        folder = Path(name)
        offer_headers(folder)
        targets = [folder / f"{number}.o" for number in range(len(units))]
        jobs = [
            threads.submit(compile_file, source, processor, [f"-isystem{folder}", *flags], target)
            for (source, processor, flags), target in zip(units, targets, strict=True)
        ]
        if faults := [job.result() for job in jobs if job.result()]:
            return faults
        tables = [read_symbols(target) for target in targets]
    known = provided_symbols().union(*(defined for defined, _ in tables))
    return [
        f"{source}: macOS has no {symbol[1:]}"
        for (source, _, _), (_, used) in zip(units, tables, strict=True)
        for symbol in sorted(used - known)
        if not symbol.startswith(OTHER_LIBRARIES)
    ]


def main() -> int:
    build, agent = Path(sys.argv[1]).resolve(), ROOT / "src/agent/c"
    product = ["-std=c11", f"-include{build}/config.h", f"-I{build}", f"-I{ROOT}/src", f"-I{ROOT}"]
    flags = {
        file: product
        for file in sorted([*ROOT.glob("src/**/*.c"), *ROOT.glob("ui/**/*.c")])
        if agent.parent not in file.parents
    }
    harnesses = [ROOT / "purposes/linux" / name / "harness.c" for name in HARNESSES]
    for file in *agent.glob("*.c"), ROOT / "src/agent/templates/c/harness.c", *harnesses:
        flags[file] = [f"-I{agent}"]
    units = [(file, "arm64", flags[file]) for file in flags]
    # The two processors have types of the same sizes, so only conditional code can differ.
    units += [(file, "x86_64", flags[file]) for file in flags if "\n#if" in file.read_text()]
    faults = check(units)
    print("\n".join(faults) or f"{len(flags)} files compile for macOS {OLDEST_MACOS}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
