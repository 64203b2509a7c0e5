"""Drawings as one-page PDF files. Section numbers are those of the standard, ISO 32000-1."""

import io
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.colors import to_rgb
from matplotlib.path import Path

from entbench._drawing import fonts
from entbench._drawing.chart import Line, Marker, Polygon, Text
from entbench._drawing.fonts import FONT_FILE, SIMPLE_CHARACTERS
from entbench._drawing.layout import (
    Drawing,
    Layer,
    Point,
    corners,
    cubic_segments,
    marker_fill,
    marker_outline,
    text_origin,
    unbroken_runs,
)

_OPERATORS = {"M": "m", "L": "l", "C": "c", "Z": "h"}

# A PDF places each glyph itself, and reading these tables would take most of the time.
_UNUSED_TABLES = ["FFTM", "GDEF", "GPOS", "GSUB", "MATH", "kern"]


def pdf_file(drawing: Drawing) -> bytes:
    flip = f"1 0 0 -1 0 {drawing.height:g} cm 1 j"  # y downwards, and round joins
    content = "\n".join([flip, *(step for layer in drawing.layers for step in _layer(layer))])
    shapes = (shape for layer in drawing.layers for shape in layer.shapes)
    alphas = sorted({_per_mille(shape.alpha) for shape in shapes if not isinstance(shape, Text)})
    opacities = " ".join(f"/A{a} << /CA {a / 1000} /ca {a / 1000} >>" for a in alphas)
    font = _embedded_font()
    return _numbered(
        [
            "<< /Type /Catalog /Pages 2 0 R >>",
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {drawing.width:g} {drawing.height:g}] "
            f"/Contents 4 0 R "
            f"/Resources << /Font << /F 5 0 R >> /ExtGState << {opacities} >> >> >>",
            _stream(content.encode()),
            f"<< /Type /Font /Subtype /Type0 /BaseFont /{font.name} /Encoding /Identity-H "
            "/DescendantFonts [6 0 R] /ToUnicode 9 0 R >>",
            f"<< /Type /Font /Subtype /CIDFontType2 /BaseFont /{font.name} /CIDToGIDMap /Identity "
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> "
            f"/FontDescriptor 7 0 R /W [0 [{font.widths}]] >>",
            f"<< /Type /FontDescriptor /FontName /{font.name} {font.metrics} /FontFile2 8 0 R >>",
            _stream(font.program, f"/Length1 {len(font.program)}"),
            _stream(font.to_unicode),
        ]
    )


def _numbered(objects: Sequence[str | bytes]) -> bytes:
    """Number objects from 1, and add the table of their offsets (7.5)."""
    file = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
    offsets = []
    for number, body in enumerate(objects, 1):
        offsets.append(len(file))
        file += b"%d 0 obj\n%b\nendobj\n" % (
            number,
            body.encode() if isinstance(body, str) else body,
        )
    size = len(objects) + 1
    entries = "".join(f"{offset:010} 00000 n \n" for offset in offsets)
    trailer = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(file)}\n%%EOF\n"
    return bytes(file) + f"xref\n0 {size}\n0000000000 65535 f \n{entries}{trailer}".encode()


def _stream(content: bytes, entries: str = "") -> bytes:
    packed = zlib.compress(content)
    header = f"<< /Length {len(packed)} /Filter /FlateDecode {entries} >>"
    return b"%b\nstream\n%b\nendstream" % (header.encode(), packed)


def _layer(layer: Layer) -> Iterator[str]:
    yield f"q {_numbers(layer.clip)} re W n" if layer.clip else "q"
    for shape in layer.shapes:
        if isinstance(shape, Text):
            yield _text(shape)
        else:
            steps = " ".join(_line(shape)) if isinstance(shape, Line) else _polygon(shape)
            yield f"q /A{_per_mille(shape.alpha)} gs {steps} Q"
    yield "Q"


def _line(line: Line) -> Iterator[str]:
    runs = unbroken_runs(line)
    yield f"{_rgb(line.colour)} RG"
    if line.width and (steps := " ".join(_steps(run) for run in runs if len(run) > 1)):
        dashes = _numbers(length * line.width for length in line.dashes)
        yield f"{line.width:g} w [{dashes}] 0 d {steps} S"
    if marker := line.marker:
        fill = marker_fill(marker, line.colour)
        yield f"{marker.edge_width:g} w [] 0 d" + (f" {_rgb(fill)} rg" if fill else "")
        painted = f"{_marker(marker)} {'B' if fill else 'S'}"
        yield from (f"q 1 0 0 1 {x:.2f} {y:.2f} cm {painted} Q" for run in runs for x, y in run)


def _polygon(polygon: Polygon) -> str:
    return f"{_rgb(polygon.colour)} rg {_steps(corners(polygon))} f"


def _text(text: Text) -> str:
    """Set simple text in the embedded font, and draw any other as outlines."""
    angle = math.radians(text.rotation)
    cos, sin = text.size * math.cos(angle), text.size * math.sin(angle)
    matrix = _numbers([cos, -sin, -sin, -cos, *text_origin(text)])
    if fonts.is_simple(text.text):
        glyphs = text.text.translate(_embedded_font().glyph_codes)
        return f"{_rgb(text.colour)} rg BT /F 1 Tf {matrix} Tm <{glyphs}> Tj ET"
    return f"{_rgb(text.colour)} rg q {matrix} cm {_curves(fonts.outline(text.text))} f Q"


@cache
def _marker(marker: Marker) -> str:
    return _curves(marker_outline(marker))


def _curves(path: Path) -> str:
    return " ".join(
        f"{_numbers(numbers)} {_OPERATORS[command]}" for command, numbers in cubic_segments(path)
    )


def _steps(points: Sequence[Point]) -> str:
    first, *rest = (f"{x:.2f} {y:.2f}" for x, y in points)
    return " ".join([f"{first} m", *(f"{point} l" for point in rest)])


@cache
def _rgb(colour: str) -> str:
    return _numbers(to_rgb(colour))


def _per_mille(alpha: float) -> int:
    return round(1000 * alpha)


def _numbers(numbers: Iterable[float]) -> str:
    return " ".join([f"{number:.3f}" for number in numbers])


@dataclass(frozen=True)
class EmbeddedFont:
    """The parts of a composite font (ISO 32000-1, 9.7).

    ``glyph_codes`` is a table for ``str.translate``, and ``to_unicode`` its inverse, by which a
    viewer searches and copies the text.
    """

    name: str
    program: bytes
    glyph_codes: dict[int, str]
    widths: str
    metrics: str
    to_unicode: bytes


@cache
def _embedded_font() -> EmbeddedFont:
    """Cut the font down to the simple characters, once for all figures."""
    program = io.BytesIO()
    with TTFont(FONT_FILE, recalcTimestamp=False, recalcBBoxes=False, lazy=True) as font:
        subsetter = subset.Subsetter(subset.Options(hinting=False, drop_tables=_UNUSED_TABLES))
        subsetter.populate(text="".join(SIMPLE_CHARACTERS))
        subsetter.subset(font)
        font.save(program)
        head, heights, scale = font["head"], font["hhea"], 1000 / font["head"].unitsPerEm
        codes = {code: f"{font.getGlyphID(name):04X}" for code, name in font.getBestCmap().items()}
        widths = [f"{scale * font['hmtx'][name][0]:.1f}" for name in font.getGlyphOrder()]
    bounds = " ".join(f"{scale * end:.0f}" for end in (head.xMin, head.yMin, head.xMax, head.yMax))
    metrics = (
        f"/Flags 32 /FontBBox [{bounds}] /ItalicAngle 0 /StemV 0 /CapHeight 729 "
        f"/Ascent {scale * heights.ascent:.0f} /Descent {scale * heights.descent:.0f}"
    )
    # Six capitals and a plus sign mark a subset (9.6.4).
    name = "ENTBCH+DejaVuSans"
    return EmbeddedFont(name, program.getvalue(), codes, " ".join(widths), metrics, _inverse(codes))


def _inverse(glyph_codes: dict[int, str]) -> bytes:
    """Write a ToUnicode map (9.10.3)."""
    pairs = (
        f"1 beginbfchar <{glyph}> <{character:04X}> endbfchar"
        for character, glyph in sorted(glyph_codes.items())
    )
    return "\n".join(
        [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
            *pairs,
            "endcmap CMapName currentdict /CMap defineresource pop end end",
        ]
    ).encode()
