"""The colour and marker that a series keeps from one figure to the next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

# Petroff's (2021) ten colours for readers with colour-vision deficiency, the strongest first.
COLOURS = (
    *("#3f90da", "#bd1f01", "#ffa90e", "#832db6", "#717581"),
    *("#e76300", "#92dadd", "#a96b59", "#b9ac70", "#94a4a2"),
)
_MARKERS = "osD^vP*<>d"
_LONGEST_NAME = 36


@dataclass(frozen=True)
class Style:
    """``key`` stands for the name wherever a name could be taken for code, as in CSS classes."""

    name: str
    short: str
    key: str
    colour: str
    marker: str


def styles_of(names: Sequence[str]) -> dict[str, Style]:
    """Give each of up to 100 names its own pair of colour and marker."""
    styles = {}
    for index, (name, short) in enumerate(zip(names, shortened(names, _LONGEST_NAME), strict=True)):
        cycle, colour = divmod(index, len(COLOURS))
        marker = _MARKERS[(index + 3 * cycle) % len(_MARKERS)]
        styles[name] = Style(name, short, f"e{index}", COLOURS[colour], marker)
    return styles


def grouped(styles: Sequence[Style]) -> list[list[Style]]:
    """Split into even groups within which no colour repeats: one panel shows one group."""
    size = math.ceil(len(styles) / math.ceil(len(styles) / len(COLOURS)))
    return [list(styles[start : start + size]) for start in range(0, len(styles), size)]


def shortened(names: Sequence[str], longest: int) -> list[str]:
    """Cut the middle out of long names, and number those that then look alike.

    >>> shortened(["short", "first-a-name", "first-b-name"], 9)
    ['short', 'firs…name #2', 'firs…name #3']
    """
    half = (longest - 1) // 2
    cut = [name if len(name) <= longest else f"{name[:half]}…{name[-half:]}" for name in names]
    return [
        name if cut.count(name) == 1 else f"{name} #{place}" for place, name in enumerate(cut, 1)
    ]
