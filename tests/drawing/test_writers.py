"""The files, against matplotlib's own drawing of the same chart and against a PDF reader."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from PIL import Image
from scipy.ndimage import gaussian_filter

from entbench._drawing import fonts
from entbench._drawing.chart import Axis, Chart, Plot, Rectangle, Text
from entbench._drawing.matplotlib_figure import matplotlib_figure
from entbench._drawing.png import DPI
from entbench._drawing.writers import all_formats
from entbench._report.report_data import ReportData
from entbench._report.source_figure import source_figure


@pytest.fixture(scope="module")
def chart(ordinary):
    data = ReportData.of_study(ordinary)
    return source_figure(data.sources[0], data.groups).chart


@pytest.fixture(scope="module")
def files(chart):
    return all_formats(chart)


def largest_difference(image, png, area):
    """Compare within an area, blurred by about a point to forgive rounding to pixels."""
    box = [round(side * DPI / 72) for side in (area.left, area.top, area.right, area.bottom)]
    first, second = (
        np.asarray(one.convert("RGB").crop(box), float)
        for one in (image, Image.open(io.BytesIO(png)))
    )
    return np.abs(gaussian_filter(first - second, (3, 3, 0))).max() / 255


def pdf_page(content):
    return pytest.importorskip("pypdfium2").PdfDocument(content)[0]


def test_the_png_shows_the_data_where_matplotlib_does(chart, files):
    matplotlib_figure(chart).savefig(file := io.BytesIO(), format="png", dpi=DPI)
    for plot in chart.plots:
        assert largest_difference(Image.open(file), files["png"], plot.area) < 0.2
    assert Image.open(io.BytesIO(files["png"])).info["dpi"] == pytest.approx((DPI, DPI), abs=0.01)


def test_the_pdf_looks_like_the_png_and_its_text_can_be_copied(chart, files):
    page = pdf_page(files["pdf"])
    image = page.render(scale=DPI / 72).to_pil()
    assert largest_difference(image, files["png"], Rectangle(0, 0, 500, chart.height - 1)) < 0.2
    text = page.get_textpage().get_text_range()
    assert all(words in text for words in ("RMSE (nats)", "diverging", "−0.1", "±"))


def test_the_pdf_draws_turned_and_unusual_text_as_the_png_does():
    texts = [Text(20, 60, "Энтропия α", 14, rotation=45), Text(140, 40, "é −3", 14, align="right")]
    files = all_formats(Chart(150, 80, captions=texts))
    image = pdf_page(files["pdf"]).render(scale=DPI / 72).to_pil()
    assert np.asarray(image).min() < 60
    assert largest_difference(image, files["png"], Rectangle(0, 0, 149, 79)) < 0.2


def test_the_pdfs_table_of_offsets_is_right(files):
    content = files["pdf"]
    table = content[int(content.split()[-2]) :].split(b"trailer")[0].splitlines()
    assert table[:2] == [b"xref", b"0 10"]
    for number, entry in enumerate(table[3:], 1):
        assert content[int(entry[:10]) :].startswith(b"%d 0 obj" % number)


def test_the_svg_puts_markers_where_matplotlib_does(chart, files):
    figure = matplotlib_figure(chart)
    expected = [
        axes.transData.transform(line.get_xydata()) * 72 / figure.dpi
        for axes in figure.axes
        for line in axes.lines
        if line.get_label() == "steady"
    ]
    root = ElementTree.fromstring(files["svg"])
    markers = root.findall(".//*[@data-estimator='e0'][@data-role='sound']//{*}use")
    found = [(float(use.get("x")), chart.height - float(use.get("y"))) for use in markers]
    assert len(found) == 15
    np.testing.assert_allclose(found, np.concatenate(expected), atol=0.051)


def test_a_symmetric_log_axis_is_matplotlibs():
    axis, values = Axis((-30, 2), scale="symlog", threshold=0.1), [-30, -1, -0.05, 0, 0.1, 1.5]
    (axes,) = matplotlib_figure(Chart(90, 90, [Plot(Rectangle(0, 0, 90, 90), axis, axis)])).axes
    theirs = (axes.transScale + axes.transLimits).transform(np.column_stack([values, values]))
    assert axis.fractions(values) == pytest.approx(theirs[:, 1])


def test_text_widths_are_matplotlibs():
    font = FontProperties(fname=fonts.FONT_FILE, size=7.5)
    for text in ("nsb[alphabet=1000]", "3×10⁵ µs", "Энтропия"):
        width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
        assert fonts.text_width(text) == pytest.approx(width, abs=1)


def test_characters_that_no_font_or_no_xml_has_are_shown_by_their_code():
    assert fonts.drawable("\ufeffЭα\U0010fffd\n") == "<U+FEFF>Эα<U+10FFFD>\\n"
    files = all_formats(Chart(150, 20, captions=[Text(0, 10, "a\udc80\uffff<"), Text(0, 0, " ")]))
    assert "a<U+DC80><U+FFFF><" in ElementTree.fromstring(files["svg"]).itertext()
