"""report.md."""

import textwrap
from dataclasses import replace

from markupsafe import Markup

from entbench._reporting.contents import Contents
from entbench._reporting.documents.templating import environment
from entbench._tables import escaping
from entbench._tables.tables import Table, render


def markdown_report(contents: Contents) -> str:
    templates = environment(escaping.markdown)
    templates.filters.update(table=markdown_table, code=_code)
    return templates.get_template("report.md.jinja").render(report=contents)


def markdown_table(table: Table) -> Markup:
    """Write a table with its notes, but without its title."""
    return Markup(render([replace(table, title="")], "markdown").rstrip())


def _code(text: str) -> Markup:
    # Indented, since no text can close such a block as it could a fence.
    return Markup(textwrap.indent(text, "    "))
