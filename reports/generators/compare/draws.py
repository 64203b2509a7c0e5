"""Samples from each real population and from two altered copies, each estimated once."""

import pickle
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp

import entbench
import entbench_datasets
from entbench import Counts, Estimate
from entbench_sources._levels import LevelSource

SIZES = (100, 300, 1000, 3000, 10_000, 100_000)
TRIALS = {"original": 80, "steeper": 30, "longer tail": 30}
# Both altered copies differ from the original by this many nats.
SHIFT = 0.2
TAIL_SHARE, TAIL_PIECES = 0.1, np.exp(2.0)
_SEED = 1


@dataclass(frozen=True)
class Draws:
    """The samples of one size from one population, with hedge's estimate of each."""

    table: str
    variant: str
    n: int
    truth: float
    samples: list[Counts]
    estimates: list[Estimate]


def draw_table(name: str, cache: Path | None) -> list[Draws]:
    """Draw at each size up to a tenth of the table, as the real suite does."""
    path = cache / f"{name}.pickle" if cache else None
    if path and path.exists():
        stored: list[Draws] = pickle.loads(path.read_bytes())
        return stored
    draws = list(_draw(name))
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_bytes(pickle.dumps(draws))
        path.with_suffix(".part").replace(path)
    return draws


def _draw(name: str) -> Iterator[Draws]:
    counts, symbols = np.array(list(entbench_datasets.multiplicities(name).items()), float).T
    total = counts @ symbols
    log_p = np.log(counts / total)
    populations = {
        "original": LevelSource(symbols, log_p),
        "steeper": _steeper(symbols, log_p),
        "longer tail": _longer_tail(symbols, log_p),
    }
    for variant, population in populations.items():
        for n in (n for n in SIZES if 10 * n <= total):
            rng = np.random.default_rng([_SEED, zlib.crc32(f"{name} {variant}".encode()), n])
            samples = [population.draw(n, rng) for _ in range(TRIALS[variant])]
            estimates = [entbench.estimate(sample, "hedge") for sample in samples]
            yield Draws(name, variant, n, population.entropy, samples, estimates)


def _steeper(symbols: np.ndarray, log_p: np.ndarray) -> LevelSource:
    """Raise the probabilities to the power that lowers the entropy by ``SHIFT``."""

    def raised(power: float) -> LevelSource:
        return LevelSource(symbols, power * log_p - logsumexp(power * log_p, b=symbols))

    target = raised(1).entropy - SHIFT
    return raised(brentq(lambda power: raised(power).entropy - target, 1, 20))


def _longer_tail(symbols: np.ndarray, log_p: np.ndarray) -> LevelSource:
    """Spread the rarest ``TAIL_SHARE`` of the probability over ``TAIL_PIECES`` times the symbols.

    The common symbols stay as they are, so a small sample hardly shows the change.
    """
    p = np.exp(log_p)
    rarer_mass = np.cumsum(symbols * p) - symbols * p
    moved = np.clip(np.round((TAIL_SHARE - rarer_mass) / p), 0, symbols)
    pieces = np.round(moved * TAIL_PIECES)
    kept, split = moved < symbols, moved > 0
    return LevelSource(
        np.concatenate([(symbols - moved)[kept], pieces[split]]),
        np.concatenate([log_p[kept], log_p[split] + np.log(moved[split] / pieces[split])]),
    )
