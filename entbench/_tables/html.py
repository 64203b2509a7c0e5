"""Tables as a fragment of HTML, for notebooks."""

import html
from collections.abc import Iterable, Sequence

from entbench._base.words import plain
from entbench._tables.tables import Highlighted, Table

# Legible on a light theme and on a dark one.
_HTML_COLOURS = {"good": "#2e8b57", "caution": "#b8860b", "bad": "#d9534f"}


def html_view(heading: str, shown: Table, folded: Iterable[Table]) -> str:
    """Write a heading, one table in full, and a list of others that open on a click."""
    others = "".join(_folded(table.title, _body(table)) for table in folded)
    parts = [
        f"<p>{_text(heading)}</p><p><b>{_text(shown.title)}</b></p>{_body(shown)}",
        _folded("More tables, and the legend", f'<div style="margin-left:1em">{others}</div>'),
    ]
    # These classes stop MathJax from reading a $ in a user's label as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _folded(title: str, contents: str) -> str:
    return f"<details><summary>{_text(title)}</summary>{contents}</details>"


def _body(table: Table) -> str:
    notes = "".join(f"<div><small>{_text(note)}</small></div>" for note in table.notes)
    if not table.rows:
        return notes
    head = _row(table, table.headers, "th")
    body = "".join(_row(table, row, "td") for row in table.rows)
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{notes}"


def _row(table: Table, cells: Sequence[str], tag: str) -> str:
    parts = []
    for column, cell in enumerate(cells):
        style = f"padding:0.2em 0.6em;text-align:{'left' if column in table.left else 'right'}"
        if isinstance(cell, Highlighted):
            style += f";color:{_HTML_COLOURS[cell.tone]}"
        parts.append(f'<{tag} style="{style}">{_text(cell)}</{tag}>')
    return f"<tr>{''.join(parts)}</tr>"


def _text(text: str) -> str:
    return html.escape(plain(text))
