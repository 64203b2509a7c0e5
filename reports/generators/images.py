"""Figures as PNG files that are small enough to keep in the repository."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from entbench._drawing.chart import Chart
from entbench._drawing.layout import lay_out
from entbench._drawing.png import pixels

_DPI = 130


def save_small(figure: Chart | Figure, path: Path) -> None:
    """Compress hard, but keep every colour: a palette would tint the faint bands."""
    image: Image.Image
    if isinstance(figure, Chart):
        image = Image.fromarray(pixels(lay_out(figure), _DPI))
    else:
        figure.savefig(file := io.BytesIO(), format="png", dpi=_DPI)
        image = Image.open(file)
    path.parent.mkdir(parents=True, exist_ok=True)
    image.convert("RGB").save(path, optimize=True)
