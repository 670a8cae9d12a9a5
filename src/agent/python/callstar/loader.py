"""Imports a harness, and finds its callins."""

from __future__ import annotations

import contextlib
import functools
import inspect
import os
import sys
import types
from collections.abc import Callable
from typing import Any

from .errors import HarnessError
from .wire import encode


class Step:
    """A callin with its variant."""

    def __init__(self, name: str, function: Callable[[Any], Any], is_observed: bool) -> None:
        self.name, self.is_observed = name, is_observed
        self.function = function  # It takes the harness.


def setting(kind: type, name: str, default: Any) -> Any:
    """An attribute of the harness's class, unless a callin has taken the name."""
    value = getattr(kind, name, default)
    return default if callable(value) else value


def load(path: str) -> type:
    # Under its file's name, a process that multiprocessing spawns can import it too.
    name = os.path.basename(path).removesuffix(".py")
    if name in sys.modules or "." in name:
        name = "__harness__"
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = path
    # The agent's folder stays on the path, for such a process to find `callstar` in.
    sys.path = [os.path.dirname(path), *sys.path[1:], sys.path[0]]
    sys.argv = [path]
    with open(path, "rb") as file:
        exec(compile(file.read(), path, "exec", dont_inherit=True), vars(module))
    kind = getattr(module, "Harness", None)
    if not isinstance(kind, type):
        raise HarnessError(f"{path} has to define `class Harness`")
    check_arguments(kind, "__init__", "self", "run")
    return kind


def signature(function: Any) -> inspect.Signature:
    if sys.version_info < (3, 14):
        return inspect.signature(function)
    from annotationlib import Format

    # Annotations are not evaluated, since they may name what only a type checker imports.
    return inspect.signature(function, annotation_format=Format.STRING)


def is_method(member: object) -> bool:
    """Whether it is a `def` with `self`, also under a decorator that makes an object of it."""
    if isinstance(member, (staticmethod, classmethod, type)):
        return False
    if inspect.isfunction(member) or isinstance(member, functools.partialmethod):
        return True
    return callable(member) and inspect.isfunction(getattr(member, "__wrapped__", None))


def check_arguments(kind: type, name: str, *arguments: str) -> None:
    method = getattr(kind, name)
    with contextlib.suppress(TypeError):
        if is_method(method) and signature(method).bind(*arguments):
            return
    raise HarnessError(f"write `def {name}({', '.join(arguments)})` in the class Harness")


def find_callins(kind: type) -> dict[str, list[str]]:
    """The public methods in the order of the source, each with its variants."""
    variants, callins = setting(kind, "variants", {}), {}
    for base in reversed(kind.__mro__):
        for name, member in vars(base).items():
            if name[0] != "_" and name not in ("setup", "teardown") and is_method(member):
                callins[name] = [str(variant) for variant in variants.get(name, ())]
                check_arguments(kind, name, "self", *(["variant"] if callins[name] else []))
    for name in [*variants, *setting(kind, "observed", ())]:
        if name not in callins:
            raise HarnessError(f"`variants` or `observed` names {name}, which is no callin")
    if not callins:
        raise HarnessError("the class Harness has no callin; give it a public method")
    return callins


def with_variant(function: Any, variant: str) -> Callable[[Any], Any]:
    return lambda harness: function(harness, variant)


def find_steps(kind: type) -> tuple[list[str], dict[str, Step]]:
    """The greeting's lines for the callins, and each step under the word that callstar sends."""
    lines, steps = [], {}
    for method, variants in find_callins(kind).items():
        name = method.removesuffix("_")
        function, is_observed = getattr(kind, method), method in setting(kind, "observed", ())
        lines.append(" ".join(["callin", encode(name), *map(encode, variants)]))
        if not variants:
            steps[encode(name)] = Step(name, function, is_observed)
        for variant in variants:
            steps[f"{encode(name)}/{encode(variant)}"] = Step(
                name, with_variant(function, variant), is_observed
            )
    return lines, steps
