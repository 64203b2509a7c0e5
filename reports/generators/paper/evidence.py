"""What a claim's words are taken to mean, and the verdict that follows from the measurements.

The thresholds are the same for every claim.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from entbench._report.report_data import ReportData
from entbench._study.scores.rows import SummaryRow
from entbench._tables.digits import percentage, with_error
from reports.generators.paper.experiments import NAMES

HOLDS, PARTLY = 0.9, 0.5
SLIGHT, ALIKE, WELL = 0.1, 0.01, 1.5
SMALL, MODERATE, LARGE = range(1, 101), range(101, 10_000), range(10_000, 10**12)
ALL, BEYOND_SMALL = range(1, LARGE.stop), range(SMALL.stop, LARGE.stop)
_Z = 1.96


@dataclass(frozen=True)
class Comparison:
    """One measurement. ``badness`` orders a claim's checks, so that the worst can be quoted."""

    passed: bool
    badness: float
    measured: str
    estimator: str = ""


@dataclass(frozen=True)
class Claim:
    """``always`` marks a claim that one exception refutes."""

    statement: str
    criterion: str
    checks: Sequence[Comparison]
    always: bool = False

    @property
    def verdict(self) -> str:
        if not self.checks:
            return "not tested"
        share = sum(check.passed for check in self.checks) / len(self.checks)
        if share >= (1 if self.always else HOLDS):
            return "holds"
        return "holds in part" if share >= PARTLY and not self.always else "does not hold"

    @property
    def measured(self) -> str:
        if len(self.checks) < 2:
            return "".join(check.measured for check in self.checks)
        worst = max(self.checks, key=lambda check: (not check.passed, check.badness))
        passed = sum(check.passed for check in self.checks)
        failures = Counter(check.estimator for check in self.checks if not check.passed)
        several = len({check.estimator for check in self.checks}) > 1
        whose = ", ".join(f"{name} {number}" for name, number in failures.items())
        split = f" (failures: {whose})" if several and failures else ""
        return f"{passed} of {len(self.checks)} pass{split}. Worst: {worst.measured}"


Cell = dict[str, SummaryRow]
Test = Callable[[SummaryRow, Cell], Comparison | None]


class Evidence:
    """A study's complete rows: a partial one may have lost its hardest trials."""

    def __init__(self, data: ReportData) -> None:
        self.rows = data.rows
        self.cells: dict[tuple[str, int], Cell] = {}
        for row in data.rows:
            if not row["partial"]:
                self.cells.setdefault((row["data"], row["n"]), {})[row["estimator"]] = row

    def check(
        self, test: Test, estimators: str, sources: str | Iterable[str], sizes: range = ALL
    ) -> list[Comparison]:
        """Apply a test to each of the comma-joined estimators in each cell."""
        chosen = {sources} if isinstance(sources, str) else set(sources)
        return [
            replace(found, measured=f"{place(cell[name])}: {found.measured}", estimator=name)
            for (source, n), cell in self.cells.items()
            if source in chosen and n in sizes
            for name in estimators.split(",")
            if name in cell and (found := test(cell[name], cell))
        ]


def place(row: SummaryRow) -> str:
    return f"{row['estimator']} on {NAMES[row['data']]}, N = {row['n']}"


def biased(sign: int, least: float = 0, most: float = float("inf")) -> Test:
    """The bias has this sign beyond Monte Carlo error, and a size between shares of the truth."""

    def test(row: SummaryRow, _: Cell) -> Comparison:
        share = sign * row["bias"] / row["truth"]
        passed = sign * row["bias"] > _Z * row["bias_mcse"] and least <= share <= most
        return Comparison(passed, max(least - share, share - most), _bias(row))

    return test


def slightly_biased(sign: int) -> Test:
    """The bias is slight, and not of the other sign beyond Monte Carlo error."""

    def test(row: SummaryRow, _: Cell) -> Comparison:
        share = abs(row["bias"]) / row["truth"]
        passed = share <= SLIGHT and sign * row["bias"] >= -_Z * row["bias_mcse"]
        return Comparison(passed, share, _bias(row))

    return test


def accurate(share: float) -> Test:
    def test(row: SummaryRow, _: Cell) -> Comparison:
        size = abs(row["bias"]) / row["truth"]
        return Comparison(size <= share, size, _bias(row))

    return test


def does_well(row: SummaryRow, _: Cell) -> Comparison:
    ratio = row["rmse_ratio"]
    return Comparison(ratio <= WELL, ratio, f"RMSE {ratio:.2f} times the best")


def alike(other: str) -> Test:
    def test(row: SummaryRow, cell: Cell) -> Comparison | None:
        if other not in cell:
            return None
        gap = abs(row["mean"] - cell[other]["mean"])
        return Comparison(
            gap <= ALIKE * row["truth"], gap / row["truth"], f"{gap:.3f} from {other}"
        )

    return test


def smaller(field: Literal["bias", "rmse", "width"], others: str) -> Test:
    """The field is smaller in size than it is for each of the comma-joined others."""
    name = {"rmse": "RMSE"}.get(field, field)

    def test(row: SummaryRow, cell: Cell) -> Comparison | None:
        rivals = [cell[other] for other in others.split(",") if other in cell]
        if not rivals:
            return None
        rival = min(rivals, key=lambda rival: abs(rival[field]))
        excess = abs(row[field]) / abs(rival[field])
        measured = f"{name} {row[field]:.3g} against {rival[field]:.3g} for {rival['estimator']}"
        return Comparison(excess < 1, excess, measured)

    return test


def mean_interval_covers(row: SummaryRow, _: Cell) -> Comparison:
    low, truth, high = row["mean_low"], row["truth"], row["mean_high"]
    measured = f"{low:.3f} to {high:.3f}, truth {truth:.3f}"
    return Comparison(low <= truth <= high, abs((low + high) / 2 - truth) / (high - low), measured)


def covers(row: SummaryRow, _: Cell) -> Comparison:
    measured = f"covers {percentage(row['coverage'], row['coverage_mcse'])}%, {_bias(row)}"
    return Comparison(not row["under_covers"], -row["coverage"], measured)


def overconfident(row: SummaryRow, cell: Cell) -> Comparison:
    found = covers(row, cell)
    return Comparison(not found.passed, -found.badness, found.measured)


def _bias(row: SummaryRow) -> str:
    return f"bias {with_error(row['bias'], row['bias_mcse'])}"
