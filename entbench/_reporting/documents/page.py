"""report.html."""

import base64
import hashlib
import math
import re
from collections.abc import Iterable
from dataclasses import replace

from markupsafe import Markup, escape

from entbench._base.words import plain
from entbench._drawing.chart import Chart, Rectangle
from entbench._drawing.layout import Layer, lay_out, plot_layers
from entbench._drawing.marks import MEANINGS, marker_of
from entbench._drawing.styles import Style
from entbench._drawing.svg import SvgWriter, marker_path
from entbench._reporting.contents import Contents
from entbench._reporting.documents.templating import LOADER, environment
from entbench._reporting.figures.source import FramedPlot

_PIXELS_PER_POINT = 1.65
# The heat maps are shown as tables instead, which can be sorted.
_SHOWN_AS_IMAGES = ("leaderboard", "calibration", "profile", "cost")


def page(contents: Contents) -> str:
    templates = environment(lambda text: str(escape(plain(text))))
    templates.filters.update(breakable=_breakable, outline=_outline, sortable=_sortable)
    svg = SvgWriter()
    panels = [
        [[_panel(svg, panel, section.name) for panel in group] for group in section.figure.panels]
        for section in contents.sections
    ]
    overviews = {
        name: _overview(svg, saved.chart)
        for name, saved in contents.charts.items()
        if name in _SHOWN_AS_IMAGES
    }
    css, script = (LOADER.get_source(templates, name)[0] for name in ("report.css", "report.js"))
    return templates.get_template("report.html.jinja").render(
        report=contents,
        styles=contents.data.styles,
        panels=panels,
        overviews=overviews,
        definitions=Markup(svg.definitions()),
        css=Markup(css),
        script=Markup(script),
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        meanings=MEANINGS,
    )


def _panel(svg: SvgWriter, panel: FramedPlot, source: str) -> Markup:
    return _image(svg, plot_layers(panel.plot), panel.frame, f"{panel.view} on {source}")


def _overview(svg: SvgWriter, chart: Chart) -> Markup:
    heading, *notes = chart.captions
    layers = lay_out(replace(chart, captions=[])).layers
    frame = Rectangle(0, 14, chart.width, (notes[0].y if notes else chart.height) - 14)
    image = _image(svg, layers, frame, heading.text)
    widths = f"min-width:{chart.width:.0f}px;max-width:{_PIXELS_PER_POINT * chart.width:.0f}px"
    figure = Markup('<figure class="scroll"><div style="{}">{}</div></figure>').format(
        widths, image
    )
    note = " ".join(line.text for line in notes)
    return figure + Markup('<p class="note">{}</p>').format(note) if note else figure


def _image(svg: SvgWriter, layers: Iterable[Layer], frame: Rectangle, label: str) -> Markup:
    view = " ".join(f"{side:g}" for side in frame)
    image = Markup('<svg class="plot" viewBox="{}" role="img" aria-label="{}">{}</svg>')
    return image.format(view, plain(label), Markup(svg.elements(layers)))


def _breakable(name: str) -> Markup:
    """Let a long selection wrap between its options."""
    return Markup("<wbr>").join(re.split(r"(?<=,)|(?=\[)", plain(name)))


def _outline(style: Style) -> str:
    return marker_path(marker_of(style, scale=2.3))


def _sortable(number: float) -> str:
    """Write a number as JavaScript reads it; nothing, which sorts last, if it is missing."""
    return "" if math.isnan(number) else f"{number:.12g}".replace("inf", "Infinity")
