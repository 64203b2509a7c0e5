"""Options: the keyword-only parameters of a plugin's function or class."""

import inspect
import math
import os
import types
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from entbench._base.errors import InputError, unknown
from entbench._base.numbers import real_number, whole_number
from entbench._model.joint_counts import AlphabetPair

REQUIRED = inspect.Parameter.empty
_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Option:
    """One option's name, permitted types and default."""

    name: str
    kinds: tuple[Any, ...]
    default: Any

    def convert(self, value: object, owner: str) -> Any:
        """Turn text, or a Python value, into the first permitted type that fits."""
        if type(None) in self.kinds and (value is None or str(value).lower() == "none"):
            return None
        errors = []
        for kind in self.kinds:
            if kind is not type(None):
                try:
                    return _convert(value, kind, f"option {self.name} of {owner}")
                except InputError as error:
                    errors.append(error)
        raise errors[0]

    def __str__(self) -> str:
        if self.default is REQUIRED:
            return f"{self.name} (required)"
        literals = (kind for kind in self.kinds if get_origin(kind) is Literal)
        others = [other for kind in literals for other in get_args(kind) if other != self.default]
        return f"{self.name}={'|'.join(map(as_text, [self.default, *others]))}"


def options_of(factory: Callable[..., Any]) -> dict[str, Option]:
    """Read the options from a signature, in its order."""
    try:
        parameters = inspect.signature(factory).parameters.values()
    except ValueError:  # compiled functions may have no signature
        return {}
    namespace = _namespace(factory)
    return {
        parameter.name: Option(parameter.name, _kinds(parameter, namespace), parameter.default)
        for parameter in parameters
        if parameter.kind is parameter.KEYWORD_ONLY
    }


def bind(options: Mapping[str, Option], given: Mapping[str, object], owner: str) -> dict[str, Any]:
    """Check and convert the given values, and return them in the signature's order."""
    names = {name.lower(): name for name in options}
    for key in given:
        if key.lower() not in names:
            raise unknown(f"option of {owner}", key, options)
    values = {names[key.lower()]: value for key, value in given.items()}
    for name, option in options.items():
        if option.default is REQUIRED and name not in values:
            raise InputError(f"{owner} needs the option {name}: write {owner}[{name}=...]")
    return {name: options[name].convert(values[name], owner) for name in options if name in values}


def as_text(value: object) -> str:
    """Write a value so that the selection syntax reads it back."""
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, Path):
        return value.as_posix()
    if isinstance(value, int) and value >= 10**9:
        for base in (10, 2):
            if value == base ** (power := round(math.log(value, base))):
                return f"{base}^{power}"
    return str(getattr(value, "__name__", value))


def _namespace(factory: Any) -> dict[str, Any]:
    """Return the globals in which the signature's annotations were written."""
    function = inspect.unwrap(factory)
    if isinstance(function, partial):
        return _namespace(function.func)
    if not inspect.isroutine(function):
        function = function.__init__ if isinstance(function, type) else function.__call__  # type: ignore[misc]
    return getattr(inspect.unwrap(function), "__globals__", {})


def _kinds(parameter: inspect.Parameter, namespace: dict[str, Any]) -> tuple[Any, ...]:
    annotation = parameter.annotation
    if isinstance(annotation, str):
        # One at a time: a name imported only for type checking must not spoil the others.
        try:
            annotation = eval(annotation, namespace)
        except Exception:
            annotation = parameter.empty
    if get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    if annotation is parameter.empty or annotation is None:
        plain = isinstance(parameter.default, bool | str)
        annotation = type(parameter.default) if plain else Any
    is_union = get_origin(annotation) in (Union, types.UnionType)
    kinds = get_args(annotation) if is_union else (annotation,)
    return (*kinds, type(None)) if parameter.default is None else kinds


def _convert(value: object, kind: Any, what: str) -> Any:
    if kind is int:
        return whole_number(value, what)
    if kind is float:
        return real_number(value, what)
    if kind is AlphabetPair:
        return AlphabetPair.read(value)
    if kind is bool:
        if str(value).lower() not in _BOOLEANS:
            raise InputError(f"{what} must be true or false, not {value!r}")
        return _BOOLEANS[str(value).lower()]
    if kind in (str, Path):
        if not isinstance(value, str | os.PathLike):
            raise InputError(f"{what} must be text, not {value!r}")
        return Path(value).expanduser() if kind is Path else os.fspath(value)
    if get_origin(kind) is Literal:
        choices = {as_text(choice).lower(): choice for choice in get_args(kind)}
        if callable(value) or as_text(value).lower() not in choices:
            raise unknown(f"value for {what}", as_text(value), choices)
        return choices[as_text(value).lower()]
    if kind is Any:
        return _guess(value) if isinstance(value, str) else value
    if isinstance(value, str):
        raise InputError(f"{what} cannot be given as text; pass it from Python")
    return value


def _guess(text: str) -> object:
    for kind in (int, float, bool):
        try:
            return _convert(text, kind, "")
        except InputError:
            continue
    return text
