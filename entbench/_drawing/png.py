"""Drawings as PNG."""

import struct
import zlib

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

from entbench._drawing import fonts
from entbench._drawing.chart import Line, Polygon, Text
from entbench._drawing.layout import Drawing, Layer, marker_fill, marker_outline, text_origin

DPI = 200
_METRES_PER_INCH = 0.0254


def png_file(drawing: Drawing) -> bytes:
    """Encode with no row filters: Pillow's search for the best takes longer than the drawing."""
    image = pixels(drawing)
    height, width, _ = image.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)  # each starts with its filter, 0
    rows[:, 1:] = image.reshape(height, -1)
    per_metre = round(DPI / _METRES_PER_INCH)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0),  # RGBA, 8 bits each
        b"pHYs" + struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, 2),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def pixels(drawing: Drawing, dpi: float = DPI) -> NDArray[np.uint8]:
    """Return the rows of an opaque RGBA image."""
    canvas = _Canvas(drawing, dpi)
    for layer in drawing.layers:
        canvas.draw(layer)
    return canvas.image


class _Canvas:
    def __init__(self, drawing: Drawing, dpi: float) -> None:
        self._scale = scale = dpi / 72
        width, height = round(drawing.width * scale), round(drawing.height * scale)
        renderer = RendererAgg(width, height, dpi)  # type: ignore[no-untyped-call]
        self._renderer: RendererBase = renderer
        self.image = np.asarray(renderer.buffer_rgba())  # type: ignore[no-untyped-call]
        self.image.fill(255)
        self._marker_to_pixels = Affine2D().scale(scale, -scale)
        self._to_pixels = Affine2D().scale(scale, -scale).translate(0, height)
        self._clip: Bbox | None = None

    def draw(self, layer: Layer) -> None:
        self._clip = layer.clip and Bbox.from_bounds(*layer.clip).transformed(self._to_pixels)
        for shape in layer.shapes:
            if isinstance(shape, Text):
                self._text(shape)
            elif isinstance(shape, Line):
                self._line(shape)
            else:
                self._polygon(shape)

    def _line(self, line: Line) -> None:
        path = _path(line)
        if line.width:
            pen = self._pen(line.colour, line.alpha, line.width)
            if line.dashes:
                pen.set_dashes(0, [length * line.width for length in line.dashes])
            self._renderer.draw_path(pen, path, self._to_pixels)
        if marker := line.marker:
            pen = self._pen(line.colour, line.alpha, marker.edge_width)
            pen.set_snap(False)
            fill = marker_fill(marker, line.colour)
            self._renderer.draw_markers(
                pen,
                marker_outline(marker),
                self._marker_to_pixels,
                path,
                self._to_pixels,
                to_rgba(fill, line.alpha) if fill else None,
            )

    def _polygon(self, polygon: Polygon) -> None:
        fill = to_rgba(polygon.colour, polygon.alpha)
        self._renderer.draw_path(self._pen(), _path(polygon), self._to_pixels, fill)

    def _text(self, text: Text) -> None:
        if not text.text:
            return
        x, y = text_origin(text)
        placed = Affine2D().scale(text.size * self._scale).rotate_deg(text.rotation)
        placed.translate(x * self._scale, len(self.image) - y * self._scale)
        pen = self._pen()
        pen.set_snap(False)
        self._renderer.draw_path(pen, fonts.outline(text.text), placed, to_rgba(text.colour))

    def _pen(
        self, colour: str = "black", alpha: float = 1, width: float = 0
    ) -> GraphicsContextBase:
        pen = GraphicsContextBase()
        pen.set_foreground(to_rgba(colour, alpha))
        pen.set_linewidth(width)
        pen.set_clip_rectangle(self._clip)
        return pen


def _path(shape: Line | Polygon) -> Path:
    path = Path(np.column_stack([shape.x, shape.y]))
    path.should_simplify = False  # or the user's matplotlib settings would decide
    return path
