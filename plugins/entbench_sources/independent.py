"""Pairs that share no information."""

import numpy as np

from entbench import JointCounts, JointSource
from entbench_sources._margins import MAX_PAIRS, Margin, entropy
from entbench_sources._ranges import check_range


class Independent(JointSource):
    """Independent x and y, each flat or a power law, so the mutual information is exactly 0.

    Each has p(k) ∝ k^−exponent. Estimators are told both alphabets.

    Options:
        x_values: the number of values of x, up to 1e7.
        y_values: the number of values of y, up to 1e7.
        exponent: from 0, which is flat, to 10.
    """

    domain = "independent"
    max_n = MAX_PAIRS
    mutual_information = 0.0

    def __init__(self, *, x_values: int = 100, y_values: int = 10, exponent: float = 0) -> None:
        self._x = Margin(x_values, exponent, "x_values")
        self._y = Margin(y_values, exponent, "y_values")
        self.alphabet = x_values, y_values
        self.entropy = float(entropy(self._x.probabilities) + entropy(self._y.probabilities))

    def draw(self, n: int, rng: np.random.Generator) -> JointCounts:
        check_range("N", n, 1, self.max_n)
        return JointCounts.from_pairs(self._x.draw(n, rng), self._y.draw(n, rng))


SOURCES = [Independent]
