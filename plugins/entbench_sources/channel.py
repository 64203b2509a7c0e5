"""A noisy copy."""

import numpy as np

from entbench import JointCounts, JointSource
from entbench_sources._margins import MAX_PAIRS, Margin, entropy
from entbench_sources._ranges import check_range


class Channel(JointSource):
    """A noisy copy y of a flat or power-law input x.

    The input has p(k) ∝ k^−exponent. With the chance `noise`, y is a fresh draw from that
    distribution, and otherwise it is x. Estimators are told both alphabets.

    Options:
        values: the number of values of x, and of y, up to 1e7.
        exponent: from 0, which is flat, to 10.
        noise: from 0, where I is the input's entropy, to 1, where I is 0.
    """

    domain = "channels"
    max_n = MAX_PAIRS

    def __init__(self, *, values: int = 100, exponent: float = 0, noise: float = 0.5) -> None:
        from scipy.special import xlogy

        check_range("noise", noise, 0, 1)
        self._input, self._noise = Margin(values, exponent), noise
        self.alphabet = values, values
        # p(y | x) / p(y) is `noise` wherever y differs from x.
        p = self._input.probabilities
        same = (1 - noise + noise * p) * np.log(noise + (1 - noise) / p)
        different = (1 - p) * xlogy(noise, noise)
        self.mutual_information = max(float((p * (same + different)).sum()), 0.0)
        self.entropy = 2 * float(entropy(p)) - self.mutual_information  # y is distributed as x is

    def draw(self, n: int, rng: np.random.Generator) -> JointCounts:
        check_range("N", n, 1, self.max_n)
        x = self._input.draw(n, rng)
        y = np.where(rng.random(n) < self._noise, self._input.draw(n, rng), x)
        return JointCounts.from_pairs(x, y)


SOURCES = [Channel]
