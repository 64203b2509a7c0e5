"""Drawings as SVG with editable text, for files and for the HTML page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from entbench._base.words import plain
from entbench._drawing.chart import Line, Marker, Polygon, Rectangle, Shape, Text
from entbench._drawing.fonts import FAMILY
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

_ANCHORS = {"left": "", "center": ' text-anchor="middle"', "right": ' text-anchor="end"'}
_NOT_ALLOWED_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


class SvgWriter:
    """Writes the images of one document, which share their markers and clip paths."""

    def __init__(self) -> None:
        self._markers: dict[Marker, str] = {}
        self._clips: dict[Rectangle, str] = {}

    def elements(self, layers: Iterable[Layer]) -> str:
        written = []
        for layer in layers:
            shapes = "".join(map(self._tagged, layer.shapes))
            if layer.clip and shapes:
                name = self._clips.setdefault(layer.clip, f"clip{len(self._clips)}")
                shapes = f'<g clip-path="url(#{name})">{shapes}</g>'
            written.append(shapes)
        return f'<g fill="none" stroke-linejoin="round">{"".join(written)}</g>'

    def definitions(self) -> str:
        """Define what the elements written so far refer to."""
        markers = (
            f'<path id="{name}" d="{marker_path(marker)}"/>'
            for marker, name in self._markers.items()
        )
        clips = (
            f'<clipPath id="{name}"><rect x="{area.left:g}" y="{area.top:g}" '
            f'width="{area.width:g}" height="{area.height:g}"/></clipPath>'
            for area, name in self._clips.items()
        )
        return f"<defs>{''.join(markers)}{''.join(clips)}</defs>"

    def _tagged(self, shape: Shape) -> str:
        if isinstance(shape, Line):
            element = "".join(self._line(shape))
        else:
            element = _text(shape) if isinstance(shape, Text) else _polygon(shape)
        if shape.tag is None:
            return element
        style, role = shape.tag
        return (
            f'<g data-estimator="{style.key}" data-role="{role}">'
            f"<title>{_escaped(style.name)}</title>{element}</g>"
        )

    def _line(self, line: Line) -> Iterator[str]:
        runs = unbroken_runs(line)
        stroke = f'stroke="{line.colour}"' + (f' opacity="{line.alpha:g}"' * (line.alpha < 1))
        if line.width and (steps := "".join(_steps(run) for run in runs if len(run) > 1)):
            dashes = " ".join(f"{length * line.width:.3g}" for length in line.dashes)
            dashes = dashes and f' stroke-dasharray="{dashes}"'
            yield f'<path d="{steps}" {stroke} stroke-width="{line.width:g}"{dashes}/>'
        if marker := line.marker:
            name = self._markers.setdefault(marker, f"marker{len(self._markers)}")
            fill = marker_fill(marker, line.colour) or "none"
            yield f'<g fill="{fill}" {stroke} stroke-width="{marker.edge_width:g}">'
            for run in runs:
                yield from (f'<use xlink:href="#{name}" x="{x:.1f}" y="{y:.1f}"/>' for x, y in run)
            yield "</g>"


def svg_file(drawing: Drawing) -> bytes:
    writer = SvgWriter()
    elements = writer.elements(drawing.layers)
    width, height = f"{drawing.width:g}", f"{drawing.height:g}"
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" '
        f"font-family=\"'{FAMILY}', sans-serif\">\n{writer.definitions()}\n"
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>\n{elements}\n</svg>\n'
    ).encode()


def marker_path(marker: Marker) -> str:
    return "".join(
        command + " ".join(f"{number:.2f}" for number in numbers)
        for command, numbers in cubic_segments(marker_outline(marker))
    )


def _polygon(polygon: Polygon) -> str:
    opacity = f' fill-opacity="{polygon.alpha:.3g}"' * (polygon.alpha < 1)
    return f'<path d="{_steps(corners(polygon))}Z" fill="{polygon.colour}"{opacity}/>'


def _text(text: Text) -> str:
    # The viewer aligns it, since its font may be wider or narrower than ours.
    x, y = text_origin(text, aligned=False)
    turned = f' transform="rotate({-text.rotation:g} {x:.1f} {y:.1f})"' if text.rotation else ""
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{text.size:g}" fill="{text.colour}"'
        f"{_ANCHORS[text.align]}{turned}>{_escaped(text.text)}</text>"
    )


def _steps(points: Sequence[Point]) -> str:
    return "M" + " ".join([f"{x:.1f} {y:.1f}" for x, y in points])


def _escaped(text: str) -> str:
    return escape(_NOT_ALLOWED_IN_XML.sub(lambda match: f"<U+{ord(match[0]):04X}>", plain(text)))
