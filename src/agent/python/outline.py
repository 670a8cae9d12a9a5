"""Prints the outline of a harness for a Python class; src/scaffold/outline.h has the format.

usage: outline.py MODULE.CLASS EXPRESSION FOLDER
The expression gives an object, and may be empty. The folder is where the user's modules may be.
"""

from __future__ import annotations

import ast
import contextlib
import enum
import importlib
import importlib.util
import inspect
import keyword
import os
import re
import sys
import textwrap
from functools import cached_property
from typing import Any

from outline_arguments import Arguments, is_awaited, source_of

MOST_WAYS = 6
MOST_MEMBERS = 100
CALLBACK_ATTRIBUTE = r"on_[a-z]\w*"
ENDINGS = ("terminate", "close", "shutdown", "stop", "cancel", "dispose")
RESERVED = {"wait", "setup", "teardown", "run", "subject", "server", "folder", "path", "system"}
RESERVED |= {"queue", "variants", "observed", "callbacks"}


class Problem(Exception):
    """There is no harness for the class."""


class Outline:
    def __init__(self) -> None:
        self.records: list[str] = []
        self.setup: list[tuple[str, str]] = []
        self.callins: list[tuple[str, str]] = []
        self.overloads: dict[str, int] = {}

    def lines(self, conditions: str, *texts: str) -> None:
        self.records += [f"line\t{conditions}\t{text}" for text in texts]

    def candidate(self, method: str, role: str, code: str, callbacks: list[str]) -> None:
        method += "_call" if method in RESERVED or keyword.iskeyword(method) else ""
        number = self.overloads[method] = self.overloads.get(method, 0) + 1
        name = method if number == 1 else f"{method}_{number}"
        shown = re.sub(r"^self\.subject(\.| = )", "", code)
        self.records.append(f"candidate\t{name}\t{method}\t{role}\t{' '.join(callbacks)}\t{shown}")
        if role == "way" or callbacks:
            self.setup.append((f"setup={name}", f"        {code}"))
        body = code if role == "accessor" or re.match(r"[\w.]+ = ", code) else f"return {code}"
        for text in ("", f"    def {name}(self):", f"        {body}"):
            self.callins.append((f"callin={name}", text))


def import_longest(name: str) -> tuple[str, Any]:
    """The longest start of a dotted name that is a module, and what the whole name stands for."""
    parts = name.split(".")
    for count in range(len(parts), 0, -1):
        module = ".".join(parts[:count])
        try:
            found: Any = importlib.import_module(module)
        except ModuleNotFoundError as error:
            if not f"{module}.".startswith(f"{error.name}."):
                raise
        else:
            for part in parts[count:]:
                found = getattr(found, part, None)
            return module, found
    return "", None


def modules_in(expression: str) -> set[str]:
    try:
        nodes = ast.walk(ast.parse(expression, mode="eval"))
    except SyntaxError as error:
        raise Problem(f"--from {expression} is no expression: {error.msg}") from None
    names = [ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)]
    dotted = [name for name in names if re.fullmatch(r"(?!self\.|run\.)[\w.]+", name)]
    return {import_longest(name)[0] for name in dotted} - {""}


def find_ways(arguments: Arguments, kind: type, name: str, makers: list[str]) -> list[str]:
    ways = [f"{maker}({call.arguments})" for call in arguments.calls(kind, "") for maker in makers]
    for method, member in vars(kind).items():
        if method[0] != "_" and isinstance(member, classmethod) and name in makers:
            calls = arguments.calls(getattr(kind, method), "")
            ways += [f"{name}.{method}({call.arguments})" for call in calls]
    return ways[:MOST_WAYS]


def is_left_to_subclass(function: Any) -> bool:
    """Whether its body does nothing, or only says that it is missing."""
    with contextlib.suppress(SyntaxError, IndexError, AttributeError):
        definition: Any = ast.parse(textwrap.dedent(source_of(function))).body[0]
        body = [ast.unparse(statement) for statement in definition.body]
        empty = r"""['"].*|pass|\.\.\.|return( None)?|raise NotImplementedError.*"""
        return all(re.fullmatch(empty, each, re.S) for each in body)
    return False


def find_hooks(arguments: Arguments, members: dict[str, Any]) -> list[str]:
    """The empty methods that the class calls on itself."""
    return [
        name
        for name, member in members.items()
        if inspect.isfunction(member)
        and (name[0] != "_" or name.startswith("_on") or "NotImplementedError" in source_of(member))
        and not name.startswith("__")
        and name not in ENDINGS
        and f"self.{name}" in arguments.source
        and is_left_to_subclass(member)
    ]


def add_subclass(outline: Outline, kind: Any, name: str, hooks: list[str]) -> None:
    """The least subclass, whose abstract methods and hooks are callbacks."""
    abstract = sorted(getattr(kind, "__abstractmethods__", ()))
    if all(method in abstract for method in dir(kind) if method[0] != "_"):
        others = [f"\n  {k.__module__}.{k.__qualname__}" for k in kind.__subclasses__()[:8]]
        raise Problem(
            f"{name} is abstract, and has no behaviour of its own: say how to get an object, with "
            f"--from EXPRESSION{' These extend it:' if others else ''}{''.join(others)}"
        )
    used = "used=self.Subclass"
    outline.lines(used, "", f"        class Subclass({name}):")
    outline.lines(
        used, '            """Reports the calls that the class makes on a subclass."""', ""
    )
    for method in sorted({*abstract, *hooks}):
        came = (
            ""
            if method in abstract or "NotImpl" in source_of(getattr(kind, method))
            else f" came={method}"
        )
        outline.lines(used + came, f'            {method} = staticmethod(run.listener("{method}"))')
    outline.lines(used, "", "        self.Subclass = Subclass")


def plain_attributes(kind: type, ways: list[str], modules: set[str]) -> dict[str, Any]:
    """An object's attributes, which its class does not list, if one can be had without a run."""
    scope = {
        module.split(".")[0]: importlib.import_module(module.split(".")[0]) for module in modules
    }
    for way in ways:
        with contextlib.suppress(Exception):
            return dict(vars(eval(way, scope)))
    return {}


def add_member(outline: Outline, arguments: Arguments, name: str, member: Any) -> None:
    kind, target = arguments.subject, f"self.subject.{name}".removesuffix(".__call__")
    if re.fullmatch(CALLBACK_ATTRIBUTE, name) and (member is None or isinstance(member, property)):
        outline.candidate(name, "listener", f'{target} = self.run.listener("{name}")', [name])
    elif inspect.isdatadescriptor(member) or isinstance(member, (bool, enum.Enum, cached_property)):
        outline.candidate(name, "getter", target, [])
    elif not hasattr(kind, name):
        return  # A function that an object keeps is no method.
    elif re.match(
        r".*\n\s*(This method is )?deprecated", inspect.getdoc(member) or "", re.I | re.S
    ):
        outline.records.append(f"skip\t{name}\tis deprecated")
    elif inspect.isroutine(member) and not isinstance(member, (classmethod, staticmethod)):
        for call in arguments.calls(getattr(kind, name), name.strip("_")):
            code, waits = f"{target}({call.arguments})", is_awaited(member)
            # The agent tells of the end of a coroutine, but not of any other awaitable.
            if waits and not inspect.iscoroutinefunction(member):
                code = f"asyncio.wait_for({code}, None)"
            role = "accessor" if name.startswith("get_") and not waits else "action"
            role = "getter" if re.match("is_|has_", name) and not call.arguments else role
            is_own = call.has_listener or name.startswith("on_")
            role = role if not call.callbacks else "listener" if is_own else "function"
            outline.candidate(name.strip("_"), role, code, call.callbacks)


def write_head(outline: Outline, name: str, modules: set[str], folder: str) -> None:
    tops = [sys.modules[each.split(".")[0]] for each in modules]
    places = [
        os.path.dirname(getattr(top, "__path__", [getattr(top, "__file__", "")])[0]) for top in tops
    ]
    for fixture in sorted({"asyncio", "io", "pathlib", "queue", "socket", "tempfile"} - modules):
        outline.lines(f"used={fixture}", f"import {fixture}")
    if folder in places:
        outline.lines("", "import os", "import sys", "")
        outline.lines("", "sys.path.append(os.path.join(os.path.dirname(__file__), @HERE@))")
    for each in sorted(modules):
        outline.lines(f"used={'.'.join(each.split('.')[:2])}", f"import {each}")
    outline.lines("", "", "", "class Harness:", f'    system = "{name}"', "")
    outline.lines("", "    def __init__(self, run):", "        self.run = run")
    outline.lines(
        "used=self.server", '        self.server = socket.create_server(("127.0.0.1", 0))'
    )
    outline.lines("used=self.queue", "        self.queue = queue.Queue()")
    outline.lines("used=self.folder", "        self.folder = tempfile.TemporaryDirectory()")
    outline.lines(
        "used=self.path",
        '        self.path = self.folder.name + "/data"',
        '        with open(self.path, "w") as file:',
        '            file.write("text\\n")',
    )


def write(name: str, expression: str, folder: str) -> Outline:
    sys.path.append(folder)
    module, kind = import_longest(name)
    if not isinstance(kind, type):
        raise Problem(f"there is no class {name}: write MODULE.CLASS, and install its package")
    modules = {module} | (modules_in(expression) if expression else set())
    outline, arguments = Outline(), Arguments(kind)
    names = [each for base in kind.__mro__[:-1] for each in vars(base)]
    members = {each: inspect.getattr_static(kind, each) for each in names}
    hooks = [] if expression else find_hooks(arguments, members)
    abstract = [] if expression else list(getattr(kind, "__abstractmethods__", ()))
    makers = ["self.Subclass"] * bool(hooks or abstract)
    makers = makers if abstract else [*makers, name]
    own = re.sub(r"(?<![\w.])run\.", "self.run.", expression)
    ways = [own] if expression else find_ways(arguments, kind, name, makers)
    for number, way in enumerate(ways, 1):
        outline.candidate(f"make{number}", "way", f"self.subject = {way}", [])
    members |= plain_attributes(kind, ways, modules)
    public = [each for each in members if each[0] != "_" or each == "__call__"]
    public = [each for each in public if each.isidentifier() and each not in hooks + abstract]
    for each in public[:MOST_MEMBERS]:
        add_member(outline, arguments, each, members[each])
    # A class that watches a file or a queue needs somebody to change that.
    if any("self.path" in record for record in outline.records):
        outline.candidate("change_file", "action", 'pathlib.Path(self.path).write_text("new")', [])
    if any("self.queue" in record for record in outline.records):
        outline.candidate("fill_queue", "action", 'self.queue.put("item")', [])
    outline.records += [f"skip\t{each}\tis one of too many" for each in public[MOST_MEMBERS:]]
    write_head(outline, name, modules | arguments.modules, folder)
    if "self.Subclass" in makers:
        add_subclass(outline, kind, name, hooks)
    for conditions, text in outline.setup + outline.callins:
        outline.lines(conditions, text)
    endings = [each for each in ENDINGS if callable(members.get(each))]
    # One that waits for the object's loop would block where that has not been started.
    for ending in [each for each in endings if ".wait(" not in source_of(members[each])][:1]:
        outline.lines("", "", "    def teardown(self):", f"        return self.subject.{ending}()")
    return outline


def main() -> None:
    # What the class prints must not pass for a record.
    out = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    del sys.path[0]
    try:
        records = write(*sys.argv[1:]).records
    except Problem as problem:
        records = [f"problem\t{line}" for line in str(problem).splitlines()]
    print("\n".join(records), file=out, flush=True)
    os._exit(0)  # The class may have left threads behind.


if __name__ == "__main__":
    main()
