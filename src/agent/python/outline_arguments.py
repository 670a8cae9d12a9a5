"""Sample arguments for the calls in an outline. They are source text for the harness."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import inspect
import itertools
import re
import sys
import typing
from typing import Any

DEEPEST = 2
PORT = "self.server.getsockname()[1]"
# A pattern for "NAME:ANNOTATION" in lower case, and a value or two. The first row that fits counts.
SAMPLES = [
    (r"(.*_)?(exc|exception|error|err|fail|failure):|.*:.*exception", 'RuntimeError("on purpose")'),
    (r"(.*_)?loop:", "self.run.loop"),
    (r"(.*_)?(coro|coroutine|awaitable|aw):", "asyncio.sleep(0.02)"),
    (r"(.*_)?(url|uri):", f"f'http://127.0.0.1:{{{PORT}}}/'"),
    (r"(.*_)?(host|hostname|server):", '"127.0.0.1"'),
    (r"(.*_)?port:", PORT),
    (r"(.*_)?(address|addr):", "self.server.getsockname()"),
    (r"(.*_)?(directory|dir|folder):", "self.folder.name"),
    (r"(.*_)?(database|db):", 'self.folder.name + "/database"'),
    (r"(.*_)?(path|file|filename):", "self.path", "self.folder.name"),
    (r"(.*_)?(stream|fp|fileobj|raw):", 'io.BytesIO(b"data\\n")', 'io.StringIO("text\\n")'),
    (r"(.*_)?queue:", "self.queue"),
    (r"(.*_)?(ms|millis|milliseconds):", "50"),
    (r"(.*_)?(timeout|delay|interval|seconds|period|duration|wait):|.*_time:", "0.05"),
    (r"reason:$", 'RuntimeError("on purpose")', '"item"'),
    (r"(.*_)?(data|bytes|buffer|chunk|payload|b):(?!str)|.*:bytes", 'b"data\\n"', '"text\\n"'),
    (r".*:bool", "True"),
    (r".*:(int|float)|(.*_)?(n|count|size|maxsize|number|value|priority|parties|workers):$", "1"),
    (r"(capacity|limit|total|time|when|level|amount|max_\w+|num_\w+):$", "1"),
    (r"(.*_)?(iterable|items|args|sequence):|.*:(typing\.)?(list|iterable|sequence)", '["item"]'),
    (r"(.*_)?(kwargs|options|config):|.*:(typing\.)?(dict|mapping)", "{}"),
]
ADDRESS = r"url|uri|host|hostname|port|address"
LISTENER = r"listener|handler|observer|subscriber|protocol|delegate|receiver"
FUNCTION = (
    rf"(.*_)?(f|fn|func|function|callable|callback|errback|cb|target|action|hook|slot|{LISTENER}):"
    r"|on_|.*:.*callable"
)
CONTAINER_METHODS = {name for kind in (list, dict, set, str) for name in dir(kind)}


@dataclasses.dataclass
class Call:
    arguments: str
    callbacks: list[str]
    has_listener: bool = False  # one with methods, which is made for the class
    guesses: bool = False  # that a parameter of which nothing is known takes a function


def source_of(code: Any) -> str:
    try:
        return inspect.getsource(code)
    except (OSError, TypeError, SyntaxError):
        return ""


def is_awaited(function: Any) -> bool:
    result = str(getattr(function, "__annotations__", {}).get("return"))
    return inspect.iscoroutinefunction(function) or bool(re.search("Awaitable", result))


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
        word = re.search(rf"({LISTENER})$", parameter)
        found = re.findall(rf"{word[1]}\.([a-z]\w*)\(", self.source) if word else []
        return sorted(set(found) - CONTAINER_METHODS)

    def instance(self, kind: type, call: Call, depth: int) -> str | None:
        if issubclass(kind, enum.Enum):
            return f"{self.name(kind)}.{next(iter(kind.__members__), '')}"
        methods = [n for n, _ in inspect.getmembers(kind, inspect.isfunction) if n[0] != "_"]
        if re.search(rf"({LISTENER}|callbacks?)(base)?$", kind.__name__.lower()) and methods:
            call.callbacks += methods
            call.has_listener = True
            return f"self.run.listener({methods!r})".replace("'", '"')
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
        shown = annotation.__name__ if type(annotation) is type else annotation
        words = f"{name}:{'' if annotation is parameter.empty else shown}".lower()
        words = re.sub(r"(typing\.)?(optional|union)\[", "", words)
        if name == "timeout" and parameter.default is None:
            return ["0"]  # It would wait for ever.
        serves = re.match("bind|listen|.*Server", method or getattr(function, "__name__", ""))
        if serves and re.match(r"(port|(.*_)?address|addr):", words):
            return ["0" if name == "port" else '("127.0.0.1", 0)']
        is_called = re.search(rf"(?<![\w.]){name}\(", source_of(function).partition("\n")[2])
        samples = next((list(row[1:]) for row in SAMPLES if re.match(row[0], words)), [])
        if samples == ["0.05"] and "millisecond" in (inspect.getdoc(function) or ""):
            return ["50"]
        kind = None if samples or "callable" in words else annotated_class(function, name)
        if kind and (value := self.instance(kind, call, depth)):
            return [value]
        if not is_called and (methods := self.listener_methods(name)):
            call.callbacks += methods
            call.has_listener = True
            return [f"self.run.listener({methods!r})".replace("'", '"')]
        is_function = not samples and (is_called or (call.guesses and words == f"{name}:"))
        if re.match(FUNCTION, words) or is_function:
            call.callbacks.append(event_name(method, name))
            return [f'self.run.listener("{call.callbacks[-1]}")']
        return samples or ['"item"']

    def calls(self, function: Any, method: str, depth: int = 0) -> list[Call]:
        """The ways to call a method, or with an empty name a constructor or a factory."""
        try:
            parameters = list(inspect.signature(function).parameters.values())[bool(method) :]
        except (TypeError, ValueError):
            # A function that is written in C may not tell its parameters.
            if method and re.match(FUNCTION, f"{method}:"):
                event = event_name(method, "callback")
                return [Call(f'self.run.listener("{event}")', [event])]
            return [Call("", []), Call('"item"', [])]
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
    needed = [p for p in named if p.default is p.empty or re.fullmatch(ADDRESS, p.name)]
    needed += [p for p in named if blocks and p.name == "timeout" and p.default is None]
    listening = [p for p in named if p in needed or re.match(FUNCTION, f"{p.name}:")]
    rest = [p for p in parameters if p.kind == p.VAR_POSITIONAL and re.search(LISTENER, p.name)]
    rest = [p.replace(name=p.name.rstrip("s")) for p in rest]
    first = [p for p in parameters[:1] if method and not needed and p.kind != p.VAR_KEYWORD]
    first = [p for p in first if p.default is p.empty or p.default is None]
    first = [p for p in first if p.name != "timeout"]
    few = named if first and len(named) == 2 and named[1].default is None else []
    return (
        [needed + rest] * len(rest) + [listening, needed] + [each for each in (few, first) if each]
    )
