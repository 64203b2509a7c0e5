"""tables.tex."""

import re

from markupsafe import Markup

from entbench._reporting.contents import Contents
from entbench._reporting.documents.templating import environment
from entbench._tables import escaping
from entbench._tables.tables import Table

# In characters: what fits across the page, and what a column's padding takes of it.
_PAGE, _PADDING, _NARROWEST = 150, 3, 8
_EM = 0.54


def latex_tables(contents: Contents) -> str:
    templates = environment(
        _text,
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
    )
    templates.filters.update(columns=_columns, line=_line)
    body = templates.get_template("tables.tex.jinja").render(report=contents)
    rare = [(c, f"{ord(c):04X}") for c in sorted(set(body)) if not c.isascii()]
    return templates.get_template("preamble.tex.jinja").render(rare=rare) + body


def _text(text: str) -> str:
    printable = text.encode(errors="backslashreplace").decode()
    # Long selections may break after a comma, and any other long word where it must.
    pieces = re.split(r"(?<=[^\d\s],)(?=\S)|(?<=\d,)(?=[^\d\s])", printable)
    pieces = [
        part for piece in pieces for part in re.findall(r"(?s)(?:\S{0,24}\s)*\S{0,24}", piece)
    ]
    escaped = r"\allowbreak{}".join(escaping.latex(piece) for piece in pieces if piece)
    return re.sub(r"(?<=-)(?=-)|(?<=[!?`])(?=`)|(?<=')(?=')|(?<=,)(?=,)", "{}", escaped)


def _line(cells: list[str], table: Table) -> Markup:
    """Write a row, with true minus signs in its numbers."""
    written = (
        _text(cell if column in table.left else _with_signs(cell))
        for column, cell in enumerate(cells)
    )
    return Markup(" & ".join(written))


def _with_signs(number: str) -> str:
    """
    >>> _with_signs("-1e-05"), _with_signs("=1 (1-3)")
    ('−1e−05', '=1 (1–3)')
    """
    return re.sub(r"-(?=\d)", "−", re.sub(r"(?<=\d)-(?=\d)", "–", number))


def _columns(table: Table) -> Markup:
    """Specify the columns, wrapping the widest ones of text until the table fits the page."""
    natural = [
        max(sum(1 if c.isascii() or c in "–×≤µ" else 8 for c in cell) for cell in cells)
        for cells in zip(table.headers, *table.rows, strict=True)
    ]
    room = _PAGE - _PADDING * len(natural)
    room -= sum(width for column, width in enumerate(natural) if column not in table.left)
    texts = [natural[column] for column in table.left]
    widest = max(
        (cap for cap in range(_NARROWEST, _PAGE) if sum(min(w, cap) for w in texts) <= room),
        default=_NARROWEST,
    )
    wrapped = rf">{{\raggedright\arraybackslash}}p{{{widest * _EM:.1f}em}}"
    return Markup(
        "".join(
            "r" if column not in table.left else "l" if width <= widest else wrapped
            for column, width in enumerate(natural)
        )
    )
