"""Cutting a line into cells, and finding what separates them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from entbench._reading.layout.numerals import is_absent, is_number

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_COMMENT = re.compile(
    r"""\s*(?:
        \#+\ +(?![\d.,]+\s*$)\S.* | \#[\#=*-]{2,}.* | \#\#\w+=.*   # but '# 12' counts the symbol #
      | (?:```|~~~)\w* | (?=.*(?:---|===|--\||:-))[-=+|:\ ]+   # code fences and rules
      | Name:\ .*,\ dtype:\ \w+ | dtype:\ \w+                    # what pandas prints under a Series
      | (?:<(?:chr|fct|int|dbl)>\ *){2,}                         # and R under a tibble's header
    )\s*""",
    re.VERBOSE,
)
_COMMENT_STARTS = frozenset("#`~-=+|: \tNd")
_INSIDE_QUOTES = r'(?:[^"]++|"")*+'
_QUOTED = re.compile(f'"{_INSIDE_QUOTES}"')

MOST_TITLES = 30
_MOST_CELLS = 50_000


def is_comment(line: str) -> bool:
    return line[:1] in _COMMENT_STARTS and len(line) < 10_000 and bool(_COMMENT.fullmatch(line))


def holds_data(line: str) -> bool:
    return bool(line.strip()) and not is_comment(line)


def unquoted(cell: str) -> str:
    cell = cell.strip()
    if cell[:1] == '"' and _QUOTED.fullmatch(cell):
        inside = cell[1:-1].replace('""', '"')
        return inside.strip() or inside
    return cell


@dataclass(frozen=True)
class Splitter:
    """Takes each line whole; subclasses cut it."""

    def __call__(self, line: str) -> list[str]:
        return [unquoted(line)]

    def __str__(self) -> str:
        return "one value a line"


@dataclass(frozen=True)
class Delimited(Splitter):
    """CSV and its kin.

    The csv module is not used, because it lets the label ``"tis`` swallow the lines below it.
    Here a quote protects a cell only if it closes where the cell ends.
    """

    separator: str

    def __call__(self, line: str) -> list[str]:
        if '"' not in line:
            return list(map(str.strip, line.split(self.separator)))
        return list(map(unquoted, self._cell.findall(line + self.separator)))

    def cut_to_width(self, line: str, width: int) -> list[str]:
        """Cut a line with quotes. Between tabs they may be tokens, as in ``5 " " PUNCT``."""
        cells = self(line)
        if self.separator == "\t" and len(cells) < width == line.count("\t") + 1:
            return list(map(unquoted, line.split("\t")))
        return cells

    def lines_in_row(self, lines: Sequence[str], width: int) -> int:
        """Return how many of the lines make up the first row, which leaves a quote open."""
        text, position, end = "\n".join(lines) + "\n", 0, ""
        while end != "\n" and (match := self._cell_or_last.match(text, position)):
            position, end = match.end(), match[1]
        used = text.count("\n", 0, position)
        rows = [list(map(str.strip, line.split(self.separator))) for line in lines[:used]]
        # Lines that are whole rows as they stand merely happen to hold quotes. Real cells hold
        # no tabs, do not open with a quote alone, and have no numbers in the same places.
        number_places = {tuple(map(is_number, row)) for row in rows}
        if len(number_places) == 1 and any(*number_places):
            return 1
        has_stray_quote = self.separator == "\t" or '"' in rows[0]
        whole_rows = sum(len(row) == width for row in rows)
        return 1 if has_stray_quote and len(rows[0]) == width and whole_rows > 1 else used

    @cached_property
    def _cell(self) -> re.Pattern[str]:
        mark = re.escape(self.separator)
        return re.compile(rf'( *"{_INSIDE_QUOTES}" *(?={mark})|.*?){mark}', re.DOTALL)

    @cached_property
    def _cell_or_last(self) -> re.Pattern[str]:
        return re.compile(rf'(?: *"{_INSIDE_QUOTES}" *|.*?)({re.escape(self.separator)}|\n)')

    def __str__(self) -> str:
        names = {mark: name for name, mark in SEPARATORS.items()}
        return f"{names.get(self.separator, repr(self.separator))}-separated"


@dataclass(frozen=True)
class Spaced(Splitter):
    """Cells between runs of white space.

    With ``leading`` or ``trailing`` numbers, the rest of the line is one label, spaces and all.
    Unless ``numbers_in_labels``, a number beside those is a cell too many, not part of the label.
    """

    leading: int = 0
    trailing: int = 0
    numbers_in_labels: bool = False

    def __call__(self, line: str) -> list[str]:
        cells = _spaced_cells(line) if '"' in line else line.split()
        extra = len(cells) - self.leading - self.trailing
        if extra > 1 and self.leading and self._is_label(cells[self.leading]):
            return [*cells[: self.leading], " ".join(cells[self.leading :])]
        if extra > 1 and self.trailing and self._is_label(cells[extra - 1]):
            return [" ".join(cells[:extra]), *cells[extra:]]
        return cells

    def _is_label(self, cell: str) -> bool:
        return self.numbers_in_labels or not is_number(cell)

    def __str__(self) -> str:
        return "space-separated"


def _spaced_cells(line: str) -> list[str]:
    # R writes a quote inside quotes as \". Quotes that stand alone are tokens, as in " " PUNCT.
    pieces = re.findall(r'"(?!\s+"(?!\S))((?:[^"\\]|""|\\.)*+)"(?!\S)|(\S+)', line)
    return [bare or re.sub(r'["\\]"', '"', inside).strip() for inside, bare in pieces]


@dataclass(frozen=True)
class UniqCount(Splitter):
    """The output of ``uniq -c``: a count, and then the whole of a line."""

    def __call__(self, line: str) -> list[str]:
        return [*line.strip().split(None, 1), ""][:2]

    def __str__(self) -> str:
        return "uniq -c output"


def find_splitter(head: Sequence[str], separator: str | None) -> Splitter:
    """Choose how to cut lines, from the first of them."""
    lines = _first_lines(head)
    filled = [line for line in lines if line.strip()]
    splitter = _best_splitter(lines, filled, separator)
    return Splitter() if splitter == Delimited(",") and _is_decimal_column(filled) else splitter


def _best_splitter(lines: list[str], filled: list[str], separator: str | None) -> Splitter:
    """Try each separator. A column of numbers is the best sign of the right one."""
    if separator == "none" or not filled:
        return Splitter()
    if separator is not None:
        mark = SEPARATORS.get(separator.lower(), separator.replace("\\t", "\t"))
        return Delimited(mark) if mark.strip(" ") else _spaced(filled)
    if _is_uniq_output(filled):
        return UniqCount()
    spaced = _spaced(filled)
    candidates = [*(Delimited(mark) for mark in "\t;|,"), spaced]
    shares = {splitter: _share_of_rows(splitter, lines) for splitter in candidates}
    fitting = [splitter for splitter, share in shares.items() if share > 0.6]
    numeric = [splitter for splitter in fitting if _has_number_column(splitter, filled)]
    if spaced in numeric and shares[spaced] == 1 and _always_gives_numbers(spaced, filled[1:]):
        # Then a mark in only some lines, or only between digits, belongs to the cells.
        decimal_commas = numeric[0] == Delimited(",") and _commas_are_decimal(filled)
        if decimal_commas or shares[numeric[0]] < 1:
            return spaced
    if numeric:
        return numeric[0]
    if not all(is_number(line.strip()) for line in filled):
        # Rows of numbers are rows even if they are uneven, and the longer ones no titles.
        for splitter in candidates:
            if all(is_number(cell) for line in filled for cell in splitter(line)):
                return splitter
    regular = [splitter for splitter in fitting if _is_regular(splitter, filled)]
    return regular[0] if regular else Splitter()


def mode(values: Iterable[int]) -> int:
    """Return the commonest value, and the largest of those that tie."""
    times = Counter(values)
    return max(times, key=lambda value: (times[value], value), default=0)


def _first_lines(head: Sequence[str]) -> list[str]:
    lines, size = [], 0
    for line in head:
        if not is_comment(line):
            lines.append(line)
            size += len(line) // 4
            if size > _MOST_CELLS and len(lines) > 4:
                break
    return lines


def _is_decimal_column(lines: Sequence[str]) -> bool:
    """Notice one column such as ``time``, ``0,25``, ``0,5``, which commas would cut in two."""
    has_heading = "," not in lines[0] and '"' not in lines[0]
    numbers = [line.strip() for line in lines[has_heading:]]
    if not all(re.fullmatch(r"-?\d+(,\d+)*", line) for line in numbers):
        return False
    has_leading_zero = any(re.match(r"0,0\d", line) for line in numbers)
    return has_heading or (has_leading_zero and all(line.count(",") < 2 for line in numbers))


def _is_uniq_output(lines: Sequence[str]) -> bool:
    # GNU pads the count to 7 characters, and BSD to 4.
    matches = [re.match(r"( *\d+)(?: (.*)|$)", line) for line in lines]
    found = [match for match in matches if match]
    if len(found) < len(lines) or not any(line.startswith(" ") for line in lines):
        return False
    padded = {len(match[1]) for match in found if match[1].startswith(" ")}
    labels = [match[2] for match in found if match[2]]
    aligned_numbers = any(
        label.startswith(" ") and is_number(label.split()[0]) for label in labels if label.strip()
    )
    return padded in ({4}, {7}) and bool(labels) and not aligned_numbers


def _spaced(lines: Sequence[str]) -> Spaced:
    rows = [row for row in map(Spaced(), lines) if any(map(is_number, row))]
    labelled = [row for row in rows if not all(map(is_number, row))]
    if not labelled:
        return Spaced()
    leading = mode(_numbers_at_start(row) for row in labelled)
    trailing = mode(_numbers_at_start(row[::-1]) for row in labelled)
    ragged = len(set(map(len, rows))) > 1
    if leading and trailing and ragged:  # as in '12 Route 66': trust the end that always has one
        starts, ends = (all(is_number(row[end]) for row in rows) for end in (0, -1))
        leading, trailing = leading * starts, trailing * ends
    above = next((line for line in lines if not any(map(is_number, line.split()))), "")
    has_own_columns = not ragged and len(rows[0]) == len(Spaced()(above))
    # Under "genus species n", the two words of "Poa annua 3" are two cells and not one label.
    has_label_columns = has_own_columns and len(rows[0]) > leading + trailing + 1
    if bool(leading) == bool(trailing) or has_label_columns:
        return Spaced()
    phrases = any(sum(not is_number(cell) for cell in row) > 1 for row in labelled)
    return Spaced(leading, trailing, numbers_in_labels=phrases or leading == 1)


def _numbers_at_start(row: Sequence[str]) -> int:
    run = 0
    while run < len(row) - 1 and (is_number(row[run]) or is_absent(row[run])):
        run += 1
    return run if any(map(is_number, row[:run])) else 0


def _share_of_rows(splitter: Splitter, lines: Sequence[str]) -> float:
    """Return the share of lines that it cuts, not counting titles above them."""
    cut = [len(splitter(line)) > 1 for line in lines if line.strip()]
    titles = cut.index(True) if any(cut) else len(cut)
    set_apart = any(not line.strip() for line in lines[1 : titles + 1])
    if titles == len(cut) or titles > MOST_TITLES or (titles >= sum(cut) and not set_apart):
        return 0
    if isinstance(splitter, Delimited) and sum(cut) == 1 and len(cut) > 2:
        return 0  # one "Smith, J" in a list of names
    return sum(cut) / (len(cut) - titles)


def _has_number_column(splitter: Splitter, lines: Sequence[str]) -> bool:
    rows = [row for row in map(splitter, lines) if len(row) > 1]
    numbers = Counter(column for row in rows for column, cell in enumerate(row) if is_number(cell))
    if not numbers:
        return False
    # In "Trees,May" / "species,count" / "oak,3", the rows above the first number do not count.
    headings = next(index for index, row in enumerate(rows) if any(map(is_number, row)))
    return 2 * max(numbers.values()) >= len(rows) - min(headings, 3)


def _commas_are_decimal(lines: Sequence[str]) -> bool:
    if any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines):
        return False
    return "," not in lines[0] or all(map(is_number, lines[-1].split()))


def _always_gives_numbers(splitter: Splitter, lines: Sequence[str]) -> bool:
    rows = list(map(splitter, lines))
    return any(all(is_number(row[end]) for row in rows) for end in (0, -1))


def _is_regular(splitter: Splitter, lines: Sequence[str]) -> bool:
    widths = [len(splitter(line)) for line in lines]
    rows = widths[next(index for index, width in enumerate(widths) if width > 1) :]
    share = rows.count(mode(rows)) / len(rows)
    if isinstance(splitter, Spaced):
        return share == 1 or (len(rows) > 2 and set(rows[1:]) == {rows[0] + 1})
    return share > 0.6
