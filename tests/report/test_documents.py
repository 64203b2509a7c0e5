"""Hostile names stay text in the Markdown, the LaTeX, the SVG and the files' names."""

import re
import subprocess
from xml.etree import ElementTree

from markdown_it import MarkdownIt

from tests.report.studies import HOSTILE_ESTIMATORS, HOSTILE_SOURCES
from tests.requirements import require_tex_packages


def test_markdown_renders_names_as_they_are(hostile_folder):
    tokens = MarkdownIt().enable("table").parse((hostile_folder / "report.md").read_text())
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} <= {"text", "image", "strong_open", "strong_close"}
    assert {*HOSTILE_ESTIMATORS, *HOSTILE_SOURCES} <= {child.content for child in inline}
    images = [child.attrs["src"] for child in inline if child.type == "image"]
    assert len(set(images)) == 5 + len(HOSTILE_SOURCES)
    assert all((hostile_folder / image).is_file() for image in images)


def test_file_names_are_plain_and_stay_in_the_folder(hostile_folder):
    assert list(hostile_folder.parent.iterdir()) == [hostile_folder]
    for path in (hostile_folder / "figures").glob("[!.]*"):
        assert re.fullmatch(r"[a-z][a-z0-9_-]*\.(svg|pdf|png)", path.name)


def test_svg_shows_names_as_text_and_not_as_mathematics(hostile_folder):
    root = ElementTree.parse(hostile_folder / "figures/source.svg").getroot()
    assert set(HOSTILE_ESTIMATORS[:2]) <= set(root.itertext())
    ids = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(ids) == len(set(ids))


def test_latex_escapes_names_and_sets_true_minus_signs(hostile_folder):
    text = (hostile_folder / "tables.tex").read_text().replace(r"\allowbreak{}", "")
    assert r"\_a\$\textbackslash{}frac\{x\$\textbar{}{*}b{*}`\%\#" in text
    assert HOSTILE_ESTIMATORS[3] in text
    assert re.search(r"& \$-\$0\.\d", text)


def test_latex_compiles_and_fits_the_page(hostile_folder, tmp_path):
    source = (hostile_folder / "tables.tex").read_text()
    loaded = re.findall(r"^ *\\usepackage(?:\[.*\])?\{(.*)\}", source, re.MULTILINE)
    require_tex_packages(",".join(loaded).split(","))
    command = ["pdflatex", "-halt-on-error", "-draftmode", hostile_folder / "tables.tex"]
    done = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout
    assert b"Overfull \\hbox" not in done.stdout
