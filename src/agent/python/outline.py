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
from collections.abc import Iterator
from typing import Any

MOST_WAYS = 6
PORT = "self.server.getsockname()[1]"
# A pattern for "NAME:ANNOTATION" in lower case, and a value. The first row that fits counts.
SAMPLES = [
    (r"(.*_)?(exc|exception|error|err):|.*:.*exception", 'RuntimeError("on purpose")'),
    (r"(.*_)?loop:", "self.run.loop"),
    (r"(.*_)?(url|uri):", f"f'http://127.0.0.1:{{{PORT}}}/'"),
    (r"(.*_)?(host|hostname|server):", '"127.0.0.1"'),
    (r"(.*_)?port:", PORT),
    (r"(.*_)?(address|addr):", "self.server.getsockname()"),
    (r"(.*_)?(path|file|filename|database|directory|dir):", 'self.folder.name + "/data"'),
    (r"(.*_)?(timeout|delay|interval|seconds|period):", "0.05"),
    (r"(.*_)?(data|bytes|buffer|chunk|payload|b):(?!str)|.*:bytes", 'b"data"'),
    (r".*:bool", "True"),
    (r".*:(int|float)|(.*_)?(n|count|size|number|value|priority|parties|workers):$", "1"),
]
ADDRESS = r"url|uri|host|hostname|port|address"
FUNCTION = r"(.*_)?(fn|func|function|callback|cb|handler|listener|target|action):|on_|.*:.*callable"
CALLBACK_ATTRIBUTE = r"on_[a-z]\w*"
RESERVED = {"wait", "setup", "teardown", "run", "subject", "server", "folder", "system"}
RESERVED |= {"variants", "observed", "callbacks"}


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


def event_name(method: str, parameter: str) -> str:
    """What adds a listener and what removes it have to agree on its name."""
    if parameter.startswith("on_") or not method:
        return parameter
    event = re.sub(r"^(add|set|register|remove|unregister)_", "", method)
    return f"{method}_{parameter}" if event == method else event


def sample(method: str, parameter: inspect.Parameter, callbacks: list[str]) -> str:
    annotation = "" if parameter.annotation is parameter.empty else parameter.annotation
    words = f"{parameter.name}:{getattr(annotation, '__name__', annotation)}".lower()
    if re.match(FUNCTION, words):
        callbacks.append(event_name(method, parameter.name))
        return f'self.run.listener("{callbacks[-1]}")'
    if parameter.name == "timeout" and parameter.default is None:
        return "0"  # It would wait for ever.
    if re.match("bind|listen", method) and re.match(r"(port|address|addr):", words):
        return "0" if parameter.name == "port" else '("127.0.0.1", 0)'
    return next((value for pattern, value in SAMPLES if re.match(pattern, words)), '"item"')


def arguments(function: Any, method: str, bound: bool) -> Iterator[tuple[str, list[str]]]:
    """The ways to call a function, each with the callbacks that it is given."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[0 if bound else 1 :]
    except (TypeError, ValueError):
        # A function that is written in C may not tell its parameters.
        if method and re.match(FUNCTION, f"{method}:"):
            event = event_name(method, "callback")
            yield f'self.run.listener("{event}")', [event]
        else:
            yield from (("", []), ('"item"', []))
        return
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    # An address that is left out would have a default, which is not ours.
    needed = [p for p in named if p.default is p.empty or re.fullmatch(ADDRESS, p.name)]
    needed += [p for p in named if method and p.name == "timeout" and p.default is None]
    listening = [p for p in named if p in needed or re.match(FUNCTION, f"{p.name}:")]
    for chosen in [listening, needed] if listening != needed else [needed]:
        callbacks: list[str] = []
        values = [
            ("" if p.default is p.empty and p.kind != p.KEYWORD_ONLY else f"{p.name}=")
            + sample(method, p, callbacks)
            for p in chosen
        ]
        yield ", ".join(values), callbacks


def find_ways(kind: type, name: str, maker: str) -> list[str]:
    ways = [f"{maker}({values})" for values, _ in arguments(kind, "", True)]
    for method, member in vars(kind).items():
        if method[0] != "_" and isinstance(member, classmethod) and maker == name:
            ways += [f"{name}.{method}({v})" for v, _ in arguments(getattr(kind, method), "", True)]
    return ways[:MOST_WAYS]


def add_subclass(outline: Outline, kind: Any, name: str) -> None:
    """The least subclass of an abstract class, whose abstract methods are callbacks."""
    abstract = sorted(getattr(kind, "__abstractmethods__", ()))
    if all(method in abstract for method in dir(kind) if method[0] != "_"):
        others = [f"\n  {k.__module__}.{k.__qualname__}" for k in kind.__subclasses__()[:8]]
        raise Problem(
            f"{name} is abstract, and has no behaviour of its own: say how to get an object, with "
            f"--from EXPRESSION{' These extend it:' if others else ''}{''.join(others)}"
        )
    outline.lines("", "", f"        class Subclass({name}):")
    for method in abstract:
        outline.lines("", f'            {method} = staticmethod(run.listener("{method}"))')
    outline.lines("", "", "        self.Subclass = Subclass")


def plain_attributes(kind: type, ways: list[str], modules: set[str]) -> dict[str, Any]:
    """An object's attributes, which its class does not list, if one can be had without a run."""
    scope = {
        module.split(".")[0]: importlib.import_module(module.split(".")[0]) for module in modules
    }
    for way in ways:
        with contextlib.suppress(Exception):
            return dict(vars(eval(way, scope)))
    return {}


def add_member(outline: Outline, kind: type, name: str, member: Any) -> None:
    target = f"self.subject.{name}"
    if re.fullmatch(CALLBACK_ATTRIBUTE, name) and (member is None or isinstance(member, property)):
        outline.candidate(name, "listener", f'{target} = self.run.listener("{name}")', [name])
    elif inspect.isdatadescriptor(member) or isinstance(member, (bool, enum.Enum)):
        outline.candidate(name, "getter", target, [])
    elif not hasattr(kind, name):
        return  # A function that an object keeps is no method.
    elif inspect.isroutine(member) and not isinstance(member, (classmethod, staticmethod)):
        for values, callbacks in arguments(getattr(kind, name), name, False):
            waits = inspect.iscoroutinefunction(member)
            role = "accessor" if name.startswith("get_") and not waits else "action"
            role = "getter" if re.match("is_|has_", name) and not values else role
            outline.candidate(
                name, "function" if callbacks else role, f"{target}({values})", callbacks
            )


def write(name: str, expression: str, folder: str) -> Outline:
    sys.path.append(folder)
    module, kind = import_longest(name)
    if not isinstance(kind, type):
        raise Problem(f"there is no class {name}: write MODULE.CLASS, and install its package")
    modules = {module} | (modules_in(expression) if expression else set())
    outline = Outline()
    tops = [sys.modules[each.split(".")[0]] for each in modules]
    places = [
        os.path.dirname(getattr(top, "__path__", [getattr(top, "__file__", "")])[0]) for top in tops
    ]
    outline.lines("used=socket", "import socket")
    outline.lines("used=tempfile", "import tempfile")
    if folder in places:
        outline.lines("", "import os", "import sys", "")
        outline.lines("", "sys.path.append(os.path.join(os.path.dirname(__file__), @HERE@))")
    outline.lines("", *(f"import {each}" for each in sorted(modules)), "", "", "class Harness:")
    outline.lines(
        "", f'    system = "{name}"', "", "    def __init__(self, run):", "        self.run = run"
    )
    outline.lines(
        "used=self.server", '        self.server = socket.create_server(("127.0.0.1", 0))'
    )
    outline.lines("used=self.folder", "        self.folder = tempfile.TemporaryDirectory()")
    extends = inspect.isabstract(kind) and not expression
    if extends:
        add_subclass(outline, kind, name)
    own = re.sub(r"(?<![\w.])run\.", "self.run.", expression)
    ways = [own] if expression else find_ways(kind, name, "self.Subclass" if extends else name)
    for number, way in enumerate(ways, 1):
        outline.candidate(f"make{number}", "way", f"self.subject = {way}", [])
    members = {n: m for base in kind.__mro__[:-1] for n, m in vars(base).items()}
    members = {n: inspect.getattr_static(kind, n) for n in members}
    for each, member in (members | plain_attributes(kind, ways, modules)).items():
        if (
            each[0] != "_"
            and each.isidentifier()
            and not (extends and each in vars(kind)["__abstractmethods__"])
        ):
            add_member(outline, kind, each, member)
    for conditions, text in outline.setup + outline.callins:
        outline.lines(conditions, text)
    for ending in [n for n in ("close", "shutdown", "stop", "cancel") if callable(members.get(n))][
        :1
    ]:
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
