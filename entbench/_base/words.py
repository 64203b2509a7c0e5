"""Putting numbers, lists and users' text into messages."""

import re
from collections.abc import Iterable, Sequence

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def plural(number: int, noun: str) -> str:
    """Write a number with its noun.

    Parameters
    ----------
    number : int
        How many there are.
    noun : str
        A noun whose plural adds an s.

    Returns
    -------
    str

    Examples
    --------
    >>> plural(0, "cell"), plural(1, "cell"), plural(2, "cell")
    ('0 cells', '1 cell', '2 cells')
    """
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def plain(text: str) -> str:
    """Show control characters as escapes, so that they cannot break a row or drive a terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def quote(text: str) -> str:
    """Quote a user's text for a message, cut to 40 characters.

    Parameters
    ----------
    text : str
        A label, a cell or a line.

    Returns
    -------
    str
        The text in quotes, with control characters escaped.
    """
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listing(items: Iterable[str], most: int = 6) -> str:
    """Join the first ``most`` items with commas, and say how many more there are.

    Parameters
    ----------
    items : iterable of str
        What to list.
    most : int
        How many to show.

    Returns
    -------
    str
        Such as "a, b and 3 more".
    """
    every = list(items)
    rest = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest


def joined_with_and(words: Sequence[str]) -> str:
    """Join all the words as a sentence does.

    >>> joined_with_and(["a"]), joined_with_and(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
