"""The fonts of the figures, and the width and outline of text in them."""

from functools import cache, lru_cache
from pathlib import Path as FilePath

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from entbench._base.words import plain
from entbench._drawing.chart import FONT_SIZE

FAMILY = "DejaVu Sans"
FONT_FILE = FilePath(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
# FAMILY has all of these, and they can be set one after another with no shaping.
SIMPLE_CHARACTERS = frozenset(
    [*map(chr, range(32, 127)), *map(chr, range(174, 256)), *"−–…†≤≥⁻⁰⁴⁵⁶⁷⁸⁹"]
)
# In units of the font's size.
HALF_CAPITAL_HEIGHT = 0.36
_CACHED_TEXTS = 4096


def is_simple(text: str) -> bool:
    return SIMPLE_CHARACTERS.issuperset(text)


def drawable(text: str) -> str:
    """Show a character that no font has by its code, since empty boxes all look alike."""
    if is_simple(text):
        return text
    return "".join(c if _family_with(c) else f"<U+{ord(c):04X}>" for c in plain(text))


def families(text: str) -> list[str]:
    """Name our font, and then the installed ones that ``text`` needs as well."""
    return list(dict.fromkeys([FAMILY, *filter(None, map(_family_with, text))]))


def text_width(text: str, size: float = FONT_SIZE) -> float:
    if is_simple(text):
        return size * sum(map(advance, text))
    return size * _shaped_width(drawable(text))


@cache
def advance(character: str) -> float:
    """Return how far a simple character moves the pen, at a size of 1."""
    font = font_manager.get_font(FONT_FILE)
    font.set_size(text_to_path.FONT_SCALE, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 2**16 / text_to_path.FONT_SCALE


@lru_cache(_CACHED_TEXTS)
def outline(text: str) -> Path:
    """Return the outline of text at a size of 1, starting on its baseline with y upwards."""
    if not is_simple(text):
        return _shaped_outline(drawable(text))
    glyphs = [_shaped_outline(character) for character in text]
    starts = np.cumsum([0, *map(advance, text[:-1])])
    return Path(
        np.concatenate(
            [np.add(glyph.vertices, (x, 0)) for glyph, x in zip(glyphs, starts, strict=True)]
        ),
        np.concatenate([np.asarray(glyph.codes) for glyph in glyphs]),
    )


@lru_cache(_CACHED_TEXTS)
def _shaped_outline(text: str) -> Path:
    vertices, codes = text_to_path.get_text_path(_properties(text), text)
    points = np.reshape(vertices, (-1, 2)) / text_to_path.FONT_SCALE
    return Path(points, np.asarray(codes, dtype=Path.code_type))


@lru_cache(_CACHED_TEXTS)
def _shaped_width(text: str) -> float:
    return float(text_to_path.get_text_width_height_descent(text, _properties(text), False)[0])


def _properties(text: str) -> font_manager.FontProperties:
    return _upright(families(text))


def _upright(names: list[str]) -> font_manager.FontProperties:
    # Everything is spelt out, so that the user's matplotlib settings have no say.
    return font_manager.FontProperties(
        family=names, style="normal", variant="normal", weight="normal", stretch="normal", size=1
    )


@cache
def _family_with(character: str) -> str | None:
    if character in SIMPLE_CHARACTERS or ord(character) in _code_points(FAMILY):
        return FAMILY
    installed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400)
        # Matplotlib's own other fonts are for mathematics, or hold only placeholders.
        and not font.fname.startswith(matplotlib.get_data_path())
    }
    return next((name for name in sorted(installed) if ord(character) in _code_points(name)), None)


@cache
def _code_points(family: str) -> frozenset[int]:
    try:
        font = font_manager.get_font(font_manager.findfont(_upright([family])))
    except (OSError, RuntimeError):  # such as a font of bitmaps
        return frozenset()
    # A byte-order mark in a text stops matplotlib's PDF writer.
    return frozenset(font.get_charmap()) - {0xFEFF}
