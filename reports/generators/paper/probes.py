"""Measurements for the claims that no single cell of the study can settle."""

import math
import time
from collections.abc import Callable
from statistics import fmean, median

import numpy as np
from scipy.special import pdtrc

import entbench
import entbench_datasets
from entbench._tables.digits import duration
from reports.generators.paper.evidence import Comparison, Evidence, place
from reports.generators.paper.experiments import (
    MOBY_DICK,
    NAMES,
    POWER_LAWS,
    SPIKES,
    STICK_BREAKING,
)

CONVERGED = 0.01
_HALVES, _TIMINGS = 10, 15
_TIMED_SIZE = 100_000


def table_counts(name: str) -> entbench.Counts:
    return entbench.Counts.from_multiplicities(entbench_datasets.multiplicities(name))


def shrinking_intervals(evidence: Evidence) -> list[Comparison]:
    checks = []
    for (source, n), cell in evidence.cells.items():
        later = evidence.cells.get((source, 10 * n), {})
        for name in ("pym", "dpm"):
            if source in STICK_BREAKING and name in cell and name in later:
                kept = later[name]["width"] / cell[name]["width"]
                measured = f"{place(cell[name])}: {kept:.0%} of the width remains"
                checks.append(Comparison(kept <= 0.5, kept, measured))
    return checks


def shaded_experiments(evidence: Evidence, claimed: int) -> list[Comparison]:
    shaded = {row["data"]: row["n"] for row in evidence.rows if row["in_regime"]}
    names = "; ".join(f"{NAMES[source]} up to N = {n}" for source, n in shaded.items())
    return [Comparison(len(shaded) == claimed, 0, f"{len(shaded)} do: {names}")]


def outside_regime(evidence: Evidence, sources: tuple[str, ...]) -> list[Comparison]:
    rows = [r for r in evidence.rows if r["estimator"] == "ansb" and r["data"] in sources]
    return [
        Comparison(not row["in_regime"], ratio, f"{place(row)}: K/N = {ratio:.2f}")
        for row in rows
        if (ratio := row["distinct_ratio"])
    ]


def outside_regime_at_four() -> list[Comparison]:
    ratios = {name: (entbench.source(name).expected_distinct(4) or 0) / 4 for name in POWER_LAWS}
    return [
        Comparison(0 < ratio <= 0.9, ratio, f"{NAMES[name]}: K/N = {ratio:.2f}")
        for name, ratio in ratios.items()
    ]


def poisson_support(symbols: int) -> list[Comparison]:
    rest = float(pdtrc(symbols - 1, math.e))
    return [Comparison(rest < math.ulp(1), rest, f"the rest hold {rest:.1e}")]


def hardest_source(evidence: Evidence) -> list[Comparison]:
    largest = max(n for _, n in evidence.cells)
    best = {
        source: min(row["rmse"] for row in cell.values())
        for (source, n), cell in evidence.cells.items()
        if n == largest
    }
    own = best.pop(MOBY_DICK)
    rival = max(best, key=best.__getitem__)
    measured = f"N = {largest}: {own:.3f}, against {best[rival]:.3f} on {NAMES[rival]}"
    return [Comparison(own > best[rival], 0, measured)]


def unconverged_on_the_book(estimators: list[str]) -> list[Comparison]:
    """Compare the whole book with random halves of its words, drawn without replacement."""
    book, rng = table_counts(MOBY_DICK), np.random.default_rng(0)
    halves = rng.multivariate_hypergeometric(book.to_array(), book.n // 2, size=_HALVES)
    checks = []
    for name in estimators:
        before = fmean(entbench.estimate(half, name).value for half in halves)
        move = entbench.estimate(book, name).value - before
        measured = f"{name} moves by {move:+.4f}"
        checks.append(Comparison(abs(move) > CONVERGED, -abs(move), measured, name))
    return checks


def sublinear_time(evidence: Evidence) -> list[Comparison]:
    checks = []
    for (source, n), cell in evidence.cells.items():
        earlier = evidence.cells.get((source, n // 100), {})
        if n == _TIMED_SIZE and "pym" in earlier:
            factor = cell["pym"]["seconds"] / earlier["pym"]["seconds"]
            checks.append(Comparison(factor <= 10, factor, f"{NAMES[source]}: {factor:.1f} times"))
    return checks


def counting_outweighs_estimating() -> list[Comparison]:
    """Time both on spike words held as integers, in CPU time."""
    counts = table_counts(SPIKES).to_array()
    words = np.random.default_rng(0).choice(counts.size, _TIMED_SIZE, p=counts / counts.sum())
    sample = entbench.Counts.from_samples(words)
    counting = _cpu_seconds(lambda: entbench.Counts.from_samples(words))
    estimating = _cpu_seconds(lambda: entbench.estimate(sample, "pym"))
    measured = f"counting takes {duration(counting)}, and pym {duration(estimating)}"
    return [Comparison(counting > estimating, 0, measured)]


def _cpu_seconds(work: Callable[[], object]) -> float:
    timings = []
    for _ in range(_TIMINGS):
        start = time.process_time()
        work()
        timings.append(time.process_time() - start)
    return median(timings)
