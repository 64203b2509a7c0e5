"""The selection syntax: ``name[key=value,key=[a,b]]``, joined by commas."""

import itertools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from entbench._base.errors import InputError

NAME = re.compile(r"[^\s,\[\]=\"']+")
_TERM = re.compile(rf"({NAME.pattern})\s*(?:\[(.*)\])?", re.DOTALL)
_QUOTES = "\"'"


@dataclass(frozen=True)
class Term:
    """One name with one value, as text, for each option."""

    name: str
    options: Mapping[str, str]

    def __str__(self) -> str:
        options = ",".join(f"{key}={_quoted(value)}" for key, value in self.options.items())
        return f"{self.name}[{options}]" if options else self.name


def parse(selection: str) -> list[Term]:
    """Split a selection into terms, with every grid expanded."""
    try:
        return [term for part in _split(selection) for term in _expand(part)]
    except InputError as error:
        raise InputError(f"cannot read the selection {selection!r}: {error}") from None


def _expand(part: str) -> Iterator[Term]:
    match = _TERM.fullmatch(part)
    if not match:
        raise InputError("write name or name[key=value,key=value], joined by commas")
    grid: dict[str, list[str]] = {}
    for option in _split(match[2]) if match[2] and match[2].strip() else ():
        key, _, value = (piece.strip() for piece in option.partition("="))
        key = key.lower().replace("-", "_")
        if not key or not value:
            raise InputError(f"{option!r} is not key=value; a list of values is key=[a,b]")
        if key in grid:
            raise InputError(f"option {key!r} is given twice")
        values = _split(value[1:-1]) if value[0] == "[" and value[-1] == "]" else [value]
        grid[key] = [_unquoted(value) for value in values]
    for chosen in itertools.product(*grid.values()):
        yield Term(match[1], dict(zip(grid, chosen, strict=True)))


def _split(text: str) -> list[str]:
    """Split at the commas outside brackets and quotes."""
    parts, start, depth, quote, previous = [], 0, 0, "", ","
    for position, character in enumerate(text):
        if quote:
            quote = "" if character == quote else quote
        elif character in _QUOTES and previous in f"=,[{character}":
            quote = character
        elif character in "[]":
            depth += 1 if character == "[" else -1
        elif character == "," and depth == 0:
            parts.append(text[start:position].strip())
            start = position + 1
        if depth < 0:
            raise InputError("a ']' closes nothing")
        previous = previous if character.isspace() else character
    if depth or quote:
        raise InputError(f"a {quote or '['} is never closed")
    parts.append(text[start:].strip())
    if not all(parts):
        raise InputError("a name or value is empty")
    return parts


def _unquoted(value: str) -> str:
    quote = value[0]
    if len(value) > 1 and quote in _QUOTES and value[-1] == quote:
        return value[1:-1].replace(quote * 2, quote)
    return value


def _quoted(value: str) -> str:
    if value and value == value.strip() and not re.search(r"[,\[\]=\"']", value):
        return value
    return '"' + value.replace('"', '""') + '"'
