"""Sample arguments for the calls in an inventory. They are source text for the harness."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import inspect
import itertools
import pathlib
import re
import sys
import typing
from typing import Any

DEEPEST = 2  # objects within objects
ITEM = '"item"'  # for a parameter of which nothing is known
CONTAINER_METHODS = {name for kind in (list, dict, set, str) for name in dir(kind)}


def read_table(name: str, separator: str) -> list[list[str]]:
    lines = pathlib.Path(__file__).with_name(name).read_text().splitlines()
    return [line.split(separator) for line in lines if line and line[0] != "#"]


WORDS = read_table("words.txt", " ")
SAMPLES = [row[1:] for row in read_table("samples.tsv", "\t") if row[0] == "python"]


def listed(name: str) -> list[str]:
    return [word for row in WORDS if row[0] == name for word in row[1:]]


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def ends_in(name: str, *lists: str) -> bool:
    return any(word in listed(each) for word in words_of(name)[-1:] for each in lists)


def find_samples(name: str, method: str) -> list[str]:
    for word, (lists, *values) in itertools.product(reversed(words_of(name)), SAMPLES):
        own, _, of_method = lists.partition(" ")
        if word in listed(own) and (not of_method or {*words_of(method)} & {*listed(of_method)}):
            return values
    return []


def is_function(name: str) -> bool:
    return name.startswith("on_") or ends_in(name, "listener", "work")


@dataclasses.dataclass
class Call:
    arguments: str
    callbacks: list[str]
    has_listener: bool = False  # one with methods, which is made for the class
    guesses: bool = False  # that a parameter of which nothing is known takes a function

    def add_listener(self, methods: list[str]) -> str:
        self.callbacks += methods
        self.has_listener = True
        return f"self.run.listener({methods!r})".replace("'", '"')


def source_of(code: Any) -> str:
    try:
        return inspect.getsource(code)
    except (OSError, TypeError, SyntaxError):
        return ""


def signature_of(function: Any) -> inspect.Signature:
    """From Python 3.14 on, an annotation is evaluated when it is asked for, which may fail."""
    formats = getattr(sys.modules.get("annotationlib"), "Format", None)
    options: Any = {"annotation_format": formats.STRING} if formats else {}
    return inspect.signature(function, **options)


def is_awaited(function: Any) -> bool:
    with contextlib.suppress(TypeError, ValueError):
        if "Awaitable" in str(signature_of(function).return_annotation):
            return True
    return inspect.iscoroutinefunction(function)


def event_name(method: str, parameter: str) -> str:
    """What adds a listener and what removes it have to agree on its name."""
    if parameter.startswith("on_") or not method:
        return parameter
    if method.startswith("on_"):
        return method
    method = re.sub("^(un|dis)(?=subscribe|connect|bind)", "", method)
    event = re.sub(r"^(add|set|register|remove|unregister)_", "", method)
    registers = re.match("subscribe|on|then|add|connect|bind", method)
    return event if event != method else f"{method}_{parameter}" if registers else parameter


def annotated_class(function: Any, name: str) -> type | None:
    """The class that a parameter is annotated with, if it is one of a library."""
    with contextlib.suppress(Exception):
        hint = typing.get_type_hints(function.__init__ if inspect.isclass(function) else function)
        for kind in (hint[name], typing.get_origin(hint[name]), *typing.get_args(hint[name])[:1]):
            plain = r"builtins|typing|types|collections.*|os|pathlib|__main__"
            if inspect.isclass(kind) and not re.fullmatch(plain, kind.__module__):
                return kind if kind.__qualname__.isidentifier() else None
    return None


class Arguments:
    def __init__(self, subject: type) -> None:
        self.subject = subject
        homes = {sys.modules.get(base.__module__) for base in subject.__mro__[:-1]}
        self.source = "".join(sorted(source_of(home) for home in homes))
        self.modules: set[str] = set()  # that the values need

    def name(self, kind: type) -> str:
        self.modules.add(kind.__module__)
        return f"{kind.__module__}.{kind.__qualname__}"

    def listener_methods(self, parameter: str) -> list[str]:
        """The methods that the source calls on variables which are named like the parameter."""
        word = words_of(parameter)[-1] if ends_in(parameter, "listener") else None
        found = re.findall(rf"{word}\.([a-z]\w*)\(", self.source) if word else []
        return sorted(set(found) - CONTAINER_METHODS)

    def instance(self, kind: type, call: Call, depth: int) -> str | None:
        if issubclass(kind, enum.Enum):
            return f"{self.name(kind)}.{next(iter(kind.__members__), '')}"
        methods = [n for n, _ in inspect.getmembers(kind, inspect.isfunction) if n[0] != "_"]
        if ends_in(kind.__name__.removesuffix("Base"), "listener") and methods:
            return call.add_listener(methods)
        if depth == DEEPEST or inspect.isabstract(kind) or issubclass(self.subject, kind):
            return None
        inner = self.calls(kind, "", depth + 1)[0]
        call.callbacks += inner.callbacks
        return f"{self.name(kind)}({inner.arguments})"

    def values(
        self, function: Any, method: str, parameter: inspect.Parameter, call: Call, depth: int
    ) -> list[str]:
        """One value for the parameter, or two where either may be right."""
        name, annotation = parameter.name, parameter.annotation
        shown = annotation.__name__ if type(annotation) is type else str(annotation)
        types = [] if annotation is parameter.empty else words_of(shown)
        types = [each for each in types if each not in ("typing", "optional", "union")]
        if name == "timeout" and parameter.default is None:
            return ["0"]  # It would wait for ever.
        if types[:1] == ["bool"]:
            return ["True"]
        owner = method or getattr(function, "__name__", "")
        samples = [] if is_function(name) else find_samples(name, owner)
        if samples == ["0.05"] and "millisecond" in (inspect.getdoc(function) or ""):
            return ["50"]
        kind = None if samples or "callable" in types else annotated_class(function, name)
        if kind and (value := self.instance(kind, call, depth)):
            return [value]
        is_called = re.search(rf"(?<![\w.]){name}\(", source_of(function).partition("\n")[2])
        if not is_called and (methods := self.listener_methods(name)):
            return [call.add_listener(methods)]
        is_guessed = is_called or (call.guesses and not types)
        is_named = is_function(name) and types[:1] not in (["str"], ["int"])
        if is_named or "callable" in types or (is_guessed and not samples):
            call.callbacks.append(event_name(method, name))
            return [f'self.run.listener("{call.callbacks[-1]}")']
        return samples or find_samples("".join(types[:1]), owner) or [ITEM]

    def calls(self, function: Any, method: str, depth: int = 0) -> list[Call]:
        """The ways to call a method, or with an empty name a constructor or a factory."""
        try:
            parameters = list(signature_of(function).parameters.values())[bool(method) :]
        except (TypeError, ValueError):
            # A function that is written in C may not tell its parameters.
            if ends_in(method, "listener"):
                event = event_name(method, "callback")
                return [Call(f'self.run.listener("{event}")', [event])]
            return [Call("", []), Call(ITEM, [])]
        found: dict[str, Call] = {}
        choices = choose_parameters(parameters, method, bool(method) and not is_awaited(function))
        for guesses, chosen in itertools.product((False, True), choices):
            call = Call("", [], guesses=guesses)
            values = [self.values(function, method, each, call, depth) for each in chosen]
            for pick in (0, -1):
                text = ", ".join(keyword_of(p) + v[pick] for p, v in zip(chosen, values))  # noqa: B905
                found.setdefault(text, dataclasses.replace(call, arguments=text))
        return list(found.values())


def keyword_of(parameter: inspect.Parameter) -> str:
    by_place = parameter.default is parameter.empty or parameter.kind == parameter.POSITIONAL_ONLY
    return "" if by_place and parameter.kind != parameter.KEYWORD_ONLY else f"{parameter.name}="


def choose_parameters(
    parameters: list[inspect.Parameter], method: str, blocks: bool
) -> list[list[inspect.Parameter]]:
    """Those with listeners, those that are needed, and else the first or all of a few."""
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    # An address that is left out would have a default, which is not ours.
    addresses = listed("url") + listed("host") + listed("port") + listed("address")
    needed = [p for p in named if p.default is p.empty or p.name in addresses]
    needed += [p for p in named if blocks and p.name == "timeout" and p.default is None]
    listening = [p for p in named if p in needed or is_function(p.name)]
    rest = [p for p in parameters if p.kind == p.VAR_POSITIONAL and ends_in(p.name, "listener")]
    rest = [p.replace(name=p.name.rstrip("s")) for p in rest]
    first = [p for p in parameters[:1] if method and not needed and p.kind != p.VAR_KEYWORD]
    first = [p for p in first if p.default is p.empty or p.default is None]
    first = [p for p in first if p.name != "timeout"]
    few = named if first and len(named) == 2 and named[1].default is None else []
    return (
        [needed + rest] * len(rest) + [listening, needed] + [each for each in (few, first) if each]
    )
