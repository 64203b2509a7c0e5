"""The samples on which hedge is tuned and scored, drawn once and kept on disk."""

import hashlib
import pickle
import tomllib
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import TypeVar

import numpy as np

import entbench
import entbench_datasets
from entbench import Counts
from tuning.spectra import SPECTRA

Result = TypeVar("Result")

RIVALS = ("pym", "cwj", "cae", "plugin")
SIZES = (100, 300, 1000, 10_000, 100_000)


@dataclass(frozen=True)
class Cell:
    """One source at one N: its samples, the true entropy for each, and the best rival's RMSE."""

    source: str
    origin: str
    n: int
    samples: list[Counts]
    truths: list[float]
    best_rmse: float


@dataclass(frozen=True)
class Sampler:
    """Draws ``trials`` samples for each cell, or reads them from the folder ``cache``."""

    cache: Path
    trials: int
    seed: int

    def real(self, part: str) -> list[Cell]:
        """Return the cells of the "tuning" or the "held-out" tables, up to a tenth of each."""
        return [
            self._cell(f"real[name={table.name}]", table.origin.name, n)
            for table in entbench_datasets.split()[part]
            for n in SIZES
            if 10 * n <= Counts.from_multiplicities(entbench_datasets.multiplicities(table.name)).n
        ]

    def wide(self) -> list[Cell]:
        suite = tomllib.loads((files("entbench") / "_study/suites/wide.toml").read_text())
        return [
            self._cell(label, label.partition("[")[0], n)
            for label in suite["data"]
            for n in suite["sizes"]
        ]

    def spectra(self) -> list[Cell]:
        return [self._cell(label, "k-mers", n) for label in SPECTRA for n in SIZES[2:]]

    def cached(self, key: tuple[object, ...], compute: Callable[[], Result]) -> Result:
        """Return what ``compute`` gave for this key, number of trials and seed, or call it."""
        digest = hashlib.sha256(repr((*key, self.trials, self.seed)).encode()).hexdigest()
        path = self.cache / f"{digest[:20]}.pickle"
        if not path.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_suffix(".part")
            unfinished.write_bytes(pickle.dumps(compute()))
            unfinished.replace(path)
        result: Result = pickle.loads(path.read_bytes())
        return result

    def _cell(self, label: str, origin: str, n: int) -> Cell:
        return Cell(label, origin, n, *self.cached((label, n), lambda: self._draw(label, n)))

    def _draw(self, label: str, n: int) -> tuple[list[Counts], list[float], float]:
        source = SPECTRA[label] if label in SPECTRA else entbench.source(label)
        rng = np.random.default_rng([self.seed, n, zlib.crc32(label.encode())])
        populations = [source.population(rng) for _ in range(self.trials)]
        samples = [population.draw(n, rng).with_alphabet(None) for population in populations]
        truths = [population.entropy for population in populations]
        return samples, truths, min(_rmse(rival, samples, truths) for rival in RIVALS)


def _rmse(rival: str, samples: list[Counts], truths: list[float]) -> float:
    """Return the RMSE over the trials in which the rival has a value."""
    errors = np.array([entbench.estimate(counts, rival).value for counts in samples]) - truths
    errors = errors[np.isfinite(errors)]
    return float(np.sqrt(np.mean(errors**2))) if errors.size else np.inf
