"""The catalogue, for people and for programs.

Citations and options are too long to sit side by side in 100 columns, so each entry is a block.
"""

import textwrap
from collections.abc import Iterator, Sequence

from entbench._base.words import plain
from entbench._model.quantity import ENTROPY, QUANTITIES
from entbench._tables import escaping
from entbench._tables.records import Record, to_csv, to_json
from entbench._tables.tables import WIDTH, render

_TITLES = {
    "estimator": "Estimators",
    "source": "Sources",
    "format": "File formats",
    "plugin": "Plugins that failed to load",
}
_LABELS = {
    "error": "error",
    "install_hint": "missing",
    "aliases": "aliases",
    "options": "options",
    "interval": "interval",
    "regime": "regime",
    "citation": "citation",
}
_MAX_NAME_WIDTH = 20
_FOOTER = (
    "With --quantity mi, every estimator of entropy serves for mutual information too.",
    "Set options as name[key=value]; defaults come first. For more: entbench list NAME",
)


def listing(records: Sequence[Record], format: str, *, in_full: bool) -> str:
    """Write catalogue records in any of the five formats; ``in_full`` adds each one's help."""
    if format in ("csv", "json"):
        return to_csv(records) if format == "csv" else to_json(records)
    if in_full:
        variants = [record for record in records if record["kind"] == "variant"]
        pages = [_page(record, format) for record in records if record not in variants]
        return "\n".join([*pages, _variants(variants, format)] if variants else pages)
    by_title: dict[str, list[Record]] = {}
    for record in sorted(records, key=_place):
        by_title.setdefault(_TITLES[str(record["kind"])] + _of_quantity(record), []).append(record)
    sections = [_section(title, group, format) for title, group in by_title.items()]
    return "\n".join([*sections, render(_FOOTER if records else ["No plugin is loaded."], format)])


def _place(record: Record) -> tuple[int, str]:
    return list(_TITLES).index(str(record["kind"])), _of_quantity(record)


def _of_quantity(record: Record) -> str:
    """Name the quantity, unless it is the default, whose estimators serve for the others too."""
    quantity = QUANTITIES.get(str(record["quantity"]), ENTROPY)
    return "" if quantity is ENTROPY else f" of {quantity.words}"


def _facts(record: Record) -> Iterator[tuple[str, str]]:
    for field, label in _LABELS.items():
        if not (text := str(record[field] or "")):
            continue
        if field == "options":
            text = text.replace("|", " | ")  # so that many choices wrap between two of them
        yield label, f"install it with: {text}" if field == "install_hint" else text
    if record["in_all"] is False:
        yield "in all", "no; select it by name"


def _package(record: Record) -> str:
    return f"{record['package']} {record['version'] or ''}".strip()


def _section(title: str, records: list[Record], format: str) -> str:
    return "\n".join(
        _blocks(f"{title} from {package}", [r for r in records if _package(r) == package], format)
        for package in dict.fromkeys(map(_package, records))
    )


def _blocks(title: str, records: list[Record], format: str) -> str:
    if format != "table":
        return _heading(title, format) + "".join(
            "\n" + _entry(str(record["name"]), record["summary"], list(_facts(record)), format)
            for record in records
        )
    margin = min(max(len(str(record["name"])) for record in records), _MAX_NAME_WIDTH) + 2
    lines = []
    for record in records:
        name = plain(str(record["name"]))
        body = _wrapped(str(record["summary"] or ""), " " * margin)
        body += _labelled(list(_facts(record)), margin)
        if body and len(name) < margin:
            lines += [name + body[0][len(name) :], *body[1:]]
        else:
            lines += [name, *body]
    return _heading(title, format) + "\n".join(lines) + "\n"


def _variants(records: list[Record], format: str) -> str:
    if format != "table":
        return _blocks("Variants", records, format)
    names = [plain(str(record["name"])) for record in records]
    width = max(map(len, names))
    return _heading("Variants", format) + "".join(
        f"{name:<{width}}  {plain(str(record['summary']))}\n"
        for name, record in zip(names, records, strict=True)
    )


def _page(record: Record, format: str) -> str:
    title = f"{record['name']} ({record['kind']}{_of_quantity(record)})"
    facts = [*_facts(record), ("package", _package(record))]
    lines = str(record["help"] or "").splitlines()
    if format != "table":
        paragraphs = [" ".join(block.split()) for block in "\n".join(lines).split("\n\n") if block]
        page = _entry(title, None, facts, format)
        return page + "\n" + render(paragraphs, format) if paragraphs else page
    # A docstring's own line breaks and indents hold its formulas and examples together.
    text = [
        part
        for line in lines
        for part in _wrapped(line.lstrip(), " " * (len(line) - len(line.lstrip()))) or [""]
    ]
    body = [*_labelled(facts, 0), *([""] if text else []), *text]
    return _heading(title, format) + "\n".join(body) + "\n"


def _heading(title: str, format: str) -> str:
    if format == "markdown":
        return f"## {escaping.markdown(title)}\n"
    if format == "latex":
        return f"\\subsection*{{{escaping.latex(title)}}}\n"
    text = plain(title)
    return f"{text}\n{'-' * len(text)}\n"


def _entry(title: str, summary: object, facts: list[tuple[str, str]], format: str) -> str:
    """Write a title and a list, which unlike a table wraps to any page."""
    if format == "markdown":
        escape = escaping.markdown
        lines = [f"**{escape(title)}** {escape(str(summary or ''))}".rstrip(), ""]
        lines += [f"- {label}: {escape(text)}" for label, text in facts]
    else:
        escape = escaping.latex
        lines = [rf"\noindent\textbf{{{escape(title)}}} {escape(str(summary or ''))}".rstrip()]
        if facts:
            items = [rf"\item[{label}] {escape(text)}" for label, text in facts]
            lines += [r"\begin{description}", *items, r"\end{description}"]
    return "\n".join(lines).rstrip() + "\n"


def _labelled(facts: list[tuple[str, str]], margin: int) -> list[str]:
    width = max(map(len, _LABELS.values())) + 2
    lines = []
    for label, text in facts:
        first, *rest = _wrapped(text, " " * (margin + width)) or [""]
        lines += [" " * margin + f"{label}:".ljust(width) + first.lstrip(), *rest]
    return lines


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        plain(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
