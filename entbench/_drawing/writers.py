"""A chart as SVG, PDF and PNG, written straight from its lines, polygons and text.

docs/development.md says why matplotlib does not save them.
"""

from entbench._drawing.chart import Chart
from entbench._drawing.layout import lay_out
from entbench._drawing.pdf import pdf_file
from entbench._drawing.png import png_file
from entbench._drawing.svg import svg_file

WRITERS = {"svg": svg_file, "pdf": pdf_file, "png": png_file}


def all_formats(chart: Chart) -> dict[str, bytes]:
    """Return the files' contents by their extension. The same chart gives the same bytes."""
    drawing = lay_out(chart)
    return {extension: write(drawing) for extension, write in WRITERS.items()}
