"""Looks for reported bugs of real libraries, and prints a Markdown table. t/bench/run sets it up.

bugs/cases.ini names each bug, a release that has it and one that mends it. Both are learned with
`learn --within`. The fix is then learned under the lines that were written for the bug too, and
that result is the one to compare with if it finishes. There are three ways to find the bug:

- Unaided: one of the first findings points at it, and that finding is gone with the fix.
- With one line: once the case's `expect` line is added to the lines that `--within` wrote, `learn`
  exits with 1 on the bug and with 0 on the fix.
- By diff: the first difference points at it.
"""

import argparse
import configparser
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from support import CALLSTAR

CASES = Path(__file__).with_name("bugs")
FIRST_FINDINGS = 3  # as many as a maintainer will read
IN_TIME = 1.25  # times --within: 75 s for a minute
GIVE_UP = 3  # times --within, after which a session is stopped

Case = configparser.SectionProxy
Json = dict[str, Any]


@dataclass
class Session:
    """One `callstar learn`. One that had to be stopped has no status."""

    folder: Path
    status: int | None
    seconds: float
    report: Json

    @property
    def learned(self) -> bool:
        return self.report.get("result") == "learned"

    @property
    def findings(self) -> list[Json]:
        return self.report.get("findings", [])

    @property
    def lines(self) -> list[str]:
        return (self.folder / "purpose.conf").read_text().splitlines()


@dataclass
class Answer:
    """A cell of the table."""

    yes: bool
    remark: str = ""

    def __str__(self) -> str:
        return ("yes" if self.yes else "no") + (f" ({self.remark})" if self.remark else "")


@dataclass
class Row:
    case: Case
    answers: list[Answer]
    findings_with_fix: list[Json]


def install(case: Case, version: str, place: Path) -> Path:
    """Installs a release in `place`, and returns a purpose below it that uses that release."""
    kind, package, *_ = case["package"].split()
    also = case.get("also", "").split()
    folder = place / "within"
    shutil.copytree(CASES / case.name, folder)
    commands: list[list[str | Path]] = []
    if kind == "npm":
        npm = "npm install --silent --ignore-scripts --no-audit --no-fund --prefix".split()
        commands = [[*npm, place, f"{package}@{version}", *also]]
    elif kind == "pip":
        commands = [
            [sys.executable, "-m", "venv", place / ".venv"],
            [place / ".venv/bin/pip", "install", "--quiet", f"{package}=={version}", *also],
        ]
    else:
        add_lines(folder, [f"needs {package}:{version}"])
    for command in commands:
        subprocess.run(command, check=True, capture_output=True, text=True)
    if kind == "maven":
        # The first session fetches and compiles, which is no part of the time to a result.
        run_callstar(folder / "fetch.txt", None, "query", folder, "wait")
    return folder


def add_lines(folder: Path, lines: list[str]) -> None:
    with (folder / "purpose.conf").open("a") as conf:
        conf.writelines(f"{line}\n" for line in lines)


def run_callstar(log: Path, seconds: float | None, *args: str | Path) -> int | None:
    """Returns the exit status, or None if callstar had to be stopped."""
    # An active environment would take the place of the release's own.
    env = {name: value for name, value in os.environ.items() if name != "VIRTUAL_ENV"}
    with log.open("w") as out:
        with subprocess.Popen([CALLSTAR, *args], stdout=out, stderr=out, env=env) as child:
            try:
                return child.wait(seconds)
            except subprocess.TimeoutExpired:
                child.terminate()
                return None


def read_report(path: Path) -> Json:
    return json.loads(path.read_text()) if path.exists() else {}


def learn(folder: Path, within: int, *options: str) -> Session:
    report, dot = folder / "report.json", folder / "learned.dot"
    report.unlink(missing_ok=True)
    began = time.monotonic()
    args: list[str | Path] = ["learn", folder, "-o", dot, "--report", report, *options]
    status = run_callstar(folder / "output.txt", GIVE_UP * within, *args)
    return Session(folder, status, time.monotonic() - began, read_report(report))


def points_at_bug(case: Case, remark: Json) -> bool:
    """Whether a finding or a difference has the case's calls and one of its names."""
    inputs = (step.partition("/")[0] for step in remark["trace"])
    has_calls = all(call in inputs for call in case["calls"].split())  # each goes on from the last
    words = re.findall(r"\w+", f"{remark['text']} {remark.get('expect', '')}")
    return has_calls and any(name in words for name in case["names"].split())


def in_time(bug: Session, fix: Session, within: int) -> Answer:
    times = [f"{each.seconds:.0f} s" if each.learned else "none" for each in (bug, fix)]
    yes = all(each.learned and each.seconds <= IN_TIME * within for each in (bug, fix))
    return Answer(yes, ", ".join(times))


def obstacle(case: Case, *sessions: Session) -> str:
    """Why these sessions cannot show that the bug is there and then gone, if they cannot."""
    for session in sessions:
        if not session.learned:
            return "no result"
        commands = [line.partition("#")[0].split() for line in session.lines]
        left_out = [name for words in commands if words[:2] == ["limit", "0"] for name in words[2:]]
        for call in case["calls"].split():
            if call in left_out:
                return f"`{call}` was left out"
    return ""


def unaided(case: Case, bug: Session, fix: Session) -> Answer:
    if why := obstacle(case, bug, fix):
        return Answer(False, why)
    ranks = [rank for rank, each in enumerate(bug.findings, 1) if points_at_bug(case, each)]
    if not ranks:
        return Answer(False)
    found = bug.findings[ranks[0] - 1]
    if any(all(each[key] == found[key] for key in ("kind", "trace")) for each in fix.findings):
        return Answer(False, "also with the fix")
    return Answer(ranks[0] <= FIRST_FINDINGS, f"finding {ranks[0]}")


def with_one_line(case: Case, bug: Session, fix: Session, within: int) -> Answer:
    if "expect" not in case:
        return Answer(False, "no line")
    if why := obstacle(case, bug, fix):
        return Answer(False, why)
    statuses = []
    for session in (bug, fix):
        folder = session.folder.with_name("expect")
        shutil.copytree(session.folder, folder)
        add_lines(folder, [f"expect {case['expect']}"])
        statuses.append(learn(folder, within, "--reuse", "--accept").status)
    if statuses == [1, 0]:
        return Answer(True)
    return Answer(False, "no result" if None in statuses else "exits {} and {}".format(*statuses))


def under_lines_of(bug: Session, case: Case, fix: Session, within: int) -> Session:
    """Learns the fix under the lines that were written for the bug."""
    _, package, with_bug, with_fix = case["package"].split()
    lines = [line.replace(f"{package}:{with_bug}", f"{package}:{with_fix}") for line in bug.lines]
    if lines == fix.lines:
        return fix
    folder = fix.folder.with_name("same-lines")
    shutil.copytree(fix.folder, folder)
    (folder / "purpose.conf").unlink()
    add_lines(folder, lines)
    return learn(folder, within, "--reuse")


def by_diff(case: Case, bug: Session, other: Session, within: int) -> Answer:
    if why := obstacle(case, bug, other):
        return Answer(False, why)
    report = bug.folder / "diff.json"
    typestates = bug.folder / "learned.dot", other.folder / "learned.dot"
    run_callstar(bug.folder / "diff.txt", GIVE_UP * within, "diff", *typestates, "--report", report)
    differences = read_report(report).get("differences")
    if not differences:
        return Answer(False, "no result" if differences is None else "no difference")
    ranks = [rank for rank, each in enumerate(differences, 1) if points_at_bug(case, each)]
    return Answer(ranks[:1] == [1], f"{ranks[0]} of {len(differences)}" if ranks else "")


def measure(case: Case, work: Path, within: int) -> Row | None:
    """Returns None if a release cannot be installed."""
    try:
        versions = case["package"].split()[2:]
        folders = [install(case, version, work / case.name / version) for version in versions]
    except subprocess.CalledProcessError as error:
        print(f"{case.name}: {error}\n{error.stderr}", file=sys.stderr)
        return None
    bug, fix = (learn(folder, within, "--within", f"{within}s") for folder in folders)
    alike = under_lines_of(bug, case, fix, within) if bug.learned else fix
    compared = alike if alike.learned else fix
    answers = [
        in_time(bug, fix, within),
        unaided(case, bug, compared),
        with_one_line(case, bug, compared, within),
        by_diff(case, bug, compared, within),
    ]
    print(f"{case.name}:", *answers, sep="  ", file=sys.stderr)
    return Row(case, answers, fix.findings)


def print_cells(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_table(title: str, rows: list[Row], within: int) -> None:
    columns = f"results in {IN_TIME * within:.0f} s", "unaided", "with one line", "first in `diff`"
    print(f"{title}\n")
    print_cells("library, and the report", "releases", "the bug", *columns)
    print("|---" * (3 + len(columns)) + "|")
    for row in rows:
        _, package, *versions = row.case["package"].split()
        library = f"[{package.rpartition(':')[2]}]({row.case['report']})"
        print_cells(library, ", ".join(versions), row.case["bug"], *row.answers)
    counts = [sum(row.answers[column].yes for row in rows) for column in range(len(columns))]
    print_cells(f"of {len(rows)}", "", "", *counts)
    print()


def print_rows(rows: list[Row], within: int) -> None:
    for known, title in (
        (True, "Bugs that were known while the rules for findings were written:"),
        (False, "Bugs that were chosen afterwards:"),
    ):
        if group := [row for row in rows if row.case.getboolean("known", False) == known]:
            print_table(title, group, within)
    print(f"Findings on the releases with the fix: {sum(len(r.findings_with_fix) for r in rows)}\n")
    for row in rows:
        for finding in row.findings_with_fix:
            print(f"- {row.case.name}: {finding['text']} (`{' '.join(finding['trace'])}`)")


def main() -> None:
    cases = configparser.ConfigParser(interpolation=None)
    cases.read_string((CASES / "cases.ini").read_text())
    parser = argparse.ArgumentParser(prog="t/bench/run bugs")
    parser.add_argument("names", nargs="*", metavar="CASE", help=", ".join(cases.sections()))
    parser.add_argument("--within", type=int, default=60, metavar="SECONDS", help="for a release")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="cases at a time")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leaves every session there")
    options = parser.parse_args()
    names = list(dict.fromkeys(options.names)) or cases.sections()
    if options.within < 1 or options.jobs < 1:
        parser.error("--within and --jobs take a number above 0")
    for name in names:
        if not cases.has_section(name):
            parser.error(f"there is no case {name}; --help lists them")
        if options.keep and (options.keep / name).exists():
            parser.error(f"{options.keep / name} exists; remove it, or keep them elsewhere")
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        work = (options.keep or Path(scratch)).resolve()
        rows = list(pool.map(lambda name: measure(cases[name], work, options.within), names))
    print_rows([row for row in rows if row], options.within)
    if missing := [name for name, row in zip(names, rows, strict=True) if not row]:
        sys.exit(f"These could not be installed: {', '.join(missing)}")


if __name__ == "__main__":
    main()
