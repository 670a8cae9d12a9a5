"""Prints the inventory of a harness for a Python class; src/scaffold/inventory.h has the format.

usage: inventory.py MODULE.CLASS EXPRESSION FOLDER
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

from arguments import ITEM, Arguments, ends_in, is_awaited, listed, source_of, words_of

MOST_WAYS = 6  # each is tried with the likely calls
CALLBACK_ATTRIBUTE = r"on_[a-z]\w*"
PROPERTIES = (bool, enum.Enum, cached_property)
DEPRECATED = r".*\n\s*(This method is )?deprecated"
RESERVED = {"wait", "setup", "teardown", "run", "subject", "server", "folder", "path", "system"}
RESERVED |= {"queue", "variants", "observed", "callbacks", "result"}
FAILING = """
    def _failing(self, name):
        def function(*arguments):
            self.run.report(name)
            raise RuntimeError("on purpose")

        return function"""

Ways = list[tuple[str, list[str]]]  # expressions for an object, with their callbacks


class Problem(Exception):
    """There is no harness for the class."""


class Inventory:
    def __init__(self) -> None:
        self.records: list[str] = []
        self.setup: list[tuple[str, str]] = []
        self.callins: list[tuple[str, str]] = []

    def lines(self, conditions: str, *texts: str) -> None:
        self.records += [f"line\t{conditions}\t{text}" for text in texts]

    def candidate(
        self, method: str, facts: list[str], code: str, callbacks: list[str], keeps: str = ""
    ) -> None:
        """`keeps` is what stands before the code, if a later call may need its result."""
        method += "_call" if method in RESERVED or keyword.iskeyword(method) else ""
        name = f"call{len(self.records)}"
        shown = re.sub(r"^self\.subject(\.| = )", "", code)
        fields = ["candidate", name, method, " ".join(facts), " ".join(callbacks), shown]
        self.records.append("\t".join(fields))
        self.setup.append((f"setup={name}", f"        {code}"))
        body = [code if re.match(r"[\w.]+ = ", code) else f"return {code}"]
        body = [keeps + code, "return self.result"] if keeps else body
        head = f"    {'async ' * keeps.endswith('await ')}def @NAME@(self):"
        for text in ("", head, *(f"        {each}" for each in body)):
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


def find_ways(arguments: Arguments, kind: type, name: str, makers: list[str]) -> Ways:
    calls = arguments.calls(kind, "")
    ways = [(f"{maker}({call.arguments})", call.callbacks) for call in calls for maker in makers]
    for method, member in vars(kind).items():
        if method[0] != "_" and isinstance(member, classmethod) and name in makers:
            calls = arguments.calls(getattr(kind, method), "")
            ways += [(f"{name}.{method}({call.arguments})", call.callbacks) for call in calls]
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
        and name not in listed("ending")
        and f"self.{name}" in arguments.source
        and is_left_to_subclass(member)
    ]


def add_subclass(inventory: Inventory, kind: Any, name: str, hooks: list[str]) -> None:
    """The least subclass, whose abstract methods and hooks are callbacks."""
    abstract = sorted(getattr(kind, "__abstractmethods__", ()))
    if all(method in abstract for method in dir(kind) if method[0] != "_"):
        others = [f"\n  {k.__module__}.{k.__qualname__}" for k in kind.__subclasses__()[:8]]
        raise Problem(
            f"{name} is abstract, and has no behaviour of its own: say how to get an object, with "
            f"--from EXPRESSION{' These extend it:' if others else ''}{''.join(others)}"
        )
    used = "used=self.Subclass"
    inventory.lines(used, "", f"        class Subclass({name}):")
    inventory.lines(
        used, '            """Reports the calls that the class makes on a subclass."""', ""
    )
    for method in sorted({*abstract, *hooks}):
        came = (
            ""
            if method in abstract or "NotImpl" in source_of(getattr(kind, method))
            else f" came={method}"
        )
        inventory.lines(
            used + came, f'            {method} = staticmethod(run.listener("{method}"))'
        )
    inventory.lines(used, "", "        self.Subclass = Subclass")


def plain_attributes(kind: type, ways: Ways, modules: set[str]) -> dict[str, Any]:
    """An object's attributes, which its class does not list, if one can be had without a run."""
    scope = {
        module.split(".")[0]: importlib.import_module(module.split(".")[0]) for module in modules
    }
    for way, _ in ways:
        with contextlib.suppress(Exception):
            return dict(vars(eval(way, scope)))
    return {}


def add_method(
    inventory: Inventory, arguments: Arguments, name: str, facts: list[str], passes_on: bool
) -> None:
    """`passes_on` says that the class has a method which takes what another gives."""
    function, method = getattr(arguments.subject, name), name.strip("_")
    target, verb = f"self.subject.{name}".removesuffix(".__call__"), words_of(method)[:1]
    keeps = "self.result = " + "await " * is_awaited(function)
    keeps = keeps if passes_on and {*verb} & {*listed("gives")} else ""
    for call in arguments.calls(function, method):
        own = facts + ["arguments"] * bool(call.arguments) + ["listener"] * call.has_listener
        variants = [(method, call.arguments)]
        if passes_on and {*verb} & {*listed("takes")} and call.arguments.count(ITEM) == 1:
            variants.insert(0, (method, call.arguments.replace(ITEM, "self.result")))
        if len(call.callbacks) == 1 and ends_in(call.callbacks[0], "work"):
            failing = call.arguments.replace("self.run.listener", "self._failing")
            variants.append((f"{method}_failing", failing))
        for callin, text in variants:
            inventory.candidate(callin, own, f"{target}({text})", call.callbacks, keeps)


def add_members(inventory: Inventory, arguments: Arguments, members: dict[str, Any]) -> None:
    kind = arguments.subject
    takers = [each for each in members if {*words_of(each)[:1]} & {*listed("takes")}]
    passes_on = any(
        ITEM in call.arguments
        for each in takers
        if inspect.isroutine(members[each]) and hasattr(kind, each)
        for call in arguments.calls(getattr(kind, each), each)
    )
    for name, member in members.items():
        target = f"self.subject.{name}"
        facts = ["inherited"] * (hasattr(kind, name) and name not in vars(kind))
        is_slot = member is None or isinstance(member, property)
        if re.fullmatch(CALLBACK_ATTRIBUTE, name) and is_slot:
            code = f'{target} = self.run.listener("{name}")'
            inventory.candidate(name, ["listener"], code, [name])
        elif inspect.isdatadescriptor(member) or isinstance(member, PROPERTIES):
            inventory.candidate(name, ["state"], target, [])
        elif not hasattr(kind, name):
            continue  # A function that an object keeps is no method.
        elif re.match(DEPRECATED, inspect.getdoc(member) or "", re.I | re.S):
            inventory.records.append(f"skip\t{name}\tis deprecated")
        elif inspect.isroutine(member) and not isinstance(member, (classmethod, staticmethod)):
            add_method(inventory, arguments, name, facts, passes_on)


def needs_nothing(arguments: Arguments, name: str) -> bool:
    function = getattr(arguments.subject, name, None)
    return any(not call.arguments for call in arguments.calls(function, name))


def write_head(inventory: Inventory, name: str, modules: set[str], folder: str) -> None:
    tops = [sys.modules[each.split(".")[0]] for each in modules]
    places = [
        os.path.dirname(getattr(top, "__path__", [getattr(top, "__file__", "")])[0]) for top in tops
    ]
    for fixture in sorted({"asyncio", "io", "pathlib", "queue", "socket", "tempfile"} - modules):
        inventory.lines(f"used={fixture}", f"import {fixture}")
    if folder in places:
        inventory.lines("", "import os", "import sys", "")
        inventory.lines("", "sys.path.append(os.path.join(os.path.dirname(__file__), @HERE@))")
    for each in sorted(modules):
        inventory.lines(f"used={'.'.join(each.split('.')[:2])}", f"import {each}")
    inventory.lines("", "", "", "class Harness:", f'    system = "{name}"', "")
    inventory.lines("", "    def __init__(self, run):", "        self.run = run")
    inventory.lines(
        "used=self.server", '        self.server = socket.create_server(("127.0.0.1", 0))'
    )
    inventory.lines("used=self.result", "        self.result = None")
    inventory.lines("used=self.queue", "        self.queue = queue.Queue()")
    inventory.lines("used=self.folder", "        self.folder = tempfile.TemporaryDirectory()")
    inventory.lines(
        "used=self.path",
        '        self.path = self.folder.name + "/data"',
        '        with open(self.path, "w") as file:',
        '            file.write("text\\n")',
    )


def write(name: str, expression: str, folder: str) -> Inventory:
    sys.path.append(folder)
    module, kind = import_longest(name)
    if not isinstance(kind, type):
        raise Problem(f"there is no class {name}: write MODULE.CLASS, and install its package")
    modules = {module} | (modules_in(expression) if expression else set())
    inventory, arguments = Inventory(), Arguments(kind)
    names = [each for base in kind.__mro__[:-1] for each in vars(base)]
    members = {each: inspect.getattr_static(kind, each) for each in names}
    hooks = [] if expression else find_hooks(arguments, members)
    abstract = [] if expression else list(getattr(kind, "__abstractmethods__", ()))
    makers = ["self.Subclass"] * bool(hooks or abstract)
    makers = makers if abstract else [*makers, name]
    own = re.sub(r"(?<![\w.])run\.", "self.run.", expression)
    ways = [(own, [])] if expression else find_ways(arguments, kind, name, makers)
    for way, callbacks in ways:
        inventory.candidate("make", ["way"], f"self.subject = {way}", callbacks)
    members |= plain_attributes(kind, ways, modules)
    public = [each for each in members if each[0] != "_" or each == "__call__"]
    public = [each for each in public if each.isidentifier() and each not in hooks + abstract]
    add_members(inventory, arguments, {each: members[each] for each in public})
    # A class that watches a file or a queue needs somebody to change that.
    if any("self.path" in record for record in inventory.records):
        inventory.candidate("change_file", [], 'pathlib.Path(self.path).write_text("new")', [])
    if any("self.queue" in record for record in inventory.records):
        inventory.candidate("fill_queue", [], 'self.queue.put("item")', [])
    write_head(inventory, name, modules | arguments.modules, folder)
    if "self.Subclass" in makers:
        add_subclass(inventory, kind, name, hooks)
    for conditions, text in inventory.setup + inventory.callins:
        inventory.lines(conditions, text)
    inventory.lines("used=self._failing", *FAILING.splitlines())
    endings = [each for each in listed("ending") if callable(members.get(each))]
    endings = [each for each in endings if needs_nothing(arguments, each)]
    # One that waits for the object's loop would block where that has not been started.
    for ending in [each for each in endings if ".wait(" not in source_of(members[each])][:1]:
        inventory.lines(
            "", "", "    def teardown(self):", f"        return self.subject.{ending}()"
        )
    return inventory


def main() -> None:
    # What the class prints must not pass for a record.
    out = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    del sys.path[0], sys.modules["arguments"]  # The user may have a module of that name.
    try:
        records = write(*sys.argv[1:]).records
    except Problem as problem:
        records = [f"problem\t{line}" for line in str(problem).splitlines()]
    print("\n".join(records), file=out, flush=True)
    os._exit(0)  # The class may have left threads behind.


if __name__ == "__main__":
    main()
